package explore

import (
	"math/rand/v2"
	"slices"
)

// stem is a run in which the agent met a deviation, to deviate from again.
type stem struct {
	script
	from, depth int // the first move after its latest deviation, and how many it has
}

// searchAlone tries one deviation to a run. The points take turns, each with
// its likeliest first, so that a small budget is spread over them all.
func (x *explorer) searchAlone(points []*point) {
	limit := x.Budget
	if x.Depth > 1 {
		limit -= x.Budget / 4
	}
	open := slices.Clone(points)
	shuffle(x.random, open)
	for ; len(open) > 0; open = slices.DeleteFunc(open, func(p *point) bool { return p.tried == len(p.deviations) }) {
		for _, p := range open {
			if !x.within(limit) {
				return
			}
			d := p.deviations[p.tried]
			p.tried++
			if x.tryAlone(p, d) && d.canBeUndone() {
				d.undone = true
				x.tryAlone(p, d)
			}
		}
	}
}

// tryAlone reports whether the agent reacted to the deviation.
func (x *explorer) tryAlone(p *point, d deviation) bool {
	t := x.newTrial(p.test.setup)
	t.playAll(p.test.moves[:p.index])
	reacted := t.deviate(d, p.test.moves[p.index:])
	t.lookForStalls(func(s stall) bool { return p.test.blames(t, d, s) })
	x.conclude(t, stem{from: p.index + 1, depth: 1}, reacted)
	return reacted
}

// searchCombined spends what is left on further deviations in runs that have had one, drawn at random.
func (x *explorer) searchCombined() {
	const mostRepeats = 200 // in a row, which show that little is left to try
	type draw struct{ stem, index, deviation int }
	drawn := map[draw]bool{}
	for repeats := 0; len(x.stems) > 0 && repeats < mostRepeats && x.within(x.Budget); {
		which := x.random.IntN(len(x.stems))
		s := x.stems[which]
		// Faults hide in the handling of faults, so early points come up more.
		span := len(s.moves) - s.from + 1
		index := s.from + min(x.random.IntN(span), x.random.IntN(span))
		t := x.newTrial(s.setup)
		t.playAll(s.moves[:index])
		deviations := x.world.deviations(t.player, s.moves[index:])
		choice := drawByKind(x.random, deviations)
		if repeats++; t.over || drawn[draw{which, index, choice}] {
			continue
		}
		drawn[draw{which, index, choice}], repeats = true, 0
		x.coverage.Combined++
		reacted := t.deviate(deviations[choice], s.moves[index:])
		t.lookForStalls(func(s stall) bool { return s.call != 0 && s.call == t.hung })
		x.conclude(t, stem{from: index + 1, depth: s.depth + 1}, reacted)
	}
}

// conclude keeps what a trial saw, and the trial itself if it is worth deviating from.
func (x *explorer) conclude(t *trial, s stem, reacted bool) {
	const mostStems = 20_000
	for _, seen := range t.sightings {
		x.keep(seen)
	}
	// A deviation that changed nothing yet may be what the next one needs.
	worthwhile := reacted || x.random.IntN(4) == 0
	if worthwhile && !t.over && s.depth < x.Depth && s.from <= len(t.moves) && len(x.stems) < mostStems {
		s.script = t.script
		x.stems = append(x.stems, s)
	}
}

// drawByKind gives each kind the same chance, so that the many values of a percept do not crowd out a failure.
func drawByKind(random *rand.Rand, deviations []deviation) int {
	var byKind [kinds][]int
	for i, d := range deviations {
		byKind[d.kind] = append(byKind[d.kind], i)
	}
	present := slices.DeleteFunc(byKind[:], func(indexes []int) bool { return len(indexes) == 0 })
	indexes := present[random.IntN(len(present))]
	return indexes[random.IntN(len(indexes))]
}

func shuffle[T any](random *rand.Rand, items []T) {
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
}

// sample returns the items, or most of them drawn at random if there are more.
func sample[T any](random *rand.Rand, items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	items = slices.Clone(items)
	shuffle(random, items)
	return items[:most]
}
