package telemetry

import (
	"context"
	"encoding/binary"
	"sync"
	"time"

	"go.opentelemetry.io/otel/trace"

	"github.com/bdinode/bdinode/internal/cycle"
)

const (
	// An intention goes on in a new trace when its present one is this old, or has this many new spans.
	maxTraceAge   = 5 * time.Minute
	maxTraceSpans = 1000

	// announceAfter is the age at which a trace gets a span that says it is still running.
	announceAfter = 10 * time.Second

	maxBacklog = 1 << 15 // events that wait to become spans
)

// ledger decides which trace each intention is in, and queues the events for
// the goroutine that makes spans. It runs in the cycle, since a start cannot
// wait for its traceparent; its lock is never held while spans are made or sent.
type ledger struct {
	draw  trace.Tracer                 // gives new ids, and the sampler's verdict on them
	calls map[uint64]trace.SpanContext // the roots for the latest cycle's starts; only the core's goroutine has it

	mutex    sync.Mutex
	accounts map[uint64]*account // by intention
	queue    []entry
	overflow bool // entries are lost until the queue is next taken
	gaps     int
}

// account is what the ledger knows of an intention.
type account struct {
	first cycle.Event
	root  trace.SpanContext
	began time.Time
	gaps  int // of the ledger, when this trace began

	fresh, open         int // spans
	concluded, planRuns bool
	announced, doubtful bool
}

type entryKind uint8

const (
	happened  entryKind = iota // the event did
	opened                     // the event's intention is in the trace of root from here on
	lasted                     // it has run for announceAfter
	closed                     // it is over, cleanup included
	overflown                  // entries are missing here
)

type entry struct {
	kind  entryKind
	at    time.Time
	event cycle.Event
	cut   *cut // if opened
}

type cut struct{ root, previous trace.SpanContext }

func newLedger(draw trace.Tracer) *ledger {
	return &ledger{draw: draw, calls: map[uint64]trace.SpanContext{}, accounts: map[uint64]*account{}}
}

// enter takes the events of one cycle.
func (l *ledger) enter(now time.Time, events []cycle.Event) {
	clear(l.calls)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for i := range events {
		e := &events[i]
		a := l.accountFor(now, e)
		l.put(entry{at: now, event: *e})
		if a == nil {
			continue
		}
		a.doubtful = a.doubtful || len(events) > maxBacklog
		if e.Kind == cycle.Started {
			l.calls[e.Call] = a.root
		}
		if a.count(e); a.concluded && !a.planRuns {
			l.close(now, a)
		}
	}
}

// accountFor begins a trace if the event begins a span that needs one.
func (l *ledger) accountFor(now time.Time, e *cycle.Event) *account {
	a := l.accounts[e.Intention]
	switch {
	case !begins(e.Kind):
	case a == nil:
		a = &account{first: *e}
		l.accounts[e.Intention] = a
		l.open(now, a)
	case a.gaps != l.gaps && !l.overflow, a.fresh >= maxTraceSpans+a.open: // a cut makes every open span again
		l.open(now, a)
	}
	return a
}

func begins(kind cycle.Kind) bool {
	return kind == cycle.Adopted || kind == cycle.Pursued || kind == cycle.Selected || kind == cycle.Started
}

func (a *account) count(e *cycle.Event) {
	switch e.Kind {
	case cycle.Adopted, cycle.Pursued:
		a.fresh, a.open = a.fresh+1, a.open+1
	case cycle.Selected:
		a.fresh, a.open, a.planRuns = a.fresh+1, a.open+1, a.planRuns || e.Parent == e.Intention
	case cycle.Started:
		a.fresh++
	case cycle.Ended:
		a.open, a.planRuns = a.open-1, a.planRuns && e.Parent != e.Intention
	case cycle.Achieved, cycle.GoalFailed, cycle.Abandoned:
		a.open, a.concluded = a.open-1, a.concluded || e.Subtask == e.Intention
	}
}

// mayBeOver allows for the events that the core leaves out of a cycle that runs away.
func (a *account) mayBeOver() bool {
	return a.fresh == 0 && (a.doubtful && a.concluded || a.first.Kind != cycle.Adopted)
}

func (l *ledger) open(now time.Time, a *account) {
	_, span := l.draw.Start(context.Background(), "")
	span.End()
	next := &cut{root: span.SpanContext(), previous: a.root}
	a.root, a.began, a.gaps, a.fresh, a.announced = next.root, now, l.gaps, 0, false
	l.put(entry{kind: opened, at: now, event: a.first, cut: next})
	if l.overflow {
		a.gaps-- // nobody has heard of this trace
	}
}

func (l *ledger) close(now time.Time, a *account) {
	delete(l.accounts, a.first.Intention)
	l.put(entry{kind: closed, at: now, event: a.first})
}

func (l *ledger) put(e entry) {
	switch {
	case l.overflow:
	case len(l.queue) < maxBacklog:
		l.queue = append(l.queue, e)
	default:
		l.queue = append(l.queue, entry{kind: overflown, at: e.at})
		l.overflow = true
		l.gaps++
	}
}

// take swaps the queue for an empty one.
func (l *ledger) take(empty []entry) []entry {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	taken := l.queue
	l.queue, l.overflow = empty, false
	return taken
}

// age moves the intentions on that are due, even if they are doing nothing.
func (l *ledger) age(clock func() time.Time) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	now := clock()
	for _, a := range l.accounts {
		switch age := now.Sub(a.began); {
		case age >= maxTraceAge && a.mayBeOver():
			l.close(now, a)
		case age >= maxTraceAge, a.gaps != l.gaps && !l.overflow:
			l.open(now, a)
		case age >= announceAfter && !a.announced:
			a.announced = true
			l.put(entry{kind: lasted, at: now, event: a.first})
		}
	}
}

// traceparent names the span that a start of the latest cycle will have.
func (l *ledger) traceparent(start *cycle.Command) string {
	root, found := l.calls[start.ID]
	if !found {
		return ""
	}
	return "00-" + root.TraceID().String() + "-" + callSpanID(root, start.ID).String() + "-" + root.TraceFlags().String()
}

func callSpanID(root trace.SpanContext, call uint64) trace.SpanID {
	const spread = 0x9E3779B97F4A7C15 // odd, so no two calls get the same id
	id := root.SpanID()
	binary.BigEndian.PutUint64(id[:], binary.BigEndian.Uint64(id[:])+call*spread)
	return id
}
