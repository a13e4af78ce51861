package experiment

import (
	"context"
	"math"
	"runtime"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
)

// meter is a core whose work is counted.
type meter struct {
	core    *bdi.Core
	probe   *probe
	account func() *sample // where the next cycle is counted
	current *sample
}

func newSample() sample { return sample{reaction: math.NaN(), memory: math.NaN()} }

func newMeter(c *contender, p *probe, account func() *sample) *meter {
	m := &meter{probe: p, account: account}
	m.core = bdi.New(c.agent, bdi.Options{Policy: c.policy, Tracer: m})
	return m
}

// Mark counts the steps that the core takes.
func (m *meter) Mark(mark cycle.Mark) {
	if mark.Kind == cycle.StepBegan {
		m.current[steps]++
	}
}

// Step runs one cycle.
func (m *meter) Step(input *cycle.Input) (*cycle.Output, error) {
	m.current = m.account()
	began := threadTime()
	output, err := m.core.Step(input)
	m.current[cpu] += milliseconds(threadTime() - began)
	if err != nil {
		return nil, err
	}
	m.current[cycles]++
	m.current[commands] += float64(len(output.Commands))
	for i := range output.Events {
		if kind := output.Events[i].Kind; kind == cycle.Dropped || kind == cycle.Retracted {
			m.current[drops]++
		}
	}
	m.probe.afterCycle()
	return output, nil
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

const (
	weighedRuns   = 5
	looksInOneRun = 20
	kibibyte      = 1024
)

// probe finds the most that the live heap grows by in a run. Nothing else may
// allocate meanwhile. A nil probe does nothing.
type probe struct {
	every, cycles int
	base, peak    int64
}

// baseHeap collects twice, as the first time only sets aside what pools hold.
func baseHeap() int64 {
	runtime.GC()
	return liveHeap()
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// begin is called when the world has been made, and its cores have not.
func (p *probe) begin() {
	if p != nil {
		p.base = baseHeap()
	}
}

func (p *probe) afterCycle() {
	if p == nil {
		return
	}
	if p.cycles++; p.cycles%p.every == 0 {
		p.peak = max(p.peak, liveHeap()-p.base)
	}
}

// weigh plays a few runs again, one at a time, and adds the peak memory of a core to their samples.
func (w *world) weigh(ctx context.Context, options *Options, contenders []*contender, played games) error {
	runs := min(weighedRuns, (options.Runs+9)/10)
	return options.forEach(ctx, "memory", 1, len(contenders)*w.settings*runs, func(i int) error {
		c, setting := i%len(contenders), i/len(contenders)%w.settings
		run := i / len(contenders) / w.settings * options.Runs / runs
		views, length := played[c][setting*w.views:][:w.views], 0.0
		for _, view := range views {
			length += view[run][cycles]
		}
		p := &probe{every: max(1, int(length)/min(looksInOneRun, 2+options.Runs))}
		_, err := w.play(contenders[c], setting, run, p)
		for _, view := range views { // a world has a core for each view
			view[run][memory] = float64(p.peak) / kibibyte / float64(w.views)
		}
		return err
	})
}
