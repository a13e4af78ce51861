// Package replay runs a journal's inputs again: on the recorded agent, on a
// changed one, or into a test.
package replay

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
)

// Result is what the replay of a run found.
type Result struct {
	Cycles, Commands int         // that were the same
	Difference       *Difference // the first, or nil
	Faults           []error     // parts that could not be read
	Notes            []string    // what the comparison had to leave out
}

// Difference is a cycle in which two cores gave other commands.
type Difference struct {
	journal.Moment
	Input    *cycle.Input
	Was, Now *cycle.Output
}

// Same runs each segment from its checkpoint, and compares its commands with those recorded.
func Same(run *journal.Run) *Result {
	result := &Result{}
	for _, segment := range run.Segments {
		if err := result.repeat(segment); err != nil {
			result.Faults = append(result.Faults, err)
		}
		if result.Difference != nil {
			break
		}
	}
	return result
}

func (r *Result) repeat(segment *journal.Segment) error {
	player, err := segment.Restore(nil)
	if err != nil {
		return err
	}
	for entry, err := range cycles(segment) {
		if err != nil {
			return err
		}
		out, err := player.Step(entry)
		if err != nil {
			return err
		}
		if !r.compare(entry.Moment, entry.Input, entry.Output, out, cycle.Command.Equal) {
			break
		}
	}
	return nil
}

func (r *Result) compare(at journal.Moment, in *cycle.Input, was, now *cycle.Output, same func(a, b cycle.Command) bool) bool {
	if !slices.EqualFunc(was.Commands, now.Commands, same) {
		r.Difference = &Difference{at, in, was, now}
		return false
	}
	r.Cycles, r.Commands = r.Cycles+1, r.Commands+len(now.Commands)
	return true
}
