// Package experiment repeats the two experiments of Wray and Laird (JAIR 19,
// 2003): one agent under each policy, against the same agent with hand-written
// guards. It serves `bdinode experiment`, and is not part of the Go API.
package experiment

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Options say how much of an experiment is run. Counts depend on nothing but
// Seed, Runs and Duration.
type Options struct {
	Seed        uint64
	Runs        int           // starts of the blocks world, or patrols
	Duration    time.Duration // of a patrol
	Assumptions int           // in the longest chain; 0 leaves the chains out
	Jobs        int           // runs at a time

	// Progress, if set, is told after each piece of work, by one goroutine at a time.
	Progress func(stage string, done, total int)
}

// Result is all that an experiment found.
type Result struct {
	Experiment string  `json:"experiment"`
	Seed       uint64  `json:"seed"`
	Runs       int     `json:"runs"`
	Machine    string  `json:"machine"`
	Tables     []Table `json:"tables"`
	Fewest     *Fewest `json:"fewest,omitempty"`
	Guards     []Guard `json:"guards"`
	Growth     []Curve `json:"growth,omitempty"`
}

// world is what differs between the experiments.
type world struct {
	name    string
	columns func(table int) []column

	// settings counts the ways in which each run is played, and views the tables that one play fills.
	settings, views int
	tables          []Table // for each setting, its views

	play func(c *contender, setting, run int, p *probe) ([]sample, error)
}

// conduct runs every stage of an experiment.
func (w *world) conduct(ctx context.Context, options *Options) (*Result, error) {
	contenders, err := loadContenders(w.name)
	if err != nil {
		return nil, err
	}
	result := &Result{Experiment: w.name, Seed: options.Seed, Runs: options.Runs, Machine: machine(), Tables: w.tables}
	if err = w.compare(ctx, options, contenders, result); err != nil {
		return nil, err
	}
	if result.Guards, err = w.leaveOut(ctx, options); err != nil {
		return nil, err
	}
	if result.Growth, err = grow(ctx, options); err != nil {
		return nil, err
	}
	return result, nil
}

// games holds the samples of every play: by contender, table and run.
type games [][][]sample

// playAll plays each contender in each setting of each run.
func (w *world) playAll(ctx context.Context, options *Options, stage string, contenders []*contender) (games, error) {
	played := make(games, len(contenders))
	for c := range played {
		for range w.tables {
			played[c] = append(played[c], make([]sample, options.Runs))
		}
	}
	// The contenders take turns, so that a change in the machine's load falls on all alike.
	err := options.forEach(ctx, stage, options.Jobs, len(contenders)*w.settings*options.Runs, func(i int) error {
		c, setting, run := i%len(contenders), i/len(contenders)%w.settings, i/len(contenders)/w.settings
		samples, err := w.play(contenders[c], setting, run, nil)
		for view := range samples {
			played[c][setting*w.views+view][run] = samples[view]
		}
		return err
	})
	return played, err
}

func (w *world) compare(ctx context.Context, options *Options, contenders []*contender, result *Result) error {
	played, err := w.playAll(ctx, options, "policies", contenders)
	if err != nil {
		return err
	}
	if err := w.weigh(ctx, options, contenders, played); err != nil {
		return err
	}
	for t := range result.Tables {
		table := &result.Tables[t]
		table.columns = w.columns(t)
		for c, contender := range contenders {
			table.Rows = append(table.Rows, summarize(contender, table.columns, played[c][t]))
		}
	}
	return nil
}

// forEach calls work with each number below total, on so many threads, until one fails or ctx ends.
func (o *Options) forEach(ctx context.Context, stage string, jobs, total int, work func(int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var (
		next    atomic.Int64
		workers sync.WaitGroup
		mu      sync.Mutex
		done    int
	)
	for range max(1, min(jobs, total)) {
		workers.Go(func() {
			runtime.LockOSThread() // so that the thread's CPU time is this work's
			defer runtime.UnlockOSThread()
			for i := int(next.Add(1)) - 1; i < total && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				if err := work(i); err != nil {
					fail(err)
				}
				mu.Lock()
				if done++; o.Progress != nil {
					o.Progress(stage, done, total)
				}
				mu.Unlock()
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}

func machine() string { return runtime.GOOS + "/" + runtime.GOARCH + ", " + runtime.Version() }
