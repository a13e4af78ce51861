// Package lint finds what is legal in an agent and probably not meant, and
// lists the reads that guard each step that acts.
package lint

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// Warning is one finding.
type Warning struct {
	Pos     plan.Pos
	Message string
}

// Outside lists the uses of an agent's names that the agent itself does not show.
type Outside struct {
	Queries []*plan.Query // such as the `holds` of its tests
	Goals   []*plan.Goal  // that the wiring serves
}

// Check returns the warnings for an agent that runs under policy, in file order.
func Check(agent *plan.Agent, policy plan.Policy, outside Outside) []Warning {
	c := &checker{outline: newOutline(agent, policy)}
	c.checkPriorities()
	c.checkUnused(outside)
	for _, goal := range agent.Goals {
		c.checkHiddenPlans(goal)
		for _, p := range goal.Plans {
			c.checkVariables(p.When, p.Frame, false)
			c.checkAchievedEarly(p)
		}
	}
	for _, s := range c.sites {
		c.checkWrite(s)
		c.checkStepReads(s)
	}
	slices.SortStableFunc(c.warnings, func(a, b Warning) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Col, b.Pos.Col))
	})
	return slices.Compact(c.warnings)
}

type checker struct {
	*outline
	warnings []Warning
}

func (c *checker) warn(pos plan.Pos, format string, args ...any) {
	c.warnings = append(c.warnings, Warning{pos, fmt.Sprintf(format, args...)})
}
