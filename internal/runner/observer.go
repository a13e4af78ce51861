package runner

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
)

const (
	// maxBacklog bounds the records that wait for one observer, with the facts and events in them.
	maxBacklog = 1 << 15

	defaultPatience = time.Second
)

// Record is one thing that happened: a cycle, some notes, or a gap. Observers
// share it, so none may change it.
type Record struct {
	At     time.Duration
	Input  *cycle.Input
	Output *cycle.Output
	Notes  []wiring.Note // what the node has to say of its links and itself
	Missed int           // how many records the observer lost here, by being too slow
}

// Observer follows a run from a goroutine of its own. One that falls too far
// behind loses records; the node never waits for it.
type Observer struct {
	Observe    func(*Record)
	EventsOnly bool          // leaves out the cycles that have no events
	Patience   time.Duration // how long a node that has stopped lets it catch up; 1s by default

	// Inline has Observe called on the core's goroutine, for an observer that
	// has a queue of its own. It misses nothing, and must never wait.
	Inline bool
}

type observers []*feed

// feed is the queue to one observer.
type feed struct {
	Observer
	signal chan struct{}
	ended  chan struct{}

	mutex   sync.Mutex
	waiting []*Record
	weight  int
}

func startObservers(list []Observer) observers {
	var all observers
	for _, observer := range list {
		f := &feed{Observer: observer, signal: make(chan struct{}, 1), ended: make(chan struct{})}
		all = append(all, f)
		go f.run()
	}
	return all
}

func (all observers) show(in *cycle.Input, out *cycle.Output) {
	var record *Record
	for _, f := range all {
		if f.EventsOnly && len(out.Events) == 0 {
			continue
		}
		if record == nil {
			record = &Record{At: in.At, Input: in, Output: keep(out)}
		}
		f.put(record)
	}
}

// keep copies the lists that the next cycle reuses.
func keep(out *cycle.Output) *cycle.Output {
	kept := *out
	kept.Commands, kept.Over = slices.Clone(out.Commands), slices.Clone(out.Over)
	kept.Published, kept.Finished = slices.Clone(out.Published), slices.Clone(out.Finished)
	kept.Answers, kept.Events = slices.Clone(out.Answers), slices.Clone(out.Events)
	return &kept
}

func (all observers) tell(at time.Duration, notes ...wiring.Note) {
	for _, f := range all {
		f.put(&Record{At: at, Notes: notes})
	}
}

// close lets the observers catch up, side by side, and drops what is left for those that do not.
func (all observers) close() {
	began := time.Now()
	for _, f := range all {
		close(f.signal)
	}
	for _, f := range all {
		select {
		case <-f.ended:
		case <-time.After(cmp.Or(f.Patience, defaultPatience) - time.Since(began)):
			f.mutex.Lock()
			f.waiting = nil
			f.mutex.Unlock()
		}
	}
}

func (r *Record) weight() int {
	if r.Output == nil {
		return 1
	}
	return 1 + len(r.Input.Add) + len(r.Input.Remove) + len(r.Output.Events) + len(r.Output.Published)
}

func (f *feed) put(record *Record) {
	if f.Inline {
		f.Observe(record)
		return
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.weight >= maxBacklog {
		if last := f.waiting[len(f.waiting)-1]; last.Missed > 0 {
			last.Missed++
			return
		}
		record = &Record{At: record.At, Missed: 1}
	}
	f.waiting, f.weight = append(f.waiting, record), f.weight+record.weight()
	select {
	case f.signal <- struct{}{}:
	default:
	}
}

func (f *feed) take() *Record {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if len(f.waiting) == 0 {
		return nil
	}
	record := f.waiting[0]
	f.waiting[0] = nil
	f.waiting, f.weight = f.waiting[1:], f.weight-record.weight()
	return record
}

func (f *feed) run() {
	defer close(f.ended)
	for range f.signal {
		runtime.Gosched() // Go runs the goroutine that was woken last first, and the cycle's commands are more urgent
		for record := f.take(); record != nil; record = f.take() {
			f.Observe(record)
		}
	}
}
