package bench_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// scale is a way for an agent to be large. Its percept changes one thing, and fails unless the agent followed.
type scale struct {
	name  string
	sizes []int
	start func(size int) (core *bdi.Core, percept func(random *draws) bool)
}

var scales = []scale{
	{"facts", []int{1000, 10_000, 100_000, 1_000_000}, manyFacts},
	{"intentions", []int{10, 1000, 100_000}, manyIntentions},
	{"depth", []int{10, 100, 900}, deepTree},
	{"edges", []int{1000, 100_000}, reachability},
}

func manyFacts(size int) (*bdi.Core, func(*draws) bool) {
	core := newCore(alarmRules(ruleCount), nil)
	for id := range size / 2 {
		tell(core, fact("limit", id, 50), fact("sensor", id, id%ruleCount, 0))
	}
	in := &cycle.Input{Add: make([]term.Fact, 1)}
	return core, func(random *draws) bool {
		id := random.below(size / 2)
		in.Add[0] = fact("sensor", id, id%ruleCount, random.below(100))
		return len(step(core, in).Events) == 0
	}
}

func manyIntentions(size int) (*bdi.Core, func(*draws) bool) {
	k := newCoreKeeper(size)
	return k.core, func(random *draws) bool { return k.take(random.below(size), 21+random.below(1000), nil) == nil }
}

// deepTree has its deepest subtask lose a read, cancel and choose again.
func deepTree(size int) (*bdi.Core, func(*draws) bool) {
	core := newCore(`
percepts:
  depth: {fields: [n]}
  open: {key: [level]}
  spot: {fields: [x]}
actions:
  move(X): {}
goals:
  descend(N):
    plans:
      - when: N == 0
        steps: [find: spot(X), do: move(X)]
      - steps: [find: open(N), achieve: descend(N - 1)]
desires: [{goal: descend(N), when: depth(N)}]
`, append(facts(size, func(i int) term.Fact { return fact("open", i) }), fact("depth", size-1), fact("spot", 0)))
	spot := 0
	return core, func(*draws) bool {
		spot++
		commands := tell(core, fact("spot", spot)).Commands
		if len(commands) == 0 || commands[0].Op != cycle.Cancel {
			return false
		}
		started := len(commands) - 1
		started += len(step(core, &cycle.Input{Outcomes: []cycle.Outcome{{ID: commands[0].ID, Status: cycle.Stopped}}}).Commands)
		return started == 1
	}
}

// reachability cuts and mends the way to one place, in a map where each place has four ways out.
func reachability(size int) (*bdi.Core, func(*draws) bool) {
	const ways = 4
	core := newCore(`
percepts:
  edge: {key: [from, to]}
rules:
  - {believe: reach(Y), when: "edge(0, Y)"}
  - {believe: reach(Y), when: "reach(X), edge(X, Y)"}
`, facts(size, func(i int) term.Fact { return fact("edge", i/ways, i+1) }))
	var cut []term.Fact
	return core, func(random *draws) bool {
		in := cycle.Input{Add: cut}
		if cut != nil {
			cut = nil
		} else {
			i := size - 1 - random.below(size/2) // its far end leads no further
			cut = []term.Fact{fact("edge", i/ways, i+1)}
			in.Remove = cut
		}
		before := core.Work()
		return len(step(core, &in).Events) == 0 && core.Work().Reads > before.Reads
	}
}

// play returns the nanoseconds for a percept, and the facts and reads that it visits.
func play(t testing.TB, core *bdi.Core, percept func(*draws) bool, random *draws, percepts int) (nanos, visits float64) {
	before := core.Work()
	nanos = nanosEach(percepts, func() {
		for range percepts {
			if !percept(random) {
				t.Fatal("the agent did not follow a percept")
			}
		}
	})
	after := core.Work()
	return nanos, float64(after.Facts+after.Reads-before.Facts-before.Reads) / float64(percepts)
}

func TestWorkFollowsWhatChanges(t *testing.T) {
	for _, s := range scales {
		var visits []float64
		for _, size := range []int{s.sizes[0], min(8*s.sizes[0], 900+s.sizes[0]*3)} {
			core, percept := s.start(size)
			random := draws(1)
			_, each := play(t, core, percept, &random, 200)
			visits = append(visits, each)
		}
		if visits[0] == 0 || visits[1] > 1.5*visits[0] {
			t.Errorf("%s: a percept visits %g when small, and %g when several times as large", s.name, visits[0], visits[1])
		}
	}
}

// mapUpdates returns the nanoseconds that it takes to change one entry. As with
// percepts, the next change does not begin before this one is done.
func mapUpdates(table map[int]int, random *draws, updates int) float64 {
	return nanosEach(updates, func() {
		for range updates {
			key := random.below(len(table))
			*random += draws(table[key])
			table[key] = key
		}
	})
}

// BenchmarkGrowth sets each size against the least, and does the same with a map of as many entries.
func BenchmarkGrowth(b *testing.B) {
	for _, s := range scales {
		for _, size := range s.sizes[1:] {
			b.Run(fmt.Sprintf("%s=%d", s.name, size), func(b *testing.B) { measureGrowth(b, s, size) })
		}
	}
}

func measureGrowth(b *testing.B, s scale, size int) {
	const percepts, updates = 40_000, 400_000
	var cores [2]*bdi.Core
	var changes [2]func(*draws) bool
	tables := [2]map[int]int{{}, {}}
	for i, n := range []int{s.sizes[0], size} {
		cores[i], changes[i] = s.start(n)
		for key := range n {
			tables[i][key] = key
		}
	}
	runtime.GC()
	var growth contest
	var nanos, visits [2][]float64
	random := draws(1)
	rounds(b, 7, func() {
		var mapNanos [2]float64
		for i := range cores {
			each, visited := play(b, cores[i], changes[i], &random, percepts)
			nanos[i], visits[i] = append(nanos[i], each), append(visits[i], visited)
			mapNanos[i] = mapUpdates(tables[i], &random, updates)
		}
		last := len(nanos[0]) - 1
		growth.add(nanos[1][last]/nanos[0][last], mapNanos[1]/mapNanos[0])
	})
	growth.report(b, "growth", "map")
	for i, name := range []string{"least", "this"} {
		b.ReportMetric(percentile(nanos[i], 50), "ns:"+name)
		b.ReportMetric(slices.Max(visits[i]), "visits:"+name)
	}
}
