package intentions

import (
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/queue"
	"github.com/bdinode/bdinode/term"
)

// calls is the state of the actions that are asked for or in flight.
type calls struct {
	inFlight   map[uint64]*call
	resources  []resource
	lastCall   uint64
	lastAsked  uint64
	candidates []*request // may be able to start at the end of this cycle
	suspects   []*request // their calls may no longer be allowed
	unwanted   []*call    // to be cancelled at the end of this cycle, unless taken over
	freed      []int      // resources that have come free in this cycle
	offline    []*request // held back by a link
	starting   queue.Heap[*request]
}

type resource struct {
	user    *call
	waiting queue.Heap[*request]
}

// request is a step's wish that an action run. It outlives calls that an interlock cancels.
type request struct {
	step    *step // nil once given up
	action  *actionCode
	args    []term.Value
	order   uint64
	allowed *beliefs.Watch
	call    *call

	queue    *queue.Heap[*request] // that it waits in
	place    int
	listed   bool // in candidates
	held     bool
	replaces *call
}

func (r *request) Place() *int                { return &r.place }
func (r *request) Before(other *request) bool { return r.order < other.order }
func (r *request) fact() term.Fact            { return term.Fact{Name: r.action.Name, Args: r.args} }

// call is an action that has been sent.
type call struct {
	id      uint64
	action  *actionCode
	args    []term.Value
	request *request    // nil once given up
	origin  cycle.Event // whose call it is, for its events
	timer   timer       // its timeout, and then its stop_timeout

	stopping, timedOut, protecting, over bool
	why                                  string // it is cancelled
}

// callTimers puts the timers of calls after those of nodes that are due with them.
const callTimers = 1 << 63

func (t *Tree) ask(s *step, args []term.Value) *request {
	t.lastAsked++
	r := &request{step: s, action: t.actions[s.code.Action.ID], args: args, order: t.lastAsked}
	if allowed := r.action.allowed; allowed != nil {
		r.allowed = t.store.Watch(allowed.Guard(nil, args, term.Value{}), r)
	}
	t.consider(r)
	return r
}

// consider has a request that has no call looked at when the cycle ends.
func (t *Tree) consider(r *request) {
	if r.step != nil && r.call == nil && !r.listed {
		t.unqueue(r)
		r.listed = true
		t.candidates = append(t.candidates, r)
	}
}

func (t *Tree) unqueue(r *request) {
	if r.queue != nil {
		r.queue.Remove(r)
		r.queue = nil
	}
}

func (t *Tree) giveUp(r *request) {
	if r == nil {
		return
	}
	t.store.Unwatch(r.allowed)
	t.unqueue(r)
	t.setHeld(r, false)
	if c := r.call; c != nil {
		t.unprotect(c)
		if c.request, r.call = nil, nil; !c.stopping {
			c.origin.Follows = t.lastEvent
			t.unwanted = append(t.unwanted, c)
		}
	}
	r.step = nil
}

func (t *Tree) unprotect(c *call) {
	if c.protecting {
		c.protecting = false
		t.protect(&c.request.step.node, -1)
	}
}

func (t *Tree) emitCall(c *call, kind cycle.Kind, status cycle.Status, text string) {
	e := c.origin
	e.Kind, e.Status, e.Text = kind, status, text
	t.Emit(e)
}

// TakeOutcome takes in the end of a call. A success completes its step at once.
func (t *Tree) TakeOutcome(o *cycle.Outcome) {
	c := t.inFlight[o.ID]
	if c == nil {
		return
	}
	status := o.Status
	if status == cycle.Stopped && !c.stopping {
		status = cycle.Failed
	}
	r := t.endCall(c, status, o.Reason)
	switch {
	case r == nil:
	case status == cycle.Succeeded:
		r.step.takeValues(t, o.Values)
	case c.stopping:
		t.restart(r)
	case o.Unsent && r.offline():
		t.consider(r)
	default:
		r.step.failAs(t, r.action.Name, o.Reason)
	}
}

// endCall frees what a call held, and returns the request that still waited for it, if any did.
func (t *Tree) endCall(c *call, status cycle.Status, reason string) *request {
	t.emitCall(c, cycle.Finished, status, reason)
	t.unprotect(c)
	t.cancelTimer(&c.timer)
	delete(t.inFlight, c.id)
	c.over = true
	for _, id := range c.action.Uses {
		if t.resources[id].user == c { // two calls of a legacy may share one
			t.resources[id].user = nil
			t.freed = append(t.freed, id)
		}
	}
	r := c.request
	if r != nil {
		r.call, c.request = nil, nil
	}
	return r
}

func (s *step) takeValues(t *Tree, values []term.Value) {
	s.block.run.goal.progress()
	wanted := len(s.code.Into)
	if len(values) < wanted || slices.ContainsFunc(values[:wanted], term.Value.IsZero) {
		t.store.Fault(s.code.Pos, fmt.Errorf("%s succeeded without the %d values that it returns", s.code.Action.Name, wanted))
		s.fail(t, reasonNoValue)
		return
	}
	s.bind(values)
	s.succeed(t)
}

// restart goes on after a call that an interlock cancelled has stopped.
func (t *Tree) restart(r *request) {
	if r.action.Restart {
		t.consider(r)
	} else {
		r.step.failAs(t, r.action.Name, reasonInterrupted)
	}
}

func (t *Tree) overdue(c *call) {
	switch {
	case c.stopping:
		text := fmt.Sprintf("%s did not stop within %s of its cancel", c.origin.Action, c.action.StopTimeout)
		t.emitCall(c, cycle.Error, "", text)
		t.out.Over = append(t.out.Over, c.id)
		if r := t.endCall(c, cycle.Failed, "stop_timeout"); r != nil {
			t.restart(r)
		}
	default:
		c.timedOut, c.why = true, "it timed out"
		if c.request != nil {
			c.request.step.failAs(t, c.action.Name, reasonTimeout)
		}
	}
}
