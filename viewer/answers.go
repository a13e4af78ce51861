package viewer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
)

// state is all that the page needs of one cycle, but for the long lists.
type state struct {
	Agent  string      `json:"agent"`
	Policy plan.Policy `json:"policy"`
	Runs   []int64     `json:"runs"` // when each began, in Unix milliseconds
	Run    int         `json:"run"`
	Live   bool        `json:"live"`
	Going  bool        `json:"going"`
	Behind bool        `json:"behind"`

	First float64  `json:"first"`
	Now   float64  `json:"now"`
	Gaps  []gapRow `json:"gaps"`

	Cycle    uint64  `json:"cycle"`
	At       float64 `json:"at"`
	Wall     int64   `json:"wall"`
	Previous uint64  `json:"previous"`
	Next     uint64  `json:"next"`
	Later    int     `json:"later"` // how many of the listed events come after it

	Started  bool     `json:"started"`
	Shutdown bool     `json:"shutdown"`
	Tree     []*row   `json:"tree"`
	World    *Drawing `json:"world"`
}

type gapRow struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Cause string  `json:"cause"`
}

func answerState(q *query) (any, error) {
	q.inspect()
	agent, r, live := q.player.Agent, q.run, q.view.live
	s := &state{
		Agent: agent.Agent.Name, Policy: cmp.Or(agent.Policy, agent.Agent.Policy, plan.Recheck), Run: q.number,
		Live: live, Going: live && !r.Stopped, Behind: q.view.behind,
		First: r.First.At.Seconds(), Now: r.Last.At.Seconds(), Gaps: []gapRow{},
		Cycle: q.cycle, At: q.player.At.Seconds(), Wall: q.player.Wall.UnixMilli(),
		Started: q.state.Started, Shutdown: q.state.Shutdown, Tree: q.rows,
		World: q.view.drawings.at(q.player.Wall),
	}
	if s.Going && !s.Behind { // the agent's clock runs on between cycles
		s.Now += time.Since(r.Last.Wall).Seconds()
	}
	if q.cycle == r.Last.Cycle {
		s.World = q.view.drawings.at(time.Now())
	}
	if s.Agent == "" && len(agent.Files) > 0 {
		s.Agent = filepath.Base(agent.Files[0].Name)
	}
	h := r.historyAt(q.cycle)
	s.Previous, s.Next = h.neighbours(q.cycle, r.First.Cycle, r.Last.Cycle)
	s.Later = len(h.events) - h.after(q.cycle)
	for _, each := range q.view.runs {
		s.Runs = append(s.Runs, each.First.Wall.UnixMilli())
	}
	for _, gap := range r.Gaps {
		s.Gaps = append(s.Gaps, gapRow{gap.From.At.Seconds(), gap.To.At.Seconds(), gap.Cause})
	}
	return s, nil
}

// answerSubtask gives null for one that has ended, or has yet to begin.
func answerSubtask(q *query) (any, error) {
	q.inspect()
	key := uint64(q.count("key", 0))
	for _, r := range q.rows {
		if r.Key == key {
			return subtaskOf(r), nil
		}
	}
	return (*subtask)(nil), nil
}

func answerWaiting(q *query) (any, error) {
	q.inspect()
	return pageOf(q, len(q.state.Waiting), func(i int) waitingRow { return waitingRowOf(&q.state.Waiting[i]) }), nil
}

func answerBeliefs(q *query) (any, error) {
	if q.beliefs == nil {
		q.beliefs = beliefsOf(q.player)
	}
	found := search(q.beliefs, q.Get("search"))
	return pageOf(q, len(found), func(i int) beliefRow { return found[i].row() }), nil
}

// answerEvents lists the newest first.
func answerEvents(q *query) (any, error) {
	h := q.run.historyAt(q.cycle)
	return pageOf(q, len(h.events), func(i int) eventRow { return h.row(len(h.events) - 1 - i) }), nil
}

func answerTimeline(q *query) (any, error) {
	h, w := q.run.historyAt(q.cycle), window{q.time("from"), q.time("to")}
	w.to = max(w.to, w.from+time.Millisecond)
	lanes := h.lanes(q.player.Agent.Agent, w)
	return struct {
		page[*lane]
		Marks []mark `json:"marks"`
	}{pageOf(q, len(lanes), func(i int) *lane { return lanes[i].written(i) }), h.marks(w)}, nil
}

func answerSource(q *query) (any, error) {
	lines, found := excerptOf(q.player.Agent, place{q.Get("file"), q.count("line", 1)})
	if !found {
		return nil, fmt.Errorf("the agent has no file %q", q.Get("file"))
	}
	return lines, nil
}
