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
	exact := slices.DeleteFunc(slices.Clone(pinned), func(slot int) bool {
		return slices.ContainsFunc(c.Choice.Tolerances, func(t plan.Tolerance) bool { return t.Slot == slot })
	})
	near := slices.DeleteFunc(slices.Clone(c.Choice.Tolerances), func(t plan.Tolerance) bool { return !slices.Contains(pinned, t.Slot) })
	assumed, rest := splitAssumed(watched, exact)
	for _, part := range []*plan.Cond{rest, assumed} {
		if len(part.Relations()) == 0 {
			continue
		}
		mentioned := part.Slots()
		held := slices.DeleteFunc(slices.Clone(exact), func(slot int) bool { return !slices.Contains(mentioned, slot) })
		c.held = append(c.held, store.Compile(beliefs.Spec{Cond: part, Pinned: held, Near: near}))
	}
}

func (usedValues) guards(_ *beliefs.Store, c *Condition, _ *beliefs.Answer, site *Site) (guards []beliefs.Guard) {
	for _, q := range c.held {
		if q.Varies() {
			guards = append(guards, q.Guard(site.Scope, site.Frame, term.Value{}))
		}
	}
	return guards
}
