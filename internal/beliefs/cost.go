package beliefs

import (
	"iter"

	"github.com/bdinode/bdinode/internal/plan"
)

// Cost is the work done for the conditions on one line: to answer them, and to watch them.
type Cost struct {
	Visits  uint64 // facts and values tried
	Matches uint64 // partial matches kept
}

func (s *Store) costOf(cond *plan.Cond) *Cost {
	for cond.Pos.Line == 0 && len(cond.Parts) > 0 {
		cond = cond.Parts[0]
	}
	line := plan.Pos{File: cond.Pos.File, Line: cond.Pos.Line}
	if s.costs[line] == nil {
		s.costs[line] = &Cost{}
	}
	return s.costs[line]
}

// Costs yields each line that has cost anything, in no order.
func (s *Store) Costs() iter.Seq2[plan.Pos, Cost] {
	return func(yield func(plan.Pos, Cost) bool) {
		for line, cost := range s.costs {
			if line.Line > 0 && *cost != (Cost{}) && !yield(line, *cost) {
				return
			}
		}
	}
}
