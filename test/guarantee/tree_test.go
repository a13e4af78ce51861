package guarantee_test

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// node is the judge's picture of a goal, a block or a step.
type node struct {
	parent   *node
	children []*node
	scope    *scope
	frame    row
	reads    []read // of a subtask; of a step, its `while`

	began, idleSince time.Duration // idle: since its last child ended

	// A goal:
	goal    *plan.Goal
	spent   map[*plan.Plan][]row
	kept    []read // the support of the plan that succeeded
	want    *want
	failure term.Value

	// A block:
	plan                       *plan.Plan
	steps                      []*plan.Step
	next, cleanups             int
	subtask                    *node
	before                     map[int]facts // the plan's assumptions before each step
	unwatched, cleaning, going bool          // going: back, with assumptions yet to undo

	// A step:
	step           *plan.Step
	flat           bool
	committed      bool
	answered       bool
	subgoal        *node // that succeeded
	done, upcoming []row // rounds
}

func (j *judge) view(n *node) view { return view{root: j.root, scope: n.scope} }

// some reports whether is accepts n or a node under it.
func (n *node) some(is func(*node) bool) bool {
	return is(n) || slices.ContainsFunc(n.children, func(child *node) bool { return child.some(is) })
}

func (n *node) inCleanup() bool { return n != nil && (n.cleaning || n.parent.inCleanup()) }

func (j *judge) attach(m cycle.Mark) *node {
	n := &node{parent: j.nodes[m.Parent], frame: slices.Clone(m.Frame), began: j.root.now, idleSince: j.root.now}
	if j.nodes[m.Node] = n; n.parent != nil {
		n.scope, n.parent.children = n.parent.scope, append(n.parent.children, n)
	}
	return n
}

func (j *judge) follow(m cycle.Mark) {
	if j.mustAnswer != nil && m.Kind != cycle.Answered {
		j.fail(bestAnswer, "the step at %s missed an answer", j.mustAnswer.step.Pos)
	}
	j.mustAnswer = nil
	switch n := j.nodes[m.Node]; {
	case m.Kind == cycle.GoalBegan:
		n = j.attach(m)
		n.goal, n.spent = m.Goal, map[*plan.Plan][]row{}
	case m.Kind == cycle.BlockBegan && m.Plan != nil:
		j.planBegan(j.attach(m), m.Plan)
	case m.Kind == cycle.BlockBegan:
		j.blockBegan(j.attach(m), m.Block)
	case m.Kind == cycle.CleanupBegan:
		n.cleaning, n.unwatched, n.going, n.reads, n.steps = true, true, false, nil, nil
		n.cleanups++
		j.met["cleanup"]++
	case m.Kind == cycle.StepBegan:
		j.stepBegan(j.attach(m), m.Step)
	case m.Kind == cycle.Answered:
		j.tookAnswer(n, slices.Clone(m.Frame))
	case m.Kind == cycle.WentBack:
		j.wentBack(n, slices.Index(n.steps, m.Step))
	case m.Kind == cycle.NodeEnded:
		j.ended(n, m.Status == cycle.Succeeded)
		delete(j.nodes, m.Node)
	}
}

func (j *judge) planBegan(n *node, p *plan.Plan) {
	goal := n.parent
	for _, candidate := range p.Goal.Plans[:p.Index+1] {
		answers := j.view(goal).applicable(candidate, n.frame[:p.FailureSlot()+1], goal.spent[candidate])
		if candidate == p {
			j.checkBest(p.When, answers, n.frame)
		} else if len(answers) > 0 {
			j.fail(bestAnswer, "the plan at %s was chosen, though that at %s applies", p.Pos, candidate.Pos)
		}
	}
	n.plan, n.steps, n.subtask, n.before = p, p.Steps, n, map[int]facts{}
	n.scope = newScope(goal.scope, p, n.frame)
	n.reads = j.startingSupport(n)
	if len(p.Rules) > 0 {
		j.met["plan rules"]++
	}
}

func (j *judge) checkBest(c *plan.Choice, answers []answer, frame row) {
	bound := c.Cond.Bound()
	if len(answers) == 0 {
		j.fail(bestAnswer, "%s (%s) was taken, which is no answer", c.Cond.Format(frame), c.Pos)
	}
	if !sameRow(project(answers[0].frame, bound), project(frame, bound)) {
		j.fail(bestAnswer, "%s (%s) was taken, and not %s", c.Cond.Format(frame), c.Pos, c.Cond.Format(answers[0].frame))
	}
}

func (j *judge) blockBegan(n *node, index int) {
	s := n.parent
	n.steps, n.subtask, n.unwatched = s.step.Blocks[index], n, s.parent.unwatched || s.step.Kind == plan.Atomic
	if s.flat || s.step.Kind == plan.Atomic {
		n.subtask = s.parent.subtask
	}
	c, v, frame := s.step.Choice, j.view(n), n.frame
	switch {
	case s.step.Kind == plan.If && index == 1:
		if v.holds(c.Cond, frame) {
			j.fail(bestAnswer, "the else of %s was taken, though its condition holds", s.step.Pos)
		}
		j.watch(n, unanswered(v, c.Cond, func(v view) []answer { return v.answers(c.Cond, frame) }), true)
	case s.step.Kind == plan.If || s.step.Kind == plan.ForEach && !s.flat:
		j.watch(n, j.answered(v, c, c.Used, frame), true)
	}
}

func (n *node) undo() {
	if n.going {
		n.scope.assumed, n.going = n.before[n.next], false
	}
}

func (j *judge) stepBegan(n *node, step *plan.Step) {
	block, v, frame := n.parent, j.view(n), n.frame
	block.undo()
	if block.next = slices.Index(block.steps, step); block.plan != nil {
		block.before[block.next] = n.scope.assumed
	}
	n.step, n.flat = step, step.ChangesAssumptions() || block.plan == nil && block.parent.flat
	j.met[step.Kind.String()]++
	if !v.holds(step.While, frame) {
		return
	}
	switch {
	case step.Kind == plan.ForEach && n.flat:
		j.takeRounds(n)
	case step.Choice != nil && !n.inCleanup() && v.holds(step.Choice.Cond, frame):
		j.mustAnswer = n
	}
}

// telling returns the variables by which a for_each tells its rounds apart.
func telling(c *plan.Choice) []int {
	names := slices.Clone(c.Used)
	plan.Visitor{Cond: func(part *plan.Cond) bool {
		for i, arg := range part.Args {
			if arg.Binds && (part.Op == plan.Member || part.Op == plan.Match && i < part.Relation.Keys) {
				names = append(names, arg.Slot)
			}
		}
		return true
	}}.WalkCond(c.Cond)
	return slices.DeleteFunc(c.Cond.Bound(), func(slot int) bool { return !slices.Contains(names, slot) })
}

// takeRounds reads the whole set of answers of a for_each that changes assumptions.
func (j *judge) takeRounds(n *node) {
	c, v, frame := n.step.Choice, j.view(n), n.frame
	slots := telling(c)
	var taken []row
	for rest := v.ranked(c, frame); len(rest) > 0; rest = except(rest, c, slots, taken) {
		taken = append(taken, rest[0].frame)
		j.watch(n.parent, j.answered(v, c, slots, rest[0].frame), false)
	}
	n.upcoming = taken
	j.watch(n.parent, unanswered(v, c.Cond, func(v view) []answer { return except(v.answers(c.Cond, frame), c, slots, taken) }), false)
}

func (j *judge) choices(n *node) (answers []answer) {
	c := n.step.Choice
	if n.step.Kind != plan.ForEach || !n.flat {
		return except(j.view(n).ranked(c, n.frame), c, telling(c), n.done)
	}
	for _, frame := range n.upcoming[len(n.done):] {
		answers = append(answers, answer{frame: frame})
	}
	return answers
}

func (j *judge) tookAnswer(n *node, frame row) {
	c := n.step.Choice
	j.checkBest(c, j.choices(n), frame)
	n.frame, n.answered = frame, true
	if kind := n.step.Kind; kind == plan.Find || kind == plan.Wait || kind == plan.Assume {
		j.watch(n.parent, j.answered(j.view(n), c, c.Used, frame), false)
	}
}

func (j *judge) wentBack(n *node, step int) {
	j.met["going back"]++
	if !slices.ContainsFunc(n.reads, func(r read) bool { return r.step == step && !j.surelyHolds(r) }) {
		j.fail(justDrops, "it went back to %s, whose reads hold", n.steps[step].Pos)
	}
	n.next, n.going = step, n.plan != nil
	n.reads = slices.DeleteFunc(n.reads, func(r read) bool { return r.step >= step })
}

func (j *judge) ended(n *node, succeeded bool) {
	parent := n.parent
	if parent == nil {
		n.want.root = nil
		return
	}
	parent.children = slices.DeleteFunc(parent.children, func(other *node) bool { return other == n })
	parent.idleSince = j.root.now
	switch {
	case n.plan != nil:
		j.checkCleanedUp(n, succeeded)
	case !succeeded:
	case n.goal != nil:
		parent.subgoal = n
	case n.step != nil:
		j.stepSucceeded(n)
	case parent.step.Kind == plan.ForEach:
		parent.done = append(parent.done, n.frame)
	}
}

func (j *judge) stepSucceeded(n *node) {
	step, block := n.step, n.parent
	switch step.Kind {
	case plan.Assume, plan.Remember, plan.Forget:
		j.changeBeliefs(n)
	case plan.Achieve, plan.Maintain:
		j.takeSupport(n)
	case plan.ForEach:
		if !step.Optional && len(j.choices(n)) > 0 {
			j.fail(bestAnswer, "the for_each at %s ended with a round still to do", step.Pos)
		}
	default:
	}
	if p := block.plan; p != nil && p.Goal.Achieved != nil && block.next == len(p.Steps)-1 {
		block.reads = slices.DeleteFunc(block.reads, func(r read) bool { return r.step != starting })
	}
}

func (j *judge) changeBeliefs(n *node) {
	step, v := n.step, j.view(n)
	args, complete := v.values(step.Args, n.frame)
	if !complete || step.Choice != nil && !n.answered || !hasInputs(step.While, n.frame) || !v.holds(step.While, n.frame) {
		return // it failed, and is optional
	}
	target := &j.root.stored
	if step.Relation.Kind == plan.Assumption {
		target = &n.scope.assumed
	}
	old := (*target)[step.Relation]
	if step.Kind == plan.Forget {
		*target = target.without(step.Relation, args)
	} else if !hasRow(old, args) {
		*target = target.with(step.Relation, args)
	}
	if !slices.EqualFunc(old, (*target)[step.Relation], sameRow) {
		n.commit()
		j.root.derive()
		j.reviewWants()
	}
}

// commit notes an effect in each atomic block around n.
func (n *node) commit() {
	for ; n != nil && !n.cleaning; n = n.parent {
		n.committed = n.step != nil && n.step.Kind == plan.Atomic
	}
}

// takeSupport gives a step what its subgoal's results, or its staying achieved, rest on.
func (j *judge) takeSupport(n *node) {
	step, goal, v := n.step, n.subgoal, j.view(n)
	var reads []read
	switch {
	case goal == nil:
	case step.Kind == plan.Maintain && v.holds(goal.goal.Achieved, goal.frame):
		c := &plan.Choice{Cond: goal.goal.Achieved}
		reads = []read{j.answered(v, c, nil, v.ranked(c, goal.frame)[0].frame)}
	case step.Kind == plan.Maintain:
		reads = []read{{cond: goal.goal.Achieved, basis: v.leaf(func(v view) bool { return v.holds(goal.goal.Achieved, goal.frame) })}}
	case len(step.Into) > 0 && !step.IntoOnce:
		reads = goal.kept
		j.met["into"]++
	}
	for _, r := range reads {
		if step.Optional && j.root.now-goal.began >= step.Timeout { // it may have failed after all
			r.basis = &basis{either: true, parts: []*basis{r.basis, {}}}
		}
		j.watch(n.parent, r, false)
	}
}

func (n *node) fact() term.Fact { return term.NewFact(n.goal.Name, n.frame[:n.goal.Arity]...) }
