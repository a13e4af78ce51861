package intentions

import (
	"fmt"

	"github.com/bdinode/bdinode/internal/cycle"
)

// maxEvents bounds what one intention tells in one cycle, so that a loop that
// runs away does not fill the memory first. Errors and calls are always told.
const maxEvents = 100_000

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

func (t *Tree) emit(n *node, e cycle.Event) uint64 {
	in := n.intention
	if in.eventCycle != t.cycles {
		in.eventCycle, in.events = t.cycles, 0
	}
	switch in.events++; {
	case in.events < maxEvents || e.Kind == cycle.Error || n == &in.root.node:
		return t.Emit(about(n, e))
	case in.events == maxEvents:
		text := fmt.Sprintf("%d events in one cycle; the rest are left out", maxEvents)
		t.Emit(about(n, cycle.Event{Kind: cycle.Warning, Source: e.Source, Text: text}))
	}
	return 0
}
