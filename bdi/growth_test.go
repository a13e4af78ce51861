package bdi_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// warehouse has one intention that looks for a spot, many that each watch a
// zone, and as many again that wait for the first one's arm.
const warehouse = `
percepts:
  free: {key: [x], fields: [size]}
  guard: {key: [zone]}
  calm: {key: [zone]}
  order: {key: [id]}
actions:
  move(X): {uses: arm}
  watch(Zone): {}
  pack(Id): {uses: arm}
goals:
  put_down:
    plans:
      - steps:
          - find: free(X, Size), Size > 0
          - do: move(X)
  patrol(Zone):
    plans:
      - steps:
          - find: calm(Zone)
          - do: watch(Zone)
  ship(Id):
    plans:
      - steps: [do: pack(Id)]
desires:
  - {goal: put_down, priority: 1}
  - {goal: patrol(Zone), when: guard(Zone)}
  - {goal: ship(Id), when: order(Id)}
`

// site is a warehouse in which put_down is moving to a spot.
type site struct {
	core        *bdi.Core
	spots, spot int
	in          cycle.Input
}

func newSite(t testing.TB, policy plan.Policy, spots, intentions int) *site {
	s := &site{core: bdi.New(load(t, warehouse), bdi.Options{Policy: policy}), spots: spots}
	world := facts(spots, func(i int) term.Fact { return fact("free", i, 1) })
	for _, name := range []string{"guard", "calm", "order"} {
		world = append(world, facts(intentions, func(i int) term.Fact { return fact(name, i) })...)
	}
	if out := step(t, s.core, &cycle.Input{Add: world}); len(out.Commands) != intentions+1 {
		t.Fatalf("%d commands for %d intentions", len(out.Commands), intentions+1)
	}
	return s
}

// resize changes a spot that nothing has read.
func (s *site) resize(t testing.TB, i int) {
	s.in = cycle.Input{Add: append(s.in.Add[:0], fact("free", 2+i*7919%(s.spots-2), i+2))}
	if out := step(t, s.core, &s.in); len(out.Commands)+len(out.Events) > 0 {
		t.Fatalf("a spot that nothing read brought %v", out.Events)
	}
}

// fill takes the spot in use and frees the other of the first two. The cancel is then confirmed.
func (s *site) fill(t testing.TB) {
	taken := s.spot
	s.spot = 1 - taken
	s.in = cycle.Input{Remove: append(s.in.Remove[:0], fact("free", taken)), Add: append(s.in.Add[:0], fact("free", s.spot, 1))}
	out := step(t, s.core, &s.in)
	if len(out.Commands) != 1 || out.Commands[0].Op != cycle.Cancel {
		t.Fatalf("a lost spot brought %q", commands(out))
	}
	s.in.Remove, s.in.Add = s.in.Remove[:0], s.in.Add[:0]
	s.in.Outcomes = []cycle.Outcome{{ID: out.Commands[0].ID, Status: cycle.Stopped}}
	out = step(t, s.core, &s.in)
	if len(out.Commands) != 1 || !term.Equal(out.Commands[0].Action.Args[0], term.Int(int64(s.spot))) {
		t.Fatalf("the stop brought %q", commands(out))
	}
}

func workOf(core *bdi.Core, do func()) float64 {
	before := core.Work()
	do()
	after := core.Work()
	return float64(after.Facts - before.Facts + after.Reads - before.Reads)
}

// growsLogarithmically allows for the steps in which a tree gets deeper.
func growsLogarithmically(t *testing.T, what string, small, large float64, from, to int) {
	t.Helper()
	t.Logf("%s: %g visits at %d, %g at %d", what, small, from, large, to)
	if limit := 1.3 * small * math.Log(float64(to)) / math.Log(float64(from)); large > limit {
		t.Errorf("%s: %g visits at %d is more than %.0f", what, large, to, limit)
	}
}

func TestTheWorkOfAPerceptFollowsWhatItAffects(t *testing.T) {
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		measure := func(spots, intentions int) (unwatched, drop float64) {
			s := newSite(t, policy, spots, intentions)
			return workOf(s.core, func() { s.resize(t, 1) }), workOf(s.core, func() { s.fill(t) })
		}
		unwatched, drop := measure(1000, 10)
		if drop == 0 {
			t.Fatal("a drop was counted as no work")
		}
		manyUnwatched, manyDrop := measure(100_000, 10)
		growsLogarithmically(t, string(policy)+", facts, nothing watched", unwatched, manyUnwatched, 1000, 100_000)
		growsLogarithmically(t, string(policy)+", facts, a drop", drop, manyDrop, 1000, 100_000)
		if busyUnwatched, busyDrop := measure(1000, 10_000); busyUnwatched != unwatched || busyDrop != drop {
			t.Errorf("%s: %g and %g visits with 10,000 intentions, but %g and %g with 10", policy, busyUnwatched, busyDrop, unwatched, drop)
		}
	}
}

func TestOneChangedFactCostsLittleWhateverReadsItsRelation(t *testing.T) {
	const head = `
percepts:
  item: {key: [id], fields: [size]}
actions:
  act(X): {uses: arm}
`
	inPlan := func(steps string) string {
		return "goals: {g: {plans: [{steps: " + steps + "}]}}\ndesires: [{goal: g}]"
	}
	inRule := func(when string) string { return "rules: [{believe: r(N), when: '" + when + "'}]" }
	for name, agent := range map[string]string{
		"an absence with a filter":   inPlan("[{find: 'not (item(_, S), S < 0)'}, {do: act(0)}]"),
		"a wait":                     inPlan("[{wait: 'item(I, S), S < 0'}]"),
		"the least by rank":          inPlan("[{find: 'item(I, S)', minimize: S}, {do: act(S)}]"),
		"any one of many":            inPlan("[{find: 'item(I, S), S > 0'}, {do: act(0)}]"),
		"a watched count that stays": inPlan("[{find: 'N = count(item(_, S), S > 0)'}, {do: act(N)}]"),
		"a sum":                      inRule("N = sum(S / 3 for item(_, S))"),
		"a loop":                     inPlan("[{for_each: 'item(I, S)', maximize: S, steps: [{do: 'act([I, S])'}]}]"),
		"a count":                    inRule("N = count(item(_, S), S > 3)"),
		"a minimum":                  inRule("N = min(S for item(_, S))"),
		"a join with a negation":     inRule("item(N, S), not item(N + 1, S)"),
		"recursion":                  "rules: [{believe: r(0), when: 'item(0, _)'}, {believe: r(J), when: 'r(I), item(I, _), J = I + 1'}]",
		"desires that wait":          "goals: {g(I): {plans: [{steps: [{do: act(I)}]}]}}\ndesires: [{goal: g(I), when: 'item(I, S)', priority: S}]",
	} {
		t.Run(name, func(t *testing.T) {
			measure := func(n int) float64 {
				core := bdi.New(load(t, head+agent), bdi.Options{})
				step(t, core, &cycle.Input{Add: facts(n, func(i int) term.Fact { return fact("item", i, i+1) })})
				changed := []term.Fact{fact("item", 0, 2*n), fact("item", n-1, 2)}
				if name == "recursion" { // all of the chain rests on its first link
					changed = changed[1:]
				}
				return workOf(core, func() { step(t, core, &cycle.Input{Add: changed}) })
			}
			growsLogarithmically(t, name, measure(200), measure(10_000), 200, 10_000)
		})
	}
}

func TestAPerceptThatChangesOnlyANumberAllocatesNothing(t *testing.T) {
	s := newSite(t, plan.Recheck, 1000, 10)
	inputs := facts(200, func(i int) term.Fact { return fact("free", 0, i+2) })
	in := &cycle.Input{}
	if n := testing.AllocsPerRun(len(inputs)-1, func() {
		in.Add, inputs = inputs[:1], inputs[1:]
		step(t, s.core, in)
	}); n != 0 {
		t.Errorf("%g allocations for a new size of the very spot in use", n)
	}
}

func TestAFastSensorCostsLittleBesideALargeRelation(t *testing.T) {
	const head = `
percepts:
  task: {key: [id]}
  battery: {fields: [level]}
actions:
  act(X): {uses: arm}
goals:
  work(T): {plans: [steps: [do: act(T)]]}
  spare: {plans: [steps: [find: "battery(L), count(task(_)) > L", do: act(0)]]}
  never: {plans: [steps: [wait: "battery(L), L > 20, task(T), T < 0"]]}
`
	for _, agent := range []string{
		`desires: [{goal: work(T), when: "task(T), battery(L), L > 20"}]`,
		`desires: [{goal: work(T), when: "battery(L), L > 20, task(T)"}]`,
		`rules: [{believe: possible(T), when: "task(T), battery(L), L > 20"}]`,
		`desires: [{goal: spare}]`,
		`desires: [{goal: never}]`,
	} {
		measure := func(n int) float64 {
			core := bdi.New(load(t, head+agent), bdi.Options{})
			step(t, core, &cycle.Input{Add: append(facts(n, func(i int) term.Fact { return fact("task", i) }), fact("battery", 60))})
			return workOf(core, func() { step(t, core, &cycle.Input{Add: []term.Fact{fact("battery", 59)}}) })
		}
		if few, many := measure(100), measure(2000); few != many {
			t.Errorf("%s: %g visits with 100 tasks, and %g with 2,000", agent, few, many)
		}
	}
}

func TestALoopThatAssumesDoesNotGrowItsSupport(t *testing.T) {
	const head = `
percepts:
  free: {key: [x]}
assumptions:
  mode: {fields: [m]}
  tally: {fields: [n]}
desires: [{goal: loop}]
goals:
  pick:
    returns: [X]
    plans: [{rules: [{believe: near(Y), when: free(Y)}], steps: [find: near(X)]}]
  loop:
    plans:
      - rules: [{believe: fits(Y), when: "free(Y), mode(Y)"}]
        steps:
          - assume: mode(1)
          - assume: tally(0)
          - repeat:
              - sleep: 1s
              - {assume: tally(K + 1), given: "tally(K), free(_)"}
              - `
	for _, round := range []string{
		`find: "mode(M), free(M)"`,
		`find: fits(X)`,
		`{achieve: pick, into: [X]}`,
		`{if: "tally(N), N % 2 == 0, free(1)", then: []}`,
		`{if: "tally(N), N % 2 == 0, free(2)", then: []}`,
	} {
		for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
			core := bdi.New(load(t, head+round), bdi.Options{Policy: policy})
			var sizes []int
			for second := range 60 {
				step(t, core, &cycle.Input{At: time.Duration(second) * time.Second, Add: []term.Fact{fact("free", 1)}})
				checkpoint, _ := core.Checkpoint(nil)
				sizes = append(sizes, len(checkpoint))
			}
			const longerNumbers = 30
			if sizes[59] > sizes[9]+longerNumbers {
				t.Errorf("%s under %s: the state grew from %d to %d bytes in 50 rounds", round, policy, sizes[9], sizes[59])
			}
		}
	}
}

var sizes = [][2]int{{1000, 10}, {100_000, 10}, {1000, 10_000}, {100_000, 10_000}}

func benchmarkSizes(b *testing.B, do func(b *testing.B, s *site, i int)) {
	for size := range slices.Values(sizes) {
		b.Run(fmt.Sprintf("facts=%d/intentions=%d", size[0], size[1]), func(b *testing.B) {
			s := newSite(b, plan.Recheck, size[0], size[1])
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				do(b, s, i)
			}
		})
	}
}

func BenchmarkUnwatchedPercept(b *testing.B) {
	benchmarkSizes(b, func(b *testing.B, s *site, i int) { s.resize(b, i) })
}

// BenchmarkDrop times two cycles: from the percept to the cancel, and from the stop to the next start.
func BenchmarkDrop(b *testing.B) {
	benchmarkSizes(b, func(b *testing.B, s *site, _ int) { s.fill(b) })
}
