package viewer

import (
	"cmp"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/runner"
)

// eventRow is an event as the page shows it.
type eventRow struct {
	Key     int        `json:"key"`
	Cycle   uint64     `json:"cycle"`
	At      float64    `json:"at"`
	Kind    cycle.Kind `json:"kind"`
	Title   string     `json:"title"`
	Message string     `json:"message"`
	Source  place      `json:"source"`
	Term    string     `json:"term"` // to ask why of, or ""
}

func (h *history) row(i int) eventRow {
	e := &h.events[i]
	row := eventRow{
		Key: h.forgotten + i, Cycle: e.cycle, At: e.At.Seconds(), Kind: e.Kind,
		Title: e.Goal.String(), Message: runner.Message(&e.Event), Source: placeOf(e.Source),
	}
	switch e.Kind {
	case cycle.Started:
		row.Title, row.Term = e.Action.String(), "start "+e.Action.String()
	case cycle.Cancelled:
		row.Title, row.Term = e.Action.String(), "cancel "+e.Action.String()
	case cycle.Held, cycle.Finished:
		row.Title, row.Term = e.Action.String(), e.Action.String()
	case cycle.Dropped, cycle.Retracted, cycle.Preempted, cycle.Withdrawn:
		row.Term = cmp.Or(h.cancelAfter(i), changedBelief(e.Loss), row.Title)
	case cycle.Log, cycle.Warning, cycle.Error, runner.Status:
	default:
		row.Term = row.Title
	}
	return row
}

// cancelAfter finds a cancel that an event led to, as its explanation includes the event's.
// It gives up if the intention lost another read in that cycle, which could be the cause.
func (h *history) cancelAfter(i int) string {
	cause := &h.events[i]
	for j := h.after(max(cause.cycle, 1) - 1); j < len(h.events) && h.events[j].cycle == cause.cycle; j++ {
		switch e := &h.events[j]; {
		case j == i || e.Intention != cause.Intention:
		case e.Loss != nil:
			return ""
		case e.Kind == cycle.Cancelled && e.Follows >= cause.ID:
			return "cancel " + e.Action.String()
		}
	}
	return ""
}

func changedBelief(loss *cycle.Loss) string {
	switch {
	case loss == nil:
		return ""
	case loss.Cause.Belief.New.Name != "":
		return loss.Cause.Belief.New.String()
	}
	return loss.Cause.Belief.Old.String()
}
