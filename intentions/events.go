package intentions

import (
	"fmt"

	"github.com/bdinode/bdinode/internal/cycle"
)

// These bound the events of one cycle, so that a loop that runs away does not
// fill the memory first. Calls, limits and the end of an intention are always told.
const (
	maxEvents          = 50_000
	eventsPerIntention = 10
)

// Emit adds an event to the cycle's output, and returns its ID.
func (t *Tree) Emit(e cycle.Event) uint64 {
	t.lastEvent++
	e.ID, e.At = t.lastEvent, t.now
	t.out.Events = append(t.out.Events, e)
	return e.ID
}

// about fills in which node an event is about.
func about(n *node, e cycle.Event) cycle.Event {
	goal, run := n.task.locate()
	e.Intention, e.Subtask, e.Goal = n.intention.root.id, n.id, goal.fact()
	switch {
	case run == nil && goal.caller != nil:
		e.Parent = goal.caller.block.run.id
	case run == nil:
	case n == &run.node:
		e.Parent, e.Plan = goal.id, run.code.Plan
	default:
		e.Parent, e.Plan = run.id, run.code.Plan
	}
	return e
}

// emit is Emit for an event about a node, within the cycle's limit.
func (t *Tree) emit(n *node, e cycle.Event) uint64 {
	in := n.intention
	t.mostIntentions = max(t.mostIntentions, len(t.intentions))
	room := !t.muted && len(t.out.Events) < maxEvents+eventsPerIntention*t.mostIntentions
	if e.Kind == cycle.Adopted {
		in.untold = !room
	}
	switch {
	case room || n == &in.root.node && !in.untold:
		return t.Emit(about(n, e))
	case !t.muted:
		t.muted = true
		text := fmt.Sprintf("%d events in one cycle; most of the rest are left out", len(t.out.Events))
		t.Emit(about(n, cycle.Event{Kind: cycle.Warning, Source: e.Source, Text: text}))
	}
	return 0
}
