package why

import (
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// chain explains why a node is in the tree: its desire, and each goal, plan and step on the way down.
func (s *scene) chain(id uint64) (links []*Node) {
	path := s.after.path(id)
	for i, n := range path {
		switch {
		case i == 0 && s.after.intention(n).PaysDebt:
			links = append(links, say(n.Source, "%s was interrupted in the run before, which still owed its cleanup", n.Goal))
		case i == 0:
			links = append(links, s.wanted(&s.after.intention(n).Wanted))
		case n.Kind == intentions.PlanNode:
			links = append(links, s.chosenPlan(path[i-1], n))
		case n.Kind == intentions.BranchNode:
			links = append(links, s.branch(n))
		case n.Kind == intentions.StepNode && len(n.Step.Blocks) == 0:
			links = append(links, s.step(n))
		}
	}
	return links
}

func (s *scene) wanted(w *bdi.Wanted) *Node {
	node := say(w.Source, "request for %s from outside, with priority %s", w.Goal, w.Priority)
	if d := w.Desire; d != nil {
		node = say(w.Source, "desire for %s, with priority %s", w.Goal, w.Priority)
		cond, frame := aim(d.When, d.Args, w.Goal, make([]term.Value, len(d.Frame)))
		if answer, found := first(s.root, cond, frame); found {
			frame = answer
		} else if watched, _ := d.When.SplitOnce(); len(watched.Parts) > 0 {
			watched, _ = loosen(watched, frame, len(frame))
			if answer, found := first(s.root, watched, frame); found {
				frame = answer
			}
		}
		node.add(s.wantedWhen(d, frame))
	}
	return node.add(s.achievement(s.goalNamed(w.Goal.Name), 0, w.Goal.Args))
}

// wantedWhen shows a desire's `when`. Nothing keeps the values that its `once` was read with.
func (s *scene) wantedWhen(d *plan.Desire, frame []term.Value) *Node {
	if !slices.ContainsFunc(d.When.Bound(), func(slot int) bool { return frame[slot].IsZero() }) {
		return s.read(s.root, "when", &plan.Choice{Cond: d.When, Used: d.When.Bound()}, frame)
	}
	return say(d.When.Pos, "when %s; this held when it was read", d.When.Format(frame)).add(s.disprove(s.root, d.When, frame)...)
}

func (s *scene) goalNamed(name string) *plan.Goal {
	return s.agent.Goals[slices.IndexFunc(s.agent.Goals, func(g *plan.Goal) bool { return g.Name == name })]
}

// achievement says whether a goal is achieved, as seen from a node. It is nil for a goal that has no `achieved`.
func (s *scene) achievement(goal *plan.Goal, from uint64, args []term.Value) *Node {
	if goal.Achieved == nil || slices.ContainsFunc(args, term.Value.IsZero) {
		return nil
	}
	reasons, holds := s.verdict(s.viewpoint(from), goal.Achieved, args)
	if holds {
		return say(goal.Achieved.Pos, "achieved, as %s holds", goal.Achieved.Format(args)).add(reasons...)
	}
	return say(goal.Achieved.Pos, "not achieved until %s", goal.Achieved.Format(args)).add(reasons...)
}

func (s *scene) chosenPlan(goal, n *intentions.NodeState) *Node {
	node := say(n.Plan.Pos, "plan %s of %s", n.Plan.Label(), n.Goal)
	if n.Phase == intentions.OnAbort || n.Phase == intentions.Finally {
		node.Text += " is over, and runs its " + string(n.Phase)
		if doom := s.after.intention(s.after.path(n.ID)[0]).Doom; doom.Kind != "" {
			node.add(s.doom(&doom, n.Goal))
		} else if goal.Failure != "" {
			node.add(remark("the latest failure of %s is %s", n.Goal, goal.Failure))
		}
		return node.add(s.reads(n)...)
	}
	node.add(s.read(s.viewpoint(goal.ID), "when", n.Plan.When, n.Frame))
	for _, earlier := range n.Plan.Goal.Plans[:n.Plan.Index] {
		rival := s.applicability(earlier, goal, s.outlooks[goal.ID].Frame)
		rival.Text = "the earlier " + rival.Text
		node.add(rival)
	}
	if dropIf := n.Plan.DropIf; dropIf != nil {
		reasons, _ := s.verdict(s.viewpoint(n.ID), dropIf, n.Frame)
		node.add(say(dropIf.Pos, "drop_if %s", dropIf.Format(n.Frame)).add(reasons...))
	}
	return node.add(s.reads(n)...)
}

// applicability says whether a plan applies, and why not. The goal's node is nil if it is not pursued.
func (s *scene) applicability(p *plan.Plan, goal *intentions.NodeState, frame []term.Value) *Node {
	v, name := s.root, "plan "+p.Label()
	if goal != nil {
		v = s.viewpoint(goal.ID)
	}
	when, whole := loosen(p.When.Cond, frame, p.Goal.Arity)
	answer, found := first(v, when, frame)
	switch {
	case !found:
		return say(p.Pos, "%s does not apply: it needs %s", name, p.When.Cond.Format(frame)).add(s.disprove(v, when, frame)...)
	case goal != nil && slices.Contains(goal.Spent, p.Index):
		return say(p.Pos, "%s has failed, and is spent; the latest failure is %s", name, goal.Failure)
	case !whole || slices.ContainsFunc(frame[:p.Goal.Arity], term.Value.IsZero):
		return say(p.Pos, "%s may apply, depending on the goal's arguments", name)
	}
	if p.DropIf != nil {
		if dropping, found := first(v, p.DropIf, answer); found {
			reasons, _ := s.prove(v, p.DropIf, dropping)
			return say(p.DropIf.Pos, "%s does not apply: its drop_if %s holds", name, p.DropIf.Format(answer)).add(reasons...)
		}
	}
	reasons, _ := s.prove(v, when, answer)
	return say(p.Pos, "%s applies now", name).add(reasons...)
}

// reads lists what the steps of a plan or a branch have read so far.
func (s *scene) reads(n *intentions.NodeState) (reads []*Node) {
	v, shown := s.viewpoint(n.ID), map[*plan.Cond]bool{}
	for _, step := range n.Steps[:min(n.Next, len(n.Steps))] {
		bound := step.Choice != nil && len(step.Blocks) == 0 &&
			!slices.ContainsFunc(step.Choice.Cond.Bound(), func(slot int) bool { return n.Frame[slot].IsZero() })
		if bound && !step.Optional {
			reads = append(reads, s.read(v, map[bool]string{true: "given", false: step.Kind.String()}[step.Relation != nil], step.Choice, n.Frame))
			shown[step.Choice.Cond] = true
		}
	}
	for _, read := range n.Support {
		r := &read.Reading
		if read.Step < 0 || read.Written || r.Rival != nil || shown[r.Cond] {
			continue
		}
		word := "it also rests on"
		if shown[r.Cond] = true; r.Absent {
			word += " there being no"
		}
		reasons, _ := s.verdict(v, r.Cond, r.Values)
		reads = append(reads, say(read.Source, "%s %s", word, r.Cond.Format(r.Values)).add(reasons...))
	}
	return reads
}

func (s *scene) branch(n *intentions.NodeState) *Node {
	v, step := s.viewpoint(n.ID), n.Step
	node := say(step.Pos, "%s", step.Kind)
	switch {
	case step.Kind == plan.If && n.Branch == 1:
		frame := without(n.Frame, step.Choice.Cond.Bound())
		reasons, _ := s.verdict(v, step.Choice.Cond, frame)
		node = say(step.Pos, "the else of: if %s", step.Choice.Cond.Format(frame)).add(reasons...)
	case step.Choice != nil && len(step.Choice.Cond.Conjuncts()) > 0:
		node = s.read(v, step.Kind.String(), step.Choice, n.Frame)
	case step.Until != nil:
		reasons, _ := s.verdict(v, step.Until, n.Frame)
		node = say(step.Pos, "repeat until %s", step.Until.Format(n.Frame)).add(reasons...)
	case len(step.Blocks) > 1:
		node = say(step.Pos, "branch %d of %s", n.Branch+1, step.Kind)
	}
	return node.add(s.while(n)).add(s.reads(n)...)
}

func (s *scene) while(n *intentions.NodeState) *Node {
	if n.Step.While == nil {
		return nil
	}
	reasons, _ := s.verdict(s.viewpoint(n.ID), n.Step.While, n.Frame)
	return say(n.Step.While.Pos, "while %s", n.Step.While.Format(n.Frame)).add(reasons...)
}

// step describes one that has no steps within it, with what it waits for.
func (s *scene) step(n *intentions.NodeState) *Node {
	step, v := n.Step, s.viewpoint(n.ID)
	node := say(step.Pos, "%s", step.Kind).add(s.while(n))
	switch {
	case step.Action != nil:
		action := s.instance(v, step.Action.Name, step.Args, n.Frame)
		if n.Action.Name != "" {
			action = n.Action
		}
		node.Text += " " + action.String()
		node.add(s.interlock(step.Action, action), s.queued(n))
	case step.Goal != nil && len(n.Children) > 0:
		goal := n.Children[0]
		node.Text += " " + goal.Goal.String()
		node.add(s.achievement(step.Goal, goal.ID, goal.Goal.Args))
	case step.Goal != nil:
		node.Text += " " + plan.FormatTerm(step.Goal.Name, step.Args, n.Frame)
	case step.Choice != nil:
		frame := without(n.Frame, step.Choice.Cond.Bound())
		node.Text += " " + step.Choice.Cond.Format(frame)
		node.add(s.disprove(v, step.Choice.Cond, frame)...)
	}
	switch {
	case n.Phase == intentions.Retrying:
		node.add(remark("it has failed, and is tried again at %s", seconds(n.Due)))
	case step.Kind == plan.Sleep:
		node.Text += " until " + seconds(n.Due)
	}
	return node
}

// interlock is nil for an action that has none, or if it depends on arguments that are not known.
func (s *scene) interlock(action *plan.Action, call term.Fact) *Node {
	if action.Allowed == nil {
		return nil
	}
	cond, whole := loosen(action.Allowed, call.Args, action.Arity)
	reasons, holds := s.verdict(s.root, cond, call.Args)
	switch {
	case !holds:
		return say(action.Allowed.Pos, "held back by the interlock: allowed only while %s", action.Allowed.Format(call.Args)).add(reasons...)
	case whole:
		return say(action.Allowed.Pos, "allowed, as %s holds", action.Allowed.Format(call.Args)).add(reasons...)
	}
	return nil
}

func (s *scene) queued(n *intentions.NodeState) *Node {
	if n.Phase == intentions.Offline {
		return remark("held back, as its link is down")
	}
	if n.Phase != intentions.Queued {
		return nil
	}
	for _, call := range s.after.Calls {
		if call.ID == n.Blocker {
			state := map[bool]string{false: "running", true: "stopping"}[call.Stopping]
			return say(call.Source, "it waits for %s, which %s uses: that is %s, for %s", n.Resource, call.Action, state, call.Goal)
		}
	}
	return remark("it waits for something atomic to end")
}
