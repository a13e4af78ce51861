package intentions

import "github.com/bdinode/bdinode/internal/cycle"

// disturbance is where the reason to end a node comes from. That decides what it must wait for.
type disturbance uint8

const (
	undisturbed disturbance = iota
	fromWithin              // waits for what is atomic under the node
	fromOutside             // waits for the node too, if that is an atomic block
)

// alert is a node's place among those to review: the fulfilled first,
// then from the top down, and the preempted last.
type alert struct {
	node      *node
	fulfilled bool
	preempted bool
	place     int
}

func (a *alert) Place() *int { return &a.place }

func (a *alert) Before(other *alert) bool {
	switch {
	case a.fulfilled != other.fulfilled:
		return a.fulfilled
	case a.preempted != other.preempted:
		return other.preempted
	case a.node.depth != other.node.depth:
		return a.node.depth < other.node.depth
	}
	return a.node.id < other.node.id
}

func (t *Tree) alert(n *node) {
	if !n.gone {
		n.review.fulfilled = n.task.fulfilled()
		n.review.preempted = n.parent == nil && !n.review.fulfilled && n.intention.doom.Kind == cycle.Preempted
		t.alerts.Put(&n.review)
	}
}

// ReviewFulfilled reviews one node whose `achieved` or `until` has come to hold, and reports whether there was one.
func (t *Tree) ReviewFulfilled() bool {
	return t.alerts.Len() > 0 && t.alerts.First().fulfilled && t.Review()
}

// Review reviews the topmost node that something has changed for, and reports whether there was one.
func (t *Tree) Review() bool {
	return t.alerts.Len() > 0 && !t.alerts.First().preempted && t.reviewFirst()
}

// ReviewPreempted reviews one intention that has lost its resources, and reports whether there was
// one. The ranking must be up to date, as it may have changed while something atomic ran.
func (t *Tree) ReviewPreempted() bool { return t.reviewFirst() }

func (t *Tree) reviewFirst() bool {
	if t.alerts.Len() == 0 {
		return false
	}
	n := t.alerts.Pop().node
	switch from := n.task.disturbance(); {
	case from == undisturbed:
		t.undefer(n)
	case n.protectedFrom(from):
		if !n.deferred {
			n.deferred = true
			n.intention.deferred++
		}
	default:
		t.undefer(n)
		n.task.react(t)
	}
	return true
}

func (n *node) protectedFrom(from disturbance) bool {
	if from == fromWithin && n.committed() {
		return n.protectors > 1
	}
	return n.protectors > 0
}

func (n *node) committed() bool {
	s, isStep := n.task.(*step)
	return isStep && s.committed
}

func (n *node) cleaningUp() bool {
	b, isBlock := n.task.(*block)
	return isBlock && b.cleaningUp()
}

// protect counts something atomic that begins or ends at n. Nothing above
// cleanup could end it anyway, so nothing there needs to wait.
func (t *Tree) protect(n *node, change int) {
	for ; n != nil; n = n.parent {
		if n.protectors += change; change < 0 && n.deferred {
			t.alert(n)
		}
		if n.cleaningUp() {
			return
		}
	}
}

// frozen reports whether a node above n is to end once something atomic is
// over. Until then only that goes on, so no action starts on a lost read.
func (n *node) frozen() bool {
	if n.intention.deferred == 0 {
		return false
	}
	for ; n != nil; n = n.parent {
		if n.committed() && !n.deadline.expired && n.verdict.status == undecided {
			return false
		}
		if n.deferred || n.cleaningUp() {
			return n.deferred
		}
	}
	return false
}

func (t *Tree) undefer(n *node) {
	if !n.deferred {
		return
	}
	in := n.intention
	n.deferred = false
	in.deferred--
	frozen, stalled := in.frozen, in.stalled
	in.frozen, in.stalled = nil, nil
	for _, other := range frozen {
		t.wake(other)
	}
	for _, r := range stalled {
		t.consider(r)
	}
}

// commit makes the atomic blocks around n uninterruptible, as n has had an effect.
func (t *Tree) commit(s *step) {
	for around := s.block.atomic; around != nil; around = around.block.atomic {
		if !around.committed && !around.stopping {
			around.committed = true
			t.protect(&around.node, 1)
		}
	}
}

func (t *Tree) uncommit(s *step) {
	if s.committed {
		s.committed = false
		t.protect(&s.node, -1)
	}
}
