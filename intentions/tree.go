// Package intentions carries intentions out: the tree of goals, subtasks and
// steps, its cleanup, and the actions in flight.
//
// Each node of the tree is a plain state machine. A node moves in two ways.
// It is reviewed when something that it watches has changed, from the top down.
// It is advanced when it is ready to take a step, in written order.
//
// It is part of the engine, and no API: see package node.
package intentions

import (
	"time"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/queue"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// Tree holds all the intentions of one agent.
type Tree struct {
	store   *beliefs.Store
	monitor *reconsider.Monitor
	goals   []*goalCode
	actions []*actionCode
	out     *cycle.Output
	tracer  cycle.Tracer

	now            time.Duration
	mostIntentions int  // in this cycle
	muted          bool // this cycle has had too many events
	steps          int  // taken in this cycle
	lastNode       uint64
	lastEvent      uint64
	shutdown       bool

	intentions map[uint64]*Intention
	ready      queue.Heap[*Intention]
	alerts     queue.Heap[*alert]
	timers     queue.Heap[*timer]
	news       []News
	spares     spares
	books      books
	recovery   recovery
	calls
}

// New compiles an agent's goals and actions. The tree writes its commands and events to out. tracer may be nil.
func New(agent *plan.Agent, policy plan.Policy, store *beliefs.Store, out *cycle.Output, tracer cycle.Tracer) *Tree {
	t := &Tree{
		store: store, monitor: reconsider.New(store, policy), out: out, tracer: tracer,
		intentions: map[uint64]*Intention{},
		calls:      calls{inFlight: map[uint64]*call{}, resources: make([]resource, len(agent.Resources))},
	}
	t.compile(agent)
	return t
}

// BeginCycle sets the time.
func (t *Tree) BeginCycle(now time.Duration) {
	t.now, t.steps, t.mostIntentions, t.muted = now, 0, 0, false
}

// Exhausted reports whether the cycle has been cut off at its limit.
func (t *Tree) Exhausted() bool { return t.steps >= MaxSteps }

// Idle reports whether no intention is left, and no call runs or is stopping.
func (t *Tree) Idle() bool { return len(t.intentions) == 0 && len(t.inFlight) == 0 && !t.Recovering() }

// ShuttingDown reports whether Shutdown has been called.
func (t *Tree) ShuttingDown() bool { return t.shutdown }

// Wake returns when the tree next has something to do without any input, or plan.Never.
func (t *Tree) Wake() time.Duration {
	switch {
	case t.ready.Len() > 0:
		return t.now
	case t.timers.Len() > 0:
		return t.timers.First().due
	}
	return plan.Never
}

// Notice takes in that one of the tree's watches has flipped.
func (t *Tree) Notice(w *beliefs.Watch) {
	owner := w.Owner
	if read, ok := owner.(*reconsider.Read); ok {
		owner = read.Notice()
	}
	switch owner := owner.(type) {
	case *request:
		t.recheckInterlock(owner)
	case *justification:
		owner.run.ledger.suspect(owner)
		t.alert(&owner.run.node)
	case *waiter:
		t.wake((*node)(owner))
	case *node:
		t.alert(owner)
	}
}

// waiter is a node as the owner of a watch that lets it take its next step.
type waiter node

// Advance takes one step in the best-ranked intention that can, and reports whether there was one.
func (t *Tree) Advance() bool {
	for t.ready.Len() > 0 && t.steps < MaxSteps {
		t.spares.collect()
		n := t.ready.First().ready.First()
		t.rest(n)
		if n.frozen() {
			n.intention.frozen = append(n.intention.frozen, n)
			continue
		}
		n.task.advance(t)
		return true
	}
	return false
}

// Achieved returns the guard of a goal's `achieved` at the root, if it has one.
func (t *Tree) Achieved(goal *plan.Goal, args []term.Value) (guard beliefs.Guard, exists bool) {
	achieved := t.goals[goal.ID].achieved
	if achieved == nil {
		return guard, false
	}
	return achieved.Query.Guard(nil, args, term.Value{}), true
}

// HasPlan reports whether a plan would apply to a fresh pursuit of a goal at the root.
func (t *Tree) HasPlan(goal *plan.Goal, args []term.Value) bool {
	frame := goalFrame(args)
	for _, p := range t.goals[goal.ID].plans {
		if t.store.Holds(p.when.Query, nil, frame, term.List()) {
			return true
		}
	}
	return false
}

// WatchPlans watches, for each plan, what HasPlan asks.
func (t *Tree) WatchPlans(goal *plan.Goal, args []term.Value, owner any) []*beliefs.Watch {
	return t.watchPlans(t.goals[goal.ID], nil, goalFrame(args), owner)
}

func (t *Tree) watchPlans(goal *goalCode, scope *beliefs.Scope, frame []term.Value, owner any) []*beliefs.Watch {
	watches := make([]*beliefs.Watch, len(goal.plans))
	for i, p := range goal.plans {
		watches[i] = t.store.Watch(p.when.Query.Guard(scope, frame, term.List()), owner)
	}
	return watches
}
