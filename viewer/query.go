package viewer

import (
	"fmt"
	"math"
	"net/url"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/journal"
)

const (
	maxPage = 500

	// maxNumber keeps a count exact, and a time within a Duration.
	maxNumber = 1 << 53
	maxTime   = 9e9
)

// query is a request about one cycle of one run: by default, the last of each.
type query struct {
	url.Values
	*snapshot
	view   *View
	number int // of the run, from 1
	player *journal.Player
	fault  error
}

func (v *View) newQuery(values url.Values) (*query, error) {
	q := &query{Values: values, view: v}
	if q.number = q.count("run", len(v.runs)); q.number < 1 || q.number > len(v.runs) {
		return nil, fmt.Errorf("there is no run %d", q.number)
	}
	r := v.runs[q.number-1]
	number, err := q.position(r)
	if err != nil {
		return nil, err
	}
	if q.player, err = r.play(number); err != nil {
		return nil, err
	}
	if v.shown == nil || v.shown.run != r || v.shown.cycle != q.player.Cycle {
		v.shown = &snapshot{run: r, cycle: q.player.Cycle}
	}
	q.snapshot = v.shown
	return q, q.fault
}

func (q *query) position(r *run) (uint64, error) {
	switch {
	case q.Has("at"):
		m, err := r.At(q.time("at"))
		return m.Cycle, err
	case q.Has("cycle"):
		return min(max(uint64(q.count("cycle", 0)), r.First.Cycle), r.Last.Cycle), nil
	}
	return r.Last.Cycle, nil
}

func (q *query) count(name string, otherwise int) int {
	if !q.Has(name) {
		return otherwise
	}
	n, err := strconv.ParseUint(q.Get(name), 10, 64)
	if err != nil || n > min(maxNumber, math.MaxInt/2) {
		q.fault = fmt.Errorf("%s: %q is not a whole number", name, q.Get(name))
		return otherwise
	}
	return int(n)
}

func (q *query) time(name string) time.Duration {
	at, err := strconv.ParseFloat(q.Get(name), 64)
	if inRange := at >= 0 && at <= maxTime; err != nil || !inRange {
		q.fault = fmt.Errorf("%s: %q is not a number of seconds", name, q.Get(name))
		return 0
	}
	return time.Duration(math.Round(at * float64(time.Second)))
}

func (q *query) inspect() {
	if q.state == nil {
		q.state = q.player.Core.Inspect()
		q.rows = treeRows(q.state)
	}
}

// page is the part of a list that is in sight.
type page[T any] struct {
	Total  int `json:"total"`
	Offset int `json:"offset"`
	Rows   []T `json:"rows"`
}

func pageOf[T any](q *query, total int, row func(i int) T) page[T] {
	limit := min(q.count("limit", maxPage), maxPage)
	p := page[T]{Total: total, Offset: min(q.count("offset", 0), max(0, total-limit)), Rows: []T{}}
	for i := p.Offset; i < min(total, p.Offset+limit); i++ {
		p.Rows = append(p.Rows, row(i))
	}
	return p
}
