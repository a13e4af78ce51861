package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// task is what differs between the three kinds of node. A pursuit of a goal
// has a block under it, a block has one step, and a step has blocks or a pursuit.
type task interface {
	// advance takes the step that the node is ready for.
	advance(t *Tree)
	// fulfilled reports whether its `achieved` or `until` holds, which is looked at before all else.
	fulfilled() bool
	// disturbance says whether the node must be ended or turned back.
	disturbance() disturbance
	// react does that.
	react(t *Tree)
	// abort ends the node because its parent is ending, or going back.
	abort(t *Tree)
	// halt ends its timers, watches and calls.
	halt(t *Tree)
	// stopped goes on once the node has concluded and its children are gone.
	stopped(t *Tree)
	// childEnded goes on after a child has ended while the node has not concluded.
	childEnded(t *Tree, child *node)
	// release frees what the node holds to its very end.
	release(t *Tree)
	// locate returns the goal and the plan that the node belongs to. The plan may be nil.
	locate() (*pursuit, *planRun)
}

// node is what all kinds of node have.
type node struct {
	task      task
	id        uint64
	intention *Intention
	parent    *node
	children  []*node
	only      [1]*node // the usual backing of children
	index     int      // in parent.children
	position  int      // among its siblings, in written order
	depth     int

	support  reconsider.Support
	deadline timer
	review   alert
	place    int // in intention.ready

	outcome outcome
	verdict outcome // decided from within, and waiting for the node's review

	protectors int // atomic blocks and calls at or under it that are under way
	stopping   bool
	sweeping   bool // its children are being aborted
	deferred   bool
	inCleanup  bool
	gone       bool
}

type status uint8

const (
	undecided status = iota
	succeeded
	failed
	dropped
	aborted
)

func (s status) public() cycle.Status {
	return [...]cycle.Status{"", cycle.Succeeded, cycle.Failed, cycle.Stopped, cycle.Stopped}[s]
}

type outcome struct {
	status  status
	failure *failure
}

// failure is what `failure(What, Reason)` tells, and where it happened.
type failure struct {
	what, reason string
	source       plan.Pos
	runaway      bool
}

func (f *failure) value() term.Value { return term.List(term.Text(f.what), term.Text(f.reason)) }

func (f *failure) String() string {
	if f.reason == "" {
		return f.what
	}
	return f.what + ": " + f.reason
}

// The reasons for failure that the language gives.
const (
	reasonTimeout     = "timeout"
	reasonNoAnswer    = "no_answer"
	reasonNoValue     = "no_value"
	reasonNoPlan      = "no_plan"
	reasonNotAchieved = "not_achieved"
	reasonInterrupted = "interrupted"
)

func (t *Tree) attach(n *node, self task, parent *node, position int) {
	t.lastNode++
	t.attachAs(t.lastNode, n, self, parent, position)
}

func (t *Tree) attachAs(id uint64, n *node, self task, parent *node, position int) {
	n.task, n.id, n.position, n.children = self, id, position, n.only[:0]
	n.support.Owner, n.review.node = n, n
	n.deadline = timer{owner: n, order: 2 * n.id}
	if parent != nil {
		n.parent, n.intention, n.depth, n.index = parent, parent.intention, parent.depth+1, len(parent.children)
		n.inCleanup = parent.inCleanup
		parent.children = append(parent.children, n)
		t.noteChange(n.intention)
	}
}

// conclude decides a node's outcome and stops all under it. The node goes on when their cleanup is over.
func (t *Tree) conclude(n *node, o outcome) {
	n.outcome, n.verdict = o, outcome{}
	t.rest(n)
	if !n.stopping {
		n.stopping = true
		t.undefer(n)
		n.task.halt(t)
		t.abortChildren(n)
	}
	if len(n.children) == 0 {
		n.task.stopped(t)
	}
}

// abortChildren does not tell n of those that end at once.
func (t *Tree) abortChildren(n *node) {
	n.sweeping = true
	switch len(n.children) {
	case 0:
	case 1:
		n.children[0].task.abort(t)
	default:
		for _, child := range n.inWrittenOrder() {
			child.task.abort(t)
		}
	}
	n.sweeping = false
}

func (n *node) inWrittenOrder() []*node {
	return slices.SortedFunc(slices.Values(n.children), func(a, b *node) int { return a.position - b.position })
}

// finish removes a node that has stopped, and tells its parent.
func (t *Tree) finish(n *node) {
	t.detach(n)
	switch parent := n.parent; {
	case parent == nil && n.intention.debt != nil:
		delete(t.intentions, n.id)
		t.paid(n.intention)
	case parent == nil:
		delete(t.intentions, n.id)
		t.news = append(t.news, News{Intention: n.intention, Over: true})
	case parent.sweeping:
	case !parent.stopping:
		parent.task.childEnded(t, n)
	case len(parent.children) == 0:
		parent.task.stopped(t)
	}
}

func (t *Tree) detach(n *node) {
	n.gone = true
	t.noteChange(n.intention)
	t.rest(n)
	t.undefer(n)
	t.alerts.Remove(&n.review)
	t.cancelTimer(&n.deadline)
	t.monitor.Truncate(&n.support, reconsider.Starting)
	n.task.release(t)
	t.trace(cycle.Mark{Kind: cycle.NodeEnded, Status: n.outcome.status.public()}, n)
	t.spares.retire(n.task)
	if parent := n.parent; parent != nil {
		last := len(parent.children) - 1
		moved := parent.children[last]
		parent.children[n.index], moved.index = moved, n.index
		parent.children[last] = nil
		parent.children = parent.children[:last]
	}
}

// wake makes a node ready to take a step.
func (t *Tree) wake(n *node) {
	n.intention.ready.Put(n)
	if n.intention.place == 0 {
		t.ready.Put(n.intention)
	}
}

// rest undoes wake.
func (t *Tree) rest(n *node) {
	in := n.intention
	if in.ready.Remove(n); in.ready.Len() == 0 {
		t.ready.Remove(in)
	}
	if len(in.frozen) > 0 {
		in.frozen = slices.DeleteFunc(in.frozen, func(other *node) bool { return other == n })
	}
}

func (n *node) Place() *int { return &n.place }

// Before orders the nodes of one intention as they are written.
func (n *node) Before(other *node) bool {
	a, b := n, other
	for a.depth > b.depth {
		a = a.parent
	}
	for b.depth > a.depth {
		b = b.parent
	}
	if a == b {
		return n.depth < other.depth
	}
	for a.parent != b.parent {
		a, b = a.parent, b.parent
	}
	return a.position < b.position
}

func (t *Tree) trace(mark cycle.Mark, n *node) {
	if t.tracer == nil {
		return
	}
	mark.Node = n.id
	if n.parent != nil {
		mark.Parent = n.parent.id
	}
	t.tracer.Mark(mark)
}
