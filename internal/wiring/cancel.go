package wiring

import (
	"errors"
	"log/slog"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

func (e *Engine) cancel(c *call) {
	if c.cancelled {
		return
	}
	e.awaitStop(c)
	e.repeating = without(e.repeating, c)
	e.withdrawStarts(c)
	e.owe(c)
}

func (e *Engine) awaitStop(c *call) {
	c.until = plan.Never
	if limit := c.entry.Action.Action.StopTimeout; limit != plan.Never {
		c.until = e.now + limit
	}
}

// owe sends the call's cancel, if it has one, as soon as that cannot overtake a start.
func (e *Engine) owe(c *call) {
	c.cancelled = true
	l := c.entry.link
	if c.entry.Cancel == nil && c.entry.Role != CallsAction || slices.Contains(l.owed, c) {
		return
	}
	l.owed = append(l.owed, c)
	if len(c.starts) == 0 || l.section.Dialect.Ordered || c.entry.Role == CallsAction {
		e.sendCancel(c)
	}
}

func (e *Engine) sendCancel(c *call) {
	l := c.entry.link
	if !l.up {
		return
	}
	if c.first == 0 && !c.cancelSent { // an earlier run's call, whose time runs from when the link is first up
		e.awaitStop(c)
	}
	c.cancelSent = true
	if c.entry.Role == CallsAction {
		l.owed = without(l.owed, c)
		e.order(l, Order{Kind: CancelGoal, Call: c.remote})
		return
	}
	m, err := e.render(l, c.entry.Cancel, c.identity, slices.Clone(c.inputs))
	if err != nil {
		e.cannotCancel(c, err)
		return
	}
	c.cancels = append(c.cancels, e.send(l, m, cancelling, c))
	if !c.over && c.entry.confirmsStop() {
		e.startRepeating(c)
	}
}

func (a *Action) confirmsStop() bool { return a.Result != nil && a.Result.Stopped != nil }

func (e *Engine) cancelSent(c *call, ticket uint64, err error) {
	c.cancels = without(c.cancels, ticket)
	if errors.Is(err, bridge.ErrWithdrawn) {
		return
	}
	if err != nil {
		e.cannotCancel(c, err)
		return
	}
	c.entry.link.owed = without(c.entry.link.owed, c)
	if c.over || c.entry.confirmsStop() {
		return
	}
	e.end(c, cycle.Outcome{Status: cycle.Stopped})
	if c.entry.Result != nil && c.entry.Result.Accepted != nil && !c.accepted {
		c.until = min(c.until, e.now+maxLinger)
		c.entry.calls = append(slices.DeleteFunc(c.entry.calls, e.lapsed), c)
	}
}

// A call that counts as stopped before it was accepted listens on for a while,
// as the robot may yet take it up, and then needs the cancel again.
const maxLinger = plan.DefaultCleanupTimeout

func (e *Engine) lapsed(c *call) bool { return c.over && e.now >= c.until }

func (e *Engine) lingers(c *call) bool { return c.over && !c.accepted && e.now < c.until }

func (e *Engine) cannotCancel(c *call, err error) {
	l := c.entry.link
	l.owed = without(l.owed, c)
	e.repeating = without(e.repeating, c)
	e.note(slog.LevelError, "%s: cannot cancel %s (%s): %v", l.name(), c.action, c.entry.Pos, err)
}

// accept notes that the robot has taken the call up. A cancel that came before that may have meant nothing to it.
func (e *Engine) accept(c *call) {
	if c.accepted {
		return
	}
	c.accepted, c.delivered, c.replaced = true, true, nil
	switch {
	case !c.cancelled:
		e.repeating = without(e.repeating, c)
	case c.cancelSent:
		e.sendCancel(c)
	}
}

// settle ends a call on the robot's own word, after which a cancel could only hit the next call.
func (e *Engine) settle(c *call, outcome cycle.Outcome) {
	l := c.entry.link
	l.owed = without(l.owed, c)
	for _, ticket := range c.cancels {
		e.order(l, Order{Kind: Withdraw, Ticket: ticket})
	}
	c.delivered, c.replaced = true, nil
	e.end(c, outcome)
}
