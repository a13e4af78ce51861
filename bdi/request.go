package bdi

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// request is what a want has in place of a desire, if its goal came from outside.
type request struct {
	id      uint64
	outcome cycle.Outcome // with no Status until its intention succeeds or fails
}

func (c *Core) takeRequest(r cycle.Request) {
	if c.halted {
		c.out.Finished = append(c.out.Finished, cycle.Outcome{ID: r.ID, Status: cycle.Stopped})
		return
	}
	w := c.newRequest(r.ID, r.Goal)
	c.lastRequest++
	w.rank.Order, w.priorities = uint64(len(c.all))+c.lastRequest, priorities{term.Float(r.Priority)}
	c.touch(w)
}

func (c *Core) newRequest(id uint64, fact term.Fact) *want {
	goal := c.goals[fact.Name]
	w := c.newWant(goal, fact.Args, c.classOf(goal.Uses))
	w.request = &request{id: id}
	if c.requests == nil {
		c.requests = map[uint64]*want{}
	}
	c.requests[id] = w
	return w
}

func (c *Core) withdrawRequest(id uint64) {
	if w := c.requests[id]; w != nil {
		w.priorities = nil
		c.touch(w)
	}
}

func (c *Core) finishRequest(w *want, achieved bool) {
	outcome := w.request.outcome
	switch outcome.ID = w.request.id; {
	case outcome.Status != "":
	case achieved:
		outcome.Status = cycle.Succeeded
	default:
		outcome.Status = cycle.Stopped
	}
	c.store.Unwatch(w.achieved)
	delete(c.requests, outcome.ID)
	c.out.Finished = append(c.out.Finished, outcome)
}

func (c *Core) stopRequests() {
	for _, w := range c.requests { // the output is sorted afterwards
		c.finishRequest(w, false)
	}
}
