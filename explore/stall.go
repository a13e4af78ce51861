package explore

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/plan"
)

// stall is a wanted goal that no timer of its own will move on. Whether that is a fault depends on how it came about.
type stall struct {
	symptom
	goal, detail string
	call         uint64 // that it waits for, or 0
}

func stallsIn(state *bdi.Inspection) (stalls []stall) {
	for _, intention := range state.Intentions {
		stalls = append(stalls, stallsOf(intention)...)
	}
	for _, waiting := range state.Waiting {
		goal := waiting.Goal.String()
		switch waiting.For {
		case bdi.ForPlan:
			stalls = append(stalls, stall{symptom{hasNoPlan, waiting.Source}, goal, goal + " is wanted, and no plan for it applies any more", 0})
		case bdi.ForRest:
			stalls = append(stalls, stall{symptom{failsForEver, waiting.Source}, goal, goal + " fails again and again, without starting an action", 0})
		default:
		}
	}
	return stalls
}

func stallsOf(intention bdi.Intention) (stalls []stall) {
	goal, moves := intention.Goal.String(), false
	var walk func(node *intentions.NodeState)
	walk = func(node *intentions.NodeState) {
		moves = moves || node.Due != plan.Never || node.Phase == intentions.Held
		switch step := node.Step; {
		case node.Kind != intentions.StepNode:
		case node.Call != 0 && !step.Action.Endless:
			detail := goal + " waits for ever if " + node.Action.String() + " hangs, as there is no timeout"
			stalls = append(stalls, stall{symptom{hangsForEver, step.Action.Pos}, goal, detail, node.Call})
		case step.Kind == plan.Wait && len(step.Choice.Cond.Relations()) > 0: // `wait: false` is meant to stay
			detail := goal + " waits for ever for " + step.Choice.Cond.Format(nil)
			stalls = append(stalls, stall{symptom{waitsForEver, step.Pos}, goal, detail, 0})
		}
		for _, child := range node.Children {
			walk(child)
		}
	}
	if walk(intention.Root); moves {
		return nil
	}
	return stalls
}

// blames reports whether a stall after one deviation from the test is the agent's fault.
// A goal may well wait for a percept that has gone for good, or for an effect that the tests do not show.
func (s *studied) blames(t *trial, d deviation, each stall) bool {
	switch {
	case each.kind == hangsForEver:
		return each.call == t.hung
	case t.guessed || !s.goals[each.goal] || len(t.player.Calls()) > 0:
		return false
	}
	return d.passes() || d.kind == hasNoEffect && each.kind == waitsForEver
}

// lookForStalls ends a trial with a long silence, and notes each stall that it is to blame for and that outlasts this.
func (t *trial) lookForStalls(blamed func(stall) bool) {
	if t.over {
		return
	}
	suspects := slices.DeleteFunc(stallsIn(t.player.Core().Inspect()), func(s stall) bool { return !blamed(s) || t.x.intended[s.symptom] })
	if len(suspects) == 0 {
		return
	}
	t.play(move{pass: t.silence(), note: "nothing more happens"})
	for _, s := range t.lastingStalls() {
		if slices.Contains(suspects, s) {
			t.see(s.symptom, s.detail)
		}
	}
}

// lastingStalls returns those that are there after a move in which the agent did nothing.
func (t *trial) lastingStalls() []stall {
	if t.over || len(t.player.Commands()) > 0 {
		return nil
	}
	return slices.DeleteFunc(stallsIn(t.player.Core().Inspect()), func(s stall) bool { return s.kind == failsForEver && t.failures[s.goal] < 2 })
}

// silence returns a time in which every rule that waits, and every goal that rests, gets its chance.
func (t *trial) silence() time.Duration {
	if _, wake := t.player.Clock(); wake == plan.Never {
		return time.Hour
	}
	longest := 20 * time.Second
	for _, rule := range t.x.agent.Rules {
		longest = max(longest, rule.For)
	}
	for _, desire := range t.x.agent.Desires {
		if desire.RetryAfter != plan.Never {
			longest = max(longest, desire.RetryAfter)
		}
	}
	return 3 * min(longest, 24*time.Hour)
}
