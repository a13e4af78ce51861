package why

import (
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

const undecided = "the node has not made its first decision: it waits for its links and its required percepts"

// search looks upwards from something that is not done, for what keeps each way to it shut.
type search struct {
	*scene
	seen map[string]bool // goals, as patterns
}

// undone explains why no such call is running.
func (s *scene) undone(action *plan.Action, pattern term.Fact) *Node {
	node := remark("%s is not running at %s", pattern, Stamp(s.Moment))
	for _, n := range s.after.nodes {
		if n.Action.Name != "" && matches(pattern, n.Action) && len(node.Because) < maxListed {
			node.add(s.step(n).addText("it is asked for by " + n.Goal.String()))
		}
	}
	if len(node.Because) > 0 {
		return node
	}
	if cond := action.Allowed; cond != nil {
		loose, _ := loosen(cond, pattern.Args, action.Arity)
		if _, allowed := first(s.root, loose, pattern.Args); !allowed {
			node.add(s.interlock(action, pattern))
		}
	}
	ways := search{s, map[string]bool{}}.ways(pattern, func(step *plan.Step) bool { return step.Action == action })
	if len(ways) == 0 {
		node.add(say(action.Pos, "no plan has a step that could run it"))
	}
	return node.add(ways...)
}

// ways explains each step that could have led to a term.
func (s search) ways(pattern term.Fact, leads func(*plan.Step) bool) (ways []*Node) {
	for _, goal := range s.agent.Goals {
		for _, p := range goal.Plans {
			p.WalkSteps(func(step *plan.Step) {
				if !leads(step) || len(ways) == maxListed {
					return
				}
				if cond, frame := aim(&plan.Cond{}, step.Args, pattern, make([]term.Value, len(p.Frame))); cond != nil {
					way := say(step.Pos, "plan %s of %s could %s %s", p.Label(), term.NewFact(goal.Name, frame[:goal.Arity]...),
						step.Kind, plan.FormatTerm(pattern.Name, step.Args, frame))
					ways = append(ways, way.add(s.way(p, step, frame)...))
				}
			})
		}
	}
	return ways
}

// way explains why a plan is not at a step, with the values in frame.
func (s search) way(p *plan.Plan, step *plan.Step, frame []term.Value) (reasons []*Node) {
	pattern := term.NewFact(p.Goal.Name, frame[:p.Goal.Arity]...)
	for _, goal := range s.pursuits(pattern) {
		if len(goal.Children) == 0 {
			reasons = append(reasons, s.progress(goal)...)
			continue
		}
		running := goal.Children[0]
		if running.Plan == p && (running.Phase == intentions.OnAbort || running.Phase == intentions.Finally) {
			reasons = append(reasons, s.chosenPlan(goal, running).add(remark("it is at:").add(s.progress(running)...)))
			continue
		}
		if running.Plan == p {
			reasons = append(reasons, s.otherValues(running, step, frame)...)
			reasons = append(reasons, say(p.Pos, "the plan is running, for %s, and is at:", goal.Goal).add(s.progress(running)...))
			continue
		}
		aimed := slices.Clone(frame)
		copy(aimed, s.outlooks[goal.ID].Frame)
		reasons = append(reasons, s.applicability(p, goal, aimed), say(running.Plan.Pos, "%s runs plan %s", goal.Goal, running.Plan.Label()))
	}
	if len(reasons) > 0 {
		return reasons
	}
	unpursued := s.unpursued(p.Goal, pattern)
	if !slices.ContainsFunc(s.after.Waiting, func(w bdi.Waiting) bool { return w.For == bdi.ForPlan && matches(pattern, w.Goal) }) {
		unpursued = append(unpursued, s.applicability(p, nil, frame))
	}
	return unpursued
}

// otherValues explains the reads that have bound a step's arguments otherwise than in frame.
func (s search) otherValues(running *intentions.NodeState, target *plan.Step, frame []term.Value) (reasons []*Node) {
	choices, reached := []*plan.Choice{running.Plan.When}, false
	running.Plan.WalkSteps(func(step *plan.Step) {
		if reached = reached || step == target; !reached && step.Choice != nil {
			choices = append(choices, step.Choice)
		}
	})
	for _, choice := range choices {
		aimed, differs := without(running.Frame, choice.Cond.Bound()), false
		for _, slot := range choice.Cond.Bound() {
			have, want := running.Frame[slot], frame[slot]
			aimed[slot], differs = want, differs || !want.IsZero() && !have.IsZero() && !term.Equal(have, want)
		}
		if differs {
			because, holds := s.verdict(s.viewpoint(running.ID), choice.Cond, aimed)
			verdict := map[bool]string{true: "holds too, but was not the best answer when that was chosen", false: "does not hold"}[holds]
			reasons = append(reasons, say(choice.Cond.Pos, "it chose %s; %s %s", choice.Cond.Format(running.Frame), choice.Cond.Format(aimed), verdict).add(because...))
		}
	}
	return reasons
}

func (s *scene) pursuits(pattern term.Fact) (goals []*intentions.NodeState) {
	for _, n := range s.after.nodes {
		if n.Kind == intentions.GoalNode && matches(pattern, n.Goal) && len(goals) < maxListed {
			goals = append(goals, n)
		}
	}
	return goals
}

// progress describes the lowest nodes under one: what it is doing or waiting for.
func (s *scene) progress(n *intentions.NodeState) (leaves []*Node) {
	for _, child := range n.Children {
		if len(leaves) < maxListed {
			leaves = append(leaves, s.progress(child)...)
		}
	}
	switch {
	case len(n.Children) > 0:
		return leaves
	case n.Kind == intentions.StepNode:
		return []*Node{s.step(n)}
	case n.Kind == intentions.GoalNode:
		node := say(n.Source, "%s waits for a plan to apply", n.Goal)
		for _, p := range s.goalNamed(n.Goal.Name).Plans {
			node.add(s.applicability(p, n, s.outlooks[n.ID].Frame))
		}
		return []*Node{node}
	case n.Phase == intentions.Settling:
		return []*Node{say(n.Source, "plan %s of %s has taken its steps, and waits for `achieved`", n.Plan.Label(), n.Goal)}
	}
	return nil
}

// unpursued explains why no such goal is in the tree: by its desires, and by the plans that could take it up.
func (s search) unpursued(goal *plan.Goal, pattern term.Fact) (reasons []*Node) {
	if s.seen[pattern.String()] {
		return []*Node{remark("%s is not pursued: see above", pattern)}
	}
	if s.seen[pattern.String()] = true; len(s.seen) > maxListed {
		return []*Node{remark("%s is not pursued; ask about it for more", pattern)}
	}
	if s.after.Shutdown {
		return []*Node{remark("the agent is shutting down, or being reloaded")}
	}
	if !s.after.Started {
		return []*Node{remark(undecided)}
	}
	for i := range s.after.Waiting {
		if w := &s.after.Waiting[i]; matches(pattern, w.Goal) && len(reasons) < maxListed {
			reasons = append(reasons, s.waiting(goal, w))
		}
	}
	if len(reasons) > 0 {
		return reasons
	}
	for _, d := range s.agent.Desires {
		if d.Goal == goal {
			reasons = append(reasons, s.unwanted(d, pattern))
		}
	}
	reasons = append(reasons, s.ways(pattern, func(step *plan.Step) bool { return step.Goal == goal })...)
	if reasons = slices.DeleteFunc(reasons, func(n *Node) bool { return n == nil }); len(reasons) == 0 {
		reasons = append(reasons, say(goal.Pos, "no desire and no plan leads to %s", pattern))
	}
	return reasons
}

func (s *scene) unwanted(d *plan.Desire, pattern term.Fact) *Node {
	cond, frame := aim(d.When, d.Args, pattern, nil)
	if cond == nil {
		return nil
	}
	answer, found := first(s.root, cond, frame)
	if !found {
		return say(d.Pos, "%s is not wanted: the desire needs %s", pattern, d.When.Format(frame)).add(s.disprove(s.root, cond, frame)...)
	}
	goal := s.instance(s.root, d.Goal.Name, d.Args, answer)
	return say(d.Pos, "%s is not wanted", goal).add(s.achievement(d.Goal, 0, goal.Args))
}

func (s *scene) waiting(goal *plan.Goal, w *bdi.Waiting) *Node {
	switch w.For {
	case bdi.ForResource:
		return say(w.Source, "%s is wanted, with priority %s, but %s ranks higher and has %s", w.Goal, w.Priority, w.Holder, w.Resource).add(s.rival(w.Holder))
	case bdi.ForCleanup:
		return say(w.Source, "%s is wanted, but waits for %s to end and clean up", w.Goal, w.Holder)
	case bdi.ForRest:
		return say(w.Source, "%s has failed, and rests until %s", w.Goal, seconds(w.Until))
	case bdi.ForLapse:
		return say(w.Source, "%s has had its turn, and is not wanted again until its `when` has stopped giving it", w.Goal)
	default:
		node := say(w.Source, "%s is wanted, but no plan applies", w.Goal)
		for _, p := range goal.Plans {
			node.add(s.applicability(p, nil, w.Goal.Args))
		}
		return node
	}
}
