// Package scenario runs the tests of an agent's files, on virtual time.
package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// Limits on one item, so that an agent that spins fails its test and does not hang it.
const (
	maxCycles   = 1_000_000
	maxRunaways = 20 // cycles that the core cut short, each after a million steps
)

// Policies returns those that the test runs under: its own, or else otherwise.
func Policies(test *config.Test, otherwise plan.Policy) []plan.Policy {
	if len(test.Policies) == 0 {
		return []plan.Policy{otherwise}
	}
	return test.Policies
}

// Run plays the test to a fresh agent, up to the first item that fails, and
// returns nil if none does. If trace is not nil, it gets each line of the story.
func Run(agent *plan.Agent, test *config.Test, policy plan.Policy, trace func(line string)) *Failure {
	r := &run{
		core:  bdi.New(agent, bdi.Options{Policy: policy, Facts: test.Facts, NoExpiry: !test.Expire}),
		test:  test,
		story: story{trace: trace},
	}
	for i, item := range test.Script {
		r.story.add(entry{item: item, number: i + 1})
		if failure := r.play(item); failure != nil {
			failure.Item, failure.Story = i+1, r.story.lines()
			return failure
		}
	}
	return nil
}

type run struct {
	core  *bdi.Core
	test  *config.Test
	story story
	calls calls

	now, wake   time.Duration
	unconfirmed []cycle.Outcome
	tally
}

// tally is what the current item has done so far.
type tally struct {
	commands         []config.TestCommand
	holds            bool
	cycles, runaways int
}

func (r *run) play(item *config.TestItem) *Failure {
	r.tally = tally{}
	first := &cycle.Input{At: r.now, Remove: item.Remove, Add: item.Add, Shutdown: item.Shutdown}
	for _, outcome := range item.Outcomes {
		id, found := r.calls.endOldest(outcome.Action)
		if !found {
			return &Failure{Pos: outcome.Pos, Expected: outcome.Action.String() + " to be running or stopping", Happened: r.calls.String()}
		}
		first.Outcomes = append(first.Outcomes, cycle.Outcome{ID: id, Status: outcome.Status, Values: outcome.Values, Reason: outcome.Reason})
	}
	if err := r.cycleThrough(item, first); err != nil {
		return &Failure{Pos: item.Pos, Expected: "the item to run to its end", Happened: err.Error()}
	}
	if item.HasExpect && !slices.EqualFunc(item.Expect, r.commands, sameCommand) {
		return &Failure{Pos: item.ExpectPos, Expected: formatCommands(item.Expect), Happened: formatCommands(r.commands)}
	}
	if item.Holds != nil && !r.holds {
		return &Failure{Pos: item.HoldsPos, Expected: item.Holds.Cond.Format(nil) + " to hold", Happened: r.explain(item.Holds)}
	}
	return nil
}

// cycleThrough runs the item's first cycle, those that confirm cancels, and those of the time that passes.
func (r *run) cycleThrough(item *config.TestItem, input *cycle.Input) error {
	end := r.now + item.Pass
	if end > calc.MaxDuration {
		return errors.New("a test may last at most 100 years")
	}
	for {
		if item.Holds != nil {
			input.Ask = []cycle.Question{{Query: item.Holds}}
		}
		if err := r.cycle(input); err != nil {
			return err
		}
		switch {
		case len(r.unconfirmed) > 0:
			input, r.unconfirmed = &cycle.Input{At: r.now, Outcomes: r.unconfirmed}, nil
		case r.wake <= end:
			input = &cycle.Input{At: max(r.wake, r.now)}
		default:
			r.now = end
			return nil
		}
	}
}

func (r *run) cycle(input *cycle.Input) error {
	output, err := r.core.Step(input)
	if err != nil {
		return err
	}
	r.now, r.wake = input.At, output.Wake
	r.holds = len(output.Answers) > 0 && output.Answers[0].Found
	for _, event := range output.Events {
		r.story.add(entry{event: event})
	}
	r.calls.follow(output)
	for _, command := range output.Commands {
		r.commands = append(r.commands, config.TestCommand{Op: command.Op, Action: command.Action})
		if command.Op == cycle.Cancel && r.test.ConfirmStops {
			r.calls.end(command.ID)
			r.unconfirmed = append(r.unconfirmed, cycle.Outcome{ID: command.ID, Status: cycle.Stopped})
		}
	}
	if output.Fatal != nil {
		return output.Fatal
	}
	return r.count(output)
}

func (t *tally) count(output *cycle.Output) error {
	t.cycles++
	if output.Exhausted {
		t.runaways++
	}
	switch {
	case t.runaways > maxRunaways:
		return fmt.Errorf("the agent spins: %d cycles were cut short at their limit", t.runaways)
	case t.cycles > maxCycles:
		return fmt.Errorf("an item may take at most %d cycles; let less time pass in one", maxCycles)
	}
	return nil
}

func sameCommand(a, b config.TestCommand) bool { return a.Op == b.Op && a.Action.Equal(b.Action) }

func formatCommands(commands []config.TestCommand) string {
	if len(commands) == 0 {
		return "no commands"
	}
	return formatSome(commands)
}

// formatSome joins the items with commas, up to as many as anyone would read.
func formatSome[T fmt.Stringer](items []T) string {
	const most = 50
	var texts []string
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, item.String())
	}
	if len(items) > most {
		texts = append(texts, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(texts, ", ")
}
