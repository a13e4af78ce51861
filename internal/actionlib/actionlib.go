// Package actionlib is the client and the server of ROS 1's actions, on their
// five plain topics. goroslib's own client never notices a server that has
// died, and loses goals that are cancelled early.
package actionlib

import (
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/roswire"
)

// The values of actionlib_msgs/GoalStatus.
const (
	pending = iota
	active
	preempted
	succeeded
	aborted
	rejected
	preempting
	recalling
	recalled
	lost
)

var (
	goalIDType = sync.OnceValue(func() *rosmsg.Message { return roswire.MustMessage("actionlib_msgs/GoalID") })
	statusType = sync.OnceValue(func() *rosmsg.Message { return roswire.MustMessage("actionlib_msgs/GoalStatusArray") })
)

// loop does all the work of a client or a server, one thing at a time, so that
// neither needs a lock and their callbacks may call them.
type loop struct {
	working sync.Mutex // held by whoever does the work

	mu    sync.Mutex
	queue []func()
	wake  chan struct{}
}

func newLoop() *loop { return &loop{wake: make(chan struct{}, 1)} }

func (l *loop) post(work func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.queue = append(l.queue, work)
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// hurry does work on the caller's goroutine, which saves waking another, unless work is being done.
// The work must not make the loop busy, as that would start no ticks.
func (l *loop) hurry(work func()) {
	if !l.working.TryLock() {
		l.post(work)
		return
	}
	defer l.working.Unlock()
	for _, earlier := range l.take() { // their signal still wakes run
		earlier()
	}
	work()
}

func (l *loop) take() (queue []func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	queue, l.queue = l.queue, nil
	return queue
}

// wait posts work and waits for it, or for the node to close.
func (l *loop) wait(node *rosnode.Node, work func()) {
	done := make(chan struct{})
	l.post(func() {
		work()
		close(done)
	})
	select {
	case <-done:
	case <-node.Context().Done():
	}
}

// hear makes a topic wait for its last message, so that a flood cannot fill the queue.
func (l *loop) hear(node *rosnode.Node, take func(rosnode.Delivery)) func(rosnode.Delivery) {
	return func(delivery rosnode.Delivery) { l.wait(node, func() { take(delivery) }) }
}

// run calls tick at intervals, but only while busy holds, so that an idle node sleeps.
func (l *loop) run(node *rosnode.Node, every time.Duration, tick func(), busy func() bool) {
	var due <-chan time.Time
	for ticked := false; ; {
		l.working.Lock()
		for _, work := range l.take() {
			work()
		}
		if ticked {
			tick()
		}
		if due == nil && busy() {
			due = time.After(every)
		}
		l.working.Unlock()

		select {
		case <-node.Context().Done():
			return
		case <-due:
			ticked, due = true, nil
		case <-l.wake:
			ticked = false
		}
	}
}
