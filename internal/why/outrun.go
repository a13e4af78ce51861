package why

import (
	"slices"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// outrun looks for a step above the call that has ended it, as those make no event.
func (s *scene) outrun(e *cycle.Event) *Node {
	path := s.before.path(e.Subtask)
	for i, n := range path {
		if n.Kind != intentions.StepNode {
			continue
		}
		now := s.after.byID[n.ID]
		if below := s.after.byID[path[min(i+1, len(path)-1)].ID]; now != nil && now.Phase == n.Phase && now.Tries == n.Tries && below != nil {
			continue
		}
		if reason := s.endOfStep(n, e); reason != nil {
			return reason
		}
	}
	return nil
}

func (s *scene) endOfStep(n *intentions.NodeState, e *cycle.Event) *Node {
	step := n.Step
	if step.Until != nil {
		if reasons, holds := s.verdict(s.viewpoint(n.ID), step.Until, n.Frame); holds {
			return say(step.Until.Pos, "the loop is over, as %s holds", step.Until.Format(n.Frame)).add(reasons...)
		}
	}
	if step.Timeout != plan.Never && n.Due <= s.At {
		return say(step.Pos, "its `%s` step timed out after %s", step.Kind, step.Timeout)
	}
	if step.Kind != plan.Race && step.Kind != plan.Parallel || s.endedFromAbove(n, e) {
		return nil
	}
	node := say(step.Pos, "another branch of the %s %s", step.Kind, map[bool]string{true: "ended first", false: "failed"}[step.Kind == plan.Race])
	for _, other := range s.before.nodes {
		if other.Kind != intentions.StepNode || s.after.byID[other.ID] != nil || !slices.Contains(s.before.path(other.ID), n) {
			continue
		}
		if other.Step.Kind == plan.Sleep && other.Due <= s.At {
			node.add(say(other.Source, "a sleep ended"))
		} else if other.Step.Kind == plan.Wait {
			cond := other.Step.Choice.Cond
			if reasons, holds := s.verdict(s.viewpoint(other.ID), cond, without(other.Frame, cond.Bound())); holds {
				node.add(say(other.Source, "wait %s", cond.Format(nil)).add(reasons...))
			}
		}
	}
	return node
}

// endedFromAbove reports whether this cycle's events account for the end of a step, or of the call under it.
func (s *scene) endedFromAbove(step *intentions.NodeState, call *cycle.Event) bool {
	path := s.before.path(call.Subtask)
	return slices.ContainsFunc(s.events, func(e cycle.Event) bool {
		if !slices.ContainsFunc(path, func(n *intentions.NodeState) bool { return n.ID == e.Subtask }) {
			return false
		}
		switch e.Kind {
		case cycle.Achieved:
			return s.goalNamed(e.Goal.Name).Achieved != nil
		case cycle.PlanFailed, cycle.GoalFailed:
			return slices.ContainsFunc(path, func(n *intentions.NodeState) bool { return n != step && n.Step != nil && n.Due <= s.At })
		default:
			return e.Kind == cycle.Dropped || e.Kind == cycle.Preempted || e.Kind == cycle.Withdrawn || e.Kind == cycle.Error
		}
	})
}
