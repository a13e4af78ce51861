package contract_test

import (
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

func TestAReplacingStartNamesTheCallThatItEnds(t *testing.T) {
	r := start(t, plan.Recheck, follower)
	for id, target := range []string{"1", "2", "3"} {
		command := r.add("target(" + target + ")").sends("start steer(" + target + ")").out.Commands[0]
		if command.ID != uint64(id)+1 || command.Replaces != uint64(id) {
			t.Fatalf("call %d replaces %d", command.ID, command.Replaces)
		}
	}
	// A replaced call is over: nothing waits for it to stop, and its outcome is ignored.
	r.wakes(plan.Never)
	r.end(2, cycle.Failed).sends().remove("target").sends("cancel steer(3)")
	if id := r.out.Commands[0].ID; id != 3 {
		t.Errorf("cancelled call %d", id)
	}
}

func TestAnOutcomeForACallThatIsOverIsIgnored(t *testing.T) {
	r := start(t, plan.Recheck, cook).add("hungry").end(1, cycle.Succeeded).sends("start rinse")
	r.end(1, cycle.Failed).sends().end(1, cycle.Succeeded).sends()
	r.end(2, cycle.Succeeded).sends("start dry")
}

func TestWakeIsTheNextTimerOfAnyKind(t *testing.T) {
	r := start(t, plan.Recheck, `
percepts:
  ping: {expires: 1s}
  noise: {}
  job: {}
  done: {}
rules: [{believe: loud, when: noise, for: 2s}]
actions:
  work: {timeout: 4s, stop_timeout: 5s}
  tidy: {}
goals:
  finish:
    achieved: done
    settle: 7s
    plans:
      - steps: [sleep: 3s, {do: work, retry: 1, retry_delay: 6s}]
        finally: [do: tidy]
        cleanup_timeout: 8s
desires: [{goal: finish, when: job, retry_after: 9s}]
`)
	due := func(seconds time.Duration) {
		t.Helper()
		r.wakes(r.now + seconds*time.Second)
		r.at(r.out.Wake)
	}
	r.at(0).wakes(plan.Never)
	r.add("ping")
	due(1)
	r.add("noise")
	due(2)
	r.add("job")
	due(3)
	due(4)
	r.sends("cancel work")
	due(5)
	due(1) // the rest of retry_delay
	r.sends("start work").end(2, cycle.Succeeded)
	due(7)
	r.sends("start tidy").wakes(r.now + 8*time.Second)
	r.end(3, cycle.Succeeded)
	due(9)
	r.remove("job").end(4, cycle.Succeeded).wakes(plan.Never)
}

func TestATimerThatIsNoLongerNeededDoesNotWake(t *testing.T) {
	r := start(t, plan.Recheck, `
percepts:
  ping: {expires: 5s}
rules: [{believe: steady, when: ping, for: 1m}]
goals:
  doze: {plans: [steps: [{sleep: 1h, timeout: 2h}]]}
desires: [{goal: doze, when: ping}]
`)
	r.add("ping").at(3 * time.Second).add("ping").wakes(8 * time.Second)
	r.remove("ping").wakes(plan.Never)
}

func TestAPerceptHeardInTheCycleOfItsExpiryHasNotChanged(t *testing.T) {
	r := start(t, plan.DHJ, `
percepts:
  ping: {expires: 1s}
actions:
  look: {returns: [x]}
goals:
  watch: {plans: [{when: ping, steps: [do: look]}]}
desires: [goal: watch]
`)
	r.add("ping").sends("start look")
	r.now = time.Second
	r.add("ping").sends().take(cycle.Dropped, 0)
	r.at(2 * time.Second).sends("cancel look")
}
