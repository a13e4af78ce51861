package beliefs

import (
	"fmt"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// The limits on one search or one Settle, set so that passing one takes under
// two seconds and 256 MB. Each grows with the stored facts, so that loading a
// large world is never refused for its size alone.
const (
	MaxVisits      = 10_000_000
	VisitsPerFact  = 50
	MaxMatches     = 250_000 // that one condition adds
	MatchesPerFact = 8
)

// MaxFacts is the most that one stored relation may hold.
const MaxFacts = 2_000_000

// tally counts the matches that one query has added in the current budget.
type tally struct {
	budget  uint64
	matches int
	cost    *Cost // of its line, since the start
}

// budget starts the count of work for one search or Settle.
func (e *evaluator) budget(stored int) {
	e.budgets++
	e.maxVisits, e.maxMatches = MaxVisits+VisitsPerFact*stored, MaxMatches+MatchesPerFact*stored
	e.visitLimit = e.visits + uint64(e.maxVisits)
}

// visit counts one fact or item tried, and reports whether work may go on.
func (e *evaluator) visit(at *op) bool {
	if at.tally != nil {
		at.tally.cost.Visits++
	}
	if e.visits++; e.visits > e.visitLimit {
		e.runAway(at.pos, e.maxVisits, "facts and values visited")
	}
	return e.overflow == nil
}

// keep counts one match that takes memory.
func (e *evaluator) keep(at *op) {
	t := at.tally
	if t == nil { // a Formula is shared, and has its evaluator to itself
		t = &e.ownTally
	} else {
		t.cost.Matches++
	}
	if t.budget != e.budgets {
		t.budget, t.matches = e.budgets, 0
	}
	if t.matches++; t.matches > e.maxMatches {
		e.runAway(at.pos, e.maxMatches, "matches")
	}
}

func (e *evaluator) runAway(at plan.Pos, limit int, what string) {
	if e.overflow == nil {
		e.exceed(at, fmt.Errorf("working this out passed the limit of %d %s; is there a rule that never stops deriving, or a join of everything with everything?", limit, what))
	}
}

func (e *evaluator) exceed(at plan.Pos, err error) {
	if e.overflow == nil {
		e.overflow = &Fault{Pos: at, Err: err}
	}
}

// built counts a value that an expression has made as work, or growing one would be free.
// It returns the zero Value if that is too large.
func (e *evaluator) built(v term.Value, at plan.Pos) term.Value {
	words, err := calc.Weigh(v)
	if e.visits += uint64(words); e.visits > e.visitLimit {
		e.runAway(at, e.maxVisits, "facts and values visited")
	}
	if err != nil {
		e.fault(at, err)
		return term.Value{}
	}
	return v
}

// Effort returns the work so far as the limits count it, and how much of it one cycle may take.
func (s *Store) Effort() (done, perCycle uint64) {
	const searches = 2
	return s.visits + s.tokenWork, searches * uint64(MaxVisits+VisitsPerFact*s.stored)
}
