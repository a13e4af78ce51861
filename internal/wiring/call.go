package wiring

import (
	"errors"
	"log/slog"
	"slices"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// The reasons that the engine itself gives for a failure.
const (
	ReasonLinkDown = "link_down"
	ReasonNoAnswer = "no_answer" // of `given`
	ReasonNoValue  = "no_value"  // of `values`, or in a topic or a payload
	ReasonNotSent  = "not_sent"  // the transport refused the message
)

type actionEntry struct {
	*Action
	link  *link
	calls []*call // that listen for a result, oldest first

	calmAt time.Duration // when it has earned back its whole burst of refusals
}

// call is the life of one call. The core may be done with it while its cancel is still owed.
type call struct {
	identity
	number uint64
	action term.Fact
	entry  *actionEntry
	inputs []term.Value // `call` in them is that of the latest start
	remote bridge.Call  // for a service or a goal

	first    uint64   // the ticket of the first start
	starts   []uint64 // tickets that wait for their report
	cancels  []uint64
	replaced *call // to be cancelled after all if this call's start never gets out

	delivered  bool // the robot has a start, or may have
	accepted   bool
	cancelled  bool
	cancelSent bool
	over       bool

	due   time.Duration // of the next repeat, while it is in Engine.repeating
	until time.Duration // when the wait for it to stop ends
}

func (e *Engine) start(entry *actionEntry, command *cycle.Command) {
	c := &call{
		identity: identity{e.options.RunID + "-" + strconv.FormatUint(command.ID, 10), e.traceparent(command)},
		number:   command.ID, action: command.Action, entry: entry,
		inputs: entryInputs(command.Action.Args, command.Given.Values),
	}
	e.calls[c.number] = c
	if old := e.calls[command.Replaces]; old != nil {
		c.replaced = old
		e.forget(old)
	}
	if !entry.link.up {
		e.end(c, cycle.Outcome{Status: cycle.Failed, Reason: ReasonLinkDown, Unsent: true})
		return
	}
	if entry.Action.Action.Given != nil && !command.Given.Found {
		e.fail(c, ReasonNoAnswer)
		return
	}
	// What could not be stopped is not started.
	if entry.Cancel != nil {
		if _, err := e.render(entry.link, entry.Cancel, c.identity, c.inputs); err != nil {
			e.refuse(c, ReasonNoValue, err)
			return
		}
	}
	if entry.Result != nil && entry.Role == Sends {
		entry.calls = append(entry.calls, c)
	}
	e.sendStart(c)
}

func (e *Engine) sendStart(c *call) {
	l := c.entry.link
	m, err := e.render(l, c.entry.Start, c.identity, c.inputs)
	if err != nil {
		e.refuse(c, ReasonNoValue, err)
		return
	}
	var ticket uint64
	if c.entry.Role == Sends {
		ticket = e.send(l, m, starting, c)
	} else {
		c.remote = bridge.Call{ID: c.id, Service: c.entry.Role == CallsService, Topic: m.Topic, Body: m.Body}
		ticket = e.ticket(&sending{link: l, purpose: calling, topic: m.Topic.Name, call: c})
		e.order(l, Order{Kind: Call, Ticket: ticket, Call: c.remote})
	}
	c.starts = append(c.starts, ticket)
	if c.first == 0 {
		c.first = ticket
		e.startRepeating(c)
	}
}

func (e *Engine) startSent(c *call, ticket uint64, err error) {
	c.starts = without(c.starts, ticket)
	switch {
	case err == nil:
		c.delivered, c.replaced = true, nil
	case !errors.Is(err, bridge.ErrWithdrawn) && !c.over && !c.cancelled:
		e.refuse(c, ReasonNotSent, err)
		return
	}
	entry := c.entry
	switch {
	case err == nil && entry.Result == nil && entry.Every == 0 && (!c.cancelled || entry.Cancel == nil):
		e.end(c, cycle.Outcome{Status: cycle.Succeeded})
	case len(c.starts) > 0:
	case c.cancelled && !c.delivered:
		e.neverStarted(c)
	case c.cancelled && !c.cancelSent && slices.Contains(entry.link.owed, c):
		e.sendCancel(c)
	}
}

// neverStarted ends a cancelled call of which the robot has heard nothing.
func (e *Engine) neverStarted(c *call) {
	c.entry.link.owed = without(c.entry.link.owed, c)
	e.end(c, cycle.Outcome{Status: cycle.Stopped})
	e.cancelReplaced(c)
}

// lost deals with an order that was under way when its link went down.
func (e *Engine) lost(s *sending, ticket uint64, mayBeSent bool) {
	c := s.call
	if c == nil {
		return
	}
	if s.purpose == cancelling {
		c.cancels = without(c.cancels, ticket) // it is still owed
		return
	}
	c.starts = without(c.starts, ticket)
	// A delivered message is only repeated: its call goes on, and its result may still come.
	running := s.purpose == starting && (c.delivered || c.accepted)
	c.delivered = c.delivered || mayBeSent
	switch {
	case running:
	case c.cancelled && !c.delivered:
		e.neverStarted(c)
	case c.cancelled && s.purpose == starting:
		e.cancelReplaced(c) // its own cancel is still owed
	case c.over:
		e.cancelReplaced(c)
		if c.cancelled {
			e.owe(c) // the cancel of a goal may have been lost too
		}
	default:
		// Cleanup may send a message again, as a broker may too, but never calls a service twice.
		again := !mayBeSent || c.entry.Role == Sends
		e.end(c, cycle.Outcome{Status: cycle.Failed, Reason: ReasonLinkDown, Unsent: again})
		if mayBeSent {
			e.owe(c)
		}
	}
}

// refuse fails a call whose start cannot be sent, and stops what an earlier start of it set going.
func (e *Engine) refuse(c *call, reason string, err error) {
	e.warn(c.entry, "%s: cannot start %s (%s): %v", c.entry.link.name(), c.action, c.entry.Pos, err)
	e.fail(c, reason)
	if c.delivered || len(c.starts) > 0 {
		e.owe(c)
	}
}

func (e *Engine) fail(c *call, reason string) {
	e.end(c, cycle.Outcome{Status: cycle.Failed, Reason: reason})
}

// end tells the core how a call ended, unless the core is done with it.
func (e *Engine) end(c *call, outcome cycle.Outcome) {
	if c.over {
		return
	}
	outcome.ID = c.number
	e.report(c, outcome)
	e.forget(c)
	e.cancelReplaced(c)
}

// forget takes back what has not gone out, and stops listening and repeating. A cancel that is owed stays owed.
func (e *Engine) forget(c *call) {
	c.over = true
	delete(e.calls, c.number)
	c.entry.calls = without(c.entry.calls, c)
	e.repeating = without(e.repeating, c)
	if !c.cancelled {
		e.withdrawStarts(c)
	}
}

func (e *Engine) withdrawStarts(c *call) {
	for _, ticket := range c.starts {
		if l := c.entry.link; l.up {
			e.order(l, Order{Kind: Withdraw, Ticket: ticket})
		}
	}
}

// cancelReplaced stops the calls that c was to take over from, as the robot may never have heard of c.
func (e *Engine) cancelReplaced(c *call) {
	for c.replaced != nil {
		old := c.replaced
		c.replaced, c = nil, old
		if old.delivered || len(old.starts) > 0 {
			e.note(slog.LevelWarn, "%s: cancelling %s, as its replacement did not start", old.entry.link.name(), old.action)
			e.owe(old)
		}
	}
}

func without[T comparable](items []T, item T) []T {
	if i := slices.Index(items, item); i >= 0 {
		return slices.Delete(items, i, i+1)
	}
	return items
}
