package ros

import (
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/rosnode"
)

// Clock is the agent's clock on ROS: /clock if /use_sim_time is set, and otherwise the wall's.
type Clock struct {
	ros   *rosnode.Clock
	timer *time.Timer

	mu    sync.Mutex
	at    time.Duration
	alarm chan time.Time // nil unless an alarm waits for /clock
}

func newClock(ros *rosnode.Clock) *Clock {
	c := &Clock{ros: ros, timer: time.NewTimer(plan.Never)}
	ros.Watch(c.ringIfDue)
	return c
}

// Now returns the time since the node started.
func (c *Clock) Now() time.Duration { return c.ros.Elapsed() }

// Alarm returns a channel that delivers once Now has reached at. It replaces the alarm before it.
func (c *Clock) Alarm(at time.Duration) <-chan time.Time {
	if simulated, _ := c.ros.Simulated(); !simulated {
		c.timer.Reset(at - c.Now())
		return c.timer.C
	}
	alarm := make(chan time.Time, 1)
	c.mu.Lock()
	c.at, c.alarm = at, alarm
	c.mu.Unlock()
	c.ringIfDue()
	return alarm
}

func (c *Clock) ringIfDue() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.alarm != nil && c.Now() >= c.at {
		c.alarm <- time.Time{}
		c.alarm = nil
	}
}
