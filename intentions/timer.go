package intentions

import (
	"time"

	"github.com/bdinode/bdinode/internal/plan"
)

// timer belongs to a *node (its time limit), a *waiter (a pause) or a *call.
type timer struct {
	owner   any
	due     time.Duration
	order   uint64 // among those due together
	place   int
	expired bool
}

func (tm *timer) Place() *int { return &tm.place }

func (tm *timer) Before(other *timer) bool {
	return tm.due < other.due || tm.due == other.due && tm.order < other.order
}

func (t *Tree) setTimer(tm *timer, after time.Duration) {
	t.cancelTimer(tm)
	if after != plan.Never {
		tm.due = t.now + after
		t.timers.Put(tm)
	}
}

func (t *Tree) cancelTimer(tm *timer) {
	t.timers.Remove(tm)
	tm.expired = false
}

// Expire takes in the timers that are due.
func (t *Tree) Expire() {
	for t.timers.Len() > 0 && t.timers.First().due <= t.now {
		tm := t.timers.Pop()
		tm.expired = true
		switch owner := tm.owner.(type) {
		case *node:
			t.alert(owner)
		case *waiter:
			t.wake((*node)(owner))
		case *call:
			t.overdue(owner)
		}
	}
}
