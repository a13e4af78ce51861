package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// checkHiddenPlans warns of a plan that applies only when an earlier one does.
// Such a plan still runs once the earlier one is spent, so it is taken for a
// fallback unless the earlier one cannot fail, or it looks like a special case
// that was put after the general one.
func (c *checker) checkHiddenPlans(goal *plan.Goal) {
	whens := make([][]string, len(goal.Plans))
	for i, p := range goal.Plans {
		whens[i] = shapes(p.When.Cond, nil)
	}
	for i, later := range goal.Plans {
		for j, earlier := range goal.Plans[:i] {
			if earlier.DropIf != nil || !subset(whens[j], whens[i]) {
				continue
			}
			if !mayFail(earlier.Steps, true) && (goal.Achieved == nil || neverEnds(earlier.Steps)) {
				c.warn(later.Pos, "plan %s of %s never runs: the earlier plan %s (%s) always hides it, and cannot fail",
					later.Label(), goal.Name, earlier.Label(), earlier.Pos)
				break
			}
			if len(whens[i]) > len(whens[j]) && !readsFailure(later.When.Cond) && !mayFail(earlier.Steps, false) {
				c.warn(later.Pos, "the earlier plan %s (%s) always hides plan %s of %s until it has failed; put this one first, or add failure(_, _) to its when",
					earlier.Label(), earlier.Pos, later.Label(), goal.Name)
				break
			}
		}
	}
}

func subset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(text string) bool { return !slices.Contains(all, text) })
}

// mayFail reports whether the steps say how they can fail. With byMishap, an
// action, subgoal or expression that may go wrong counts too.
func mayFail(steps []*plan.Step, byMishap bool) bool {
	return slices.ContainsFunc(steps, func(step *plan.Step) bool {
		switch {
		case step.Optional:
			return false
		case step.Timeout != plan.Never, step.While != nil, step.Kind == plan.Fail, step.Kind == plan.Find:
			return true
		case step.Kind == plan.Assume && step.Choice != nil, step.Kind == plan.Remember && step.Choice != nil:
			return true
		case byMishap && (step.Action != nil || step.Goal != nil || mayHaveNoValue(step)):
			return true
		}
		return slices.ContainsFunc(step.Blocks, func(block []*plan.Step) bool { return mayFail(block, byMishap) })
	})
}

func mayHaveNoValue(step *plan.Step) bool {
	return slices.ContainsFunc(step.Args, func(arg *plan.Expr) bool {
		return arg.Op > plan.Wildcard || step.Kind == plan.Sleep && arg.Op != plan.Const
	})
}

func neverEnds(steps []*plan.Step) bool {
	return slices.ContainsFunc(steps, func(step *plan.Step) bool {
		forEver := step.Kind == plan.Repeat && step.Until == nil || step.Kind == plan.Wait && isConstant(step.Choice.Cond, false)
		return forEver && !step.Optional
	})
}
