package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// rule is a compiled plan.Rule.
type rule struct {
	*plan.Rule
	head     *relation
	query    *Query
	triggers map[*relation]*trigger // if it is direct
	answers  *table                 // if it has `for` or `until`
	until    *Query                 // its inputs follow the head among the outputs of query
}

func (s *Store) compileRule(declared *plan.Rule, level int) *rule {
	r := &rule{Rule: declared, head: s.relations[declared.Head.Relation.ID]}
	outputs := slices.Clone(declared.Head.Args)
	if declared.Until != nil {
		r.until = compile(s, Spec{Cond: declared.Until}, level, nil)
		for _, input := range r.until.inputs {
			outputs = append(outputs, &plan.Expr{Op: plan.Var, Pos: declared.Pos, Slot: input.frame})
		}
	}
	head := r.head
	if level == s.planLevel() {
		head = nil // a plan's rule is no part of the root's recursion
	}
	r.query = compile(s, Spec{Cond: declared.When, Outputs: outputs, Eager: true}, level, head)
	return r
}

func (s *Store) openRule(r *rule, scope *Scope, frame []term.Value) *view {
	v := s.newView(scope, r.query.level)
	v.into = scope.table(r.head)
	if r.For > 0 || r.Until != nil {
		r.answers = privateTable(r.query)
		r.answers.steady, v.into = r, r.answers
	}
	s.budget(s.stored)
	s.cause = noCause
	s.openGuard(v, r.query.Guard(scope, frame, term.Value{}))
	return v
}

// privateTable returns a table for the distinct outputs of a query, which no scan reads.
func privateTable(q *Query) *table {
	arity := len(q.outputs)
	return &table{relation: &relation{Relation: &plan.Relation{Arity: arity, Keys: arity}}, level: q.level}
}

// derive counts one more derivation of the fact made of those slots.
func (s *Store) derive(t *table, env []term.Value, slots []int, restsOn uint64) *fact {
	mark := s.pushSlots(env, slots)
	f := s.deriveFact(t, s.stack[mark:], restsOn)
	s.pop(mark)
	return f
}

func (s *Store) deriveFact(t *table, args []term.Value, restsOn uint64) *fact {
	f := t.find(args)
	if f == nil {
		f = s.enter(t, slices.Clone(args))
	}
	f.derivations++
	switch {
	case !f.alive:
		s.review(f)
	case restsOn < f.born:
		f.founded++
	}
	return f
}

func (s *Store) underive(f *fact, restsOn uint64) {
	f.derivations--
	if f.alive && restsOn < f.born {
		if f.founded--; f.founded == 0 {
			s.review(f)
		}
	}
}

// review queues a derived fact that may have to come or go.
func (s *Store) review(f *fact) {
	f.cause = s.cause
	if f.pending == 0 {
		f.pending = 1
		l := s.work(f.table.level)
		l.derived = append(l.derived, f)
	}
}

// commitDerived first removes every fact that has lost its foundation, with
// all that rested on it. Derivations that are left after that rest on facts
// that stay, so their heads come, or come back, as the youngest facts.
func (s *Store) commitDerived(l *level) {
	for i := 0; i < len(l.derived); i++ {
		f := l.derived[i]
		if !f.alive {
			continue
		}
		if f.founded > 0 && f.table.steady == nil {
			f.pending, l.derived[i] = 0, nil // it may yet lose its foundation, and is then queued again
			continue
		}
		if f.founded == 0 {
			s.turn(f, false)
		}
	}
	reviewed := l.derived
	l.derived, l.spare = l.spare, nil
	for _, f := range reviewed {
		if f == nil {
			continue
		}
		f.pending = 0
		if !f.alive && f.derivations > 0 {
			s.turn(f, true)
		}
		if f.table.steady != nil {
			s.steady(f)
		}
		if !f.alive && f.lifetime == nil {
			s.discard(f)
		}
	}
	l.spare = emptied(reviewed)
}

// turn makes a derived fact come or go.
func (s *Store) turn(f *fact, alive bool) {
	t := f.table
	if t.set == nil && t.steady == nil {
		s.noteChange(f, f.args, alive, f.cause)
		s.become(f, f.args, alive)
	} else {
		s.reindex(f, f.args, alive)
		s.clock++
		f.born = s.clock
	}
	if f.founded = 0; alive {
		f.founded = f.derivations
	}
	if t.set != nil {
		s.report(f)
	}
}
