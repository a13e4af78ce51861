package viewer

import (
	"cmp"
	"maps"
	"slices"
	"sort"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// slots is how finely a timeline is drawn. What shares a slot is drawn as one.
const slots = 300

// lane is a resource, or else an action that uses none. Calls that overlap get a lane each.
type lane struct {
	Key  int    `json:"key"`
	Name string `json:"name"`
	Bars []bar  `json:"bars"`

	free time.Duration // from when
}

type bar struct {
	Call   uint64   `json:"call"`
	Cycle  uint64   `json:"cycle"`
	Action string   `json:"action"`
	Goal   string   `json:"goal"`
	Source place    `json:"source"`
	Start  float64  `json:"start"`
	Stop   *float64 `json:"stop"`
	End    *float64 `json:"end"`
	Status string   `json:"status"`
	Count  int      `json:"count"` // of calls that it stands for

	first *call
}

type window struct{ from, to time.Duration }

func (w window) slot() time.Duration { return (w.to - w.from) / slots }

func (h *history) lanes(agent *plan.Agent, w window) []*lane {
	byName := map[string][]*lane{}
	for _, name := range agent.Resources {
		byName[name] = []*lane{{Name: name, Bars: []bar{}}}
	}
	for _, c := range h.calls {
		if c.start > w.to || c.end < w.from {
			continue
		}
		uses := c.uses
		if uses == nil {
			uses = []string{c.action.Name + " (no resource)"}
		}
		for _, name := range uses {
			i := slices.IndexFunc(byName[name], func(l *lane) bool { return l.free <= c.start })
			if i < 0 {
				i, byName[name] = len(byName[name]), append(byName[name], &lane{Name: name})
			}
			byName[name][i].add(c, w.slot())
		}
	}
	var all []*lane
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, byName[name]...)
	}
	return all
}

func (l *lane) add(c *call, slot time.Duration) {
	l.free = c.end
	status := cmp.Or(string(c.status), "unknown")
	if c.end == plan.Never {
		status = "running"
	}
	if n := len(l.Bars); n > 0 && c.end-l.Bars[n-1].first.start < slot {
		last := &l.Bars[n-1]
		if last.End, last.Count = seconds(c.end), last.Count+1; c.status != cycle.Succeeded {
			last.Status = status
		}
		return
	}
	l.Bars = append(l.Bars, bar{
		Call: c.id, Cycle: c.cycle, Start: c.start.Seconds(), Stop: seconds(c.stop), End: seconds(c.end), Status: status, Count: 1, first: c,
	})
}

// written fills in the text, which only the lanes in sight need.
func (l *lane) written(key int) *lane {
	l.Key = key
	for i := range l.Bars {
		b := &l.Bars[i]
		b.Action, b.Goal, b.Source = b.first.action.String(), b.first.goal.String(), placeOf(b.first.source)
	}
	return l
}

// mark is a drop, or something else that cut work short.
type mark struct {
	eventRow
	Count int `json:"count"`
}

func (h *history) marks(w window) []mark {
	marks := []mark{}
	var last time.Duration
	first := sort.Search(len(h.events), func(i int) bool { return h.events[i].At >= w.from })
	for i := first; i < len(h.events) && h.events[i].At <= w.to; i++ {
		switch e := &h.events[i]; {
		case !slices.Contains(markedKinds, e.Kind):
		case len(marks) > 0 && e.At-last <= w.slot():
			marks[len(marks)-1].Count++
		default:
			marks, last = append(marks, mark{h.row(i), 1}), e.At
		}
	}
	return marks
}

var markedKinds = []cycle.Kind{cycle.Dropped, cycle.Retracted, cycle.Preempted, cycle.Withdrawn, cycle.PlanFailed, cycle.Error}

// seconds returns nil for plan.Never.
func seconds(d time.Duration) *float64 {
	if d == plan.Never {
		return nil
	}
	return new(d.Seconds())
}
