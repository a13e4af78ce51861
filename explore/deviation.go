package explore

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/term"
)

// deviationKind is a way for the world to leave a test.
type deviationKind uint8

const (
	fails deviationKind = iota
	hangs
	shutsDown
	hasNoEffect // the next move's action succeeds, and its percepts do not come
	endsEarly   // a call succeeds at a point where the test does not have it so
	isLost
	isNotHeard // a percept of the next move does not come
	wobbles
	changes
	appears
	kinds
)

var kindNames = [kinds]string{
	"an action fails", "an action hangs", "shutdown", "an action has no effect", "an action ends early",
	"a percept is lost", "a percept does not come", "a number wobbles", "a percept changes", "a percept appears",
}

// ofPercept is the note of a move that adds or removes one percept. It is put into
// words only when the test is written, since shortening changes what came before it.
const ofPercept = "a percept deviates"

// deviation is one thing that the world might do.
type deviation struct {
	kind    deviationKind
	remote  bool // its values were put together, and are tried after all others
	undone  bool // the world takes it back at once
	old     term.Fact
	fact    term.Fact
	call    scenario.Call
	outcome *config.TestOutcome
}

func (d deviation) replacesMove() bool { return d.kind == hasNoEffect || d.kind == isNotHeard }

func (d deviation) canBeUndone() bool {
	return d.kind == isLost || d.kind == changes || d.kind == appears
}

// passes reports whether the world is afterwards as its test has it.
func (d deviation) passes() bool { return d.undone || d.kind == fails || d.kind == hangs }

// moves returns what the deviation plays ahead of the rest of the script. A hang is the lack of a move.
func (d deviation) moves(rest []move) []move {
	var m move
	switch d.kind {
	case fails:
		m = ending(*d.outcome)
		m.note = "it fails"
	case endsEarly:
		m = ending(*d.outcome)
		m.note = "it ends early"
	case shutsDown:
		m = move{shutdown: true, note: "the node is shut down"}
	case hasNoEffect:
		m = rest[0]
		m.add, m.remove, m.note = nil, nil, "it has no effect"
	case isNotHeard:
		m = rest[0]
		m.add, m.note = slices.DeleteFunc(slices.Clone(m.add), d.fact.Equal), d.fact.String()+" does not come"
	case isLost:
		m = move{remove: []term.Fact{d.old}, note: ofPercept}
	case changes, appears:
		m = move{add: []term.Fact{d.fact}, note: ofPercept}
	case wobbles:
		const swings = 6 // one more than the drops that make thrashing
		moves := slices.Repeat([]move{{add: []term.Fact{d.old}}, {add: []term.Fact{d.fact}}}, swings)
		moves[1].note = "it wobbles"
		return moves
	default:
		return nil
	}
	return []move{m}
}

func (d deviation) undoing() move {
	if d.kind == appears {
		return move{remove: []term.Fact{d.fact}, note: ofPercept}
	}
	return move{add: []term.Fact{d.old}, note: ofPercept}
}

// deviations lists what the world might do now in place of the rest of a script.
func (w *world) deviations(player *scenario.Player, rest []move) []deviation {
	all := append(w.ofCalls(player.Calls()), deviation{kind: shutsDown})
	if len(rest) > 0 {
		if rest[0].showsEffects() {
			all = append(all, deviation{kind: hasNoEffect})
		}
		for _, fact := range sample(w.random, rest[0].add, mostFacts) {
			all = append(all, deviation{kind: isNotHeard, fact: fact})
		}
	}
	for _, p := range w.percepts {
		all = w.appendOfPercept(all, p, player.Core().Facts(p.Relation))
	}
	return all
}

// inTurn puts deviations in the order in which to try them: one of each kind in turn, and the remote ones last.
func (w *world) inTurn(all []deviation) []deviation {
	shuffle(w.random, all)
	type placed struct{ turn, index int }
	var turns [kinds]int
	order := make([]placed, len(all))
	for i, d := range all {
		if order[i] = (placed{len(all), i}); !d.remote {
			order[i].turn = turns[d.kind]
			turns[d.kind]++
		}
	}
	slices.SortStableFunc(order, func(a, b placed) int { return cmp.Compare(a.turn, b.turn) })
	sorted := make([]deviation, len(all))
	for i, each := range order {
		sorted[i] = all[each.index]
	}
	return sorted
}

func (w *world) ofCalls(calls []scenario.Call) (all []deviation) {
	for i, call := range calls[:min(len(calls), mostFacts)] {
		if slices.ContainsFunc(calls[:i], func(older scenario.Call) bool { return older.Action.Equal(call.Action) }) {
			continue // a test can end only the oldest of equal calls
		}
		all = append(all, deviation{kind: hangs, call: call})
		for _, reason := range w.reasons {
			all = append(all, deviation{kind: fails, outcome: &config.TestOutcome{Status: cycle.Failed, Action: call.Action, Reason: reason}})
		}
		for _, values := range w.results[call.Action.Name] {
			all = append(all, deviation{kind: endsEarly, outcome: &config.TestOutcome{Status: cycle.Succeeded, Action: call.Action, Values: values}})
		}
	}
	return all
}

func (w *world) appendOfPercept(all []deviation, p *percept, believed []term.Fact) []deviation {
	var near []term.Fact
	for _, old := range sample(w.random, believed, mostFacts) {
		all = append(all, deviation{kind: isLost, old: old})
		for column := p.Keys; column < p.Arity; column++ {
			for _, value := range p.columns[column].alternatives(old.Args[column]) {
				near = append(near, with(old, column, value))
				all = append(all, deviation{kind: changes, old: old, fact: near[len(near)-1]})
			}
			for _, pair := range p.columns[column].wobbles(old.Args[column]) {
				all = append(all, deviation{kind: wobbles, old: with(old, column, pair[0]), fact: with(old, column, pair[1])})
			}
		}
	}
	for i, fact := range p.candidates {
		d := deviation{kind: appears, fact: fact, remote: i >= p.tested}
		if j := slices.IndexFunc(believed, func(old term.Fact) bool { return sameKey(p.Relation, old, fact) }); j >= 0 {
			d.kind, d.old = changes, believed[j]
		}
		if d.kind == appears || !d.old.Equal(fact) && !slices.ContainsFunc(near, fact.Equal) {
			all = append(all, d)
		}
	}
	return all
}

func with(fact term.Fact, column int, value term.Value) term.Fact {
	fact.Args = slices.Clone(fact.Args)
	fact.Args[column] = value
	return fact
}

func sameKey(r *plan.Relation, a, b term.Fact) bool {
	return a.Name == b.Name && slices.EqualFunc(a.Args[:r.Keys], b.Args[:r.Keys], term.Equal)
}
