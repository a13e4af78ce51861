package intentions

import (
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// NodeKind is what a node of the tree is.
type NodeKind string

// A goal has a plan under it, a plan or a branch has a step, and a step has branches or a goal.
const (
	GoalNode   NodeKind = "goal"
	PlanNode   NodeKind = "plan"
	BranchNode NodeKind = "branch" // or a round
	StepNode   NodeKind = "step"
)

// Phase is where a node stands between two cycles.
type Phase string

// The phases.
const (
	Running  Phase = "running"
	Stopping Phase = "stopping" // it is over, but for the cleanup under it
	Choosing Phase = "choosing" // a goal waits for a plan to apply
	Settling Phase = "settling" // a plan waits for `achieved`
	OnAbort  Phase = "on_abort"
	Finally  Phase = "finally"
	Waiting  Phase = "waiting" // `wait` or `sleep`
	Retrying Phase = "retrying"
	Held     Phase = "held"    // by its action's `allowed`
	Offline  Phase = "offline" // cleanup waits for a link
	Queued   Phase = "queued"  // for a resource, or for something atomic to end
)

// NodeState is a copy of one node of the tree.
type NodeState struct {
	ID       uint64 // as in events
	Kind     NodeKind
	Phase    Phase
	Source   plan.Pos
	Goal     term.Fact    // that it is, or serves
	Plan     *plan.Plan   // nil for a goal
	Frame    []term.Value // of Plan, shared by that plan's nodes; a later step's slots may hold an earlier round's values
	Support  []reconsider.ReadState
	Due      time.Duration // when its pause or its time limit ends, or plan.Never
	Deferred bool          // its end waits for something atomic
	Children []*NodeState  // in written order

	// A goal:
	Failure string // why its latest plan failed
	Spent   []int  // the plans that are spent with some answer

	// A plan or a branch:
	Steps   []*plan.Step
	Next    int  // the one of Steps that runs
	Branch  int  // of Step.Blocks
	Subtask bool // false if its reads count as those of the subtask around it
	Watched bool // false in `atomic` and cleanup

	// A step, or a branch of it:
	Step *plan.Step

	// A step:
	Tries    int
	Action   term.Fact // that `do` asks for
	Call     uint64    // 0 until it is sent
	Resource string    // that it is Queued for
	Blocker  uint64    // the call that has Resource
}

// CallState is a copy of a call that runs or is stopping.
type CallState struct {
	ID       uint64
	Action   term.Fact
	Goal     term.Fact
	Source   plan.Pos
	Step     uint64 // the node that waits for it, or 0 once it is given up
	Uses     []int
	Stopping bool
}

// Inspect copies an intention's tree. It changes nothing.
func (t *Tree) Inspect(in *Intention, resources []string) *NodeState {
	return t.inspect(&in.root.node, nil, resources)
}

// InspectCalls copies the calls in flight, oldest first.
func (t *Tree) InspectCalls() (all []CallState) {
	for _, id := range slices.Sorted(maps.Keys(t.inFlight)) {
		c := t.inFlight[id]
		state := CallState{ID: id, Action: c.origin.Action, Goal: c.origin.Goal, Source: c.origin.Source, Uses: c.action.Uses, Stopping: c.stopping}
		if c.request != nil {
			state.Step = c.request.step.id
		}
		all = append(all, state)
	}
	return all
}

// Doom returns why the intention must end. Its Kind is empty if it need not.
func (in *Intention) Doom() Doom { return in.doom }

func (t *Tree) inspect(n *node, frame []term.Value, resources []string) *NodeState {
	goal, run := n.task.locate()
	state := &NodeState{ID: n.id, Phase: Running, Goal: goal.fact(), Support: n.support.Inspect(), Due: n.deadline.dueAt(), Deferred: n.deferred}
	if run != nil {
		if n == &run.node {
			frame = slices.Clone(run.frame)
		}
		state.Plan, state.Frame = run.code.Plan, frame
	}
	switch task := n.task.(type) {
	case *pursuit:
		task.inspect(state)
	case *block:
		task.inspect(state)
	case *step:
		task.inspect(state)
		task.request.inspect(t, state, resources)
	}
	if n.stopping && len(n.children) > 0 {
		state.Phase = Stopping
	}
	for _, child := range n.inWrittenOrder() {
		state.Children = append(state.Children, t.inspect(child, frame, resources))
	}
	return state
}

func (tm *timer) dueAt() time.Duration {
	if tm.place == 0 {
		return plan.Never
	}
	return tm.due
}

func (g *pursuit) inspect(state *NodeState) {
	state.Kind, state.Source = GoalNode, g.code.Pos
	if len(g.children) == 0 {
		state.Phase = Choosing
	}
	if g.failure != nil {
		state.Failure = g.failure.String()
	}
	for index, answers := range g.spent {
		if len(answers) > 0 {
			state.Spent = append(state.Spent, index)
		}
	}
}

func (b *block) inspect(state *NodeState) {
	state.Source, state.Next, state.Subtask, state.Watched = b.source(), b.next, b.subtask == b, b.watched
	if !b.isPlan() {
		state.Kind, state.Step, state.Branch = BranchNode, b.parent.task.(*step).code.Step, b.position
		state.Steps = state.Step.Blocks[b.position]
		return
	}
	code := b.run.code.Plan
	state.Kind = PlanNode
	state.Phase = [...]Phase{Running, Settling, OnAbort, Finally}[b.run.phase]
	state.Steps = [...][]*plan.Step{code.Steps, code.Steps, code.OnAbort, code.Finally}[b.run.phase]
	if b.run.ledger != nil { // under aj, its assumptions hold their own reads
		for _, j := range b.run.ledger.entries {
			state.Support = append(state.Support, j.support.Inspect()...)
		}
	}
}

func (s *step) inspect(state *NodeState) {
	state.Kind, state.Source, state.Step, state.Tries = StepNode, s.code.Pos, s.code.Step, s.tries
	state.Due = min(state.Due, s.pause.dueAt())
	switch {
	case s.state == stepPausing:
		state.Phase = Retrying
	case s.code.Kind == plan.Wait || s.code.Kind == plan.Sleep:
		state.Phase = Waiting
	}
}

func (r *request) inspect(t *Tree, state *NodeState, resources []string) {
	if r == nil {
		return
	}
	state.Action = r.fact()
	if r.call != nil {
		state.Call, state.Due = r.call.id, min(state.Due, r.call.timer.dueAt())
	}
	switch {
	case r.forbidden():
		state.Phase = Held
	case r.call != nil:
	case r.offline():
		state.Phase = Offline
	default:
		state.Phase = Queued
		for _, id := range r.action.Uses {
			if user := t.resources[id].user; user != nil {
				state.Resource, state.Blocker = resources[id], user.id
				return
			}
		}
	}
}
