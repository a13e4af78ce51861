package viewer

import (
	"slices"
	"sort"
	"time"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/term"
)

// maxHistory is how many events, and how many calls, are kept in memory.
const maxHistory = 50_000

// history is the events and calls of a stretch of a run.
type history struct {
	events    []told
	forgotten int // events before those
	calls     []*call
	open      map[uint64]*call
	uses      map[string][]string // the resources of each action, in the agent whose events are being read
}

// told is an event with its cycle.
type told struct {
	cycle.Event
	cycle uint64
}

type call struct {
	id, cycle        uint64 // the cycle that started it
	action, goal     term.Fact
	source           plan.Pos
	uses             []string
	start, stop, end time.Duration // stop is its cancel; it and end may be plan.Never
	status           cycle.Status  // "" while it runs, or if its end fell into a gap
}

func newHistory() *history { return &history{open: map[uint64]*call{}} }

// readAs names the agent of the events that come next. A reload may rename an action, or give it other resources.
func (h *history) readAs(agent *plan.Agent) {
	h.uses = map[string][]string{}
	for _, action := range agent.Actions {
		for _, id := range action.Uses {
			h.uses[action.Name] = append(h.uses[action.Name], agent.Resources[id])
		}
	}
}

func (h *history) add(number uint64, events []cycle.Event) {
	for i := range events {
		e := &events[i]
		h.follow(number, e)
		if !runner.IsMinor(e) {
			h.events = append(h.events, told{*e, number})
		}
	}
	if excess := len(h.events) - maxHistory; excess > maxHistory/8 {
		h.events, h.forgotten = slices.Delete(h.events, 0, excess), h.forgotten+excess
	}
	if excess := len(h.calls) - len(h.open) - maxHistory; excess > maxHistory/8 {
		h.calls = slices.DeleteFunc(h.calls, func(c *call) bool {
			if c.end == plan.Never || excess == 0 {
				return false
			}
			excess--
			return true
		})
	}
}

func (h *history) follow(number uint64, e *cycle.Event) {
	switch c := h.open[e.Call]; {
	case e.Kind == cycle.Started:
		h.begin(&call{id: e.Call, cycle: number, action: e.Action, goal: e.Goal, source: e.Source, start: e.At})
	case c == nil:
	case e.Kind == cycle.Cancelled:
		c.stop = e.At
	case e.Kind == cycle.Finished:
		c.end, c.status = e.At, e.Status
		delete(h.open, c.id)
	}
}

func (h *history) begin(c *call) {
	c.stop, c.end, c.uses = plan.Never, plan.Never, h.uses[c.action.Name]
	h.calls, h.open[c.id] = append(h.calls, c), c
}

// resume goes on from a checkpoint, with the calls that are in flight there. The others were last seen at seen.
func (h *history) resume(seen time.Duration, from journal.Moment, inFlight []intentions.CallState) {
	before := h.open
	h.open = map[uint64]*call{}
	for _, state := range inFlight {
		if c := before[state.ID]; c != nil {
			h.open[c.id] = c
			delete(before, c.id)
		} else {
			h.begin(&call{id: state.ID, cycle: from.Cycle, action: state.Action, goal: state.Goal, source: state.Source, start: from.At})
		}
	}
	for _, c := range before {
		c.end = seen
	}
}

// after returns the index of the first event after a cycle.
func (h *history) after(number uint64) int {
	return sort.Search(len(h.events), func(i int) bool { return h.events[i].cycle > number })
}

// fullAfter reports whether more events would push out those around a cycle.
func (h *history) fullAfter(number uint64) bool {
	return len(h.events) > maxHistory/2 && h.events[len(h.events)-maxHistory/2].cycle > number
}

// neighbours returns the nearest cycles with events before and after one, or else the given ends.
func (h *history) neighbours(number, first, last uint64) (previous, next uint64) {
	if i := h.after(number); i < len(h.events) {
		last = min(last, h.events[i].cycle)
	}
	if i := h.after(max(number, 1) - 1); i > 0 {
		first = max(first, h.events[i-1].cycle)
	}
	return first, last
}
