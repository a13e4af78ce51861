package why

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/term"
)

// leftInFlight is the text of a cancel that the node sent before it had a core to tell of it.
const leftInFlight = "the run before left it in flight"

// eventsOf gives an entry's events, after the cancels that its run began with.
func eventsOf(entry *journal.Entry) (events []cycle.Event) {
	if entry.Cycle != 1 || entry.Input == nil || entry.Input.Legacy == nil {
		return entry.Output.Events
	}
	for _, orphan := range entry.Input.Legacy.Stopping {
		events = append(events, cycle.Event{Kind: cycle.Cancelled, Call: orphan.ID, Action: orphan.Action, Text: leftInFlight})
	}
	return append(events, entry.Output.Events...)
}

// inherited says where a memory comes from if this core began with it, or else returns "".
func (s *scene) inherited(fact term.Fact) string {
	if s.bequest == nil {
		return ""
	}
	holds := func(memory cycle.Remembered) bool {
		return memory.Name == fact.Name && slices.ContainsFunc(memory.Facts, func(args []term.Value) bool {
			return fact.Equal(term.Fact{Name: fact.Name, Args: args})
		})
	}
	switch {
	case !slices.ContainsFunc(s.bequest.Input.Legacy.Memory, holds):
		return ""
	case s.bequest.Cycle == 1:
		return "kept from the run before"
	}
	return "kept across the reload at " + seconds(s.bequest.At)
}

// turnBack moves the inquiry to the last moment of the latest agent that had
// a name which the present one lacks, and reports whether there was one.
func (in *inquiry) turnBack(text string) bool {
	for i, run := range slices.Backward(in.runs) {
		for j, segment := range slices.Backward(run.Segments) {
			outlived := j+1 < len(run.Segments) && run.Segments[j+1].Opening == journal.Continued
			if outlived || run == in.run() && segment.Last.Cycle >= in.moment.Cycle {
				continue
			}
			agent, err := segment.Agent()
			if err != nil {
				continue // replay tells of damage
			}
			if subject, err := parseSubject(text, agent.Names); err == nil && subject.verb != "not" {
				in.runs, in.moment, in.subject, in.timed = in.runs[:i+1], segment.Last, subject, false
				in.trees = append(in.trees, remark("the agent has changed; the last one to have %s ran until %s, in run %d",
					subject.pattern.Name, Stamp(segment.Last), run.Number))
				return true
			}
		}
	}
	return false
}
