package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// literal is a pattern of facts that a condition depends on, such that a
// change to them alone is enough to change its answer. Among its arguments,
// nil is a value that is not known here.
type literal struct {
	relation *plan.Relation
	args     []*plan.Expr
	pinned   []bool // for each argument, whether another value there loses the read
	polarity polarity
}

var anything = &plan.Expr{Op: plan.Wildcard}

// scope carries expressions from the frame of a condition to that of the plan
// that is being checked. The nil scope is that plan's own.
type scope map[int]*plan.Expr

func argumentScope(args []*plan.Expr, outer scope) scope {
	inner := scope{}
	for slot, arg := range args {
		inner[slot] = outer.carry(arg)
	}
	return inner
}

func (s scope) carry(e *plan.Expr) *plan.Expr {
	switch {
	case s == nil, e == nil, e.Op == plan.Const, e.Op == plan.Wildcard:
		return e
	case e.Op == plan.Var:
		return s[e.Slot]
	}
	return nil
}

// unfolder gathers the literals of one read.
type unfolder struct {
	*outline
	literals []literal
	entered  map[any]bool // rules and goals, each unfolded once, which bounds the work
}

func (o *outline) literals(r *read) []literal {
	u := unfolder{outline: o, entered: map[any]bool{}}
	u.addRead(r, nil)
	return u.literals
}

func (u *unfolder) enter(what any) bool {
	first := !u.entered[what]
	u.entered[what] = true
	return first
}

func (u *unfolder) addRead(r *read, s scope) {
	switch r.kind {
	case results:
		u.addResults(r.step, s)
	case maintained:
		u.addCond(r.cond, holds, argumentScope(r.step.Args, s), nil)
	default:
		u.addCond(r.cond, r.polarity, s, r.choice)
	}
}

func (u *unfolder) addResults(step *plan.Step, outer scope) {
	if !u.enter(step.Goal) {
		return
	}
	for _, p := range step.Goal.Plans {
		inner := argumentScope(step.Args, outer)
		for i, slot := range step.Into {
			if slot != plan.Discard {
				inner[p.Returns[i]] = outer.carry(&plan.Expr{Op: plan.Var, Slot: slot})
			}
		}
		for r := u.final[p]; r != nil; r = r.previous {
			if r.kind < dropIf {
				u.addRead(r, inner)
			}
		}
	}
}

func (u *unfolder) addCond(c *plan.Cond, p polarity, s scope, choice *plan.Choice) {
	switch c.Op {
	case plan.And, plan.Or:
		// One part alone can end an And or start an Or, but not the other way about.
		if len(c.Parts) == 1 || p == either || (p == holds) == (c.Op == plan.And) {
			for _, part := range c.Parts {
				u.addCond(part, p, s, choice)
			}
		}
	case plan.Not:
		u.addCond(c.Parts[0], p.flipped(), s, nil)
	case plan.Match:
		u.addMatch(c, p, s, choice)
	case plan.Assign:
		// An aggregate that is only compared may change without harm.
		if u.pins(choice, c.Args[0]) && p == holds {
			plan.Visitor{Expr: func(e *plan.Expr) {
				if e.IsAggregate() {
					u.addCond(e.Cond, either, s, nil)
				}
			}}.WalkExprs(c.Args[1])
		}
	default:
	}
}

func (u *unfolder) addMatch(c *plan.Cond, p polarity, s scope, choice *plan.Choice) {
	l := literal{relation: c.Relation, polarity: p}
	for _, arg := range c.Args {
		carried := s.carry(arg)
		if arg.Op == plan.Var && arg.Binds && p != holds && (s == nil || carried == nil) {
			carried = anything
		}
		l.args = append(l.args, carried)
		l.pinned = append(l.pinned, u.pins(choice, arg))
	}
	u.literals = append(u.literals, l)

	rules := u.rules[c.Relation]
	for _, rule := range rules {
		if rule.Until != nil || p == holds && len(rules) > 1 || !u.enter(rule) {
			continue
		}
		if inner, fits := headScope(rule.Head.Args, l.args); fits {
			u.addCond(rule.When, p, inner, nil)
		}
	}
}

func headScope(head, args []*plan.Expr) (inner scope, fits bool) {
	inner = scope{}
	for i, arg := range head {
		switch {
		case arg.Op == plan.Var:
			inner[arg.Slot] = args[i]
		case !covers(args[i], arg):
			return nil, false
		}
	}
	return inner, true
}

// pins reports whether the read is held to the value that this argument had.
func (u *unfolder) pins(choice *plan.Choice, arg *plan.Expr) bool {
	switch {
	case arg.Op != plan.Wildcard && !arg.Binds:
		return true
	case choice == nil:
		return false
	case u.policy != plan.Recheck:
		return true
	}
	tolerated := slices.ContainsFunc(choice.Tolerances, func(t plan.Tolerance) bool { return t.Slot == arg.Slot })
	return arg.Binds && slices.Contains(choice.Used, arg.Slot) && !tolerated
}

// write is a `remember` or a `forget`, with its arguments as a literal has them.
type write struct {
	relation *plan.Relation
	args     []*plan.Expr
	forgets  bool
}

// writeOf returns the change that the step makes to memory, if it makes one.
func writeOf(step *plan.Step) (w write, writes bool) {
	writes = step.Kind == plan.Remember || step.Kind == plan.Forget && step.Relation.Kind == plan.Memory
	return write{step.Relation, step.Args, step.Kind == plan.Forget}, writes
}

// changes reports whether the write is bound to change what the literal read.
// Two different variables are taken to have different values.
func (w write) changes(l literal) bool {
	if w.relation != l.relation {
		return false
	}
	keys := w.relation.Keys
	switch {
	case l.polarity == either:
		return slices.EqualFunc(l.args, w.args, func(a, b *plan.Expr) bool { return covers(a, b) || covers(b, a) })
	case l.polarity == absent:
		return !w.forgets && slices.EqualFunc(l.args, w.args, covers)
	case w.forgets:
		return slices.EqualFunc(w.args, l.args, covers)
	case !slices.EqualFunc(w.args[:keys], l.args[:keys], same):
		return false
	}
	for i := keys; i < len(l.args); i++ {
		if l.pinned[i] && !same(l.args[i], w.args[i]) {
			return true
		}
	}
	return false
}

func covers(pattern, e *plan.Expr) bool {
	return pattern != nil && pattern.Op == plan.Wildcard || same(pattern, e)
}

func same(a, b *plan.Expr) bool {
	switch {
	case a == nil, b == nil, a.Op != b.Op, a.Op == plan.Wildcard, a.IsAggregate():
		return false
	case a.Op == plan.Const:
		return term.Equal(a.Value, b.Value)
	case a.Op == plan.Var:
		return a.Slot == b.Slot
	}
	return a.Name == b.Name && slices.Equal(a.Keys, b.Keys) && slices.EqualFunc(a.Args, b.Args, same)
}
