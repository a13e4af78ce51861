package ros2

import (
	"encoding/json"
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
	delete(t.uuids, id)
}

func (t *Transport) identify(id, uuid string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !slices.Contains(t.ended, id) {
		t.uuids[id] = uuid
	}
}

// adopt takes up a goal that no connection looks after, unless it is over or has been adopted.
func (t *Transport) adopt(goal bridge.Call) (uuid string, adopted bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if _, known := t.orphans[goal.ID]; known || slices.Contains(t.ended, goal.ID) {
		return "", false
	}
	t.orphans[goal.ID] = goal
	return t.uuids[goal.ID], true
}

func (c *connection) resumeOrphans() {
	c.Transport.mu.Lock()
	defer c.Transport.mu.Unlock()
	for _, goal := range c.orphans {
		c.cancelOrphan(goal, c.uuids[goal.ID])
	}
}

// cancelOrphan cancels a goal of an earlier connection. rosbridge does not know
// that goal if it has restarted, or from 3.0 on, so its server is asked too. Its
// result goes to a socket that is gone, so only that server can show that it stopped.
func (c *connection) cancelOrphan(goal bridge.Call, uuid string) {
	server := c.server(goal.Topic.Name)
	suspects, known := server.activeGoals()
	taken := false
	stopped := func() bool {
		active, listed := server.activeGoals()
		if !known { // its status had yet to come
			suspects, known = active, listed
		}
		return taken || known && !slices.ContainsFunc(suspects, func(id string) bool { return slices.Contains(active, id) })
	}
	c.post(cancelOf(goal))
	c.calling.Go(func() {
		for since := time.Now(); ; c.post(cancelOf(goal)) {
			taken = uuid != "" && c.takesCancel(goal.Topic.Name, uuid)
			// With no suspect the goal is over, or has yet to be accepted.
			if taken || !sleep(c.leaving, c.retry) || stopped() && len(suspects) > 0 || time.Since(since) > c.question {
				break
			}
		}
		if c.lost.Load() || c.socket.Confirm() != nil {
			return // the next connection takes it up
		}
		if !stopped() {
			// Without its id, as the node keeps apart only so many different warnings.
			c.receiver.Warn(fmt.Errorf("a goal of %s is out of reach, and may still run: its cancel was sent, but nothing shows that it stopped", goal.Topic.Name))
		}
		c.markEnded(goal.ID)
	})
}

// takesCancel reports whether an action's server is cancelling a goal, or has no such goal running.
func (c *connection) takesCancel(action, uuid string) bool {
	const unknownGoal, goalTerminated = 2, 3
	answer, _ := c.askToCancel(c.life, action, uuid)
	var reply struct {
		Code      int               `json:"return_code"`
		Canceling []json.RawMessage `json:"goals_canceling"` // rclpy refuses with the code of success, and none here
	}
	return answer.Result && json.Unmarshal(answer.Values, &reply) == nil &&
		(len(reply.Canceling) > 0 || reply.Code == unknownGoal || reply.Code == goalTerminated)
}
