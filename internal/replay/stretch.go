package replay

import (
	"iter"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// stretches splits a run where it has a gap, or goes on with another core.
func stretches(run *journal.Run) (all [][]*journal.Segment) {
	for i, s := range run.Segments {
		if i == 0 || s.Start.Cycle != run.Segments[i-1].Last.Cycle || s.Opening == journal.Replaced {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], s)
	}
	return all
}

// ByAgent splits a run at its reloads. Only the Segments of each part are its own.
func ByAgent(run *journal.Run) (parts []*journal.Run) {
	for i, s := range run.Segments {
		if i == 0 || s.Opening == journal.Replaced {
			parts = append(parts, &journal.Run{Number: run.Number})
		}
		part := parts[len(parts)-1]
		part.Segments = append(part.Segments, s)
	}
	return parts
}

// cycles gives the segments' entries without the notes.
func cycles(segments ...*journal.Segment) iter.Seq2[*journal.Entry, error] {
	return func(yield func(*journal.Entry, error) bool) {
		for _, s := range segments {
			for entry, err := range s.Entries() {
				if (err != nil || entry.Input != nil) && !yield(entry, err) {
					return
				}
			}
		}
	}
}

// footing is what a fresh core can take over from one in the middle of a run: its beliefs, and not its intentions.
type footing struct {
	journal.Moment
	agent    *journal.Agent
	fresh    bool        // it has had no cycle, so nothing is lost
	input    cycle.Input // makes the percepts what they were
	memories []term.Fact
	calls    calls
}

func footingAt(segment *journal.Segment, number uint64) (*footing, error) {
	player, err := segment.Restore(nil)
	if err == nil {
		err = player.PlayTo(number)
	}
	if err != nil {
		return nil, err
	}
	state := player.Core.Inspect()
	f := &footing{Moment: player.Moment, agent: player.Agent, fresh: !state.Started, input: cycle.Input{At: player.At}}
	if f.fresh {
		return f, nil
	}
	for _, c := range state.Calls {
		f.calls = append(f.calls, call{c.ID, c.Action})
	}
	for _, r := range player.Agent.Agent.Relations {
		if r.Kind == plan.Memory {
			f.memories = append(f.memories, player.Core.Facts(r)...)
		}
		if r.Kind != plan.Percept {
			continue
		}
		f.input.Add = append(f.input.Add, player.Core.Facts(r)...)
		if slices.ContainsFunc(player.Agent.Agent.Facts, func(fact term.Fact) bool { return fact.Name == r.Name }) {
			f.input.Remove = append(f.input.Remove, term.Fact{Name: r.Name})
		}
	}
	return f, nil
}

// calls holds those that are running or stopping, oldest first.
type calls []call

type call struct {
	id     uint64
	action term.Fact
}

func (c *calls) follow(out *cycle.Output) {
	for _, command := range out.Commands {
		if command.Op == cycle.Start {
			c.end(command.Replaces)
			*c = append(*c, call{command.ID, command.Action})
		}
	}
	for _, id := range out.Over {
		c.end(id)
	}
}

func (c *calls) end(id uint64) (term.Fact, bool) {
	ended, found := c.take(func(each call) bool { return each.id == id })
	return ended.action, found
}

func (c *calls) endOldest(action term.Fact) (uint64, bool) {
	ended, found := c.take(func(each call) bool { return each.action.Equal(action) })
	return ended.id, found
}

func (c *calls) take(wanted func(call) bool) (taken call, found bool) {
	i := slices.IndexFunc(*c, wanted)
	if i >= 0 {
		taken = (*c)[i]
		*c = slices.Delete(*c, i, i+1)
	}
	return taken, i >= 0
}

// outcome is one whose call is named by its action, as another core has other IDs.
type outcome struct {
	cycle.Outcome
	action term.Fact
}

// outcomes follows a recorded cycle, and returns the outcomes that it took in for calls that were in flight.
func (c *calls) outcomes(entry *journal.Entry) (named []outcome) {
	for _, o := range entry.Input.Outcomes {
		if action, found := c.end(o.ID); found {
			named = append(named, outcome{o, action})
		}
	}
	c.follow(entry.Output)
	return named
}
