package replay

import (
	"errors"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// timing is a way to put a node's times into a test.
type timing struct {
	grain    time.Duration
	punctual bool // takes out the time by which timers were late
}

// rehearsal plays an incident by the rules of a test, to learn what each item can expect.
type rehearsal struct {
	*incident
	timing
	core      *bdi.Core
	inFlight  calls
	now, wake time.Duration
	script    []*item
	commands  []config.TestCommand
}

func newRehearsal(inc *incident, t timing) *rehearsal {
	options := inc.agent.Options()
	options.Facts = inc.memories
	return &rehearsal{incident: inc, timing: t, core: bdi.New(inc.agent.Agent, options), wake: plan.Never}
}

func (r *rehearsal) play() error {
	var lag time.Duration
	for i, b := range r.beats {
		if r.punctual {
			lag += b.late
		}
		// Rounding up keeps a timer's cycle from falling before its timer.
		if err := r.passTo((b.at - r.beats[0].at - lag + r.grain - 1).Truncate(r.grain)); err != nil {
			return err
		}
		next := b.item
		for _, o := range b.outcomes { // an item has room for only one's values and reason
			if id, found := r.inFlight.endOldest(o.action); found {
				if o.ID = id; next.outcome != nil {
					if err := r.begin(next); err != nil {
						return err
					}
					next = item{}
				}
				o.Unsent, next.outcome = false, &o
			}
		}
		if !next.isEmpty() || i == 0 {
			if err := r.begin(next); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *rehearsal) begin(next item) error {
	r.script = append(r.script, &next)
	in := &cycle.Input{At: r.now, Remove: next.remove, Add: next.add, Shutdown: next.shutdown}
	if next.outcome != nil {
		in.Outcomes = []cycle.Outcome{next.outcome.Outcome}
	}
	if err := r.cycle(in); err != nil {
		return err
	}
	return r.passTo(r.now)
}

func (r *rehearsal) passTo(end time.Duration) error {
	if end < r.now || len(r.script) == 0 {
		return nil
	}
	r.script[len(r.script)-1].pass += end - r.now
	for count := 0; r.wake <= end; count++ {
		if count == maxExtraCycles {
			return errors.New("the agent spins, so no test can follow it")
		}
		if err := r.cycle(&cycle.Input{At: max(r.wake, r.now)}); err != nil {
			return err
		}
	}
	r.now = end
	return nil
}

func (r *rehearsal) cycle(in *cycle.Input) error {
	out, err := r.core.Step(in)
	if err != nil {
		return err
	}
	if out.Exhausted {
		return errors.New("the agent spins, so no test can follow it")
	}
	r.now, r.wake = in.At, out.Wake
	r.inFlight.follow(out)
	current := r.script[len(r.script)-1]
	for _, command := range out.Commands {
		expected := config.TestCommand{Op: command.Op, Action: command.Action}
		current.expect, r.commands = append(current.expect, expected), append(r.commands, expected)
	}
	return nil
}
