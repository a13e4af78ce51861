package beliefs

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// Watch follows whether a guard holds.
type Watch struct {
	Guard Guard
	Owner any // the caller's, to know the watch again

	view     *view
	cause    *cycle.Cause
	steadies *fact // if it is a rule's `until`

	holds, touched, flipped bool
}

// Watch starts to follow a guard. Beliefs must be settled.
func (s *Store) Watch(g Guard, owner any) *Watch {
	s.budget(s.stored)
	return s.watch(g, owner)
}

func (s *Store) watch(g Guard, owner any) *Watch {
	w := &Watch{Guard: g, Owner: owner, view: s.newView(g.Scope, g.Query.level)}
	w.view.lazy, w.view.watch = true, w
	g.Scope.retain()
	s.openGuard(w.view, g)
	w.holds = (w.view.answers > 0) != g.Absent
	return w
}

// Unwatch ends a watch. It may be nil, or ended already.
func (s *Store) Unwatch(w *Watch) {
	if w == nil || w.view == nil {
		return
	}
	s.closeView(w.view)
	w.view = nil
	s.Release(w.Guard.Scope)
}

// Holds reports whether the guard held at the last Settle.
func (w *Watch) Holds() bool { return w.holds }

// Cause returns the change that last made Holds differ.
func (w *Watch) Cause() cycle.Cause {
	if w.cause == nil {
		return cycle.Cause{}
	}
	return *w.cause
}

func (s *Store) touchWatch(w *Watch) {
	if w.steadies != nil {
		s.review(w.steadies)
	} else if !w.touched {
		w.touched = true
		s.touched = append(s.touched, w)
	}
}

func (s *Store) flipWatches() {
	for _, w := range s.touched {
		w.touched = false
		if w.view == nil || w.holds == ((w.view.answers > 0) != w.Guard.Absent) {
			continue
		}
		cause := s.explain(w.view.cause)
		w.holds, w.cause = !w.holds, &cause
		if !w.flipped {
			w.flipped = true
			s.flipped = append(s.flipped, w)
		}
	}
	s.touched = emptied(s.touched)
}

// Flipped calls visit for each open watch that has changed since the last call.
func (s *Store) Flipped(visit func(*Watch)) {
	for i := 0; i < len(s.flipped); i++ {
		w := s.flipped[i]
		if w.flipped = false; w.view != nil {
			visit(w)
		}
	}
	s.flipped = emptied(s.flipped)
}

// Set follows the distinct outputs of a query.
type Set struct {
	owner any
	view  *view
	table *table
}

// Report says that a set gained or lost a member.
type Report struct {
	Owner   any
	Values  []term.Value
	Present bool
	Cause   *cycle.Cause // if it went
	set     *Set
}

// Collect opens a set whose members, the first ones too, are reported to an owner from the next Settle on.
func (s *Store) Collect(g Guard, owner any) *Set {
	set := &Set{owner: owner, table: privateTable(g.Query)}
	s.openSet(set, g)
	return set
}

// Queue opens a set that is read with First. With maximize, its first output runs from the greatest down.
func (s *Store) Queue(g Guard, maximize bool) *Set {
	set, greatest := &Set{table: privateTable(g.Query)}, -1
	if maximize {
		greatest = 0
	}
	set.table.relation.orderBy(nil, 0, greatest)
	s.openSet(set, g)
	s.Settle()
	return set
}

func (s *Store) openSet(set *Set, g Guard) {
	set.table.set, set.view = set, s.newView(g.Scope, g.Query.level)
	set.view.into = set.table
	g.Scope.retain()
	s.budget(s.stored)
	s.cause = noCause
	s.openGuard(set.view, g)
}

// First returns the least member of a queue, after dropping those that skip accepts.
// A member that is dropped returns only if it goes and comes again.
func (s *Store) First(set *Set, skip func([]term.Value) bool) (member []term.Value, found bool) {
	members := s.index(set.table, set.table.relation.orders[0])
	for {
		first, found := members.Min()
		if !found {
			return nil, false
		}
		if !skip(first.args) {
			return first.args, true
		}
		members.Delete(first)
	}
}

// CloseSet ends a set, which may be nil. Nothing more is reported of it.
func (s *Store) CloseSet(set *Set) {
	if set == nil || set.view == nil {
		return
	}
	v, scope := set.view, set.view.scope
	set.view, v.into = nil, nil
	s.closeView(v)
	s.Release(scope)
}

func (s *Store) report(f *fact) {
	set := f.table.set
	if set.owner == nil {
		return
	}
	report := Report{Owner: set.owner, Values: f.args, Present: f.alive, set: set}
	if !f.alive {
		cause := s.explain(f.cause)
		report.Cause = &cause
	}
	s.reports = append(s.reports, report)
}

// Reports calls visit for what the open sets have gained and lost since the
// last call, in order. It includes the first members of sets that visit opens.
func (s *Store) Reports(visit func(*Report)) {
	for i := 0; ; i++ {
		if i == len(s.reports) {
			if s.Settle(); i == len(s.reports) {
				break
			}
		}
		if s.reports[i].set.view != nil {
			visit(&s.reports[i])
		}
	}
	s.reports = emptied(s.reports)
}
