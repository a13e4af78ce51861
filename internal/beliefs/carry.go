package beliefs

import (
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Matching returns the root's facts that Remove would take for the pattern.
func (s *Store) Matching(r *plan.Relation, pattern []term.Value) []term.Fact {
	var facts []term.Fact
	for _, f := range s.matching(s.relations[r.ID].root, pattern, nil) {
		facts = append(facts, term.Fact{Name: r.Name, Args: f.args})
	}
	return facts
}

// Expiry returns when a percept expires unless it is heard again, or plan.Never.
func (s *Store) Expiry(r *plan.Relation, args []term.Value) time.Duration {
	if f := s.relations[r.ID].root.find(args[:r.Keys]); f != nil && f.lifetime != nil && f.lifetime.place != 0 {
		return f.lifetime.due
	}
	return plan.Never
}

// Assumptions returns what a scope's own plan has assumed, by relation and then in standard order.
func (s *Store) Assumptions(scope *Scope) []term.Fact {
	if scope == nil {
		return nil
	}
	var facts []term.Fact
	for _, t := range scope.tables {
		if t.relation.Kind == plan.Assumption {
			for _, f := range t.sorted() {
				facts = append(facts, term.Fact{Name: t.relation.Name, Args: f.args})
			}
		}
	}
	return facts
}
