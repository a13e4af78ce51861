package rosnode

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

// Clock is ROS time: the wall's, or that of /clock if /use_sim_time was set
// when the node first joined.
type Clock struct {
	mu        sync.Mutex
	decided   bool
	simulated bool
	started   time.Time
	heard     bool
	latest    float64
	elapsed   time.Duration
	watcher   func()
}

func newClock() *Clock { return &Clock{started: time.Now()} }

// Seconds returns the time for a stamp.
func (c *Clock) Seconds() float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.simulated {
		return c.latest
	}
	now := time.Now()
	return rosmsg.JoinSeconds(now.Unix(), int64(now.Nanosecond()))
}

// Elapsed returns how much time has passed. It never goes back, even if /clock
// does. Simulated time stands still until the first message of /clock.
func (c *Clock) Elapsed() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.simulated {
		return c.elapsed
	}
	return time.Since(c.started)
}

// Simulated reports whether the clock follows /clock, and whether that has been heard.
func (c *Clock) Simulated() (simulated, heard bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.simulated, c.heard
}

// Watch has tick called after each message of /clock. It must not block.
func (c *Clock) Watch(tick func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.watcher = tick
}

func (c *Clock) hear(message Delivery) {
	field, _ := message.Body.Field("clock")
	now, readable := field.Float()
	if !readable {
		return
	}
	c.mu.Lock()
	// A leap from zero to a date is a clock being set, and not time that has passed.
	if set := c.latest == 0 && now > 1e6; c.heard && now > c.latest && !set {
		step := time.Duration(math.Round(now*1e6)-math.Round(c.latest*1e6)) * time.Microsecond
		c.elapsed += min(step, math.MaxInt64/2-c.elapsed)
	}
	c.heard, c.latest = true, now
	tick := c.watcher
	c.mu.Unlock()
	if tick != nil {
		tick()
	}
}

func (n *Node) followClock(ctx context.Context) error {
	c := n.Clock
	c.mu.Lock()
	decided := c.decided
	c.mu.Unlock()
	if decided {
		return nil
	}
	use, err := n.Param(ctx, "/use_sim_time")
	if err != nil {
		return err
	}
	simulated := term.Equal(use, term.Bool(true)) || term.Equal(use, term.Int(1))
	if !use.IsZero() && use.Kind() != term.KindBool && use.Kind() != term.KindNumber {
		n.Warn(errors.New("/use_sim_time is " + use.String() + ", which is neither true nor false; the clock is the wall's"))
	}
	if simulated {
		if _, err := n.Subscribe("/clock", roswire.MustMessage("rosgraph_msgs/Clock"), nil, c.hear); err != nil {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.decided, c.simulated, c.elapsed = true, simulated, time.Since(c.started)
	return nil
}
