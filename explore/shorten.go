package explore

import (
	"iter"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// shorteningBudget is what one sighting may cost to shorten, besides the budget of the search.
const shorteningBudget = 10_000

// shorten cuts a sighting down until no single cut leaves a script that still shows it.
func (x *explorer) shorten(seen sighting) sighting {
	limit := x.spent + shorteningBudget
	// Any wait looks stuck once the percept that would end it is cut. So such a
	// script keeps its deviations, and must end with the same beliefs.
	delicate := seen.kind.isStall() && seen.kind != hangsForEver
	original := x.replay(seen.script)
	for improved := true; improved; {
		improved = false
		for candidate := range x.cuts(seen.script, delicate) {
			if !x.within(limit) {
				return seen
			}
			t := x.replay(candidate)
			if again, ok := t.shows(seen.symptom); ok && (!delicate || t.endsLike(original)) {
				seen, improved = again, true
				break
			}
		}
	}
	return seen
}

func (x *explorer) replay(s script) *trial {
	t := x.newTrial(s.setup)
	t.playAll(s.moves)
	return t
}

func (t *trial) shows(wanted symptom) (sighting, bool) {
	if wanted.kind.isStall() {
		for _, s := range t.lastingStalls() {
			t.see(s.symptom, s.detail)
		}
	}
	i := slices.IndexFunc(t.sightings, func(seen sighting) bool { return seen.symptom == wanted })
	if i < 0 {
		return sighting{}, false
	}
	return t.sightings[i], true
}

func (t *trial) endsLike(other *trial) bool {
	stored := func(r *plan.Relation) bool { return r.Kind == plan.Percept || r.Kind == plan.Memory }
	return slices.EqualFunc(t.believed(stored), other.believed(stored), term.Fact.Equal)
}

// cuts yields the scripts that are one cut simpler, the deepest cuts first. The last move, where the symptom shows, always stays.
func (x *explorer) cuts(s script, delicate bool) iter.Seq[script] {
	return func(yield func(script) bool) {
		for moves := range fewerMoves(s.moves, delicate) {
			if !yield(script{s.setup, moves}) {
				return
			}
		}
		for i := 1; i < len(s.moves); i++ {
			if m, ok := x.merge(s.moves[i-1], s.moves[i], delicate); ok && !yield(script{s.setup, slices.Concat(s.moves[:i-1], []move{m}, s.moves[i+1:])}) {
				return
			}
		}
		for i, m := range s.moves {
			for _, lighter := range lighterMoves(m) {
				if !yield(script{s.setup, slices.Concat(s.moves[:i], []move{lighter}, s.moves[i+1:])}) {
					return
				}
			}
		}
		for _, plainer := range plainerSetups(s.setup) {
			if !yield(script{plainer, s.moves}) {
				return
			}
		}
	}
}

func fewerMoves(moves []move, keepDeviations bool) iter.Seq[[]move] {
	return func(yield func([]move) bool) {
		const few = 8 // below this every length is tried, since moves often go only in pairs
		for length := len(moves) - 1; length > 0; length -= max(1, (length-few)/2) {
			for from := 0; from+length < len(moves); from += max(1, length-few) {
				deviates := slices.ContainsFunc(moves[from:from+length], func(m move) bool { return m.note != "" })
				if (!keepDeviations || !deviates) && !yield(without(moves, from, from+length)) {
					return
				}
			}
		}
	}
}

// merge makes one move of two: time passes after the first, or the second's percepts come with it and its outcomes not at all.
func (x *explorer) merge(first, second move, onlyTime bool) (move, bool) {
	switch {
	case second.inputs() == 0 && second.note == "":
		first.pass += second.pass
		return first, true
	case onlyTime || first.pass > 0 || second.note != "" && len(second.add)+len(second.remove) == 0:
		return move{}, false
	}
	superseded := func(old term.Fact) bool {
		relation := x.relation(old.Name)
		return slices.ContainsFunc(second.remove, func(pattern term.Fact) bool { return matches(pattern, old) }) ||
			slices.ContainsFunc(second.add, func(fact term.Fact) bool { return sameKey(relation, old, fact) })
	}
	return move{
		add:      append(slices.DeleteFunc(slices.Clone(first.add), superseded), second.add...),
		remove:   slices.Concat(first.remove, second.remove),
		outcomes: first.outcomes, shutdown: first.shutdown || second.shutdown, pass: second.pass,
	}, true
}

func lighterMoves(m move) (lighter []move) {
	vary := func(change func(*move)) {
		lighter = append(lighter, m)
		change(&lighter[len(lighter)-1])
	}
	for i := range m.add {
		vary(func(m *move) { m.add = without(m.add, i, i+1) })
	}
	for i := range m.remove {
		vary(func(m *move) { m.remove = without(m.remove, i, i+1) })
	}
	for i := range m.outcomes {
		vary(func(m *move) { m.outcomes = without(m.outcomes, i, i+1) })
	}
	if m.shutdown {
		vary(func(m *move) { m.shutdown = false })
	}
	if m.note != "" && m.inputs() == 1 {
		return nil // its note would no longer be true
	}
	return lighter
}

func plainerSetups(s setup) (plainer []setup) {
	for i := range s.facts {
		plainer = append(plainer, setup{without(s.facts, i, i+1), s.expire, s.confirmStops})
	}
	if !s.expire {
		plainer = append(plainer, setup{s.facts, true, s.confirmStops})
	}
	if !s.confirmStops {
		plainer = append(plainer, setup{s.facts, s.expire, true})
	}
	return plainer
}
