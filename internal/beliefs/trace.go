package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// compileProof returns the query for how a plan's rule gives a fact, whose arguments follow the plan's frame.
func (s *Store) compileProof(p *plan.Plan, r *plan.Rule) *Query {
	var before, after []*plan.Cond
	bound := r.When.Bound()
	for i, arg := range r.Head.Args {
		given := &plan.Expr{Op: plan.Var, Pos: arg.Pos, Slot: len(p.Frame) + i}
		if arg.Op == plan.Var && slices.Contains(bound, arg.Slot) {
			pinned := &plan.Expr{Op: plan.Var, Pos: arg.Pos, Slot: arg.Slot, Binds: true}
			before = append(before, &plan.Cond{Op: plan.Assign, Args: []*plan.Expr{pinned, given}})
		} else {
			after = append(after, &plan.Cond{Op: plan.Assign, Args: []*plan.Expr{given, arg}})
		}
	}
	return s.Compile(Spec{Cond: &plan.Cond{Parts: slices.Concat(before, []*plan.Cond{r.When}, after)}, Traced: true})
}

// presence returns the query that holds while the fact given as its inputs does.
func (s *Store) presence(r *relation) *Query {
	if r.present == nil {
		match := &plan.Cond{Op: plan.Match, Pos: r.Pos, Relation: r.Relation}
		for slot := range r.Arity {
			match.Args = append(match.Args, &plan.Expr{Op: plan.Var, Slot: slot})
		}
		r.present = compile(s, Spec{Cond: match}, s.watchLevel(), nil)
		r.present.presenceOf = r
	}
	return r.present
}

// Trace appends a guard for each fact that a traced answer matched, each absence and each aggregate's value.
func (s *Store) Trace(a *Answer, scope *Scope, guards []Guard) []Guard {
	for _, step := range a.trail {
		if o := step.op; o.kind == opScan {
			guards = append(guards, Guard{Query: s.presence(o.relation), Scope: scope, Inputs: step.fact.args})
		} else {
			guards = append(guards, Guard{Query: o.guard, Scope: scope, Inputs: pick(a.env, o.guardSlots), Absent: o.kind == opNot})
		}
	}
	return guards
}

// TraceOwn replaces each guard on an entailment of own by the guards on what
// that came from. As in the paper, each entailment is followed back only once.
func (s *Store) TraceOwn(guards []Guard, own *Scope) []Guard {
	if own == nil || len(own.holder.rules) == 0 {
		return guards
	}
	var traced []Guard
	followed := map[*fact]bool{}
	for i := 0; i < len(guards); i++ {
		f := guards[i].entailment(own)
		switch {
		case f == nil:
			traced = append(traced, guards[i])
		case !followed[f]:
			followed[f] = true
			guards = s.Trace(s.prove(f, own), own, guards)
		}
	}
	return traced
}

// entailment returns the fact that g watches, if that is an entailment of own.
func (g *Guard) entailment(own *Scope) *fact {
	if r := g.OwnFact(own); r != nil && r.Kind == plan.Entailment {
		return own.own(g.Query.presenceOf).find(g.Inputs)
	}
	return nil
}

// OwnFact returns the relation of the fact that g watches, if it watches a single fact of own.
func (g *Guard) OwnFact(own *Scope) *plan.Relation {
	if r := g.Query.presenceOf; r != nil && own.own(r) != nil && g.Scope.table(r) == own.own(r) {
		return r.Relation
	}
	return nil
}

func (s *Store) prove(f *fact, own *Scope) *Answer {
	frame := slices.Concat(own.frame, f.args)
	for i, r := range own.holder.rules {
		if r.head == f.table.relation {
			if proof := s.Best(own.holder.proofs[i], own, frame, term.Value{}); proof != nil {
				return proof
			}
		}
	}
	return &Answer{}
}
