package explore

import (
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// studied is one of the agent's tests, made ready to deviate from.
type studied struct {
	script
	goals map[string]bool // that the agent wants in it
}

// point is a place in a test, before one of its moves or at its end.
type point struct {
	test       *studied
	index      int
	deviations []deviation
	tried      int
}

// study plays a test as it stands, notes what its author evidently meant, and returns its points.
func (x *explorer) study(test *config.Test) (points []*point) {
	const mostPoints = 200
	s := &studied{script: x.spellOut(test), goals: map[string]bool{}}
	indexes := make([]int, len(s.moves)+1)
	for i := range indexes {
		indexes[i] = i
	}
	x.coverage.Points += len(indexes)
	chosen := sample(x.random, indexes, mostPoints)

	t := x.newTrial(s.setup)
	for _, i := range indexes {
		if t.over {
			break
		}
		if slices.Contains(chosen, i) {
			points = append(points, &point{test: s, index: i, deviations: x.world.inTurn(x.world.deviations(t.player, s.moves[i:]))})
		}
		if i < len(s.moves) {
			t.play(s.moves[i])
		}
		x.noteIntended(t, s)
	}
	tested := len(t.moves)
	t.carryOn(nil)
	t.lookForStalls(func(each stall) bool {
		x.intended[each.symptom] = true
		return false
	})
	for _, seen := range t.sightings {
		if len(seen.moves) > tested && !test.IgnoreNever {
			x.keep(seen)
		}
	}
	return points
}

// noteIntended takes it that where a test lets the agent wait or thrash, its author knows of that.
func (x *explorer) noteIntended(t *trial, s *studied) {
	state := t.player.Core().Inspect()
	for _, intention := range state.Intentions {
		s.goals[intention.Goal.String()] = true
	}
	for _, waiting := range state.Waiting {
		s.goals[waiting.Goal.String()] = true
	}
	for _, each := range stallsIn(state) {
		if each.kind == waitsForEver || each.kind == hasNoPlan {
			x.intended[each.symptom] = true
		}
	}
	for _, seen := range t.sightings {
		if seen.kind == thrashes {
			x.intended[seen.symptom] = true
		}
	}
}

// spellOut returns the test's moves, as far as they can be played under this policy.
//
// Time that passes is cut wherever the agent acts, as the world can deviate
// there too. An expiry becomes a removal, and nothing else expires: percepts
// would go on coming while a run takes longer than its test.
func (x *explorer) spellOut(test *config.Test) script {
	t := x.newTrial(setup{test.Facts, test.Expire, test.ConfirmStops})
	spelt := script{setup: setup{test.Facts, false, test.ConfirmStops}}
	for _, item := range test.Script {
		first := moveOf(item)
		if first.pass = 0; !t.play(first) {
			break
		}
		if first.inputs() > 0 || len(spelt.moves) == 0 {
			spelt.moves = append(spelt.moves, first)
		}
		spelt.moves = append(spelt.moves, t.passInPieces(item)...)
	}
	for _, seen := range t.sightings {
		if seen.kind != thrashes && !test.IgnoreNever {
			x.keep(seen)
		}
	}
	return spelt
}

func (t *trial) passInPieces(item *config.TestItem) (pieces []move) {
	const mostTimers = 32
	var piece move
	for left, timers := item.Pass, 0; left > 0; timers++ {
		step := left
		if now, wake := t.player.Clock(); timers < mostTimers {
			step = min(left, wake-now)
		}
		heard := t.expiring()
		if !t.play(move{pass: step}) {
			break
		}
		left, piece.pass = left-step, piece.pass+step
		kept := t.expiring()
		expired := slices.DeleteFunc(heard, func(fact term.Fact) bool { return slices.ContainsFunc(kept, fact.Equal) })
		if left == 0 || len(expired)+len(t.player.Commands()) > 0 {
			pieces, piece = append(pieces, piece), move{}
		}
		if len(expired) > 0 {
			pieces = append(pieces, move{remove: expired})
		}
	}
	return pieces
}

func (t *trial) expiring() []term.Fact {
	return t.believed(func(r *plan.Relation) bool { return r.Expires != plan.Never })
}
