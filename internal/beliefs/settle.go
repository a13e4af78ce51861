package beliefs

import (
	"fmt"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// stagedChange is what a stored fact is to become.
type stagedChange struct {
	fact  *fact
	args  []term.Value
	alive bool
	cause int32
}

// level is the work that waits for the views of one level. A level starts only
// when those below it are done, so it never joins new facts with stale ones.
type level struct {
	arrivals []arrival
	views    []*view
	derived  []*fact // their derivations changed
	spare    []*fact
}

// arrival is a new fact on its way to the scans of one listener.
type arrival struct {
	fact     *fact
	born     uint64
	listener int
	cause    int32
}

func (s *Store) work(i int) *level {
	s.lowest = min(s.lowest, i)
	return &s.levels[i]
}

// Put stages a percept, memory or constant. It keeps args.
func (s *Store) Put(r *plan.Relation, args []term.Value) {
	f := s.put(s.relations[r.ID].root, args)
	if r.Expires != plan.Never && r.Kind == plan.Percept && !s.noExpiry {
		s.schedule(f, s.now+r.Expires)
	}
}

// Remove stages the removal of the root's facts that fit a pattern, in which a zero or missing value matches anything.
func (s *Store) Remove(r *plan.Relation, pattern []term.Value) {
	var few [4]*fact
	for _, f := range s.matching(s.relations[r.ID].root, pattern, few[:0]) {
		s.stage(f, f.args, false)
	}
}

func (s *Store) put(t *table, args []term.Value) *fact {
	f := t.find(args[:t.relation.Keys])
	if f == nil {
		if f = s.enter(t, args); len(t.byKey) > MaxFacts {
			s.exceed(t.relation.Pos, fmt.Errorf("%s passed the limit of %d facts in a relation", t.relation.Name, MaxFacts))
		}
	}
	s.stage(f, args, true)
	return f
}

func (s *Store) stage(f *fact, args []term.Value, alive bool) {
	if f.pending == 0 {
		s.staged = append(s.staged, stagedChange{})
		f.pending = int32(len(s.staged))
	}
	s.staged[f.pending-1] = stagedChange{fact: f, args: args, alive: alive}
}

// Start evaluates the root rules for the first time, on what has been staged.
func (s *Store) Start() {
	s.Settle()
	for _, rules := range s.rootRules {
		s.openRules(rules)
	}
}

func (s *Store) openRules(rules []*rule) {
	for _, r := range rules {
		if r.triggers != nil {
			s.openDirect(r)
		} else {
			s.openRule(r, nil, nil)
		}
	}
	s.Settle()
}

// Settle carries the net change of what was staged through every rule, watch
// and set. It reports whether any belief changed.
func (s *Store) Settle() (changed bool) {
	if len(s.staged) == 0 && s.lowest == len(s.levels) {
		return false
	}
	s.commitStaged()
	for s.lowest < len(s.levels) && s.overflow == nil {
		i := s.lowest
		s.lowest++
		s.settleLevel(&s.levels[i])
	}
	changed = len(s.changes) > 0
	if s.overflow == nil {
		s.flipWatches()
		s.changes, s.cause = emptied(s.changes), noCause
	}
	return changed
}

// emptied returns a list for reuse. A very long one is let go, so that one burst does not hold memory for good.
func emptied[T any](list []T) []T {
	const longest = 4096
	if cap(list) > longest {
		return nil
	}
	clear(list)
	return list[:0]
}

// commitStaged has every fact that changes leave before any comes, so that a direct rule never joins an old fact with a new one.
func (s *Store) commitStaged() {
	s.budget(s.stored + len(s.staged))
	for i := range s.staged {
		staged := &s.staged[i]
		f := staged.fact
		if f.pending, staged.cause = 0, noCause; f.alive == staged.alive && (!f.alive || tuple.Equal(f.args, staged.args)) {
			continue
		}
		s.noteChange(f, staged.args, staged.alive, noCause)
		if staged.cause = s.cause; f.alive {
			s.fire(f, searchUnderive)
			f.leaving = true
			s.stored--
		}
	}
	for _, staged := range s.staged {
		f := staged.fact
		if staged.cause != noCause {
			s.cause, f.leaving = staged.cause, false
			if s.become(f, staged.args, staged.alive); f.alive {
				s.fire(f, searchDerive)
				s.stored++
			}
		}
		if !f.alive {
			s.unschedule(f)
			s.discard(f)
		}
	}
	s.staged = emptied(s.staged)
}

// become changes a fact. The matches made from it go at once, and those that it makes wait for their level.
func (s *Store) become(f *fact, args []term.Value, alive bool) {
	t := f.table
	for f.matches != nil {
		s.undo(f.matches)
	}
	s.reindex(f, args, alive)
	if !alive {
		return
	}
	s.clock++
	f.born = s.clock
	for i, waiting := range t.waiting {
		if len(waiting) > 0 {
			l := s.work(t.relation.listeners[i].level)
			l.arrivals = append(l.arrivals, arrival{f, f.born, i, s.cause})
		}
	}
}

func (s *Store) settleLevel(l *level) {
	for i := 0; i < len(l.arrivals); i++ {
		s.deliver(l.arrivals[i])
	}
	l.arrivals = emptied(l.arrivals)
	for i := 0; i < len(l.views); i++ {
		s.refresh(l.views[i])
	}
	l.views = emptied(l.views)
	s.commitDerived(l)
}

func (s *Store) deliver(a arrival) {
	f, t := a.fact, a.fact.table
	if !f.alive || f.born != a.born {
		return
	}
	var hash uint64
	for _, column := range t.relation.listeners[a.listener].columns {
		hash = tuple.Mix(hash, f.args[column])
	}
	s.cause = a.cause
	for scan := t.waiting[a.listener][hash]; scan != nil; scan = scan.sameWait.next {
		s.offer(scan, f)
	}
}
