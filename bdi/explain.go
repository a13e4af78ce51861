package bdi

import "github.com/bdinode/bdinode/intentions"

// Outlooks lets any condition be asked as each node of the tree would read it,
// and at the root under 0. A core that has been asked so must not run on.
func (c *Core) Outlooks() map[uint64]intentions.Outlook { return c.tree.Outlooks() }
