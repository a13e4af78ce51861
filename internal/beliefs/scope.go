package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// Holder is what is compiled about the beliefs that a plan holds itself.
type Holder struct {
	plan      *plan.Plan
	relations []*relation
	rules     []*rule
	proofs    []*Query // for each rule, if answers are traced: how it gives a fact
}

// heldBy returns the relations that a plan can assume or derive.
func heldBy(p *plan.Plan) (held []*plan.Relation) {
	add := func(r *plan.Relation) {
		if !slices.Contains(held, r) {
			held = append(held, r)
		}
	}
	for _, r := range p.Rules {
		add(r.Head.Relation)
	}
	p.WalkSteps(func(step *plan.Step) {
		if step.Kind == plan.Assume {
			add(step.Relation)
		}
	})
	return held
}

// CompileHolder returns nil for a plan that holds no beliefs.
func (s *Store) CompileHolder(p *plan.Plan, traced bool) *Holder {
	held := heldBy(p)
	if len(held) == 0 {
		return nil
	}
	h := &Holder{plan: p}
	s.holders[p] = h
	for _, r := range held {
		h.relations = append(h.relations, s.relations[r.ID])
	}
	for _, r := range p.Rules {
		h.rules = append(h.rules, s.compileRule(r, s.planLevel()))
		if traced {
			h.proofs = append(h.proofs, s.compileProof(p, r))
		}
	}
	return h
}

// Scope is the beliefs of one running plan, over those of the plans above it. The nil Scope is the root.
type Scope struct {
	parent *Scope
	holder *Holder
	frame  []term.Value
	tables []*table // by holder.relations
	views  []*view
	users  int
	rules  []*rule // one for each view; a copy that a read keeps has only those that it needs
	undo   []*undoStep
}

// undoStep holds how the assumptions that one step changed stood before it, by relation and key.
type undoStep struct {
	step   int
	before tuple.Map[undoEntry]
}

type undoEntry struct {
	table *table
	args  []term.Value
	alive bool
}

// OpenScope starts a plan's own beliefs. The caller must Release the scope.
func (s *Store) OpenScope(parent *Scope, h *Holder, frame []term.Value) *Scope {
	scope := s.newScope(parent, h, nil)
	if len(h.rules) > 0 {
		scope.frame = slices.Clone(frame)
		s.openOwnRules(scope, h.rules)
	}
	return scope
}

func (s *Store) openOwnRules(scope *Scope, rules []*rule) {
	s.Settle()
	scope.rules = rules
	for _, r := range rules {
		scope.views = append(scope.views, s.openRule(r, scope, scope.frame))
	}
	s.Settle()
}

func (s *Store) newScope(parent *Scope, h *Holder, frame []term.Value) *Scope {
	parent.retain()
	scope := &Scope{parent: parent, holder: h, frame: frame, users: 1}
	for _, r := range h.relations {
		scope.tables = append(scope.tables, &table{relation: r, level: s.planLevel()})
	}
	return scope
}

func (scope *Scope) retain() {
	if scope != nil {
		scope.users++
	}
}

// Release gives up one use of a scope. It lasts while a watch or an inner scope still reads it.
func (s *Store) Release(scope *Scope) {
	for ; scope != nil; scope = scope.parent {
		if scope.users--; scope.users > 0 {
			return
		}
		for _, v := range scope.views {
			v.into = nil
			s.closeView(v)
		}
		for _, t := range scope.tables {
			if t.relation.Kind == plan.Assumption {
				s.stored -= len(t.byKey)
			}
		}
		scope.views = nil
	}
}

// own returns the scope's own table of a relation, or nil.
func (scope *Scope) own(r *relation) *table {
	if scope != nil {
		if i := slices.Index(scope.holder.relations, r); i >= 0 {
			return scope.tables[i]
		}
	}
	return nil
}

// table returns the facts of a relation as they are seen from the scope.
func (scope *Scope) table(r *relation) *table {
	for ; r.local && scope != nil; scope = scope.parent {
		if t := scope.own(r); t != nil {
			return t
		}
	}
	return r.root
}

// NoUndo stands for the step of a change that will never be undone.
const NoUndo = -1

// Assume stages an assumption that a step of the scope's plan makes.
func (s *Store) Assume(scope *Scope, r *plan.Relation, args []term.Value, step int) {
	f := s.put(scope.own(s.relations[r.ID]), args)
	scope.log(f, true, step)
}

// Forget stages the removal of the scope's own assumptions that fit a pattern.
func (s *Store) Forget(scope *Scope, r *plan.Relation, pattern []term.Value, step int) {
	t := scope.own(s.relations[r.ID])
	if t == nil {
		return
	}
	for _, f := range s.matching(t, pattern, nil) {
		s.stage(f, f.args, false)
		scope.log(f, false, step)
	}
}

// Key tells a fact from those of any relation that it would not replace.
func Key(r *plan.Relation, args []term.Value) []term.Value {
	return append([]term.Value{term.Int(int64(r.ID))}, args[:r.Keys]...)
}

// ForgetAll stages the removal of all the scope's own assumptions.
func (s *Store) ForgetAll(scope *Scope) {
	for _, t := range scope.tables {
		if t.relation.Kind == plan.Assumption {
			s.Forget(scope, t.relation.Relation, nil, NoUndo)
		}
	}
}

// log keeps one entry for each key that a step leaves changed, so a loop that counts does not grow it.
func (scope *Scope) log(f *fact, willLive bool, step int) {
	if step == NoUndo {
		return
	}
	if len(scope.undo) == 0 || scope.undo[len(scope.undo)-1].step != step {
		scope.undo = append(scope.undo, &undoStep{step: step})
	}
	r, before := f.table.relation, &scope.undo[len(scope.undo)-1].before
	key := Key(r.Relation, f.args)
	switch entry, logged := before.Get(key); {
	case !logged:
		before.Add(key, undoEntry{f.table, f.args, f.alive})
	case !entry.alive && !willLive:
		before.Delete(key)
	}
}

// Undo stages the reversal of what the plan's steps have assumed and forgotten, from one step on.
func (s *Store) Undo(scope *Scope, step int) {
	for scope != nil && len(scope.undo) > 0 && scope.undo[len(scope.undo)-1].step >= step {
		for _, entry := range scope.undo[len(scope.undo)-1].before.Values() {
			s.stage(s.put(entry.table, entry.args), entry.args, entry.alive)
		}
		scope.undo = scope.undo[:len(scope.undo)-1]
	}
}
