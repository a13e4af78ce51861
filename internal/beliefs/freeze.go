package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// need is a part of a relation that a guard can read: the facts that fit a pattern.
type need struct {
	relation *relation
	pattern  []term.Value
}

// needs returns what a guard can read, as far as its inputs narrow that down.
func (g *Guard) needs(into []need) []need {
	for _, scan := range g.Query.reads {
		n := need{relation: scan.relation}
		if scan.relation.Kind == plan.Assumption {
			n.pattern = make([]term.Value, scan.relation.Arity)
			for i, column := range scan.probe.columns {
				n.pattern[column] = g.fixed(scan.values[i])
			}
		}
		into = append(into, n)
	}
	return into
}

// fixed returns the value of an expression that depends only on the guard's inputs, or else the zero Value.
func (g *Guard) fixed(x *expr) term.Value {
	switch x.kind {
	case exprConst:
		return x.value
	case exprSlot:
		if i := slices.IndexFunc(g.Query.inputs, func(input binding) bool { return input.env == x.slot }); i >= 0 {
			return g.Inputs[i]
		}
	case exprCall, exprBinary:
		args := make([]term.Value, len(x.args))
		for i, arg := range x.args {
			if args[i] = g.fixed(arg); args[i].IsZero() {
				return term.Value{}
			}
		}
		if v, err := x.call.Call(args); err == nil {
			return v
		}
	default:
	}
	return term.Value{}
}

// split sorts needs into those of the scope's own assumptions and those of its
// context, following its own rules, which it also returns.
func (scope *Scope) split(needs []need) (assumed, context []need, rules []*rule) {
	needs = slices.Clone(needs)
	for i := 0; i < len(needs); i++ {
		switch n := needs[i]; {
		case scope.own(n.relation) == nil:
			context = append(context, n)
		case n.relation.Kind == plan.Assumption:
			assumed = append(assumed, n)
		default:
			for _, r := range scope.holder.rules {
				if r.head == n.relation && !slices.Contains(rules, r) {
					rules = append(rules, r)
					body := r.query.Guard(scope, scope.frame, term.Value{})
					needs = body.needs(needs)
				}
			}
		}
	}
	return assumed, context, rules
}

// Fixed reports whether nothing but the assumptions of own, and of the plans
// that ended below it, can change whether a guard holds.
func (g *Guard) Fixed(own *Scope) bool {
	if own == nil || !g.Query.Varies() {
		return !g.Query.Varies()
	}
	needs := g.needs(nil)
	for scope := g.Scope; scope != own.parent; scope = scope.parent {
		_, needs, _ = scope.split(needs)
	}
	return !slices.ContainsFunc(needs, func(n need) bool { return n.relation.Kind != plan.Constant })
}

// Assumes reports whether a guard reads assumptions of own, directly or through rules.
func (g *Guard) Assumes(own *Scope) bool {
	needs := g.needs(nil)
	for scope := g.Scope; scope != own; scope = scope.parent {
		_, needs, _ = scope.split(needs)
	}
	assumed, _, _ := own.split(needs)
	return len(assumed) > 0
}

// Freeze returns a scope in which guards see the assumptions of own as they are
// now, and all else as it changes. The guards share a scope, which is own or
// that of a plan that ended below it. The caller must Release the result.
func (s *Store) Freeze(guards []Guard, own *Scope) *Scope {
	var needs []need
	for i := range guards {
		needs = guards[i].needs(needs)
	}
	return s.freeze(guards[0].Scope, own, needs)
}

func (s *Store) freeze(scope, own *Scope, needs []need) *Scope {
	assumed, context, rules := scope.split(needs)
	parent := scope.parent
	if scope != own {
		parent = s.freeze(parent, own, context)
		defer s.Release(parent)
	}
	if parent == scope.parent && (scope != own || len(assumed) == 0) {
		scope.retain()
		return scope
	}
	frozen := s.newScope(parent, scope.holder, scope.frame)
	for _, n := range assumed {
		for _, f := range s.matching(scope.own(n.relation), n.pattern, nil) {
			s.put(frozen.own(n.relation), f.args)
		}
	}
	s.openOwnRules(frozen, rules)
	return frozen
}

// Identity returns values that two guards of one query share only if they always hold
// together. live is the scope of the plan that reads; any other is a copy, or has ended.
func (g *Guard) Identity(live *Scope) []term.Value {
	identity := append(slices.Clip(g.Inputs), term.Bool(g.Absent))
	for scope := g.Scope; scope != live && scope != nil && (live == nil || scope != live.parent); scope = scope.parent {
		p := scope.holder.plan
		identity = append(identity, term.Int(int64(p.Goal.ID)), term.Int(int64(p.Index)), term.List(scope.frame...))
		for _, t := range scope.tables {
			var facts []term.Value
			if t.relation.Kind == plan.Assumption {
				for _, f := range t.sorted() {
					facts = append(facts, term.List(f.args...))
				}
			}
			identity = append(identity, term.List(facts...))
		}
	}
	return identity
}
