package bdi

import (
	"errors"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// KeepBooks has a core that has had no cycle note what TakeChanges gives.
func (c *Core) KeepBooks() { c.tree.KeepBooks() }

// TakeChanges returns what the cycles since the last call did to memory and to
// the cleanup that is owed. A halt gives cleanup up and does not pay it, so from then on there is none.
func (c *Core) TakeChanges() cycle.Changes {
	if c.halted {
		return cycle.Changes{}
	}
	return c.tree.TakeChanges()
}

// Counts returns the last IDs that the core gave out.
func (c *Core) Counts() cycle.Counts { return c.tree.Counts() }

// Expiry returns when a percept that is believed expires, or plan.Never.
func (c *Core) Expiry(fact term.Fact) time.Duration {
	return c.store.Expiry(c.relations[fact.Name], fact.Args)
}

func (c *Core) checkLegacy(legacy *cycle.Legacy) error {
	if legacy != nil && c.started {
		return errors.New("only the first cycle can take over from another core")
	}
	return nil
}

// inherit passes over memory that does not fit, as a journal may be replayed against a changed agent.
func (c *Core) inherit(legacy *cycle.Legacy) {
	for _, memory := range legacy.Memory {
		r := c.relations[memory.Name]
		if r == nil || r.Kind != plan.Memory || len(memory.Facts) > 0 && len(memory.Facts[0]) != r.Arity {
			continue
		}
		c.initial = slices.DeleteFunc(c.initial, func(fact term.Fact) bool { return fact.Name == r.Name })
		for _, args := range memory.Facts {
			c.store.Put(r, args)
		}
	}
	c.tree.Inherit(legacy)
}
