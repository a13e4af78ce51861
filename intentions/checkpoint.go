package intentions

import (
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/plan"
)

// Checkpoint saves a tree between two cycles, or restores a fresh one.
type Checkpoint struct {
	*beliefs.Checkpoint
	tree *Tree
}

// BeginCheckpoint goes through all but the intentions, whose owners follow with Intention.
func (t *Tree) BeginCheckpoint(store *beliefs.Checkpoint) *Checkpoint {
	k := &Checkpoint{store, t}
	codec.Int(k.Codec, &t.now)
	k.counters(&t.lastNode, &t.lastEvent, &t.lastCall, &t.lastAsked)
	recovering := t.Recovering()
	k.Bools(&t.shutdown, &recovering)
	for _, action := range t.actions {
		k.Bools(&action.unreachable)
	}
	ids := slices.Sorted(maps.Keys(t.inFlight))
	codec.List(k.Codec, &ids, k.call)
	if recovering {
		k.recovery()
	}
	return k
}

func (k *Checkpoint) counters(counters ...*uint64) {
	for _, counter := range counters {
		codec.Uint(k.Codec, counter)
	}
}

func (k *Checkpoint) numbers(numbers ...*int) {
	for _, number := range numbers {
		codec.Int(k.Codec, number)
	}
}

// oneOf goes through a reference to an item of a list.
func oneOf[T any](k *Checkpoint, item **T, list []*T) {
	*item = list[k.Index(slices.Index(list, *item), len(list))]
}

func (k *Checkpoint) timer(tm *timer) {
	running := tm.place != 0
	if k.Bools(&running, &tm.expired); running {
		codec.Int(k.Codec, &tm.due)
		k.tree.timers.Put(tm)
	}
}

func (k *Checkpoint) call(id *uint64) {
	t := k.tree
	k.counters(id)
	if k.Reading() {
		c := &call{id: *id}
		c.timer, t.inFlight[*id] = timer{owner: c, order: callTimers + c.id}, c
	}
	c := t.inFlight[*id]
	oneOf(k, &c.action, t.actions)
	k.Fact(&c.origin.Action)
	k.Fact(&c.origin.Goal)
	k.Plan(k.Agent, &c.origin.Plan)
	k.Pos(&c.origin.Source)
	k.counters(&c.origin.Intention, &c.origin.Subtask, &c.origin.Parent, &c.origin.Follows)
	k.Bools(&c.stopping, &c.timedOut, &c.protecting)
	k.timer(&c.timer)
	c.args, c.origin.Call = c.origin.Action.Args, c.id
	for _, resource := range c.action.Uses {
		t.resources[resource].user = c
	}
}

// Rank goes through a rank.
func (k *Checkpoint) Rank(r *Rank) {
	k.Value(&r.Priority)
	k.counters(&r.Since, &r.Order)
	k.Values(&r.Args)
}

// Intention goes through an intention, which may be nil. when is the condition whose loss can withdraw it.
func (k *Checkpoint) Intention(at **Intention, owner any, when *plan.Cond) {
	k.intention(at, owner, when, nil)
}

func (k *Checkpoint) intention(at **Intention, owner any, when *plan.Cond, above *beliefs.Scope) {
	if !codec.Pointer(k.Codec, at) {
		return
	}
	in := *at
	in.Owner = owner
	k.Rank(&in.rank)
	k.Bools(&in.troubled, &in.untold)
	codec.Text(k.Codec, &in.doom.Kind)
	codec.Text(k.Codec, &in.doom.Text)
	k.Pos(&in.doom.Source)
	k.Fact(&in.doom.Winner)
	if codec.Pointer(k.Codec, &in.doom.Loss) {
		k.Values(&in.doom.Loss.Read.Values)
		if k.Cause(&in.doom.Loss.Cause); k.Reading() {
			in.doom.Loss.Read.Cond = when
		}
	}
	if k.Reading() {
		in.root = &pursuit{level: 1, scope: above}
		in.root.intention = in
	}
	k.pursuit(in.root, nil)
	k.tree.intentions[in.root.id] = in
}

func (k *Checkpoint) failure(f **failure) {
	if codec.Pointer(k.Codec, f) {
		codec.Text(k.Codec, &(*f).what)
		codec.Text(k.Codec, &(*f).reason)
		k.Pos(&(*f).source)
		k.Bools(&(*f).runaway)
	}
}

// node goes through what all kinds of node have, and attaches a restored one.
func (k *Checkpoint) node(n *node, self task, parent *node) {
	t, id := k.tree, n.id
	k.counters(&id)
	if k.numbers(&n.position); k.Reading() {
		t.attachAs(id, n, self, parent, n.position)
	}
	in := n.intention
	ready, frozen := n.place != 0, slices.Contains(in.frozen, n)
	k.Bools(&ready, &frozen, &n.stopping, &n.deferred, &n.inCleanup)
	k.numbers(&n.protectors)
	for _, o := range []*outcome{&n.outcome, &n.verdict} {
		codec.Uint(k.Codec, &o.status)
		k.failure(&o.failure)
	}
	k.timer(&n.deadline)
	n.support.Checkpoint(k.Checkpoint)
	if !k.Reading() {
		return
	}
	if ready {
		t.wake(n)
	}
	if frozen {
		in.frozen = append(in.frozen, n)
	}
	if n.deferred {
		in.deferred++
	}
}

// children calls each with every child in written order, or with nil for each one to restore.
func (k *Checkpoint) children(n *node, each func(child task)) {
	children := n.inWrittenOrder()
	codec.List(k.Codec, &children, func(child **node) {
		if k.Reading() {
			each(nil)
		} else {
			each((*child).task)
		}
	})
}
