package replay

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// maxExtraCycles bounds the timers of a changed agent between two recorded cycles.
const maxExtraCycles = 1_000_000

// Against gives a run's inputs to the agent that change makes of each recorded one.
//
// A checkpoint fits only its own agent. So where the start of the run is not at
// hand, both agents start afresh from the beliefs, and are compared with each other.
func Against(run *journal.Run, change func(*journal.Agent) (*journal.Agent, error)) (*Result, error) {
	result := &Result{}
	for _, stretch := range stretches(run) {
		from, err := footingAt(stretch[0], stretch[0].Start.Cycle)
		if err != nil {
			result.Faults = append(result.Faults, err)
			continue
		}
		changed, err := change(from.agent)
		if err != nil {
			return nil, err
		}
		c := &contest{Result: result, from: from, changed: newStandIn(changed, from), wake: plan.Never}
		if err := c.play(stretch); err != nil {
			result.Faults = append(result.Faults, err)
		}
		if left := slices.Sorted(maps.Keys(c.changed.refused)); len(left) > 0 {
			result.Notes = append(result.Notes, "the changed agent has no such percept or goal, and was not given: "+strings.Join(left, ", "))
		}
		if result.Difference != nil {
			break
		}
	}
	return result, nil
}

// contest compares a changed agent with the recorded one over one stretch.
type contest struct {
	*Result
	from              *footing
	changed, original *standIn // original is nil if the record itself serves
	wake              time.Duration
	last              journal.Moment
}

func (c *contest) play(stretch []*journal.Segment) error {
	if c.last = c.from.Moment; !c.from.fresh {
		c.original = newStandIn(c.from.agent, c.from)
		c.Notes = append(c.Notes, fmt.Sprintf("what led up to %.2fs is not in the journal, so both agents start afresh from the beliefs of that moment",
			c.from.At.Seconds()))
		if err := c.round(&journal.Entry{Moment: c.from.Moment, Input: &c.from.input}, nil); err != nil {
			return err
		}
	}
	for entry, err := range cycles(stretch...) {
		if err == nil && c.Difference == nil {
			err = c.earlyTimers(entry.At)
		}
		if err == nil && c.Difference == nil {
			err = c.round(entry, c.from.calls.outcomes(entry))
		}
		if err != nil || c.Difference != nil {
			return err
		}
	}
	return nil
}

// earlyTimers runs the cycles that only the changed agent has. The recorded ones come a little late, and for both alike.
func (c *contest) earlyTimers(before time.Duration) error {
	for extra := 0; c.changed.wake < min(before, c.wake) && c.Difference == nil; extra++ {
		if extra == maxExtraCycles {
			return fmt.Errorf("the changed agent spins: it has over %d cycles before the next input, at %.2fs", extra, before.Seconds())
		}
		in := &cycle.Input{At: max(c.changed.wake, c.last.At)}
		out, err := c.changed.step(in, nil)
		if err != nil {
			return err
		}
		if len(out.Commands) > 0 {
			at := journal.Moment{Cycle: c.last.Cycle, At: in.At, Wall: c.last.Wall.Add(in.At - c.last.At)}
			c.Difference = &Difference{at, in, &cycle.Output{}, out}
		}
	}
	return nil
}

func (c *contest) round(entry *journal.Entry, outcomes []outcome) (err error) {
	was := entry.Output
	if c.original != nil {
		if was, err = c.original.step(entry.Input, outcomes); err != nil {
			return err
		}
	}
	now, err := c.changed.step(entry.Input, outcomes)
	if err == nil {
		c.compare(entry.Moment, entry.Input, was, now, c.same)
		c.wake, c.last = was.Wake, entry.Moment
	}
	return err
}

// same leaves out the wiring's `given` if only one of the agents has it, so that the changed one needs no wiring.
func (c *contest) same(was, now cycle.Command) bool {
	a, b := c.from.agent.Names.Actions[was.Action.Name], c.changed.agent.Names.Actions[now.Action.Name]
	if a == nil || b == nil || a.Given == nil || b.Given == nil {
		now.Given = was.Given
	}
	return was.Equal(now)
}

// standIn is a fresh core that is given the inputs of another.
type standIn struct {
	agent   *journal.Agent
	core    *bdi.Core
	sameIDs bool
	calls   calls
	wake    time.Duration
	refused map[string]bool
}

func newStandIn(agent *journal.Agent, from *footing) *standIn {
	options, begun := agent.Options(), *agent.Agent
	isMemory := func(fact term.Fact) bool {
		r := agent.Names.Relations[fact.Name]
		return r != nil && r.Kind == plan.Memory && r.Arity == len(fact.Args)
	}
	if !from.fresh {
		begun.Facts = slices.DeleteFunc(slices.Clone(begun.Facts), func(fact term.Fact) bool {
			return isMemory(fact) && from.agent.Names.Relations[fact.Name] != nil
		})
		options.Facts = slices.DeleteFunc(slices.Clone(from.memories), func(fact term.Fact) bool { return !isMemory(fact) })
	}
	return &standIn{agent: agent, core: bdi.New(&begun, options), sameIDs: from.fresh, wake: plan.Never, refused: map[string]bool{}}
}

func (s *standIn) step(recorded *cycle.Input, outcomes []outcome) (*cycle.Output, error) {
	in := s.fit(recorded)
	if !s.sameIDs {
		in.Outcomes = nil
		for _, o := range outcomes {
			if id, found := s.calls.endOldest(o.action); found {
				o.ID = id
				in.Outcomes = append(in.Outcomes, o.Outcome)
			}
		}
	}
	out, err := s.core.Step(in)
	if err != nil {
		return nil, fmt.Errorf("the input at %.2fs does not fit the agent: %w", in.At.Seconds(), err)
	}
	if s.wake = out.Wake; !s.sameIDs {
		s.calls.follow(out)
	}
	return out, nil
}

// fit leaves out what the agent has no name for.
func (s *standIn) fit(recorded *cycle.Input) *cycle.Input {
	in, names := *recorded, s.agent.Names
	refuse := func(name string, fits bool) bool {
		if !fits {
			s.refused[name] = true
		}
		return !fits
	}
	percepts := func(facts []term.Fact, arePatterns bool) []term.Fact {
		return slices.DeleteFunc(slices.Clone(facts), func(fact term.Fact) bool {
			r := names.Relations[fact.Name]
			return refuse(fact.Name, r != nil && r.Kind == plan.Percept && (len(fact.Args) == r.Arity || arePatterns && len(fact.Args) < r.Arity))
		})
	}
	in.Remove, in.Add, in.Links = percepts(in.Remove, true), percepts(in.Add, false), nil
	for _, link := range recorded.Links {
		link.Actions = slices.DeleteFunc(slices.Clone(link.Actions), func(name string) bool { return names.Actions[name] == nil })
		in.Links = append(in.Links, link)
	}
	in.Requests = slices.DeleteFunc(slices.Clone(in.Requests), func(r cycle.Request) bool {
		goal := names.Goals[r.Goal.Name]
		return refuse(r.Goal.Name, goal != nil && goal.Arity == len(r.Goal.Args))
	})
	return &in
}
