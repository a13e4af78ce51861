package wiring

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
)

// A start that cannot be sent fails at once, so a plan that tries again at once
// would spin. After a burst of those, each failure of the action takes a pause.
const (
	refusalBurst = 128
	refusalPause = 100 * time.Millisecond
)

// lateOutcome is a failure that the core has not been told of yet.
type lateOutcome struct {
	cycle.Outcome
	due time.Duration
}

// refusedTooOften counts a refusal. The burst is earned back at one for each pause.
func (a *actionEntry) refusedTooOften(now time.Duration) bool {
	if a.calmAt-now > (refusalBurst-1)*refusalPause {
		return true
	}
	a.calmAt = max(a.calmAt, now) + refusalPause
	return false
}

func (e *Engine) report(c *call, outcome cycle.Outcome) {
	if outcome.Status == cycle.Failed && c.first == 0 && c.entry.refusedTooOften(e.now) {
		e.late = append(e.late, lateOutcome{outcome, e.now + refusalPause})
		return
	}
	in := e.input()
	in.Outcomes = append(in.Outcomes, outcome)
}

func (e *Engine) reportLate(picks func(lateOutcome) bool) {
	e.late = slices.DeleteFunc(e.late, func(late lateOutcome) bool {
		if !picks(late) {
			return false
		}
		in := e.input()
		in.Outcomes = append(in.Outcomes, late.Outcome)
		return true
	})
}
