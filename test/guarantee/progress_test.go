package guarantee_test

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// A core that did nothing would keep the guarantee. These checks make sure that it does all that it can.

// checkWaiting makes sure that a node with nothing under it has something to wait for at the end of a cycle.
func (j *judge) checkWaiting(n *node) {
	switch s := n.step; {
	case n.goal != nil:
		if j.canChoose(n) || j.root.now-n.idleSince >= n.goal.Settle {
			j.fail(progress, "%s still waits for a plan", n.fact())
		}
	case s == nil:
		if n.plan == nil || n.cleaning || n.plan.Goal.Achieved == nil || j.root.now-n.idleSince >= n.plan.Goal.Settle {
			j.fail(progress, "a list of steps stands still after its step %d", n.next+1)
		}
	case s.Retry > 0 || j.callOf(n) != nil && s.Action.Atomic: // it may be between tries, or its timeout may have to wait
	case j.root.now-n.began >= s.Timeout:
		j.fail(progress, "the step at %s outlives its timeout", s.Pos)
	case s.Kind == plan.Wait && len(j.choices(n)) == 0, s.Kind == plan.Sleep, s.Kind == plan.Do && !j.canStart(n):
	default:
		j.fail(progress, "the step at %s could go on", s.Pos)
	}
}

func (j *judge) canChoose(goal *node) bool {
	frame := with(goal.frame, goal.goal.Arity, goal.failure)
	return slices.ContainsFunc(goal.goal.Plans, func(p *plan.Plan) bool {
		return len(j.view(goal).applicable(p, frame, goal.spent[p])) > 0
	})
}

func (j *judge) canStart(n *node) bool {
	action := n.step.Action
	for _, c := range j.calls {
		if c.step == n || overlap(action.Uses, c.action.Uses) {
			return false
		}
	}
	args, _ := j.view(n).values(n.step.Args, n.frame)
	return view{root: j.root}.holds(action.Allowed, args)
}

func (j *judge) checkCleanedUp(n *node, succeeded bool) {
	owed := min(len(n.plan.Finally), 1)
	if !succeeded {
		owed += min(len(n.plan.OnAbort), 1)
	}
	if n.cleanups != owed {
		j.fail(progress, "the plan at %s ran %d parts of its cleanup, and not %d", n.plan.Pos, n.cleanups, owed)
	}
}

// mayBePutOff reports whether something atomic in another branch may hold off the end of a node above n, and so keep n still.
func (j *judge) mayBePutOff(n *node) bool {
	for ; n.parent != nil && !n.cleaning; n = n.parent {
		if slices.ContainsFunc(n.parent.children, func(other *node) bool { return other != n && j.protected(other) }) {
			return true
		}
	}
	return false
}
