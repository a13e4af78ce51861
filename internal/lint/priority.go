package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// checkPriorities warns of a desire that outranks another and has no resources to take from it.
func (c *checker) checkPriorities() {
	for _, desire := range c.agent.Desires {
		if len(desire.Uses) > 0 {
			continue
		}
		if slices.ContainsFunc(c.agent.Desires, func(other *plan.Desire) bool { return meantToOutrank(desire, other) }) {
			c.warn(desire.Pos, "the desire for %s has a higher priority but no resources, so it preempts nothing; give it, or its actions, the uses that it should take over",
				desire.Goal.Name)
		}
	}
}

func meantToOutrank(desire, other *plan.Desire) bool {
	priority, fixed := constant(desire.Priority).Float()
	rival, rivalFixed := constant(other.Priority).Float()
	switch {
	case !fixed:
		return desire != other || len(desire.Args) > 0 // its goals are ranked among themselves
	case !rivalFixed:
		return priority > 0
	}
	return priority > rival && priority != 0 // the default claims nothing
}

// constant returns the value of e, or the zero Value if that is not known before the run.
func constant(e *plan.Expr) term.Value {
	if e.Op != plan.Call {
		return e.Value
	}
	args := make([]term.Value, len(e.Args))
	for i, arg := range e.Args {
		if args[i] = constant(arg); args[i].IsZero() {
			return term.Value{}
		}
	}
	value, err := calc.Lookup(e.Name).Call(args)
	if err != nil {
		return term.Value{}
	}
	return value
}
