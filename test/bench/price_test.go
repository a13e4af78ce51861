package bench_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/sim/patrol"
)

// tape is what a world told one core, so that the core can be timed without the world.
type tape struct {
	core     *bdi.Core
	inputs   []cycle.Input
	commands []cycle.Command
}

func (t *tape) Step(in *cycle.Input) (*cycle.Output, error) {
	t.inputs = append(t.inputs, cycle.Input{At: in.At, Remove: slices.Clone(in.Remove), Add: slices.Clone(in.Add), Outcomes: slices.Clone(in.Outcomes)})
	out := step(t.core, in)
	t.commands = append(t.commands, out.Commands...)
	return out, nil
}

// recording is an agent's play under one policy.
type recording struct {
	agent  *plan.Agent
	policy plan.Policy
	tapes  []*tape
}

func (r *recording) newCore() *bdi.Core { return bdi.New(r.agent, bdi.Options{Policy: r.policy}) }

func (r *recording) newTape() *tape {
	r.tapes = append(r.tapes, &tape{core: r.newCore()})
	return r.tapes[len(r.tapes)-1]
}

func record(world string, policy plan.Policy) *recording {
	r := &recording{agent: loadAgent(string(must(examples.Files.ReadFile(world + "/agent.yaml")))), policy: policy}
	if world == "patrol" {
		must(0, patrol.New(patrol.Mission{Seed: 1, Duration: 10 * time.Minute}).Play([2]patrol.Core{r.newTape(), r.newTape()}))
		return r
	}
	for starts := range slices.Chunk(blocks.Starts(), 10) {
		must((&blocks.Trial{Start: starts[0]}).Run(r.newTape()))
	}
	return r
}

// replay returns the nanoseconds for a cycle.
func (r *recording) replay(b *testing.B) float64 {
	cycles, unsent := 0, 0
	for _, t := range r.tapes {
		t.core, cycles, unsent = r.newCore(), cycles+len(t.inputs), unsent+len(t.commands)
	}
	runtime.GC()
	nanos := nanosEach(cycles, func() {
		for _, t := range r.tapes {
			for i := range t.inputs {
				unsent -= len(step(t.core, &t.inputs[i]).Commands)
			}
		}
	})
	if unsent != 0 {
		b.Fatalf("%s decided otherwise when played again", r.policy)
	}
	return nanos
}

func (r *recording) sendsTheSameAs(other *recording) bool {
	return slices.EqualFunc(r.tapes, other.tapes, func(a, b *tape) bool {
		return slices.EqualFunc(a.commands, b.commands, cycle.Command.Equal)
	})
}

// BenchmarkPriceOfConsistency compares a cycle's CPU time with that under fhj. In the still blocks
// world all policies send the same commands. A patrol is never still, so there fhj flies another way.
func BenchmarkPriceOfConsistency(b *testing.B) {
	for _, world := range []string{"blocks", "patrol"} {
		for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
			b.Run(world+"/"+string(policy), func(b *testing.B) {
				ours, fixed := record(world, policy), record(world, plan.FHJ)
				if world == "blocks" && !ours.sendsTheSameAs(fixed) {
					b.Fatal("the policies sent different commands")
				}
				var result contest
				rounds(b, 15, func() { result.add(ours.replay(b), fixed.replay(b)) })
				result.report(b, "ns", "fhj")
			})
		}
	}
}
