// Package bench_test compares bdinode with the engines that people would use instead.
package bench_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

func newCore(t testing.TB, text string) *bdi.Core {
	loaded, diagnostics := config.Load([]string{"agent.yaml"}, config.Options{FS: fstest.MapFS{"agent.yaml": {Data: []byte(text)}}})
	if err := diagnostics.Err(); err != nil {
		t.Fatal(err)
	}
	return bdi.New(loaded.Agent, bdi.Options{})
}

func fact(name string, args ...int) term.Fact {
	f := term.Fact{Name: name, Args: make([]term.Value, len(args))}
	for i, arg := range args {
		f.Args[i] = term.Int(int64(arg))
	}
	return f
}

func play(b *testing.B, core *bdi.Core, world, updates []term.Fact) {
	in := &cycle.Input{Add: world}
	if _, err := core.Step(in); err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		in.Add = updates[i%len(updates):][:1]
		if _, err := core.Step(in); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRules(b *testing.B) {
	for _, n := range []int{1000, 100_000} {
		for _, kinds := range []int{10, 1} {
			b.Run(fmt.Sprintf("facts=%d/rules=%d", n, 10/kinds), func(b *testing.B) {
				var agent strings.Builder
				agent.WriteString("percepts:\n  sensor: {key: [id], fields: [kind, value]}\n  limit: {key: [id], fields: [value]}\nrules:\n")
				for k := range 10 {
					fmt.Fprintf(&agent, "  - {believe: 'alarm%d(S)', when: 'sensor(S, %d, V), limit(S, L), V > L + %d'}\n", k, k%kinds, k)
				}
				random := rand.New(rand.NewPCG(1, 1))
				var world, updates []term.Fact
				for id := range n / 2 {
					world = append(world, fact("sensor", id, id%kinds, random.IntN(100)), fact("limit", id, 50))
				}
				for range 200_000 {
					id := random.IntN(n / 2)
					updates = append(updates, fact("sensor", id, id%kinds, random.IntN(100)))
				}
				play(b, newCore(b, agent.String()), world, updates)
			})
		}
	}
}

func BenchmarkGuards(b *testing.B) {
	const agent = `
percepts:
  level: {key: [id], fields: [value]}
facts: [all(1000)]
actions:
  hold(Id): {}
goals:
  keep(Id):
    plans:
      - when: level(Id, V), V > 20
        steps: [do: hold(Id)]
desires:
  - goal: keep(Id)
    when: all(N), Id in range(0, N)
`
	var world, updates []term.Fact
	random := rand.New(rand.NewPCG(1, 1))
	for id := range 1000 {
		world = append(world, fact("level", id, 50))
	}
	for range 20_000 {
		updates = append(updates, fact("level", random.IntN(1000), 21+random.IntN(1000)))
	}
	play(b, newCore(b, agent), world, updates)
}
