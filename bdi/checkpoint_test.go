package bdi_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

// decisions leaves out warnings and causes: which of several changes is blamed
// depends on the order in which matches were made, and a restored core makes them afresh.
func decisions(out *cycle.Output) string {
	var text strings.Builder
	fmt.Fprintln(&text, out.Commands, out.Over, out.Finished, out.Wake, out.Done)
	for _, e := range out.Events {
		if e.Kind != cycle.Warning {
			fmt.Fprintln(&text, e.Kind, e.Intention, e.Subtask, e.Parent, e.Goal, e.PlanLabel(), e.Source, e.Action, e.Status)
		}
	}
	return text.String()
}

func restored(t rapid.TB, core *bdi.Core, agent *plan.Agent, options bdi.Options) *bdi.Core {
	checkpoint, err := core.Checkpoint(nil)
	if err == nil {
		core, err = bdi.Restore(agent, options, checkpoint)
	}
	if err != nil {
		t.Fatal(err)
	}
	return core
}

func TestARestoredCoreDecidesAsTheOriginal(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := generate.Cases(plan.Policies...).Draw(rt, "case")
		agent, options := load(t, c.Agent), bdi.Options{Policy: c.Policy}
		original, copied := bdi.New(agent, options), bdi.New(agent, options)
		var world generate.World
		for i, move := range c.Moves {
			in := world.Input(move)
			if goal := agent.Goals[0]; i%16 == 3 {
				in.Requests = []cycle.Request{{ID: uint64(i), Goal: fact(goal.Name, make([]int, goal.Arity)...), Priority: 1}}
			} else if i%32 == 14 {
				in.Withdraw = []uint64{uint64(i - 11)}
			}
			in.Links = []cycle.Link{{Actions: []string{agent.Actions[0].Name}, Up: i%7 < 5}}
			copied = restored(rt, copied, agent, options)
			out := step(t, original, in)
			if out.Exhausted || out.Fatal != nil {
				return
			}
			if want, got := decisions(out), decisions(step(t, copied, in)); got != want {
				rt.Fatalf("under %s, cycle %d gave\n%s\nand not\n%s\nfor\n%s", c.Policy, i, got, want, c.Agent)
			}
			world.Observe(out)
		}
	})
}

func FuzzRestore(f *testing.F) {
	agent := load(f, warehouse)
	core := bdi.New(agent, bdi.Options{})
	step(f, core, &cycle.Input{Add: []term.Fact{fact("free", 1, 1), fact("guard", 1), fact("calm", 1), fact("order", 1)}})
	checkpoint, _ := core.Checkpoint(nil)
	f.Add(checkpoint)
	f.Add(checkpoint[:len(checkpoint)/2])
	f.Add([]byte{2})
	f.Fuzz(func(t *testing.T, data []byte) {
		if core, err := bdi.Restore(agent, bdi.Options{}, data); (core == nil) == (err == nil) {
			t.Errorf("Restore gave the core %p and the error %v", core, err)
		}
	})
}

func TestACheckpointOfALaterVersionIsRefused(t *testing.T) {
	if _, err := bdi.Restore(load(t, warehouse), bdi.Options{}, []byte{2, 0}); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("got %v", err)
	}
}
