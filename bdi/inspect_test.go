package bdi_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

func TestInspectSaysWhatEachGoalWaitsFor(t *testing.T) {
	core := bdi.New(load(t, `
percepts: {urgent: {}, road: {}}
actions: {sweep: {uses: arm}, stow: {uses: arm}, lift: {uses: arm}}
goals:
  clean: {plans: [{steps: [do: sweep], on_abort: [do: stow]}]}
  rescue: {plans: [{steps: [do: lift]}]}
  travel: {plans: [{when: road, steps: []}]}
  stumble: {plans: [{steps: [fail: oops]}]}
  greet: {plans: [{steps: []}]}
desires: [{goal: clean}, {goal: rescue, when: urgent, priority: 1}, {goal: travel}, {goal: stumble}, {goal: greet}]
`), bdi.Options{})
	step(t, core, &cycle.Input{})
	step(t, core, &cycle.Input{Add: []term.Fact{fact("urgent")}})
	state := core.Inspect()
	var got []string
	for _, w := range state.Waiting {
		got = append(got, strings.Join(strings.Fields(fmt.Sprint(w.Goal, " ", w.For, " ", w.Resource, " ", w.Holder, " ", w.Until)), " "))
	}
	want := []string{"rescue cleanup arm clean 0s", "clean resource arm rescue 0s", "travel plan 0s", "stumble rest 5s", "greet lapse 0s"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	in := state.Intentions[0]
	cleanup := in.Root.Children[0]
	if stow := cleanup.Children[0]; in.Doom.Kind != cycle.Preempted || cleanup.Phase != intentions.OnAbort || stow.Phase != intentions.Queued || stow.Blocker != 1 {
		t.Errorf("got %+v, %+v, %+v", in.Doom, cleanup, stow)
	}
}

func TestInspectAgreesWithEventsAndChangesNothing(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := generate.Cases(plan.Policies...).Draw(rt, "case")
		agent, options := load(t, c.Agent), bdi.Options{Policy: c.Policy}
		alone, watched := bdi.New(agent, options), bdi.New(agent, options)
		var world generate.World
		plans := map[uint64]bool{}
		for i, move := range c.Moves {
			in := world.Input(move)
			out := step(t, alone, in)
			if out.Exhausted || out.Fatal != nil {
				return
			}
			if want, got := decisions(out), decisions(step(t, watched, in)); got != want {
				rt.Fatalf("cycle %d gave\n%s\nand not\n%s\nfor\n%s", i, got, want, c.Agent)
			}
			for _, e := range out.Events {
				switch e.Kind {
				case cycle.Selected:
					plans[e.Subtask] = true
				case cycle.Ended:
					delete(plans, e.Subtask)
				default:
				}
			}
			shown := map[uint64]bool{}
			for _, intention := range watched.Inspect().Intentions {
				notePlans(intention.Root, shown)
			}
			if fmt.Sprint(shown) != fmt.Sprint(plans) {
				rt.Fatalf("after cycle %d the plans are %v, and by the events %v, for\n%s", i, shown, plans, c.Agent)
			}
			world.Observe(out)
		}
	})
}

func notePlans(n *intentions.NodeState, plans map[uint64]bool) {
	if n.Kind == intentions.PlanNode {
		plans[n.ID] = true
	}
	for _, child := range n.Children {
		notePlans(child, plans)
	}
}
