package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// checkAchievedEarly warns of a step that follows the one which probably makes
// the goal's `achieved` hold, since the goal succeeds at that moment.
func (c *checker) checkAchievedEarly(p *plan.Plan) {
	if p.Goal.Achieved == nil {
		return
	}
	var open []part
	own := shaper{}
	for _, cond := range p.Goal.Achieved.Conjuncts() {
		open = append(open, part{cond, own.cond(cond)})
	}
	c.followSteps(p.Goal, p.Steps, open)
}

// part is a top-level part of an `achieved`.
type part struct {
	cond  *plan.Cond
	shape string
}

// followSteps returns the parts that are still open after the steps.
func (c *checker) followSteps(goal *plan.Goal, steps []*plan.Step, open []part) []part {
	for i, step := range steps {
		before := open
		if open = c.followStep(goal, step, open); len(open) > 0 {
			continue
		}
		if i == len(steps)-1 {
			break
		}
		if step.Kind == plan.Do && c.seesToEffect(steps[i+1:], before) {
			open = before
			continue
		}
		c.warn(steps[i+1].Pos, "this step would never run: the %s before it (%s) will probably achieve %s, which ends the plan at once; move it to finally",
			step.Kind, step.Pos, goal.Name)
		break
	}
	return open
}

// seesToEffect reports whether the steps after an action wait for its effect, or have another go at it.
func (c *checker) seesToEffect(rest []*plan.Step, open []part) bool {
	i := slices.IndexFunc(rest, func(step *plan.Step) bool { return step.Kind != plan.Log })
	if i < 0 {
		return false
	}
	switch next := rest[i]; next.Kind {
	case plan.Steps, plan.Atomic, plan.Parallel:
		return slices.ContainsFunc(next.Blocks, func(block []*plan.Step) bool { return c.seesToEffect(block, open) })
	default:
		return !acts(next) || len(c.stillOpen(next, open)) == 0
	}
}

func (c *checker) followStep(goal *plan.Goal, step *plan.Step, open []part) []part {
	if step.Kind != plan.Atomic {
		for _, block := range step.Blocks {
			if left := c.followSteps(goal, block, open); step.Kind == plan.Steps && !step.Optional {
				return left
			}
		}
	}
	return c.stillOpen(step, open)
}

// stillOpen returns the parts that the step does not bring about.
func (c *checker) stillOpen(step *plan.Step, open []part) []part {
	var known []string
	switch {
	case step.Optional:
		return open
	case step.Kind == plan.Atomic:
		for _, inner := range step.Blocks[0] {
			open = c.stillOpen(inner, open)
		}
	case step.Kind == plan.Wait:
		known = shapes(step.Choice.Cond, nil)
	case step.Until != nil:
		known = shapes(step.Until, nil)
	case step.Goal != nil && step.Goal.Achieved != nil:
		known = shapes(step.Goal.Achieved, step.Args)
	}
	w, writes := writeOf(step)
	return slices.DeleteFunc(slices.Clone(open), func(p part) bool {
		switch {
		case writes:
			return slices.ContainsFunc(c.literals(&read{cond: p.cond, polarity: absent}), w.makes)
		case step.Kind == plan.Do:
			return namedFor(step, p.cond)
		}
		return slices.Contains(known, p.shape)
	})
}

// makes is changes for a condition that must come to hold: forgetting one fact
// does not empty a relation, but it does empty one that has no key.
func (w write) makes(l literal) bool {
	if l.polarity == holds && w.forgets && w.relation == l.relation && w.relation.Keys == 0 {
		return slices.EqualFunc(w.args, l.args, func(a, b *plan.Expr) bool { return covers(a, b) || covers(b, a) })
	}
	return w.changes(l)
}

func acts(step *plan.Step) bool {
	return step.Action != nil || step.Goal != nil || step.Kind == plan.Remember || step.Kind == plan.Forget
}
