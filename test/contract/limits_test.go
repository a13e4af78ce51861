package contract_test

import (
	"fmt"
	"testing"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

const digger = `
percepts:
  depth: {fields: [n]}
actions:
  arrive: {}
  give_up: {}
goals:
  dig(N):
    plans:
      - {when: N == 0, steps: [do: arrive]}
      - steps: [achieve: dig(N - 1)]
      - steps: [do: give_up]
desires: [{goal: dig(N), when: depth(N)}]
`

func TestDeepRecursionWithinTheLimitWorks(t *testing.T) {
	r := start(t, plan.Recheck, digger).add("depth(990)").sends("start arrive")
	r.end(1, cycle.Succeeded).take(cycle.Achieved, 991)
	r.take(cycle.Error, 0)
}

func TestAnIntentionThatNestsTooDeepFailsAsAWhole(t *testing.T) {
	r := start(t, plan.Recheck, digger).add("depth(1001)").sends()
	r.placed(r.one(cycle.Error), "achieve: dig(N - 1)")
	r.at(0).sends()
	r.add("depth(3)").sends("start arrive")
}

const spinner = `
percepts:
  go: {}
  never: {}
actions:
  begin: {}
  recover: {}
  tidy: {}
  other: {}
goals:
  spin:
    plans:
      - {steps: [%s], finally: [do: tidy]}
      - steps: [do: recover]
  bystander: {plans: [steps: [do: other]]}
  early: {plans: [steps: [do: begin]]}
desires:
  - {goal: early, when: go, priority: 2}
  - {goal: spin, when: go, priority: 1}
  - {goal: bystander, when: go}
`

func TestARunawayIntentionFailsAsAWholeAndTheOthersGoOn(t *testing.T) {
	for name, steps := range map[string]string{
		"an empty loop":             `repeat: []`,
		"retries that take no time": `{find: never, retry: 2000000}`,
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, plan.Recheck, fmt.Sprintf(spinner, steps))
			sent := map[string]int{}
			r.add("go")
			if len(r.out.Commands) == 0 || r.out.Commands[0].Action.Name != "begin" {
				t.Fatalf("the cycle's commands were %v", r.out.Commands)
			}
			for range 3 {
				for _, command := range r.out.Commands {
					sent[command.Action.Name]++
				}
				if r.out.Wake != r.now {
					break
				}
				r.at(r.now)
			}
			r.placed(r.one(cycle.Error), "finally")
			if sent["other"] != 1 || sent["tidy"] != 1 || sent["recover"] != 0 {
				t.Errorf("sent %v, want other and tidy once, and no recover", sent)
			}
		})
	}
}

func TestARuleThatTakesTooMuchWorkHaltsTheAgent(t *testing.T) {
	r := start(t, plan.Recheck, `
percepts:
  go: {}
rules:
  - {believe: grid, when: "go, count(X in range(0, 100000), Y in range(0, 100000), X == Y) > 0"}
actions:
  drive: {}
goals:
  roam: {plans: [steps: [do: drive]]}
desires: [goal: roam]
`)
	r.at(0).sends("start drive").add("go").sends("cancel drive")
	if r.out.Fatal == nil {
		t.Error("the cycle is not fatal")
	}
	r.placed(r.one(cycle.Error), "believe: grid")
}
