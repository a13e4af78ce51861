package ros2

import (
	"fmt"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
)

const endedKept = 1024

func (t *Transport) markEnded(id string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = append(t.ended[max(0, len(t.ended)-endedKept):], id)
	delete(t.orphans, id)
}

// adopt reports whether a goal that no connection looks after may still run, and had not been adopted.
func (t *Transport) adopt(goal bridge.Call) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, known := t.orphans[goal.ID]; known || slices.Contains(t.ended, goal.ID) {
		return false
	}
	t.orphans[goal.ID] = goal
	return true
}

func (c *connection) resumeOrphans() {
	c.Transport.mu.Lock()
	defer c.Transport.mu.Unlock()
	for _, goal := range c.orphans {
		c.cancelOrphan(goal)
	}
}

// cancelOrphan cancels a goal of an earlier connection. Its result goes to a
// socket that is gone, so only its server's status can show that it stopped.
func (c *connection) cancelOrphan(goal bridge.Call) {
	server := c.server(goal.Topic.Name)
	suspects, known := server.activeGoals()
	stopped := func() bool {
		active, _ := server.activeGoals()
		return known && !slices.ContainsFunc(suspects, func(id string) bool { return slices.Contains(active, id) })
	}
	c.post(cancelOf(goal))
	c.calling.Go(func() {
		for since := time.Now(); sleep(c.leaving, c.retry) && !stopped(); {
			if time.Since(since) > c.question && c.mayWarn() {
				break
			}
			c.post(cancelOf(goal))
		}
		if c.lost.Load() || c.socket.Confirm() != nil {
			return // the next connection takes it up
		}
		if !stopped() {
			c.receiver.Warn(fmt.Errorf("the goal %s on %s is out of reach, and may still run: its cancel was sent, but nothing shows that it stopped", goal.ID, goal.Topic.Name))
		}
		c.markEnded(goal.ID)
	})
}

// mayWarn takes a turn at warning, if the node's bound on warnings would let one through.
func (t *Transport) mayWarn() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Since(t.warned) < t.quiet {
		return false
	}
	t.warned = time.Now()
	return true
}

// warn gives way to the news that a goal is out of reach, which must not be crowded out.
func (c *connection) warn(problem error) {
	c.Transport.mu.Lock()
	free := len(c.orphans) == 0
	if free {
		c.warned = time.Now()
	}
	c.Transport.mu.Unlock()
	if free {
		c.receiver.Warn(problem)
	}
}
