package runner

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/state"
)

// loop is all that the core's goroutine owns.
type loop struct {
	agent     *plan.Agent
	wiring    *wiring.Wiring
	core      *bdi.Core
	step      stepFunc
	engine    *wiring.Engine
	inbox     *wiring.Inbox
	links     *links.Links
	mailbox   *mailbox
	calls     *calls
	observers observers
	probing   probing

	clock    Clock
	latest   time.Duration // the last reading of the clock
	coreWake time.Duration
	alarmAt  time.Duration
	alarm    <-chan time.Time

	// pending holds the inputs whose cycles are still to run. A cycle can lead
	// straight to another, as when a start fails on a link that is down, and an
	// endless chain of those must not keep messages and signals out.
	pending   []*cycle.Input
	linksTurn bool

	ledger   *state.Ledger
	keeper   *keeper // nil unless there is a store
	inherits bool    // the core has had one before it
	counts   cycle.Counts

	successor *Successor // while the old agent cleans up
	recent    wiring.Recent
	onRetired func(*bdi.Core)

	ready    bool
	waitsFor []string // as last told
	ending
}

func newLoop(options *Options, m *mailbox, ledger *state.Ledger) *loop {
	l := &loop{
		agent: options.Agent, wiring: options.Wiring, step: options.step, onRetired: options.Retired,
		ledger: ledger, inherits: options.State != nil, counts: cycle.Counts{Calls: uint64(len(ledger.Flights()))},
		inbox:   wiring.NewInbox(options.Wiring),
		mailbox: m, calls: newCalls(options, m), observers: startObservers(options.Observers),
		clock: options.Clock, alarmAt: plan.Never,
		ending: ending{timeout: options.ShutdownTimeout},
	}
	if options.State != nil {
		l.keeper = newKeeper(options.State, ledger)
		options.Engine.Traceparent = l.keeper.traceparent(options.Engine.Traceparent)
	}
	l.startCore(options.Policy)
	l.engine = wiring.NewEngine(options.Agent, options.Wiring, options.Engine)
	l.engine.Recover(ledger.Flights())
	if l.clock == nil {
		l.clock = newMonotonicClock()
	}
	l.probing.probe, l.inbox.Timed = options.Probe, options.Probe != nil
	l.probing.handled(l.engine, time.Time{}, nil)
	l.links = links.Start(options.Wiring, options.Transports, l.inbox, options.Jitter)
	return l
}

func (l *loop) run(shutdown, halt <-chan struct{}) {
	always := make(chan struct{})
	close(always)
	l.carryOut(l.engine.Begin(l.now()))
	for l.advance(); !l.over(); l.advance() {
		var more <-chan struct{}
		events := l.inbox.Signal()
		if len(l.pending) > 0 {
			// The links get every second turn. Left to select, the same events could give two different runs.
			more, events = always, nil
			if l.linksTurn = !l.linksTurn; l.linksTurn {
				l.takeEvent()
			}
		}
		inputs := l.mailbox.inputs
		if !l.ready {
			inputs = nil // they are from before a reload, or during it
		}
		committed, overdue, hurry := l.keeper.news()
		select {
		case <-more:
		case <-events:
			l.takeEvent()
		case in := <-inputs:
			l.pending = append(l.pending, in)
		case visit := <-l.mailbox.visits:
			visit(l)
		case next := <-l.mailbox.successors:
			l.beginReload(next)
		case err := <-committed:
			l.committed(err)
		case <-overdue:
			l.committed(fmt.Errorf("the disk has not answered for %s", diskPatience))
		case <-hurry:
			l.keeper.slow = true
			l.note(slog.LevelWarn, "the disk is slow, so cleanup goes on without waiting for it")
		case <-l.setAlarm():
			l.ring()
		case <-shutdown:
			shutdown = nil
			l.beginShutdown()
		case <-halt:
			shutdown, halt = nil, nil
			l.beginHalt(errHalted)
		case <-l.deadline:
			l.missDeadline()
		}
	}
}

// advance does what needs no waiting for.
func (l *loop) advance() {
	if l.stepPending(); l.keeper != nil {
		l.keep()
	}
	if l.successor != nil && l.phase == running && l.retired() {
		l.handOver()
	}
}

func (l *loop) takeEvent() {
	if event, ok := l.inbox.Take(); ok {
		l.handle(&event)
	}
}

func (l *loop) handle(event *wiring.Event) {
	work := l.engine.Handle(l.now(), *event)
	l.recent.Note(l.engine, event)
	if l.keeper != nil && (event.Kind != wiring.Received || !l.ready) {
		l.keeper.stirred = true
	}
	l.carryOut(work)
	l.probing.handled(l.engine, event.Heard, work.Input)
}

func (l *loop) now() time.Duration {
	l.latest = max(l.latest, l.clock.Now())
	return l.latest
}

func (l *loop) setAlarm() <-chan time.Time {
	if at := min(l.coreWake, l.engine.Wake()); at != l.alarmAt {
		l.alarmAt, l.alarm = at, l.clock.Alarm(at)
	}
	return l.alarm
}

// ring runs the core's timers first, so that a start that has timed out is not repeated.
func (l *loop) ring() {
	l.alarmAt, l.alarm = plan.Never, nil
	if l.now() >= l.coreWake && len(l.pending) == 0 {
		l.pending = append(l.pending, &cycle.Input{})
		l.stepPending()
	}
	l.carryOut(l.engine.Tick(l.now()))
}

func (l *loop) carryOut(work wiring.Work) {
	l.links.Do(work.Orders)
	if len(work.Notes) > 0 {
		l.observers.tell(l.latest, work.Notes...)
	}
	switch {
	case work.Input != nil && !l.ready:
		l.ready = true
		l.mailbox.open(work.Input)
		l.bequeath(work.Input)
		work.Input.Shutdown, work.Input.Halt = l.phase == shuttingDown, l.phase >= halting
		if l.waitsFor != nil {
			l.note(slog.LevelInfo, Ready)
		}
	case !l.ready:
		l.sayWhatIsMissing()
	}
	if work.Input != nil {
		l.pending = append(l.pending, work.Input)
	}
}

// sayWhatIsMissing names each thing once, and speaks only when the list changes.
// What stands in parentheses, a place or the latest cause, does not count.
func (l *loop) sayWhatIsMissing() {
	var things, phrases []string
	for _, phrase := range l.engine.Waiting() {
		if thing, _, _ := strings.Cut(phrase, " ("); !slices.Contains(things, thing) {
			things, phrases = append(things, thing), append(phrases, phrase)
		}
	}
	if !slices.Equal(things, l.waitsFor) {
		l.waitsFor = things
		l.note(slog.LevelInfo, WaitingFor+strings.Join(phrases, ", and "))
	}
}

func (l *loop) stepPending() {
	if len(l.pending) == 0 {
		return
	}
	in := l.pending[0]
	l.pending = slices.Delete(l.pending, 0, 1)
	in.At = l.now()
	if l.keeper != nil {
		l.keeper.translate(in.Outcomes)
	}
	l.probing.begin()
	out, err := l.step(l.core, in)
	if err != nil {
		l.note(slog.LevelError, "an input was refused: "+err.Error())
		return
	}
	l.probing.decided(out)
	l.coreWake, l.coreDone = out.Wake, out.Done
	urgent := out
	if l.keeper != nil {
		urgent = l.hold(out)
	}
	work := l.send(urgent)
	l.probing.sent(in, out)
	l.observers.show(in, out)
	l.carryOut(work)
	if out.Fatal != nil {
		l.beginHalt(out.Fatal)
	}
}

// send gives commands to the links and the Go actions, and returns the rest of the work.
func (l *loop) send(out *cycle.Output) wiring.Work {
	work := l.engine.Apply(l.latest, out)
	l.links.Do(work.Orders) // before all else, as the robot is waiting
	work.Orders = nil
	l.calls.apply(out.Commands)
	return work
}

func (l *loop) note(level slog.Level, text string) {
	l.observers.tell(l.now(), wiring.Note{Level: level, Text: text})
}
