package viewer

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

const ticker = `
actions: {tick: {uses: arm}, hum: {}}
goals: {run: {plans: [{steps: [parallel: [do: hum, repeat: [do: tick, %s]]]}]}}
desires: [{goal: run}]
`

// tick has a node take a cycle each second, in which one tick ends and the next starts.
func tick(n *journaltest.Node, cycles int) {
	for range cycles {
		var in cycle.Input
		if len(n.Calls) > 0 {
			in.Outcomes = []cycle.Outcome{{ID: n.Calls[len(n.Calls)-1].ID, Status: cycle.Succeeded}}
		}
		n.Step(in)
		n.Now += time.Second
	}
}

func summary(h *history) (text string) {
	for _, c := range h.calls {
		text += fmt.Sprintln(c.id, c.action, c.start, c.end, c.status)
	}
	return text + fmt.Sprint(len(h.events))
}

func TestARunThatGrowsIsReadAsOneThatIsWhole(t *testing.T) {
	agent := journaltest.Parse(t, fmt.Sprintf(ticker, "log: x"))
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: agent, Path: t.TempDir(), Size: 64_000})
	growing := &run{}
	for range 20 {
		tick(n, 10)
		growing.grow(n.Journal().Latest())
		if p, err := growing.play(growing.Last.Cycle); err != nil || p.Cycle != growing.Last.Cycle {
			t.Fatal(p, err)
		}
		growing.historyAt(growing.Last.Cycle)
	}
	whole := &run{Run: growing.Run}
	if got, want := summary(growing.history), summary(whole.historyAt(200)); got != want || len(whole.Segments) < 3 || len(whole.history.calls) != 201 {
		t.Errorf("of %d segments, got\n%s\nwant\n%s", len(whole.Segments), got, want)
	}
}

func TestACallOutlastsAGapOnlyIfItStillRuns(t *testing.T) {
	folder := t.TempDir()
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: journaltest.Parse(t, fmt.Sprintf(ticker, "log: x")), Path: folder, Size: 64_000})
	tick(n, 200)
	lost := n.Journal().Latest().Segments[1]
	n.Stop()
	if err := os.Remove(filepath.Join(folder, lost.Name)); err != nil {
		t.Fatal(err)
	}
	j, err := journal.Open(folder)
	if err != nil {
		t.Fatal(err)
	}
	lanes := (&run{Run: j.Latest()}).historyAt(200).lanes(journaltest.Parse(t, fmt.Sprintf(ticker, "log: x")).Agent, window{0, 200 * time.Second})
	if len(lanes) != 2 || len(lanes[1].Bars) != 1 || lanes[1].Bars[0].Status != "running" {
		t.Fatalf("want one lane of ticks and one hum, got %+v", lanes)
	}
	i := slices.IndexFunc(lanes[0].Bars, func(b bar) bool { return b.Status == "unknown" })
	if i < 0 || *lanes[0].Bars[i].End != lost.Start.At.Seconds() || lanes[0].Bars[i+1].Start != lost.Last.At.Seconds() {
		t.Errorf("the gap from %v to %v is not left empty: bar %d of %+v", lost.Start.At, lost.Last.At, i, lanes[0].Bars)
	}
}

func TestAnyPartOfALongRunHasItsHistory(t *testing.T) {
	const cycles, logs = 700, 100
	agent := journaltest.Parse(t, fmt.Sprintf(ticker, strings.Repeat("log: x, ", logs)))
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: agent, Path: t.TempDir(), Size: 1 << 30})
	for range cycles / 100 {
		tick(n, 100)
		n.Journal() // lets the writer catch up
	}
	r := &run{Run: n.Journal().Latest()}
	for _, number := range []uint64{cycles - 1, 5, 400} {
		h := r.historyAt(number)
		if previous, next := h.neighbours(number, 0, cycles); previous != number-1 || next != number+1 || len(h.events) >= cycles*logs {
			t.Errorf("around cycle %d are %d and %d, of %d events", number, previous, next, len(h.events))
		}
	}
}

func TestCallsTooShortToSeeAreDrawnAsOne(t *testing.T) {
	h, agent := newHistory(), journaltest.Parse(t, fmt.Sprintf(ticker, "log: x")).Agent
	for i := range 10_000 {
		c := &call{id: uint64(i), uses: []string{"arm"}, start: time.Duration(i) * time.Second, end: time.Duration(i+1) * time.Second, status: cycle.Succeeded}
		if c.action.Name = "tick"; i == 5010 {
			c.status = cycle.Failed
		}
		h.calls = append(h.calls, c)
	}
	bars, calls, failed := h.lanes(agent, window{0, 10_000 * time.Second})[0].Bars, 0, 0
	for _, b := range bars {
		if calls += b.Count; b.Status == "failed" {
			failed++
		}
	}
	if len(bars) > 2*slots || calls != 10_000 || failed != 1 {
		t.Errorf("%d bars of %d calls, %d failed", len(bars), calls, failed)
	}
}

func TestEveryTreeCanBeShown(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := generate.Cases(plan.Policies...).Draw(rt, "case")
		core := bdi.New(journaltest.Parse(t, c.Agent).Agent, bdi.Options{Policy: c.Policy})
		var world generate.World
		for _, move := range c.Moves {
			out, err := core.Step(world.Input(move))
			if err != nil || out.Exhausted || out.Fatal != nil {
				return
			}
			world.Observe(out)
			keys, depth := map[uint64]bool{}, -1
			for _, r := range treeRows(core.Inspect()) {
				own := slices.DeleteFunc(subtaskOf(r).Reads, func(read readRow) bool { return read.Owner != "" })
				if keys[r.Key] || r.Kind == "" || r.Depth > depth+1 || len(own) != r.Reads {
					rt.Fatalf("the row %+v, with the reads %+v, in\n%s", r, own, c.Agent)
				}
				keys[r.Key], depth = true, r.Depth
			}
		}
	})
}
