package node

import (
	"slices"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/term"
)

// Event is something that a node did or noticed. A field that does not apply is empty.
type Event struct {
	At time.Duration // since Run began

	// Kind is the `event` of the JSON log, such as "adopted", "dropped",
	// "started", "achieved" or "error". Later versions may add kinds.
	Kind string

	Goal   term.Fact
	Plan   string    // its name, or its number in the goal, as "#2"
	Action term.Fact // of the call that the event is about
	Status string    // how a call or a plan ended: "succeeded", "failed" or "stopped"
	Source string    // file:line; for a drop, that of the read that stopped holding
	Cause  string    // for a drop, the belief that changed

	// Message tells the event in one printable line. It is for people, and its wording may change.
	Message string

	// Minor marks the events that the text log of `bdinode run` leaves out.
	Minor bool
}

// String returns the event as a line of the text log: "12.40s cancel move(4)".
func (e Event) String() string {
	return strconv.FormatFloat(e.At.Seconds(), 'f', 2, 64) + "s " + e.Message
}

func newEvent(e *cycle.Event) Event {
	event := Event{
		At: e.At, Kind: string(e.Kind), Goal: copyFact(e.Goal), Plan: e.PlanLabel(), Status: string(e.Status),
		Source: e.Source.String(), Cause: e.Cause(), Message: runner.Message(e), Minor: runner.IsMinor(e),
	}
	if e.Kind != cycle.Preempted { // where it is the goal that won
		event.Action = copyFact(e.Action)
	}
	return event
}

// copyFact keeps the core's own arguments out of a watcher's reach.
func copyFact(fact term.Fact) term.Fact { return term.NewFact(fact.Name, slices.Clone(fact.Args)...) }

func watcher(watch func(Event), patience time.Duration) runner.Observer {
	return runner.Observer{EventsOnly: true, Patience: patience, Observe: func(record *runner.Record) {
		events := record.Events()
		for i := range events {
			watch(newEvent(&events[i]))
		}
	}}
}
