package scenario

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// Call is an action as the robot sees it.
type Call struct {
	ID       uint64
	Action   term.Fact
	Stopping bool
}

func (c Call) String() string {
	if c.Stopping {
		return c.Action.String() + " is stopping"
	}
	return c.Action.String() + " is running"
}

// calls holds those that are running or stopping, oldest first.
type calls []Call

func (c calls) String() string {
	if len(c) == 0 {
		return "nothing is running or stopping"
	}
	return "only " + formatSome(c)
}

func (c *calls) follow(output *cycle.Output) {
	for _, command := range output.Commands {
		i, found := c.find(command.ID)
		switch {
		case command.Op == cycle.Start:
			*c = slices.Insert(*c, i, Call{ID: command.ID, Action: command.Action})
			c.end(command.Replaces)
		case found:
			(*c)[i].Stopping = true
		}
	}
	for _, id := range output.Over {
		c.end(id)
	}
}

func (c calls) find(id uint64) (position int, found bool) {
	return slices.BinarySearchFunc(c, id, func(each Call, id uint64) int { return cmp.Compare(each.ID, id) })
}

func (c *calls) end(id uint64) {
	if i, found := c.find(id); found {
		*c = slices.Delete(*c, i, i+1)
	}
}

func (c *calls) endOldest(action term.Fact) (id uint64, found bool) {
	i := slices.IndexFunc(*c, func(each Call) bool { return each.Action.Equal(action) })
	if i < 0 {
		return 0, false
	}
	id = (*c)[i].ID
	c.end(id)
	return id, true
}
