package wiring

import (
	"crypto/rand"
	"encoding/hex"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// Options hold all that an engine takes from outside. Each has a default.
type Options struct {
	RunID       string                            // starts every call.id; letters, digits and "-"; random by default
	Wall        func() time.Time                  // for call.time and for pacing warnings
	Traceparent func(start *cycle.Command) string // a random valid one by default, or if this gives ""
}

// Engine stands between the links and the core. One goroutine drives it:
//
//	Begin, once, at the start
//	Handle, for each event that the Inbox gives
//	Apply, for the output of every cycle
//	Tick, when the agent's clock reaches Wake
//
// Each returns Work. Until Ready there is no Input in it, and no cycle may be
// run; the first Input holds all that was heard until then.
type Engine struct {
	agent   *plan.Agent
	options Options
	links   []*link
	actions map[string]*actionEntry

	formulas formulas
	claims   *claims
	early    *gathering // nil once ready
	aged     aging

	calls      map[uint64]*call
	repeating  []*call
	late       []lateOutcome // soonest first
	sendings   map[uint64]*sending
	lastTicket uint64
	lastID     uint64 // of the messages that belong to no call

	publishers map[int]func(cycle.Publication)
	requests   map[uint64]*request
	lastAsked  uint64

	warnings map[any]*warning
	now      time.Duration
	work     Work
}

// NewEngine returns an engine for the agent's wiring, which may be nil. All links start down.
func NewEngine(agent *plan.Agent, w *Wiring, options Options) *Engine {
	if options.RunID == "" {
		options.RunID = strings.ToLower(rand.Text()[:16])
	}
	if options.Wall == nil {
		options.Wall = time.Now
	}
	e := &Engine{
		agent: agent, options: options, formulas: formulas{},
		actions: map[string]*actionEntry{}, calls: map[uint64]*call{}, sendings: map[uint64]*sending{},
		publishers: map[int]func(cycle.Publication){}, requests: map[uint64]*request{}, warnings: map[any]*warning{},
	}
	if w == nil {
		w = &Wiring{}
	}
	e.claims, e.early = newClaims(w), newGathering(agent)
	for i, section := range w.Sections {
		e.links = append(e.links, e.newLink(i, section))
	}
	return e
}

// Begin starts the run. With no links, the engine is ready at once.
func (e *Engine) Begin(now time.Duration) Work {
	e.now = now
	return e.finish()
}

// Handle takes in one event.
func (e *Engine) Handle(now time.Duration, event Event) Work {
	e.now = now
	l := e.links[event.Link]
	switch event.Kind {
	case LinkUp:
		e.linkUp(l, event.Epoch)
	case LinkSynced:
		e.linkSynced(l)
	case LinkDown:
		e.linkDown(l, event.Err, event.Ticket)
	case Received:
		e.perceive(l, &event.Message)
		e.takeResults(l, &event.Message, event.Ticket)
	case Sent:
		e.sent(event.Ticket, event.Err)
	case Progressed:
		e.progressed(event.Ticket, event.Progress)
	case Requested:
		e.requested(l, event.Request, &event.Message)
	case Recalled:
		e.recalled(l, event.Request)
	case Warned:
		e.warn(e.subject(l, event.Err), "%s: %v", l.name(), event.Err)
	}
	return e.finish()
}

// Apply carries out what a cycle decided. It passes over the commands of
// actions that are not wired, and keeps nothing of out's lists.
func (e *Engine) Apply(now time.Duration, out *cycle.Output) Work {
	e.now = now
	for _, id := range out.Over {
		if c := e.calls[id]; c != nil {
			e.forget(c)
		}
	}
	for i := range out.Commands {
		command := &out.Commands[i]
		if entry := e.actions[command.Action.Name]; entry != nil && command.Op == cycle.Start {
			e.start(entry, command)
		} else if c := e.calls[command.ID]; c != nil && command.Op == cycle.Cancel {
			e.cancel(c)
		} else if command.Op == cycle.Cancel {
			e.reportLate(func(late lateOutcome) bool { return late.ID == command.ID })
		}
	}
	// What went comes first, so that what a topic last carried is what holds.
	for _, gone := range []bool{true, false} {
		for _, change := range out.Published {
			if publish := e.publishers[change.Query]; publish != nil && change.Gone == gone {
				publish(change)
			}
		}
	}
	for _, outcome := range out.Finished {
		e.finished(outcome)
	}
	return e.finish()
}

// Tick sends the repeats and reports the failures that are due, and expires what was heard before the first decision.
func (e *Engine) Tick(now time.Duration) Work {
	e.now = now
	e.repeat()
	e.reportLate(func(late lateOutcome) bool { return late.due <= now })
	e.expireAged()
	return e.finish()
}

// Wake returns when Tick is next due on the agent's clock, or plan.Never.
func (e *Engine) Wake() time.Duration {
	wake := e.aged.next()
	if len(e.late) > 0 {
		wake = min(wake, e.late[0].due)
	}
	for _, c := range e.repeating {
		wake = min(wake, c.due)
	}
	return wake
}

// Ready reports whether the first decision may be taken. It then stays true.
func (e *Engine) Ready() bool { return e.early == nil }

// Waiting says what the first decision still waits for, one phrase for each thing.
func (e *Engine) Waiting() []string {
	if e.Ready() {
		return nil
	}
	var waits []string
	for _, l := range e.links {
		waits = append(waits, l.waiting()...)
	}
	return waits
}

// Flushed reports whether every message that was handed to a link has been
// delivered or refused. A node that is shutting down waits for it.
func (e *Engine) Flushed() bool {
	for _, s := range e.sendings {
		if s.purpose != calling && s.purpose != greeting {
			return false
		}
	}
	return true
}

// Owed names the calls whose cancel has not been delivered, as "move(1)".
func (e *Engine) Owed() []string {
	var owed []string
	for _, l := range e.links {
		for _, c := range l.owed {
			owed = append(owed, c.action.String())
		}
	}
	return owed
}

// LinkState is how one link is doing.
type LinkState struct {
	Name      string
	Up        bool
	Malformed uint64 // messages, each counted once for each entry that refused it
}

// Links returns the state of each link.
func (e *Engine) Links() []LinkState {
	states := make([]LinkState, len(e.links))
	for i, l := range e.links {
		states[i] = LinkState{Name: l.name(), Up: l.up, Malformed: l.malformed}
	}
	return states
}

func (e *Engine) input() *cycle.Input {
	if e.work.Input == nil {
		e.work.Input = &cycle.Input{At: e.now}
	}
	return e.work.Input
}

func (e *Engine) finish() Work {
	work := e.work
	e.work = Work{}
	if e.early == nil {
		e.aged.renew(work.Input)
		return work
	}
	e.early.take(work.Input)
	work.Input = nil
	if e.informed() {
		work.Input, e.aged = e.early.input(e.now)
		e.early = nil
	}
	return work
}

func (e *Engine) informed() bool {
	for _, l := range e.links {
		if !l.synced || l.unheard > 0 {
			return false
		}
	}
	return true
}

func (e *Engine) traceparent(start *cycle.Command) string {
	if start != nil && e.options.Traceparent != nil {
		if parent := e.options.Traceparent(start); parent != "" {
			return parent
		}
	}
	var ids [24]byte
	_, _ = rand.Read(ids[:]) // never fails
	// The flags say "sampled", or a controller that follows its parent would trace nothing.
	return "00-" + hex.EncodeToString(ids[:16]) + "-" + hex.EncodeToString(ids[16:]) + "-01"
}
