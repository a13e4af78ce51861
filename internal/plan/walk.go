package plan

import "slices"

// Visitor is called for the parts of a condition or expression, left to right.
// Either function may be nil. If Cond returns false, that part is not entered.
type Visitor struct {
	Cond func(*Cond) bool
	Expr func(*Expr)
}

// WalkCond visits c, which may be nil, and all that is in it.
func (v Visitor) WalkCond(c *Cond) {
	if c == nil || v.Cond != nil && !v.Cond(c) {
		return
	}
	v.WalkExprs(c.Args...)
	for _, part := range c.Parts {
		v.WalkCond(part)
	}
}

// WalkExprs visits each expression that is not nil, and all that is in it.
func (v Visitor) WalkExprs(exprs ...*Expr) {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		if v.Expr != nil {
			v.Expr(e)
		}
		v.WalkCond(e.Cond)
		v.WalkExprs(e.Args...)
	}
}

// Bound returns the slots that an answer of c binds for what follows, in the order of binding.
func (c *Cond) Bound() []int {
	var slots []int
	switch c.Op {
	case Not:
	case Or:
		slots = c.Parts[0].Bound()
		for _, side := range c.Parts[1:] {
			other := side.Bound()
			slots = slices.DeleteFunc(slots, func(slot int) bool { return !slices.Contains(other, slot) })
		}
	default:
		for _, part := range c.Parts {
			slots = append(slots, part.Bound()...)
		}
		for _, arg := range c.Args {
			if arg.Op == Var && arg.Binds {
				slots = append(slots, arg.Slot)
			}
		}
	}
	return slots
}

// Conjuncts returns the parts of c's top-level Ands.
func (c *Cond) Conjuncts() []*Cond {
	if c.Op != And {
		return []*Cond{c}
	}
	var parts []*Cond
	for _, part := range c.Parts {
		parts = append(parts, part.Conjuncts()...)
	}
	return parts
}

// SplitOnce returns c without its `once` parts, and those parts.
func (c *Cond) SplitOnce() (watched, once *Cond) {
	watched, once = &Cond{Pos: c.Pos}, &Cond{Pos: c.Pos}
	for _, part := range c.Conjuncts() {
		if part.Op == Once {
			once.Parts = append(once.Parts, part)
		} else {
			watched.Parts = append(watched.Parts, part)
		}
	}
	return watched, once
}

// Relations returns the relations that c, which may be nil, and the expressions read.
func (c *Cond) Relations(exprs ...*Expr) []*Relation {
	var read []*Relation
	visitor := Visitor{Cond: func(part *Cond) bool {
		if part.Op == Match && !slices.Contains(read, part.Relation) {
			read = append(read, part.Relation)
		}
		return true
	}}
	visitor.WalkCond(c)
	visitor.WalkExprs(exprs...)
	return read
}

// ReadsOnlyOnce reports whether c reads relations inside `once` and nowhere
// else. Such a condition is not watched for becoming true.
func (c *Cond) ReadsOnlyOnce() bool {
	watched, once := c.SplitOnce()
	return len(once.Relations()) > 0 && len(watched.Relations()) == 0
}
