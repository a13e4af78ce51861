package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// checkStepReads warns where a step reads something that its author may take to be watched.
func (c *checker) checkStepReads(s *site) {
	step := s.step
	if !s.watchesReads() {
		return
	}
	if step.Choice != nil && step.Kind != plan.Remember {
		c.checkVariables(step.Choice, s.plan.Frame, step.Kind == plan.ForEach)
	}
	if step.Action == nil && step.Goal == nil && step.Kind != plan.Assume {
		return
	}
	warned := false
	plan.Visitor{Expr: func(e *plan.Expr) {
		if !warned && e.IsAggregate() && len(e.Cond.Relations()) > 0 {
			warned = true
			c.warn(e.Pos, "an aggregate in a step's arguments is read once and not watched; bind it first with find: N = %s, within once(...) if that is meant",
				e.Format(nil))
		}
	}}.WalkExprs(step.Args...)
}

// checkVariables warns of a variable that is bound from a watched fact and then
// plays no part. One that is compared or ranked by has a part, though it is not used.
func (c *checker) checkVariables(choice *plan.Choice, frame plan.Frame, tellsRoundsApart bool) {
	watched, _ := choice.Cond.SplitOnce()
	if c.policy != plan.Recheck || len(watched.Relations()) == 0 {
		return
	}
	idle := watched.Bound()
	spare := func(slot int) { idle = slices.DeleteFunc(idle, func(other int) bool { return other == slot }) }
	for _, slot := range choice.Used {
		spare(slot)
	}
	places := map[int]plan.Pos{}
	visitor := plan.Visitor{
		Cond: func(part *plan.Cond) bool {
			for i, arg := range part.Args {
				isKey := part.Op == plan.Member || part.Op == plan.Match && i < part.Relation.Keys
				if arg.Binds && (part.Op == plan.Failure || tellsRoundsApart && isKey) {
					spare(arg.Slot)
				}
			}
			return true
		},
		Expr: func(e *plan.Expr) {
			if e.Op == plan.Var && !e.Binds {
				spare(e.Slot)
			} else if _, placed := places[e.Slot]; e.Binds && !placed {
				places[e.Slot] = e.Pos
			}
		},
	}
	visitor.WalkCond(choice.Cond)
	visitor.WalkExprs(choice.Rank)
	for _, slot := range idle {
		c.warn(places[slot], "the variable %s is not used, so a change in it drops nothing; write _ if that is meant, or once(...) if it is only for a message",
			frame[slot])
	}
}
