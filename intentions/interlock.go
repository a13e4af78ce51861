package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

func (r *request) forbidden() bool { return r.allowed != nil && !r.allowed.Holds() }

// offline reports whether the request is cleanup's, and its link is down.
func (r *request) offline() bool { return r.action.unreachable && r.step.inCleanup }

func (t *Tree) recheckInterlock(r *request) {
	if r.call == nil {
		t.consider(r)
	} else {
		t.suspects = append(t.suspects, r)
	}
}

// Interlock cancels the calls that are not allowed once nothing else can move.
// It reports whether it looked at any, as the end of an atomic call lets others go on.
func (t *Tree) Interlock() bool {
	suspects := t.suspects
	t.suspects = nil
	slices.SortFunc(suspects, inOrderAsked)
	for _, r := range suspects {
		if r.step == nil || r.call == nil {
			continue
		}
		if c := r.call; r.forbidden() && !c.stopping {
			t.unprotect(c)
			c.stopping, c.why = true, "it is not allowed"
			t.cancelTimer(&c.timer)
			t.unwanted = append(t.unwanted, c)
		}
		t.setHeld(r, r.forbidden())
	}
	return len(suspects) > 0
}

func (t *Tree) setHeld(r *request, held bool) {
	if r.held == held {
		return
	}
	r.held = held
	if !held {
		t.holdClocks(r.step, -1)
		return
	}
	t.holdClocks(r.step, 1)
	e := cycle.Event{Kind: cycle.Held, Action: r.fact(), Source: r.step.code.Pos, Text: "its link is down"}
	if r.forbidden() {
		reading := cycle.Reading{Cond: r.action.Allowed, Values: r.args}
		e.Source, e.Loss = r.action.Allowed.Pos, &cycle.Loss{Read: reading, Cause: r.allowed.Cause()}
		e.Text = "allowed only while " + reading.Cond.Format(r.args)
	}
	t.Emit(about(&r.step.node, e))
}

// SetReachable says whether an action's link is up.
func (t *Tree) SetReachable(action *plan.Action, up bool) {
	if t.actions[action.ID].unreachable = !up; !up {
		return
	}
	offline := t.offline
	t.offline = nil
	for _, r := range offline {
		t.consider(r)
	}
}
