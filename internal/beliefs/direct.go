package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// A rule is direct if it joins stored relations on their keys, as most rules
// over sensors do. Any one of its facts then leads to the others by lookup, so
// it needs no view: when a fact changes, what the old one gave is worked out
// again and taken back, and what the new one gives is added. That keeps nothing
// for each match, which is most of a view's memory and time.

// trigger is what a direct rule does when a fact of one of its relations changes.
type trigger struct {
	constants []fixedArgument // what the fact must have
	inputs    []column
	query     *Query // the rest of the rule
	into      *table
}

type fixedArgument struct {
	index int
	value term.Value
}

// compileDirect gives a rule a trigger for each fact that it matches, if it is direct.
func (s *Store) compileDirect(r *rule) {
	parts := r.When.Conjuncts()
	matches := slices.DeleteFunc(slices.Clone(parts), func(part *plan.Cond) bool { return part.Op != plan.Match })
	if r.For > 0 || r.Until != nil || len(matches) == 0 || !isKeyJoin(r.Rule, parts, matches) {
		return
	}
	spec := Spec{Cond: r.When, Outputs: r.Head.Args, Eager: true, counting: true}
	r.query, r.triggers = compile(s, spec, r.query.level, nil), map[*relation]*trigger{}
	for _, changed := range matches {
		t := &trigger{into: r.head.root}
		spec.Cond = &plan.Cond{Pos: r.When.Pos, Parts: slices.DeleteFunc(slices.Clone(parts), func(part *plan.Cond) bool { return part == changed })}
		spec.Pinned = nil
		for i, arg := range changed.Args {
			switch arg.Op {
			case plan.Const:
				t.constants = append(t.constants, fixedArgument{i, arg.Value})
			case plan.Var:
				// Pinned slots are a query's first, in order.
				t.inputs, spec.Pinned = append(t.inputs, column{i, len(spec.Pinned)}), append(spec.Pinned, arg.Slot)
			default:
			}
		}
		t.query = compile(s, spec, r.query.level, nil)
		r.triggers[s.relations[changed.Relation.ID]] = t
	}
}

// isPlain reports whether each argument of a match is a constant, a wildcard or a variable that is in no other.
func isPlain(match *plan.Cond) bool {
	seen := map[int]bool{}
	for _, arg := range match.Args {
		if arg.Op > plan.Wildcard || arg.Op == plan.Var && seen[arg.Slot] {
			return false
		}
		seen[arg.Slot] = seen[arg.Slot] || arg.Op == plan.Var
	}
	return true
}

// isKeyJoin reports whether the rule only tests and joins distinct stored
// relations, each of which has its key given by any of the others.
func isKeyJoin(r *plan.Rule, parts, matches []*plan.Cond) bool {
	simple := len(r.When.Relations(r.Head.Args...)) == len(matches)
	visitor := plan.Visitor{Expr: func(e *plan.Expr) { simple = simple && !e.IsAggregate() }}
	visitor.WalkCond(r.When)
	visitor.WalkExprs(r.Head.Args...)
	for _, part := range parts {
		simple = simple && (part.Op == plan.Match || part.Op == plan.Assign || len(part.Relations()) == 0 && isTest(part))
	}
	for _, match := range matches {
		kind := match.Relation.Kind
		simple = simple && kind != plan.Entailment && kind != plan.Assumption &&
			isPlain(match) &&
			!slices.ContainsFunc(matches, func(other *plan.Cond) bool { return other != match && !givesKey(other, match) })
	}
	return simple
}

func givesKey(from, to *plan.Cond) bool {
	return !slices.ContainsFunc(to.Args[:to.Relation.Keys], func(key *plan.Expr) bool {
		return key.Op != plan.Const && !slices.ContainsFunc(from.Args, func(arg *plan.Expr) bool {
			return key.Op == plan.Var && arg.Op == plan.Var && arg.Slot == key.Slot
		})
	})
}

// openDirect derives what a direct rule gives now, and has it follow changes from then on.
func (s *Store) openDirect(r *rule) {
	s.budget(s.stored)
	s.cause = noCause
	s.solve(r.query, &search{kind: searchDerive, body: &r.query.body, into: r.head.root}, nil, term.Value{})
	for changed, t := range r.triggers {
		changed.triggers = append(changed.triggers, t)
	}
}

// fire runs the triggers of a fact that is coming (searchDerive) or going (searchUnderive).
func (s *Store) fire(f *fact, kind searchKind) {
	run := search{kind: kind}
	for _, t := range f.table.relation.triggers {
		if !t.accepts(f.args) {
			continue
		}
		if len(s.triggerEnv) < t.query.size {
			s.triggerEnv = make([]term.Value, t.query.size)
		}
		run.env, run.into = s.triggerEnv, t.into
		for _, input := range t.inputs {
			run.env[input.slot] = f.args[input.index]
		}
		t.query.first.tally.cost.Visits++
		s.run(t.query.first, &run)
	}
	clear(run.env)
}

func (t *trigger) accepts(args []term.Value) bool {
	for _, constant := range t.constants {
		if !term.Equal(args[constant.index], constant.value) {
			return false
		}
	}
	return true
}
