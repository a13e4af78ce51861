package runner

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

const maxCleanupPatience = 2 * time.Second

// cleanupPatience is how long a start of cleanup's may wait for the disk. Its
// time limits run meanwhile, and if one passed, the stove would stay on for good.
func cleanupPatience(agent *plan.Agent, name string) time.Duration {
	patience := maxCleanupPatience
	for _, action := range agent.Actions {
		if action.Name == name {
			patience = min(patience, action.Timeout/2)
		}
	}
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			patience = min(patience, p.CleanupTimeout/2)
		}
	}
	return patience
}

// earlier takes the zero time for none.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// hurryCleanup lets cleanup's starts go while the disk is slow, and otherwise sets the timer that says so.
func (l *loop) hurryCleanup() {
	k := l.keeper
	var soonest time.Time
	for _, work := range k.starting {
		switch {
		case !slices.ContainsFunc(work.Commands, func(start cycle.Command) bool { return start.Cleanup }):
		case k.slow:
			l.sendCleanup(work)
		default:
			soonest = earlier(soonest, work.latest)
		}
	}
	if !soonest.Equal(k.hurryAt) {
		if k.hurryAt, k.hurry = soonest, nil; !soonest.IsZero() {
			k.hurry = time.After(time.Until(soonest))
		}
	}
}

func (l *loop) sendCleanup(work *heldWork) {
	now := &cycle.Output{}
	for _, start := range slices.Clone(work.Commands) {
		if start.Cleanup {
			start.Replaces = l.keeper.drop(start.ID)
			now.Commands = append(now.Commands, start)
		}
	}
	l.keeper.stirred = true
	l.now()
	l.carryOut(l.send(now))
}
