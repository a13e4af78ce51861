package replay

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/term"
)

const maxIncidentCycles = 200_000

// incident is a part of a run, in the terms of a test.
type incident struct {
	*footing
	end      journal.Moment
	beats    []beat
	commands []config.TestCommand
	notes    map[string]bool
}

// beat is one recorded cycle.
type beat struct {
	at, late time.Duration // late is how long after its timer it came, if that is all that it had
	item     item
	outcomes []outcome
}

// item is one of a script.
type item struct {
	remove, add []term.Fact
	outcome     *outcome
	shutdown    bool
	pass        time.Duration
	expect      []config.TestCommand
}

func (i *item) isEmpty() bool {
	return len(i.remove)+len(i.add) == 0 && i.outcome == nil && !i.shutdown
}

// AsTest writes the cycles after from, up to to, as an entry for `tests:` that
// the recorded agent passes. The notes say where it is not true to the record.
func AsTest(run *journal.Run, from, to uint64) (entry string, notes []string, err error) {
	inc, err := gather(run, from, to)
	if err != nil {
		return "", nil, err
	}
	inc.makeWritable()
	// A test's timers are never late, and a node's always are, a little. Take the plainest timing that gives the same commands.
	var script []*item
	faithful := false
	for _, timing := range []timing{{grain: time.Millisecond}, {grain: 1}, {grain: 1, punctual: true}} {
		r := newRehearsal(inc, timing)
		if err := r.play(); err != nil {
			return "", nil, err
		}
		if faithful = slices.EqualFunc(r.commands, inc.commands, sameTestCommand); faithful || script == nil {
			script = r.script
		}
		if faithful {
			break
		}
	}
	if !faithful {
		inc.notes["the test's commands are not all as recorded: it expects what a fresh agent does with these inputs"] = true
	}
	notes = slices.Sorted(maps.Keys(inc.notes))
	entry = inc.format(script, notes)
	return entry, notes, inc.verify(entry)
}

func sameTestCommand(a, b config.TestCommand) bool { return a.Op == b.Op && a.Action.Equal(b.Action) }

func gather(run *journal.Run, from, to uint64) (*incident, error) {
	var stretch []*journal.Segment
	for _, each := range stretches(run) {
		if each[0].Start.Cycle < to {
			stretch = each
		}
	}
	if stretch = slices.DeleteFunc(stretch, func(s *journal.Segment) bool { return s.Last.Cycle <= from }); from >= to || len(stretch) == 0 {
		return nil, errors.New("there is no cycle in that part of the journal")
	}
	footing, err := footingAt(stretch[0], max(from, stretch[0].Start.Cycle))
	if err != nil {
		return nil, err
	}
	inc := &incident{footing: footing, notes: map[string]bool{}}
	if first := stretch[0]; first.Opening == journal.Replaced && from < first.Start.Cycle {
		inc.notes[fmt.Sprintf("the test starts after the reload at %.2fs, as an earlier agent ran until then; --to picks that one", first.Start.At.Seconds())] = true
	}
	if !inc.fresh {
		inc.notes[fmt.Sprintf("the test starts afresh from the beliefs at %.2fs, without the intentions of that moment", inc.At.Seconds())] = true
		inc.beats = append(inc.beats, beat{at: inc.At, item: item{remove: inc.input.Remove, add: inc.input.Add}})
		for _, c := range inc.calls {
			inc.commands = append(inc.commands, config.TestCommand{Op: cycle.Start, Action: c.action})
		}
	}
	wake := plan.Never
	for entry, err := range cycles(stretch...) {
		switch {
		case err != nil:
			return nil, err
		case entry.Cycle > to || entry.Input.Halt:
			return inc, nil
		case len(inc.beats) == maxIncidentCycles:
			return nil, fmt.Errorf("a test may have at most %d cycles; choose a part with --from and --to", maxIncidentCycles)
		case entry.Cycle > inc.Cycle:
			inc.take(entry, wake)
		}
		wake = entry.Output.Wake
	}
	return inc, nil
}

func (inc *incident) inherit(legacy *cycle.Legacy) {
	for _, memory := range legacy.Memory {
		for _, args := range memory.Facts {
			inc.memories = append(inc.memories, term.NewFact(memory.Name, args...))
		}
	}
	if len(legacy.Debts)+len(legacy.Stopping) > 0 {
		inc.notes["the calls and the cleanup that the run before left are not in the test"] = true
	}
}

func (inc *incident) take(entry *journal.Entry, wake time.Duration) {
	in := entry.Input
	b := beat{at: in.At, item: item{remove: in.Remove, add: in.Add, shutdown: in.Shutdown || in.Reload}, outcomes: inc.calls.outcomes(entry)}
	if b.item.isEmpty() && len(b.outcomes) == 0 {
		b.late = max(0, in.At-wake)
	}
	if in.Legacy != nil {
		inc.inherit(in.Legacy)
	}
	if len(in.Requests) > 0 {
		inc.notes["goals from outside are left out, as a test has none"] = true
	}
	inc.beats, inc.end = append(inc.beats, b), entry.Moment
	for _, command := range entry.Output.Commands {
		inc.commands = append(inc.commands, config.TestCommand{Op: command.Op, Action: command.Action})
	}
}

// verify runs the entry as `bdinode test` would.
func (inc *incident) verify(entry string) error {
	agent, err := inc.agent.Vary(nil, "(the test)", "tests:\n"+entry)
	if err != nil {
		return fmt.Errorf("this part of the journal cannot be written as a test: %w", err)
	}
	if failure := scenario.Run(agent.Agent, agent.Tests[len(agent.Tests)-1], inc.policy(), nil); failure != nil {
		return fmt.Errorf("this part of the journal cannot be written as a test: item %d expects %s, but gives %s",
			failure.Item, failure.Expected, failure.Happened)
	}
	return nil
}

func (inc *incident) policy() plan.Policy {
	if inc.agent.Policy == "" {
		return inc.agent.Agent.Policy
	}
	return inc.agent.Policy
}
