package explore

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// move is what the world does in one item of a test.
type move struct {
	add, remove []term.Fact
	outcomes    []config.TestOutcome
	shutdown    bool
	pass        time.Duration
	note        string // set if this is a deviation
}

func moveOf(item *config.TestItem) move {
	return move{add: item.Add, remove: item.Remove, outcomes: item.Outcomes, shutdown: item.Shutdown, pass: item.Pass}
}

func (m move) item() *config.TestItem {
	return &config.TestItem{Add: m.add, Remove: m.remove, Outcomes: m.outcomes, Shutdown: m.shutdown, Pass: m.pass}
}

func ending(outcome config.TestOutcome) move { return move{outcomes: []config.TestOutcome{outcome}} }

// inputs counts what the move tells the agent.
func (m move) inputs() int {
	count := len(m.add) + len(m.remove) + len(m.outcomes)
	if m.shutdown {
		count++
	}
	return count
}

// showsEffects reports whether the move has percepts beside a success, which are taken to be that action's effects.
func (m move) showsEffects() bool {
	return len(m.add)+len(m.remove) > 0 && slices.ContainsFunc(m.outcomes, func(o config.TestOutcome) bool { return o.Status == cycle.Succeeded })
}

// setup is all of a test but its script.
type setup struct {
	facts                []term.Fact
	expire, confirmStops bool
}

func (s setup) test() *config.Test {
	return &config.Test{Facts: s.facts, Expire: s.expire, ConfirmStops: s.confirmStops}
}

// script is a test that expects nothing.
type script struct {
	setup
	moves []move
}

// shorter reports whether s has fewer items than other, or as many with less in them.
func (s script) shorter(other script) bool {
	if len(s.moves) != len(other.moves) {
		return len(s.moves) < len(other.moves)
	}
	return s.size() < other.size()
}

func (s script) size() int {
	size := len(s.facts)
	for _, m := range s.moves {
		size += m.inputs()
	}
	return size
}

func without[T any](items []T, from, to int) []T { return slices.Concat(items[:from], items[to:]) }

// matches reports whether a fact fits a pattern, in which the zero Value stands for anything.
func matches(pattern, fact term.Fact) bool {
	return pattern.Name == fact.Name &&
		slices.EqualFunc(pattern.Args, fact.Args, func(want, got term.Value) bool { return want.IsZero() || term.Equal(want, got) })
}
