package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Past these numbers, a sample is drawn.
const (
	mostFacts      = 24  // of one percept, at one point
	mostValues     = 12  // of one argument
	mostCandidates = 200 // facts of one percept that may appear
)

// world is what can be learnt about an agent's world from its files.
type world struct {
	random    *rand.Rand
	percepts  []*percept
	reasons   []string
	results   map[string][][]term.Value // by action, those of the tests first
	successes map[string][]move         // by call, one for each set of effects that the tests show
}

// percept is a relation with what the world might say in it.
type percept struct {
	*plan.Relation
	columns    []*domain
	candidates []term.Fact
	tested     int // how many of the candidates, from the first, stand in a test
}

func newWorld(agent *plan.Agent, tests []*config.Test, random *rand.Rand) *world {
	w := &world{random: random, reasons: []string{""}, results: map[string][][]term.Value{}, successes: map[string][]move{}}
	found := surveyAgent(agent)
	heard := slices.Clone(agent.Facts)
	for _, test := range tests {
		heard = append(heard, test.Facts...)
		for _, item := range test.Script {
			heard = append(heard, item.Add...)
			w.learnOutcomes(moveOf(item))
		}
	}
	found.addFacts(heard)
	found.addResults(w.results)
	for _, reason := range found.reasons {
		w.learnReason(reason)
	}
	w.reasons = w.reasons[:min(len(w.reasons), mostValues)]
	for _, r := range agent.Relations {
		if r.Kind == plan.Percept {
			w.percepts = append(w.percepts, w.newPercept(r, found.domains(r, r.Arity, random), heard))
		}
	}
	for _, action := range agent.Actions {
		tested := sample(random, w.results[action.Name], mostValues)
		w.results[action.Name] = union(tested, combine(random, found.domains(resultsOf{action}, len(action.Returns), random), mostValues))
	}
	return w
}

func (w *world) learnReason(reason string) {
	if !slices.Contains(w.reasons, reason) {
		w.reasons = append(w.reasons, reason)
	}
}

func (w *world) learnOutcomes(m move) {
	for _, outcome := range m.outcomes {
		if w.learnReason(outcome.Reason); outcome.Status != cycle.Succeeded {
			continue
		}
		if len(outcome.Values) > 0 {
			w.results[outcome.Action.Name] = append(w.results[outcome.Action.Name], outcome.Values)
		}
		call := outcome.Action.String()
		sameEffects := func(other move) bool {
			return slices.EqualFunc(m.add, other.add, term.Fact.Equal) && slices.EqualFunc(m.remove, other.remove, matches)
		}
		if shown := w.successes[call]; len(shown) < 2 && !slices.ContainsFunc(shown, sameEffects) {
			w.successes[call] = append(shown, move{add: m.add, remove: m.remove, outcomes: []config.TestOutcome{outcome}})
		}
	}
}

// success returns the move in which a call succeeds. It has the call's effects if the tests agree on them.
func (w *world) success(action term.Fact) (m move, known bool) {
	if shown := w.successes[action.String()]; len(shown) == 1 {
		return shown[0], true
	}
	return ending(config.TestOutcome{Status: cycle.Succeeded, Action: action, Values: w.results[action.Name][0]}), false
}

func (w *world) newPercept(r *plan.Relation, columns []*domain, heard []term.Fact) *percept {
	var rows [][]term.Value
	for _, fact := range heard {
		if fact.Name == r.Name {
			rows = append(rows, fact.Args)
		}
	}
	rows = union(sample(w.random, rows, mostFacts), nil)
	p := &percept{Relation: r, columns: columns, tested: len(rows)}
	for _, args := range union(rows, combine(w.random, columns, mostCandidates)) {
		p.candidates = append(p.candidates, term.NewFact(r.Name, args...))
	}
	if len(p.candidates) <= mostValues {
		p.tested = len(p.candidates)
	}
	return p
}

// combine returns every row with a value from each domain, or if there are too many, most that are drawn at random.
func combine(random *rand.Rand, columns []*domain, most int) [][]term.Value {
	rows := [][]term.Value{nil}
	for _, column := range columns {
		var longer [][]term.Value
		for _, row := range rows {
			for _, value := range column.values {
				longer = append(longer, append(slices.Clip(row), value))
			}
		}
		rows = sample(random, longer, most)
	}
	return rows
}

// union returns the distinct rows, in order.
func union(first, second [][]term.Value) (rows [][]term.Value) {
	for _, row := range slices.Concat(first, second) {
		if !slices.ContainsFunc(rows, func(other []term.Value) bool { return slices.EqualFunc(row, other, term.Equal) }) {
			rows = append(rows, row)
		}
	}
	return rows
}
