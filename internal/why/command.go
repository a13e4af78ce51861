package why

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// explainEvent explains a recorded event of this scene's cycle.
func (s *scene) explainEvent(recorded *cycle.Event) *Node {
	if recorded.Kind == cycle.Cancelled && recorded.Text == leftInFlight {
		return remark("cancel %s as the node started, by %s", recorded.Action, Stamp(s.Moment)).add(remark(leftInFlight))
	}
	i := slices.IndexFunc(s.events, func(e cycle.Event) bool { return e.Kind == recorded.Kind && e.ID == recorded.ID })
	if i < 0 {
		return say(recorded.Source, "%s at %s", recorded.Message(), Stamp(s.Moment)).add(remark("this version of bdinode does not repeat it"))
	}
	e := &s.events[i]
	switch e.Kind {
	case cycle.Started:
		return remark("start %s at %s", e.Action, Stamp(s.Moment)).add(s.chain(e.Subtask)...).add(s.setback(e), s.occasion())
	case cycle.Finished:
		return remark("%s was replaced, with no cancel, at %s", e.Action, Stamp(s.Moment)).add(s.cancelled(e)...).add(s.served(e), s.occasion())
	case cycle.Cancelled:
		return remark("cancel %s at %s", e.Action, Stamp(s.Moment)).add(s.cancelled(e)...).add(s.served(e), s.occasion())
	default:
		return remark("%s ended at %s", e.Goal, Stamp(s.Moment)).add(s.upsets(e, true)...).add(s.occasion())
	}
}

// setback tells of the drop or failure that a start is the first since.
func (s *scene) setback(start *cycle.Event) *Node {
	if e, found := s.setbacks[start.Intention]; found {
		return remark("it follows on %s", eventlog.Text(&e))
	}
	return nil
}

func (s *scene) cancelled(e *cycle.Event) (reasons []*Node) {
	action := s.agent.Actions[slices.IndexFunc(s.agent.Actions, func(a *plan.Action) bool { return a.Name == e.Action.Name })]
	if e.Text == "it timed out" {
		return []*Node{say(action.Pos, "it timed out after %s", action.Timeout)}
	}
	if s.input.Halt {
		return []*Node{remark("the node was halted")}
	}
	if reasons = append([]*Node{s.outrun(e)}, s.upsets(e, false)...); len(reasons) == 1 && reasons[0] == nil {
		if e.Text != "it is not allowed" {
			return []*Node{say(e.Source, "its step was given up")}
		}
		return []*Node{s.interlock(action, e.Action)}
	}
	return reasons
}

// upsets explains the events of this cycle that ended a node, or one above it.
func (s *scene) upsets(e *cycle.Event, within bool) (reasons []*Node) {
	related := map[uint64]bool{e.Subtask: true, e.Intention: true}
	path := s.before.path(e.Subtask)
	for _, n := range path {
		related[n.ID] = true
	}
	for i := range s.events {
		other := &s.events[i]
		if other.ID > e.ID || other.Intention != e.Intention || len(reasons) == maxListed {
			continue
		}
		failure := other.Kind == cycle.PlanFailed || other.Kind == cycle.GoalFailed
		if other.Kind == cycle.Achieved && !within && s.goalNamed(other.Goal.Name).Achieved == nil {
			continue // it came of its last step's end, and ended nothing itself
		}
		if related[other.Subtask] || within && (failure || other.Parent == e.Subtask) {
			if reason := s.upset(other); reason != nil {
				reasons = append(reasons, reason)
			}
		}
	}
	return reasons
}

func (s *scene) upset(e *cycle.Event) *Node {
	switch e.Kind {
	case cycle.Dropped:
		what := "dropped plan " + e.PlanLabel() + " of " + e.Goal.String()
		if n := s.before.byID[e.Subtask]; e.Loss.Back {
			what = "dropped the work of " + e.Goal.String() + " from one step on"
		} else if n != nil && n.Kind != intentions.PlanNode {
			what = "dropped a branch of " + e.Goal.String()
		}
		return say(e.Source, "%s: %s", what, e.Loss.Read.String()).add(s.loss(e.Subtask, e.Loss)...)
	case cycle.Preempted, cycle.Withdrawn:
		return s.doom(&intentions.Doom{Kind: e.Kind, Source: e.Source, Winner: e.Action, Loss: e.Loss, Text: e.Text}, e.Goal)
	case cycle.Achieved:
		return say(e.Source, "%s succeeded", e.Goal).add(s.achievement(s.goalNamed(e.Goal.Name), e.Subtask, e.Goal.Args))
	case cycle.PlanFailed:
		return say(e.Source, "plan %s of %s failed: %s", e.PlanLabel(), e.Goal, e.Text)
	case cycle.GoalFailed:
		node := say(e.Source, "%s failed: %s", e.Goal, e.Text)
		if strings.Contains(e.Text, "no_plan") && s.goalNamed(e.Goal.Name).Pos == e.Source {
			for _, p := range s.goalNamed(e.Goal.Name).Plans {
				node.add(s.applicability(p, nil, e.Goal.Args))
			}
		}
		return node
	case cycle.GaveUp, cycle.Error, cycle.Abandoned:
		if e.Text != "" {
			return say(e.Source, "%s: %s", e.Goal, e.Text)
		}
	default:
	}
	return nil
}

func (s *scene) doom(doom *intentions.Doom, goal term.Fact) *Node {
	switch {
	case doom.Kind == cycle.Preempted:
		return say(doom.Source, "%s was preempted for %s", goal, doom.Winner).add(s.rival(doom.Winner))
	case doom.Loss != nil:
		return say(doom.Source, "%s is no longer wanted: %s", goal, doom.Loss.Read.String()).add(s.loss(0, doom.Loss)...)
	}
	return say(doom.Source, "%s is no longer wanted", goal).addText(doom.Text)
}

func (n *Node) addText(text string) *Node {
	if text != "" {
		n.Text += ": " + text
	}
	return n
}

// rival explains why another goal is wanted.
func (s *scene) rival(goal term.Fact) *Node {
	for i := range s.after.Intentions {
		if in := &s.after.Intentions[i]; in.Goal.Equal(goal) {
			return s.wanted(&in.Wanted)
		}
	}
	for i := range s.after.Waiting {
		if waiting := &s.after.Waiting[i]; waiting.Goal.Equal(goal) {
			return s.wanted(&waiting.Wanted)
		}
	}
	return nil
}

// loss gives the change that a read was lost to, and how the read stands now.
func (s *scene) loss(from uint64, loss *cycle.Loss) (reasons []*Node) {
	belief, origin := &loss.Cause.Belief, &loss.Cause.Origin
	if !belief.IsZero() {
		change := remark("%s at %s", belief, seconds(s.At))
		if !origin.IsZero() && origin.String() != belief.String() {
			change.Text += ", because " + origin.String()
		}
		reasons = append(reasons, change)
	}
	read := &loss.Read
	if read.Rival != nil {
		return append(reasons, s.applicability(read.Rival, s.after.parents[from], s.goalFrame(from, read)))
	}
	now, holds := s.verdict(s.viewpoint(from), read.Cond, read.Values)
	if holds == read.Absent { // otherwise a later change in the same cycle has undone it
		reasons = append(reasons, now...)
	}
	return reasons
}

// goalFrame returns the arguments and the failure of the goal whose plan has made a read.
func (s *scene) goalFrame(from uint64, read *cycle.Reading) []term.Value {
	if goal := s.before.parents[from]; goal != nil {
		if outlook, found := s.outlooks[goal.ID]; found {
			return outlook.Frame
		}
		return goal.Goal.Args
	}
	frame := make([]term.Value, read.Rival.Goal.Arity)
	copy(frame, read.Values)
	return frame
}

// served says what a call that is given up was for.
func (s *scene) served(e *cycle.Event) *Node {
	var goals []string
	for _, n := range s.before.path(e.Subtask) {
		if n.Kind == intentions.GoalNode {
			goals = append(goals, n.Goal.String())
		}
	}
	if len(goals) == 0 {
		goals = append(goals, e.Goal.String())
	}
	slices.Reverse(goals)
	return say(e.Source, "it was running for %s", strings.Join(goals[:min(len(goals), maxListed)], ", for "))
}

// occasion says what the cycle took in.
func (s *scene) occasion() *Node {
	var parts []string
	for i := range s.events {
		if e := &s.events[i]; e.Kind == cycle.Finished && slices.ContainsFunc(s.input.Outcomes, func(o cycle.Outcome) bool { return o.ID == e.Call }) {
			parts = append(parts, e.Message())
		}
	}
	rest := *s.input
	rest.Outcomes = nil
	if text := Input(&rest); text != onlyTime || len(parts) == 0 {
		parts = append(parts, text)
	}
	return remark("cycle %d took in: %s", s.Cycle, strings.Join(parts, "; "))
}
