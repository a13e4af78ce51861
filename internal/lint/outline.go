package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// readKind says how a condition came to guard a step.
type readKind uint8

const (
	planWhen    readKind = iota
	rivalWhen            // an earlier plan does not apply
	branchStart          // the answer of an `if` or a `for_each`, or that there is none
	stepRead             // made by a find, wait, assume or a step that makes no subtasks
	maintained           // the `achieved` of a maintained goal
	results              // the support of a subgoal's plan, taken with `into`
	dropIf               // this and the rest count under every policy
	whileHolds
	loopUntil
	goalAchieved
	desireWhen
	interlock
)

// polarity says which change of a condition loses its read.
type polarity uint8

const (
	holds  polarity = iota // lost when it stops holding
	absent                 // lost when it comes to hold
	either                 // lost when its answer changes at all
)

func (p polarity) flipped() polarity { return [...]polarity{absent, holds, either}[p] }

// read is a condition that is watched while a step runs. The reads of a step
// are a chain, innermost first, whose tail it shares with the steps before it.
type read struct {
	kind     readKind
	polarity polarity
	pos      plan.Pos
	cond     *plan.Cond   // without its `once` parts; nil for results
	choice   *plan.Choice // nil if no variable of cond is kept
	plan     *plan.Plan   // nil for a desire's and an action's
	rival    *plan.Plan
	step     *plan.Step // the step that made the read
	owner    *plan.Step // the step that is taken again when it is lost
	within   *plan.Step // whose branch or round it supports; nil for the plan itself
	depth    int        // it ends with what is at this depth
	ends     int        // loopUntil: the ends of the loop's site
	atomic   bool       // made within an atomic block
	previous *read
}

// site is a step in its place. Depths count the plan as 1, a step of it as 2,
// a block of that step as 3, and so on.
type site struct {
	step    *plan.Step
	plan    *plan.Plan
	reads   *read
	ends    int  // when the step completes, so does everything at this depth and deeper
	atomic  bool // within an atomic block
	cleanup bool
}

// watchesReads reports whether what the step itself reads is watched.
func (s *site) watchesReads() bool { return !s.atomic && !s.cleanup }

const planDepth = 1

// outline is an agent with the reads of every step worked out within its plan.
type outline struct {
	agent   *plan.Agent
	policy  plan.Policy
	sites   []*site
	callers map[*plan.Goal][]*site
	desires map[*plan.Goal][]*plan.Desire
	rules   map[*plan.Relation][]*plan.Rule
	final   map[*plan.Plan]*read // the reads of a plan that has ended its steps
}

func newOutline(agent *plan.Agent, policy plan.Policy) *outline {
	o := &outline{
		agent: agent, policy: policy,
		callers: map[*plan.Goal][]*site{}, desires: map[*plan.Goal][]*plan.Desire{},
		rules: map[*plan.Relation][]*plan.Rule{}, final: map[*plan.Plan]*read{},
	}
	for _, desire := range agent.Desires {
		o.desires[desire.Goal] = append(o.desires[desire.Goal], desire)
	}
	for _, rule := range agent.Rules {
		o.rules[rule.Head.Relation] = append(o.rules[rule.Head.Relation], rule)
	}
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			o.addPlan(p)
		}
	}
	return o
}

// block is where a list of steps stands.
type block struct {
	plan    *plan.Plan
	within  *plan.Step // whose branch or round is the nearest subtask; nil for the plan
	flat    *plan.Step // the outermost step around it that makes no subtasks
	subtask int        // the depth of the nearest subtask
	depth   int
	ends    int // of its last step
	atomic  bool
	cleanup bool
}

func (o *outline) addPlan(p *plan.Plan) {
	top := block{plan: p, subtask: planDepth, depth: planDepth, ends: planDepth}
	reads := top.add(nil, read{kind: goalAchieved, polarity: absent, cond: p.Goal.Achieved})
	for _, rival := range p.Goal.Plans[:p.Index] {
		reads = top.add(reads, read{kind: rivalWhen, polarity: absent, cond: rival.When.Cond, rival: rival, pos: rival.Pos})
	}
	reads = top.add(reads, read{kind: planWhen, cond: p.When.Cond, choice: p.When})
	reads = top.add(reads, read{kind: dropIf, polarity: absent, cond: p.DropIf})
	o.final[p] = o.addSteps(p.Steps, top, reads)

	top.cleanup = true
	o.addSteps(p.OnAbort, top, nil)
	o.addSteps(p.Finally, top, nil)
}

// add puts r before the chain, unless nothing could ever change its answer.
func (b *block) add(chain *read, r read) *read {
	if r.kind < dropIf && (b.atomic || b.cleanup) {
		return chain
	}
	if r.kind != results {
		if r.cond == nil {
			return chain
		}
		if r.pos.Line == 0 {
			r.pos = r.cond.Pos
		}
		if r.cond, _ = r.cond.SplitOnce(); len(r.cond.Relations()) == 0 {
			return chain
		}
	}
	r.plan, r.within, r.owner, r.atomic, r.previous = b.plan, b.within, r.step, b.atomic, chain
	if b.flat != nil {
		r.owner = b.flat
	}
	if r.depth == 0 {
		r.depth = b.subtask
	}
	return &r
}

// addSteps returns the reads that stand after the last step.
func (o *outline) addSteps(steps []*plan.Step, b block, reads *read) *read {
	for i, step := range steps {
		s := &site{step: step, plan: b.plan, ends: b.depth + 1, atomic: b.atomic, cleanup: b.cleanup}
		if i == len(steps)-1 || b.atomic {
			s.ends = b.ends
		}
		s.reads = b.add(reads, read{kind: whileHolds, cond: step.While, step: step, depth: b.depth + 1})
		s.reads = b.add(s.reads, read{kind: loopUntil, polarity: absent, cond: step.Until, step: step, depth: b.depth + 1, ends: s.ends})
		o.sites = append(o.sites, s)
		if step.Goal != nil {
			o.callers[step.Goal] = append(o.callers[step.Goal], s)
		}
		for _, kept := range o.addBlocks(s, b) {
			kept.previous = reads
			reads = &kept
		}
		reads = b.addOwnRead(reads, step)
	}
	return reads
}

func (b *block) addOwnRead(reads *read, step *plan.Step) *read {
	switch {
	case step.Kind == plan.Find, step.Kind == plan.Wait, step.Kind == plan.Assume && step.Choice != nil:
		return b.add(reads, read{kind: stepRead, cond: step.Choice.Cond, choice: step.Choice, step: step})
	case step.Kind == plan.Maintain:
		return b.add(reads, read{kind: maintained, cond: step.Goal.Achieved, step: step, pos: step.Pos})
	case step.Kind == plan.Achieve && step.Into != nil && !step.IntoOnce:
		return b.add(reads, read{kind: results, step: step, pos: step.Pos})
	}
	return reads
}

// addBlocks adds the steps nested in s, and returns the reads that stay after it.
func (o *outline) addBlocks(s *site, b block) (kept []read) {
	step := s.step
	if len(step.Blocks) == 0 {
		return nil
	}
	inner := b
	inner.depth, inner.ends = b.depth+2, s.ends
	inner.atomic = b.atomic || step.Kind == plan.Atomic
	if !b.atomic && (step.Kind == plan.ForEach || step.Kind == plan.Repeat || step.Kind == plan.Parallel) {
		inner.ends = inner.depth
	}
	if !step.ChangesAssumptions() {
		inner.within, inner.subtask, inner.flat = step, inner.depth, nil
		for i, steps := range step.Blocks {
			reads := s.reads
			if step.Choice != nil {
				start := read{kind: branchStart, polarity: []polarity{holds, absent}[i], cond: step.Choice.Cond, choice: step.Choice, step: step}
				reads = inner.add(reads, start)
			}
			o.addSteps(steps, inner, reads)
		}
		return nil
	}

	if inner.flat == nil {
		inner.flat = step
	}
	start := s.reads
	if step.Choice != nil {
		start = inner.add(start, read{kind: stepRead, polarity: either, cond: step.Choice.Cond, step: step})
	}
	kept = between(start, s.reads)
	for _, steps := range step.Blocks {
		kept = append(kept, between(o.addSteps(steps, inner, start), start)...)
	}
	return kept
}

// between copies the reads of chain up to its tail, in the order they were made.
func between(chain, tail *read) (reads []read) {
	for r := chain; r != tail; r = r.previous {
		reads = append(reads, *r)
	}
	slices.Reverse(reads)
	return reads
}

// watched reports whether the policy can ever find the read lost.
func (o *outline) watched(r *read) bool {
	switch {
	case r.kind >= dropIf:
		return true
	case o.policy == plan.FHJ:
		return r.kind == planWhen || r.kind == rivalWhen
	}
	return o.policy != plan.None
}

func desireRead(desire *plan.Desire) *read {
	return new(block).add(nil, read{kind: desireWhen, cond: desire.When, depth: planDepth})
}
