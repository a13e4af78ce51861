package guarantee_test

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/term"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

// shrink leaves out moves, percepts and lines of the agent for as long as the case still fails.
func shrink(c generate.Case, fails func(generate.Case) bool) generate.Case {
	for smaller := true; smaller; {
		smaller = false
		try := func(candidate generate.Case) {
			if fails(candidate) {
				c, smaller = candidate, true
			}
		}
		for i := len(c.Moves) - 1; i > 0; i-- {
			try(generate.Case{Agent: c.Agent, Policy: c.Policy, Moves: without(c.Moves, i, i+1)})
		}
		for i := 0; i < strings.Count(c.Agent, "\n"); i++ {
			try(generate.Case{Agent: withoutLine(c.Agent, i), Policy: c.Policy, Moves: c.Moves})
		}
		for i := range c.Moves {
			for _, field := range []func(*generate.Move) *[]term.Fact{
				func(m *generate.Move) *[]term.Fact { return &m.Add },
				func(m *generate.Move) *[]term.Fact { return &m.Remove },
			} {
				for k := len(*field(&c.Moves[i])) - 1; k >= 0; k-- {
					moves := slices.Clone(c.Moves)
					*field(&moves[i]) = without(*field(&moves[i]), k, k+1)
					try(generate.Case{Agent: c.Agent, Policy: c.Policy, Moves: moves})
				}
			}
		}
	}
	return c
}

func without[T any](list []T, from, to int) []T { return slices.Concat(list[:from], list[to:]) }

// withoutLine also leaves out the lines that are indented under it.
func withoutLine(text string, i int) string {
	lines := strings.SplitAfter(text, "\n")
	indent := func(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }
	end := i + 1
	for end < len(lines) && indent(lines[end]) > indent(lines[i]) {
		end++
	}
	return strings.Join(without(lines, i, end), "")
}
