package scenario

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// call is an action as the robot sees it.
type call struct {
	id       uint64
	action   term.Fact
	stopping bool
}

func (c call) String() string {
	if c.stopping {
		return c.action.String() + " is stopping"
	}
	return c.action.String() + " is running"
}

// calls holds those that are running or stopping, oldest first.
type calls []call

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
			*c = slices.Insert(*c, i, call{id: command.ID, action: command.Action})
			c.end(command.Replaces)
		case found:
			(*c)[i].stopping = true
		}
	}
	for _, id := range output.Over {
		c.end(id)
	}
}

func (c calls) find(id uint64) (position int, found bool) {
	return slices.BinarySearchFunc(c, id, func(each call, id uint64) int { return cmp.Compare(each.id, id) })
}

func (c *calls) end(id uint64) {
	if i, found := c.find(id); found {
		*c = slices.Delete(*c, i, i+1)
	}
}

func (c *calls) endOldest(action term.Fact) (id uint64, found bool) {
	i := slices.IndexFunc(*c, func(each call) bool { return each.action.Equal(action) })
	if i < 0 {
		return 0, false
	}
	id = (*c)[i].id
	c.end(id)
	return id, true
}
