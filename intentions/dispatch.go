package intentions

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

func inOrderAsked(a, b *request) int { return cmp.Compare(a.order, b.order) }

// Dispatch turns the net change in what steps want into the cycle's commands.
func (t *Tree) Dispatch() {
	if len(t.candidates)+len(t.unwanted)+len(t.freed) == 0 {
		return
	}
	slices.SortFunc(t.candidates, inOrderAsked)
	able := slices.DeleteFunc(t.candidates, func(r *request) bool {
		r.listed = false
		return r.step == nil || !t.mayStart(r)
	})
	unwanted := slices.DeleteFunc(t.unwanted, func(c *call) bool { return c.over })
	slices.SortFunc(unwanted, func(a, b *call) int { return cmp.Compare(a.id, b.id) })
	if len(able) > 0 && len(unwanted) > 0 {
		unwanted = t.takeOver(able, unwanted)
	}
	if len(able) > 0 && slices.ContainsFunc(unwanted, func(c *call) bool { return c.action.Replace }) {
		unwanted = replace(able, unwanted)
	}
	for _, c := range unwanted {
		t.cancel(c)
	}
	for _, r := range able {
		if r.call == nil {
			r.queue = &t.starting
			t.starting.Put(r)
		}
	}
	clear(t.candidates)
	clear(t.unwanted)
	t.candidates, t.unwanted = t.candidates[:0], t.unwanted[:0]
	t.startAll()
}

// mayStart reports whether only a resource could keep a request from starting. If not, it waits for what does.
func (t *Tree) mayStart(r *request) bool {
	t.setHeld(r, r.forbidden() || r.offline())
	switch {
	case r.offline():
		t.offline = append(t.offline, r)
	case r.held:
	case r.step.frozen():
		r.step.intention.stalled = append(r.step.intention.stalled, r)
	default:
		return true
	}
	return false
}

// takeOver gives calls that were given up to requests for the very same, and returns the rest.
func (t *Tree) takeOver(requests []*request, unwanted []*call) []*call {
	same := map[uint64][]*call{}
	key := func(action *actionCode, args []term.Value) uint64 { return tuple.Hash(args) + uint64(action.ID) }
	for _, c := range unwanted {
		if !c.stopping && !c.timedOut && len(c.action.Returns) == 0 {
			hash := key(c.action, c.args)
			same[hash] = append(same[hash], c)
		}
	}
	for _, r := range requests {
		hash := key(r.action, r.args)
		list := same[hash]
		if i := slices.IndexFunc(list, func(c *call) bool { return c.action == r.action && tuple.Equal(c.args, r.args) }); i >= 0 {
			t.assign(list[i], r)
			t.emitCall(r.call, cycle.TakenOver, "", "")
			same[hash] = removeNearFront(list, i)
		}
	}
	return slices.DeleteFunc(unwanted, func(c *call) bool { return c.request != nil && !c.stopping })
}

// replace pairs calls that take a new target with requests that have one, and returns the rest.
func replace(requests []*request, unwanted []*call) []*call {
	replaceable, replaced := map[*actionCode][]*call{}, map[*call]bool{}
	for _, c := range unwanted {
		if c.action.Replace && !c.stopping {
			replaceable[c.action] = append(replaceable[c.action], c)
		}
	}
	for _, r := range requests {
		list := replaceable[r.action]
		i := slices.IndexFunc(list, func(c *call) bool { return !tuple.Equal(c.args, r.args) })
		if r.call == nil && i >= 0 {
			r.replaces, replaced[list[i]] = list[i], true
			replaceable[r.action] = removeNearFront(list, i)
		}
	}
	return slices.DeleteFunc(unwanted, func(c *call) bool { return replaced[c] })
}

// removeNearFront keeps the order, and takes time in proportion to i.
func removeNearFront(list []*call, i int) []*call {
	copy(list[1:], list[:i])
	return list[1:]
}

func (t *Tree) cancel(c *call) {
	c.stopping = true
	t.setTimer(&c.timer, c.action.StopTimeout)
	t.out.Commands = append(t.out.Commands, cycle.Command{Op: cycle.Cancel, ID: c.id, Action: c.origin.Action})
	t.emitCall(c, cycle.Cancelled, "", c.why)
}

// startAll starts what it can, in the order asked for. Only the first in a free
// resource's queue is looked at, and the next only if that one leaves it free.
func (t *Tree) startAll() {
	for _, id := range t.freed {
		t.callNext(id)
	}
	for t.starting.Len() > 0 {
		r := t.starting.First()
		t.unqueue(r)
		busy := slices.IndexFunc(r.action.Uses, func(id int) bool {
			user := t.resources[id].user
			return user != nil && user != r.replaces
		})
		if busy >= 0 {
			r.queue = &t.resources[r.action.Uses[busy]].waiting
			r.queue.Put(r)
		} else if t.mayStart(r) {
			t.start(r)
		}
		for _, id := range r.action.Uses {
			t.callNext(id)
		}
	}
	t.freed = t.freed[:0]
}

func (t *Tree) callNext(id int) {
	if free := &t.resources[id]; free.user == nil && free.waiting.Len() > 0 {
		r := free.waiting.Pop()
		r.queue = &t.starting
		t.starting.Put(r)
	}
}

func (t *Tree) start(r *request) {
	t.lastCall++
	c := &call{id: t.lastCall, action: r.action, args: r.args}
	command := cycle.Command{Op: cycle.Start, ID: c.id, Action: r.fact(), Cleanup: r.step.inCleanup}
	text := ""
	if old := r.replaces; old != nil {
		r.replaces, command.Replaces, text = nil, old.id, "in place of "+old.origin.Action.String()
		t.endCall(old, cycle.Stopped, "replaced")
	}
	if given := r.action.given; given != nil {
		if answer := t.store.Best(given, nil, r.args, term.Value{}); answer != nil {
			command.Given = cycle.Answer{Found: true, Values: answer.Outputs()}
		}
	}
	t.inFlight[c.id] = c
	for _, id := range c.action.Uses {
		t.resources[id].user = c
	}
	c.timer = timer{owner: c, order: callTimers + c.id}
	t.setTimer(&c.timer, c.action.Timeout)
	t.assign(c, r)
	t.out.Commands = append(t.out.Commands, command)
	t.emitCall(c, cycle.Started, "", text)
}

func (t *Tree) assign(c *call, r *request) {
	c.request, r.call = r, c
	c.origin = about(&r.step.node, cycle.Event{Source: r.step.code.Pos, Call: c.id, Action: r.fact()})
	t.commit(r.step)
	if c.action.Atomic {
		c.protecting = true
		t.protect(&r.step.node, 1)
	}
}
