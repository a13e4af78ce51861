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

// Observer follows a test. Each part may be nil.
type Observer struct {
	Trace  func(line string) // gets each line of the story
	Tracer cycle.Tracer
	Cycle  func(core *bdi.Core, output *cycle.Output) // is called after each; it must not step the core
	Limit  func() error                               // is asked after each cycle; an error fails the item
}

// Run plays the test to a fresh agent, up to the first item that fails, and
// returns nil if none does. If trace is not nil, it gets each line of the story.
func Run(agent *plan.Agent, test *config.Test, policy plan.Policy, trace func(line string)) *Failure {
	return Observe(agent, test, policy, Observer{Trace: trace})
}

// Observe is Run with an observer.
func Observe(agent *plan.Agent, test *config.Test, policy plan.Policy, observer Observer) *Failure {
	p := NewPlayer(agent, test, policy, observer)
	for i, item := range test.Script {
		p.story.add(entry{item: item, number: i + 1})
		if failure := p.Play(item); failure != nil {
			failure.Item, failure.Story = i+1, p.story.lines()
			return failure
		}
	}
	return nil
}

// Player plays items to one agent, for a caller that makes up a script as it goes.
type Player struct {
	agent    *plan.Agent
	core     *bdi.Core
	test     *config.Test
	observer Observer
	story    story
	calls    calls

	now, wake   time.Duration
	unconfirmed []cycle.Outcome
	tally
}

// NewPlayer starts a fresh agent with the settings of a test. It does not look at the script.
func NewPlayer(agent *plan.Agent, test *config.Test, policy plan.Policy, observer Observer) *Player {
	options := bdi.Options{Policy: policy, Facts: test.Facts, NoExpiry: !test.Expire, Tracer: observer.Tracer}
	return &Player{
		agent: agent, core: bdi.New(agent, options), test: test,
		observer: observer, story: story{trace: observer.Trace}, wake: plan.Never,
	}
}

// Core returns the agent's core, to look at.
func (p *Player) Core() *bdi.Core { return p.core }

// Calls returns those that are running or stopping, oldest first.
func (p *Player) Calls() []Call { return slices.Clone(p.calls) }

// Clock returns the time, and when the next timer is due or else plan.Never.
func (p *Player) Clock() (now, wake time.Duration) { return p.now, p.wake }

// Commands returns those of the latest item.
func (p *Player) Commands() []config.TestCommand { return p.commands }

// tally is what the current item has done so far.
type tally struct {
	commands         []config.TestCommand
	holds            bool
	cycles, runaways int
}

// Play runs one item. After a failure, no other may be played.
func (p *Player) Play(item *config.TestItem) *Failure {
	p.tally = tally{}
	first := &cycle.Input{At: p.now, Remove: item.Remove, Add: item.Add, Shutdown: item.Shutdown}
	for _, outcome := range item.Outcomes {
		id, found := p.calls.endOldest(outcome.Action)
		if !found {
			return &Failure{Pos: outcome.Pos, Expected: outcome.Action.String() + " to be running or stopping", Happened: p.calls.String()}
		}
		first.Outcomes = append(first.Outcomes, cycle.Outcome{ID: id, Status: outcome.Status, Values: outcome.Values, Reason: outcome.Reason})
	}
	err := p.cycleThrough(item, first)
	if breach, ok := errors.AsType[Breach](err); ok {
		return &Failure{Pos: breach.Pos, Expected: "never " + breach.Text, Happened: breach.Error(), Breach: &breach}
	}
	if err != nil {
		return &Failure{Pos: item.Pos, Expected: "the item to run to its end", Happened: err.Error()}
	}
	if item.HasExpect && !slices.EqualFunc(item.Expect, p.commands, sameCommand) {
		return &Failure{Pos: item.ExpectPos, Expected: formatCommands(item.Expect), Happened: formatCommands(p.commands)}
	}
	if item.Holds != nil && !p.holds {
		return &Failure{Pos: item.HoldsPos, Expected: item.Holds.Cond.Format(nil) + " to hold", Happened: p.explain(item.Holds)}
	}
	return nil
}

// cycleThrough runs the item's first cycle, those that confirm cancels, and those of the time that passes.
func (p *Player) cycleThrough(item *config.TestItem, input *cycle.Input) error {
	end := p.now + item.Pass
	if end > calc.MaxDuration {
		return errors.New("a test may last at most 100 years")
	}
	for {
		if item.Holds != nil {
			input.Ask = []cycle.Question{{Query: item.Holds}}
		}
		if err := p.cycle(input); err != nil {
			return err
		}
		switch {
		case len(p.unconfirmed) > 0:
			input, p.unconfirmed = &cycle.Input{At: p.now, Outcomes: p.unconfirmed}, nil
		case p.wake <= end:
			input = &cycle.Input{At: max(p.wake, p.now)}
		default:
			p.now = end
			return nil
		}
	}
}

func (p *Player) cycle(input *cycle.Input) error {
	output, err := p.core.Step(input)
	if err != nil {
		return err
	}
	p.now, p.wake = input.At, output.Wake
	p.holds = len(output.Answers) > 0 && output.Answers[0].Found
	for _, event := range output.Events {
		p.story.add(entry{event: event})
	}
	p.calls.follow(output)
	for _, command := range output.Commands {
		p.commands = append(p.commands, config.TestCommand{Op: command.Op, Action: command.Action})
		if command.Op == cycle.Cancel && p.test.ConfirmStops {
			p.calls.end(command.ID)
			p.unconfirmed = append(p.unconfirmed, cycle.Outcome{ID: command.ID, Status: cycle.Stopped})
		}
	}
	if p.observer.Cycle != nil {
		p.observer.Cycle(p.core, output)
	}
	if output.Fatal != nil {
		return output.Fatal
	}
	if !p.test.IgnoreNever {
		if breaches := p.Breaches(); len(breaches) > 0 {
			return breaches[0]
		}
	}
	if p.observer.Limit != nil {
		if err := p.observer.Limit(); err != nil {
			return err
		}
	}
	return p.count(output)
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
