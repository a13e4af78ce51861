package reconsider

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// recheck keeps a read for as long as its condition has an answer with the values that are in use.
var recheck = policy{starting: true, growing: true, goesBack: true, basis: usedValues{}}

type usedValues struct{}

func (usedValues) traced() bool { return false }

func (usedValues) compile(store *beliefs.Store, c *Condition, pinned []int) {
	watched, _ := c.Choice.Cond.SplitOnce()
	spec := beliefs.Spec{Cond: watched}
	for _, slot := range pinned {
		if i := slices.IndexFunc(c.Choice.Tolerances, func(t plan.Tolerance) bool { return t.Slot == slot }); i >= 0 {
			spec.Near = append(spec.Near, c.Choice.Tolerances[i])
		} else {
			spec.Pinned = append(spec.Pinned, slot)
		}
	}
	c.held = store.Compile(spec)
}

func (usedValues) guards(_ *beliefs.Store, c *Condition, _ *beliefs.Answer, site *Site) []beliefs.Guard {
	if !c.held.Varies() {
		return nil
	}
	return []beliefs.Guard{c.held.Guard(site.Scope, site.Frame, term.Value{})}
}
