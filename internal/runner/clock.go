package runner

import (
	"time"

	"github.com/bdinode/bdinode/internal/plan"
)

// Clock is the agent's clock. Only the core's goroutine calls it. It may stand
// still or jump, as simulated time does; the runner ignores a step back.
type Clock interface {
	Now() time.Duration

	// Alarm returns a channel that delivers once Now has reached at, which may
	// be plan.Never. Each call replaces the alarm before it.
	Alarm(at time.Duration) <-chan time.Time
}

// monotonicClock counts from its making, whatever happens to the time of day.
type monotonicClock struct {
	start time.Time
	timer *time.Timer
}

func newMonotonicClock() *monotonicClock {
	return &monotonicClock{start: time.Now(), timer: time.NewTimer(plan.Never)}
}

func (c *monotonicClock) Now() time.Duration { return time.Since(c.start) }

func (c *monotonicClock) Alarm(at time.Duration) <-chan time.Time {
	if at == plan.Never {
		c.timer.Stop()
		return nil
	}
	c.timer.Reset(at - c.Now())
	return c.timer.C
}
