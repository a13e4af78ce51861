// Package generate makes random agents, and random worlds for them to live in.
// Values come from a domain of three, so that reads and changes collide.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/plan"
)

// Case is an agent and what happens to it. It wants nothing in its first cycle.
type Case struct {
	Agent  string // YAML, in which any line can be left out with those indented under it
	Policy plan.Policy
	Moves  []Move
}

// Cases generates cases under the given policies.
func Cases(policies ...plan.Policy) *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		// rapid favours small numbers, which would starve most of the language, so it only draws the seed.
		g := &generator{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))}
		g.agent()
		return Case{Agent: g.text.String(), Policy: pick(g, policies...), Moves: g.moves()}
	})
}

// GoString keeps a case short in rapid's log.
func (c Case) GoString() string {
	return fmt.Sprintf("%d bytes of agent and %d moves under %s", len(c.Agent), len(c.Moves), c.Policy)
}

const domain = 3

type generator struct {
	*rand.Rand
	text      strings.Builder
	variables int
	fuss      int        // how much this agent makes of modifiers, cleanup and atomic actions
	habits    []string   // the kinds of step that this agent favours
	senses    []relation // the percepts that the agent reads and the world changes
	easy      int        // the chance that a choice is one that usually has an answer
	readable  []relation
	actions   []callable
	goals     []callable
	goal      int // being written; it calls only later ones
}

type relation struct {
	name  string
	arity int
}

type callable struct {
	relation
	returns, achieved bool
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, among ...T) T { return among[g.IntN(len(among))] }

func (g *generator) line(depth int, format string, args ...any) {
	fmt.Fprintf(&g.text, "%s%s\n", strings.Repeat("  ", depth), fmt.Sprintf(format, args...))
}

// maybe writes a key with one of its values, some of the time.
func (g *generator) maybe(percent, depth int, key string, values ...string) (written bool) {
	if written = g.chance(percent); written {
		g.line(depth, "%s: %s", key, pick(g, values...))
	}
	return written
}

func (g *generator) fresh() string {
	g.variables++
	return fmt.Sprintf("V%d", g.variables)
}

func (g *generator) duration() string { return pick(g, "500ms", "1s", "2s", "5s") }

func quoted(text string) string { return `"` + text + `"` }
