package plan

import "slices"

// Slots returns the slots of the variables that c, which may be nil, and the expressions mention.
func (c *Cond) Slots(exprs ...*Expr) (slots []int) {
	visitor := Visitor{Expr: func(e *Expr) {
		if e.Op == Var && !slices.Contains(slots, e.Slot) {
			slots = append(slots, e.Slot)
		}
	}}
	visitor.WalkCond(c)
	visitor.WalkExprs(exprs...)
	return slots
}

// Split divides c into two conditions that share no variable which c binds,
// the fixed ones aside. It takes out each group of connected parts that apart
// accepts. Both keep the written order.
func (c *Cond) Split(fixed []int, apart func(group *Cond) bool) (taken, rest *Cond) {
	parts := c.Conjuncts()
	group := make([]int, len(parts)) // the first part of each part's group
	binder := map[int]int{}
	for i, part := range parts {
		group[i] = i
		for _, slot := range part.Slots() {
			if j, bound := binder[slot]; bound {
				merge(group[:i+1], group[i], group[j])
			}
		}
		for _, slot := range part.Bound() {
			if !slices.Contains(fixed, slot) {
				binder[slot] = i
			}
		}
	}
	members := make([]Cond, len(parts))
	for i, part := range parts {
		members[group[i]].Parts = append(members[group[i]].Parts, part)
	}
	taken, rest = &Cond{Pos: c.Pos}, &Cond{Pos: c.Pos}
	goesTo := make([]*Cond, len(parts))
	for i, part := range parts {
		if goesTo[i] = rest; group[i] == i && apart(&members[i]) {
			goesTo[i] = taken
		}
		to := goesTo[group[i]]
		to.Parts = append(to.Parts, part)
	}
	return taken, rest
}

func merge(group []int, a, b int) {
	for i := range group {
		if group[i] == max(a, b) {
			group[i] = min(a, b)
		}
	}
}
