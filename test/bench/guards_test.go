package bench_test

import (
	"slices"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// keepers holds one action for each post, as long as its level is over 20.
const keepers = `
percepts:
  post: {key: [id]}
  level: {key: [id], fields: [value]}
actions:
  hold(Id): {}
goals:
  keep(Id):
    plans:
      - steps:
          - wait: level(Id, V), V > 20
          - do: hold(Id)
desires: [{goal: keep(Id), when: post(Id)}]
`

const guarded = 1000

// keeper is one side: it takes a level, and notes each start as its post and each cancel as -1 - post.
type keeper interface {
	take(post, level int, commands []int) []int
}

type coreKeeper struct {
	core *bdi.Core
	in   cycle.Input
}

func newCoreKeeper(posts int) *coreKeeper {
	world := slices.Concat(facts(posts, func(i int) term.Fact { return fact("post", i) }), facts(posts, func(i int) term.Fact { return fact("level", i, 50) }))
	return &coreKeeper{newCore(keepers, world), cycle.Input{Add: make([]term.Fact, 1)}}
}

func (k *coreKeeper) take(post, level int, commands []int) []int {
	k.in.Add[0] = fact("level", post, level)
	switch sent := step(k.core, &k.in).Commands; {
	case len(sent) == 0:
		return commands
	case sent[0].Op == cycle.Start:
		return append(commands, post)
	default:
		step(k.core, &cycle.Input{Outcomes: []cycle.Outcome{{ID: sent[0].ID, Status: cycle.Stopped}}})
		return append(commands, -1-post)
	}
}

// behaviour is a node of a tree. It is ticked to go on, or else halted, and reports whether it succeeded or runs.
type behaviour func(tick bool) bool

func parallel(children []behaviour) behaviour {
	return func(tick bool) bool {
		for _, child := range children {
			child(tick)
		}
		return true
	}
}

func reactiveSequence(children ...behaviour) behaviour {
	return func(tick bool) bool {
		for _, child := range children {
			tick = child(tick)
		}
		return tick
	}
}

// treeKeeper reads its levels from a slice, where a library would have a blackboard to look them up in.
type treeKeeper struct {
	levels, commands []int
	root             behaviour
}

func newTreeKeeper(posts int) *treeKeeper {
	k := &treeKeeper{levels: slices.Repeat([]int{50}, posts)}
	branches := make([]behaviour, posts)
	for post := range branches {
		running := true
		branches[post] = reactiveSequence(
			func(tick bool) bool { return tick && k.levels[post] > 20 },
			func(tick bool) bool {
				if tick && !running {
					k.commands = append(k.commands, post)
				} else if running && !tick {
					k.commands = append(k.commands, -1-post)
				}
				running = tick
				return tick
			})
	}
	k.root = parallel(branches)
	return k
}

func (k *treeKeeper) take(post, level int, commands []int) []int {
	k.levels[post], k.commands = level, commands
	k.root(true)
	return k.commands
}

// compareKeepers gives both sides the same percepts, of which one in so many breaks its guard.
func compareKeepers(t testing.TB, sides [2]keeper, random *draws, percepts, oneIn int) (nanos [2]float64, commands [2][]int) {
	first := *random
	for i, side := range sides {
		*random = first
		nanos[i] = nanosEach(percepts, func() {
			for n := range percepts {
				post, level := random.below(guarded), 21+random.below(1000)
				if oneIn > 0 && n%oneIn == 0 {
					level = 20
				}
				commands[i] = side.take(post, level, commands[i])
			}
		})
	}
	if !slices.Equal(commands[0], commands[1]) {
		t.Fatalf("we sent %v, and the tree %v", commands[0], commands[1])
	}
	return nanos, commands
}

func TestGuardsAgreeWithATree(t *testing.T) {
	random := draws(1)
	_, commands := compareKeepers(t, [2]keeper{newCoreKeeper(guarded), newTreeKeeper(guarded)}, &random, 3000, 5)
	if slices.Min(commands[0]) >= 0 || slices.Max(commands[0]) < 0 {
		t.Error("the percepts did not bring both starts and cancels")
	}
}

func BenchmarkGuardsAgainstATree(b *testing.B) {
	for _, mix := range []struct {
		name  string
		oneIn int
	}{{"breaks=none", 0}, {"breaks=1%", 100}, {"breaks=10%", 10}} {
		b.Run(mix.name, func(b *testing.B) {
			sides, random := [2]keeper{newCoreKeeper(guarded), newTreeKeeper(guarded)}, draws(1)
			var result contest
			rounds(b, 9, func() {
				nanos, _ := compareKeepers(b, sides, &random, 30_000, mix.oneIn)
				result.add(nanos[0], nanos[1])
			})
			result.report(b, "ns", "tree")
		})
	}
}
