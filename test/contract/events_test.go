package contract_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

const porter = `
percepts:
  job: {key: [id]}
  free: {key: [x]}
  person: {key: [x]}
  level: {fields: [n]}
  alarm: {}
  stop: {}
actions:
  move(X): {uses: base, allowed: not stop}
  flee: {uses: base}
goals:
  carry(J):
    plans:
      - name: by_hand
        when: level(N), N > 0
        steps:
          - log: "job ${J} at ${N * 2}, ${[J, a]}"
          - find: free(X)
          - find: not person(X)
          - do: move(X)
  escape:
    plans: [steps: [do: flee]]
desires:
  - {goal: carry(J), when: job(J)}
  - {goal: escape, when: alarm, priority: 1}
`

func busyPorter(t *testing.T, policy plan.Policy) *robot {
	t.Helper()
	return start(t, policy, porter).add("job(7)", "level(2)", "free(1)", "free(2)").sends("start move(1)")
}

func TestEventsNameTheirGoalAndPlan(t *testing.T) {
	r := busyPorter(t, plan.Recheck).end(1, cycle.Succeeded)
	for _, kind := range []cycle.Kind{cycle.Adopted, cycle.Selected, cycle.Log, cycle.Achieved} {
		event := r.one(kind)
		if event.Goal.String() != "carry(7)" {
			t.Errorf("%s has the goal %s", kind, event.Goal)
		}
		if (kind == cycle.Selected || kind == cycle.Log) && event.PlanLabel() != "by_hand" {
			t.Errorf("%s has the plan %q", kind, event.PlanLabel())
		}
		if kind == cycle.Log && event.Text != "job 7 at 4, [7, a]" {
			t.Errorf("logged %q", event.Text)
		}
	}
	r.take(cycle.Dropped, 0)
	r.take(cycle.GoalFailed, 0)
}

func TestADropNamesTheReadAndTheBeliefThatChanged(t *testing.T) {
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		for _, test := range []struct{ add, remove, read, cause string }{
			{remove: "free(1)", read: "find: free(X)", cause: "free(1)"},
			{add: "person(1)", read: "find: not person(X)", cause: "person(1)"},
			{add: "level(0)", read: "when: level(N)", cause: "level("},
		} {
			t.Run(string(policy)+" "+test.cause, func(t *testing.T) {
				r := busyPorter(t, policy)
				r.step(&cycle.Input{Add: r.facts(strings.Fields(test.add)), Remove: r.facts(strings.Fields(test.remove))})
				// Going back to a find that then fails may tell of a second drop.
				for _, event := range r.out.Events {
					if event.Kind != cycle.Dropped {
						continue
					}
					r.placed(&event, test.read)
					if !strings.Contains(event.Cause(), test.cause) || event.Goal.String() != "carry(7)" {
						t.Errorf("dropped %s because of %q", event.Goal, event.Cause())
					}
					return
				}
				t.Error("nothing was dropped")
			})
		}
	}
}

func TestFailurePreemptionAndHoldingAreTold(t *testing.T) {
	r := busyPorter(t, plan.Recheck)
	r.add("alarm").sends("cancel move(1)")
	if goal := r.one(cycle.Preempted).Goal.String(); goal != "carry(7)" {
		t.Errorf("preempted %s", goal)
	}
	r.end(1, cycle.Stopped).sends("start flee")
	r.add("stop").end(2, cycle.Failed).sends()
	if goal := r.one(cycle.GoalFailed).Goal.String(); goal != "escape" {
		t.Errorf("failed %s", goal)
	}
	r.at(time.Second).one(cycle.Held)
}

const follower = `
percepts:
  target: {fields: [x]}
actions:
  steer(X): {uses: base, replace: true}
goals:
  follow:
    plans: [{when: target(X), steps: [do: steer(X), wait: false]}]
desires: [goal: follow]
`

func TestFiveDropsWithNoSuccessAreThrashing(t *testing.T) {
	r := start(t, plan.Recheck, follower)
	target := 0
	move := func(times int) {
		for range times {
			target++
			r.add(fmt.Sprintf("target(%d)", target))
		}
	}
	move(5) // the first is no drop
	r.end(5, cycle.Succeeded)
	move(4)
	r.take(cycle.Thrashing, 0)
	move(1)
	if goal := r.one(cycle.Thrashing).Goal.String(); goal != "follow" {
		t.Errorf("%s thrashes", goal)
	}
}

func TestFivePreemptionsWithNoSuccessAreThrashing(t *testing.T) {
	r := busyPorter(t, plan.Recheck)
	for round := range uint64(5) {
		r.take(cycle.Thrashing, 0)
		r.add("alarm").end(2*round+1, cycle.Stopped).sends("start flee")
		r.end(2*round+2, cycle.Succeeded).sends("start move(1)").remove("alarm")
	}
	if goal := r.one(cycle.Thrashing).Goal.String(); goal != "carry(7)" {
		t.Errorf("%s thrashes", goal)
	}
}

func TestAnExpressionWithNoValueWarnsOnceForEachPlace(t *testing.T) {
	r := start(t, plan.Recheck, `
percepts:
  v: {key: [x]}
  job: {key: [id]}
rules:
  - believe: large(X)
    when: v(X), X > 5
goals:
  look(J):
    plans: [steps: [wait: "v(X), 1 / X > J"]]
desires: [{goal: look(J), when: job(J)}]
`)
	r.add("v(1)").take(cycle.Warning, 0)
	r.placed(r.add(`v("a")`, `v("b")`).one(cycle.Warning), "X > 5")
	r.add(`v("c")`).take(cycle.Warning, 0)
	r.placed(r.add("job(5)", "job(6)").one(cycle.Warning), "1 / X")
	r.add("v(0)", "job(7)").take(cycle.Warning, 0)
}

const cook = `
percepts:
  hungry: {}
actions:
  stir: {uses: arm}
  rinse: {}
  dry: {}
goals:
  cook:
    plans: [{steps: [do: stir], finally: [do: rinse, do: dry]}]
desires: [{goal: cook, when: hungry}]
`

func TestAStopThatIsNeverConfirmedIsAnError(t *testing.T) {
	r := start(t, plan.Recheck, cook).add("hungry").remove("hungry").sends("cancel stir", "start rinse")
	r.at(1999*time.Millisecond).take(cycle.Error, 0)
	r.at(2 * time.Second).one(cycle.Error)
}

func TestCleanupThatIsCutShortIsAnError(t *testing.T) {
	r := start(t, plan.Recheck, cook).add("hungry").end(1, cycle.Succeeded).sends("start rinse")
	r.at(9999*time.Millisecond).take(cycle.Error, 0)
	r.at(10 * time.Second).sends("cancel rinse").one(cycle.Error)
}

func TestACleanupStepThatFailsIsReported(t *testing.T) {
	r := start(t, plan.Recheck, cook).add("hungry").end(1, cycle.Succeeded)
	r.end(2, cycle.Failed).sends("start dry")
	for _, event := range r.out.Events {
		if event.Kind == cycle.Error || event.Kind == cycle.Warning {
			return
		}
	}
	t.Error("no error and no warning")
}
