package explore

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// Coverage says how much a search tried.
type Coverage struct {
	Tests, Points, PointsTried int
	Alone                      []Tally // for each kind of deviation that could occur
	Combined                   int     // runs with several deviations
	Spent                      int     // of the budget

	Plans, PlansInTests int
	Unreached           []*plan.Plan
	Idle                []*plan.Prohibition // those with a `doing` that nothing ever matched
}

// Tally counts the deviations of one kind, over all points.
type Tally struct {
	Kind         string
	Tried, Known int
}

// reach is the set of plans, goals and actions that have been under way.
type reach map[any]bool

type (
	goalName   string
	actionName string
)

func (r reach) note(e *cycle.Event) {
	switch e.Kind {
	case cycle.Selected:
		r[e.Plan] = true
	case cycle.Adopted, cycle.Pursued:
		r[goalName(e.Goal.Name)] = true
	case cycle.Started:
		r[actionName(e.Action.Name)] = true
	default:
	}
}

func (r reach) plans() (count int) {
	for each := range r {
		if _, ok := each.(*plan.Plan); ok {
			count++
		}
	}
	return count
}

func (r reach) lacks(asked plan.Doing) bool {
	return asked.Goal != nil && !r[goalName(asked.Goal.Name)] || asked.Action != nil && !r[actionName(asked.Action.Name)]
}

func (x *explorer) finishCoverage(points []*point) {
	c := &x.coverage
	c.Spent, c.Alone = x.spent, make([]Tally, kinds)
	for _, p := range points {
		c.PointsTried += min(p.tried, 1)
		for i, d := range p.deviations {
			tally := &c.Alone[d.kind]
			if tally.Kind, tally.Known = kindNames[d.kind], tally.Known+1; i < p.tried {
				tally.Tried++
			}
		}
	}
	c.Alone = slices.DeleteFunc(c.Alone, func(tally Tally) bool { return tally.Known == 0 })
	for _, goal := range x.agent.Goals {
		for _, p := range goal.Plans {
			if c.Plans++; !x.reach[p] {
				c.Unreached = append(c.Unreached, p)
			}
		}
	}
	for _, never := range x.agent.Never {
		if slices.ContainsFunc(never.Doing, x.reach.lacks) {
			c.Idle = append(c.Idle, never)
		}
	}
}
