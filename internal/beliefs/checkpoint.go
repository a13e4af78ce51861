package beliefs

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Checkpoint saves a settled store, or restores a fresh one. Only what cannot
// be worked out again is kept: entailments, indexes and views are not.
type Checkpoint struct {
	*codec.Codec
	Agent *plan.Agent

	store   *Store
	scopes  []*Scope
	numbers map[*Scope]int
}

// queryName finds a query again in another run: by where its condition is
// written, and which of the queries compiled from there it is.
type queryName struct{ line, col, ordinal int }

func (s *Store) name(q *Query) *Query {
	if s.named == nil {
		s.named = map[queryName][]*Query{}
	}
	place := queryName{line: q.cond.Pos.Line, col: q.cond.Pos.Col}
	q.name = queryName{place.line, place.col, len(s.named[place])}
	s.named[place] = append(s.named[place], q)
	return q
}

// BeginCheckpoint goes through the root's beliefs. The owners of watches and scopes follow, and then End.
func (s *Store) BeginCheckpoint(c *codec.Codec, agent *plan.Agent) *Checkpoint {
	k := &Checkpoint{Codec: c, Agent: agent, store: s, numbers: map[*Scope]int{}}
	codec.Int(c, &s.now)
	codec.Uint(c, &s.clock)
	for _, r := range s.relations {
		if r.Kind != plan.Entailment {
			k.storedFacts(r.root)
		}
	}
	s.Settle()
	for _, rules := range s.rootRules {
		if c.Reading() {
			s.openRules(rules)
		}
		for _, r := range rules {
			if r.answers != nil {
				k.steadyAnswers(r)
			}
		}
		s.Settle()
	}
	return k
}

// End finishes the checkpoint.
func (k *Checkpoint) End() {
	s := k.store
	reported := slices.SortedFunc(maps.Keys(s.reported), ComparePos)
	codec.List(k.Codec, &reported, k.Pos)
	if !k.Reading() {
		return
	}
	s.faults, s.reported = nil, map[plan.Pos]bool{}
	for _, pos := range reported {
		s.reported[pos] = true
	}
	for _, scope := range k.scopes {
		s.Release(scope)
	}
}

// ComparePos orders places by file, line and column.
func ComparePos(a, b plan.Pos) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
}

func (k *Checkpoint) args(args *[]term.Value, arity int) {
	if k.Values(args); len(*args) != arity {
		k.Failf("%d values where the agent has %d", len(*args), arity)
	}
}

func (k *Checkpoint) storedFacts(t *table) {
	facts := t.all()
	codec.List(k.Codec, &facts, func(f **fact) {
		var args []term.Value
		if !k.Reading() {
			args = (*f).args
		}
		if k.args(&args, t.relation.Arity); k.Reading() {
			*f = k.store.put(t, args)
		}
		if t.relation.Kind == plan.Percept {
			k.timer(*f)
		}
	})
}

func (k *Checkpoint) timer(f *fact) {
	if !k.If(f.lifetime != nil && f.lifetime.place != 0) {
		return
	}
	if f.lifetime == nil {
		f.lifetime = &lifetime{fact: f}
	}
	codec.Int(k.Codec, &f.lifetime.due)
	codec.Uint(k.Codec, &f.lifetime.since)
	k.store.timers.Put(f.lifetime)
}

// steadyAnswers goes through the answers of a rule with `for` or `until`, including those that outlast their `when`.
func (k *Checkpoint) steadyAnswers(r *rule) {
	s, facts := k.store, r.answers.all()
	codec.List(k.Codec, &facts, func(entry **fact) {
		f := *entry
		if k.Reading() {
			f = &fact{lifetime: &lifetime{}}
		}
		matured, believed := f.lifetime.matured, f.lifetime.head != nil
		k.args(&f.args, r.answers.relation.Arity)
		if k.Bools(&matured, &believed); k.Reading() {
			f = s.restoreSteady(r, f.args, matured, believed)
		}
		k.timer(f)
	})
}

func (s *Store) restoreSteady(r *rule, args []term.Value, matured, believed bool) *fact {
	f := r.answers.find(args)
	if f == nil {
		f = s.enter(r.answers, args)
		f.lifetime = &lifetime{fact: f}
	}
	s.unschedule(f)
	if f.lifetime.matured = matured; believed && f.lifetime.head == nil {
		f.lifetime.head = s.deriveFact(r.head.root, args[:r.head.Arity], 0)
	}
	s.review(f)
	return f
}

// Query goes through a reference to a query.
func (k *Checkpoint) Query(q **Query) {
	s, known := k.store, *q
	if known == nil {
		known = &Query{}
	}
	if k.If(known.presenceOf != nil) {
		*q = s.presence(s.relations[k.Index(slices.Index(s.relations, known.presenceOf), len(s.relations))])
		return
	}
	place := queryName{line: known.name.line, col: known.name.col}
	codec.Int(k.Codec, &place.line)
	codec.Int(k.Codec, &place.col)
	*q = s.named[place][k.Index(known.name.ordinal, len(s.named[place]))]
}

// Watch goes through a watch, which may be nil or ended, and restores it for an owner.
func (k *Checkpoint) Watch(w **Watch, owner any) {
	if !k.If(*w != nil && (*w).view != nil) {
		return
	}
	saved := Watch{}
	if !k.Reading() {
		if saved.Guard = (*w).Guard; !(*w).holds {
			saved.cause = (*w).cause
		}
	}
	k.Query(&saved.Guard.Query)
	k.Scope(&saved.Guard.Scope)
	k.args(&saved.Guard.Inputs, len(saved.Guard.Query.inputs))
	k.Bools(&saved.Guard.Absent)
	if codec.Pointer(k.Codec, &saved.cause) {
		k.Cause(saved.cause)
	}
	if k.Reading() {
		*w = k.store.Watch(saved.Guard, owner)
		(*w).cause = saved.cause
	}
}

// Watches goes through a list of watches.
func (k *Checkpoint) Watches(watches *[]*Watch, owner any) {
	codec.List(k.Codec, watches, func(w **Watch) { k.Watch(w, owner) })
}

// OwnScope is Scope for the plan that opened it, and will release it.
func (k *Checkpoint) OwnScope(scope **Scope) {
	if k.Scope(scope); k.Reading() {
		(*scope).retain()
	}
}

// Scope goes through a reference to a scope, and through the scope itself the first time.
func (k *Checkpoint) Scope(scope **Scope) {
	if !k.If(*scope != nil) {
		return
	}
	if number, known := k.numbers[*scope]; k.If(known) {
		*scope = k.scopes[k.Index(number, len(k.scopes))]
		return
	}
	k.newScope(scope)
	k.numbers[*scope] = len(k.scopes)
	k.scopes = append(k.scopes, *scope)
}

func (k *Checkpoint) newScope(at **Scope) {
	s, scope := k.store, *at
	var held *plan.Plan
	if k.Reading() {
		scope = &Scope{}
	} else {
		held = scope.holder.plan
	}
	k.Scope(&scope.parent)
	k.Plan(k.Agent, &held)
	if k.Values(&scope.frame); k.Reading() {
		if s.holders[held] == nil {
			k.Failf("a plan that holds no beliefs has some")
		}
		scope = s.newScope(scope.parent, s.holders[held], scope.frame)
		*at = scope
	}
	for _, t := range scope.tables {
		if t.relation.Kind == plan.Assumption {
			k.storedFacts(t)
		}
	}
	rules := scope.rules
	codec.List(k.Codec, &rules, func(r **rule) {
		*r = scope.holder.rules[k.Index(slices.Index(scope.holder.rules, *r), len(scope.holder.rules))]
	})
	if k.Reading() {
		s.openOwnRules(scope, rules)
	}
	codec.List(k.Codec, &scope.undo, func(step **undoStep) { k.undoStep(scope, step) })
}

func (k *Checkpoint) undoStep(scope *Scope, at **undoStep) {
	if k.Reading() {
		*at = &undoStep{}
	}
	step := *at
	codec.Int(k.Codec, &step.step)
	entries := step.before.Values()
	codec.List(k.Codec, &entries, func(entry *undoEntry) {
		entry.table = scope.tables[k.Index(slices.Index(scope.tables, entry.table), len(scope.tables))]
		k.args(&entry.args, entry.table.relation.Arity)
		if k.Bools(&entry.alive); k.Reading() {
			step.before.Add(Key(entry.table.relation.Relation, entry.args), *entry)
		}
	})
}
