package runner

import (
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
)

// loop is all that the core's goroutine owns.
type loop struct {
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
	pending []*cycle.Input

	ready    bool
	waitsFor []string // as last told
	ending
}

func newLoop(options *Options, m *mailbox) *loop {
	l := &loop{
		core:    bdi.New(options.Agent, bdi.Options{Policy: options.Policy}),
		step:    options.step,
		engine:  wiring.NewEngine(options.Agent, options.Wiring, options.Engine),
		inbox:   wiring.NewInbox(options.Wiring),
		mailbox: m, calls: newCalls(options, m), observers: startObservers(options.Observers),
		clock: options.Clock, coreWake: plan.Never, alarmAt: plan.Never,
		ending: ending{timeout: options.ShutdownTimeout},
	}
	if l.clock == nil {
		l.clock = newMonotonicClock()
	}
	l.probing.probe, l.inbox.Timed = options.Probe, options.Probe != nil
	l.probing.handled(l.engine, time.Time{}, nil)
	l.links = links.Start(options.Wiring, options.Transports, l.inbox)
	return l
}

func (l *loop) run(shutdown, halt <-chan struct{}) {
	always := make(chan struct{})
	close(always)
	l.carryOut(l.engine.Begin(l.now()))
	for l.stepPending(); !l.over(); l.stepPending() {
		var more <-chan struct{}
		if len(l.pending) > 0 {
			more = always
		}
		select {
		case <-more:
		case <-l.inbox.Signal():
			if event, ok := l.inbox.Take(); ok {
				work := l.engine.Handle(l.now(), event)
				l.carryOut(work)
				l.probing.handled(l.engine, event.Heard, work.Input)
			}
		case in := <-l.mailbox.inputs:
			l.pending = append(l.pending, in)
		case visit := <-l.mailbox.visits:
			visit(l.core)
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
	l.probing.begin()
	out, err := l.step(l.core, in)
	if err != nil {
		l.note(slog.LevelError, "an input was refused: "+err.Error())
		return
	}
	l.probing.decided(out)
	l.coreWake, l.coreDone = out.Wake, out.Done
	work := l.engine.Apply(in.At, out)
	l.links.Do(work.Orders) // before all else, as the robot is waiting
	work.Orders = nil
	l.calls.apply(out.Commands)
	l.probing.sent(in, out)
	l.observers.show(in, out)
	l.carryOut(work)
	if out.Fatal != nil {
		l.beginHalt(out.Fatal)
	}
}

func (l *loop) note(level slog.Level, text string) {
	l.observers.tell(l.now(), wiring.Note{Level: level, Text: text})
}
