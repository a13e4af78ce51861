package bdi

import (
	"iter"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
)

// Costs yields the work done so far for each line of the agent, in no order.
func (c *Core) Costs() iter.Seq2[plan.Pos, beliefs.Cost] { return c.store.Costs() }
