package reconsider

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// Read is one watched condition. It holds while all its guards do.
type Read struct {
	Source plan.Pos
	Step   int

	support *Support
	place   int // in support.reads
	watches []*beliefs.Watch
	suspect bool

	query   *beliefs.Query // of its condition
	frame   []term.Value   // nil if the guard's inputs tell all
	rival   *plan.Plan
	absent  bool
	written bool // a `while` or `drop_if`

	// Only under aj:
	Moment  int
	assumed []*beliefs.Watch // the guards that read the plan's own assumptions, on those as they are now
	revoked *cycle.Cause
}

// Support is the reads of one subtask, in the order of its steps.
type Support struct {
	Owner any

	reads    []*Read
	suspects []*Read // those that may be lost
	seen     map[*beliefs.Query]*tuple.Map[bool]
}

// join adds a read to a support, with its guards traced back to the context
// and the plan's own assumptions fixed as they are now.
func (m *Monitor) join(read Read, guards []beliefs.Guard, site *Site) {
	if m.Traces() {
		guards = m.store.TraceOwn(guards, site.Own)
	}
	read.assumed, read.Moment = m.watchAssumed(guards, site), site.Moment
	guards = slices.DeleteFunc(guards, func(g beliefs.Guard) bool { return g.Fixed(site.Own) })
	frozen := m.freeze(guards, site.Own)
	if site.Repeats && len(read.assumed) == 0 {
		guards = slices.DeleteFunc(guards, func(g beliefs.Guard) bool { return site.Support.has(g, site.Scope) })
	}
	if len(guards)+len(read.assumed) > 0 {
		joined := read
		joined.Step, joined.watches, joined.suspect, joined.written = site.Step, nil, false, false
		m.watch(&joined, guards, site.Support)
	}
	for _, scope := range frozen {
		m.store.Release(scope)
	}
}

// freeze moves each run of guards that share a scope to a frozen one, and returns those.
func (m *Monitor) freeze(guards []beliefs.Guard, own *beliefs.Scope) (frozen []*beliefs.Scope) {
	for own != nil && len(guards) > 0 {
		n := 1
		for n < len(guards) && guards[n].Scope == guards[0].Scope {
			n++
		}
		scope := m.store.Freeze(guards[:n], own)
		for i := range n {
			guards[i].Scope = scope
		}
		frozen, guards = append(frozen, scope), guards[n:]
	}
	return frozen
}

// has notes a guard, and reports whether it was noted before. It keeps a loop from growing its support for ever.
func (s *Support) has(g beliefs.Guard, live *beliefs.Scope) bool {
	if s.seen == nil {
		s.seen = map[*beliefs.Query]*tuple.Map[bool]{}
	}
	if s.seen[g.Query] == nil {
		s.seen[g.Query] = &tuple.Map[bool]{}
	}
	identity := g.Identity(live)
	_, found := s.seen[g.Query].Get(identity)
	if !found {
		s.seen[g.Query].Add(identity, true)
	}
	return found
}

func (m *Monitor) watch(read *Read, guards []beliefs.Guard, support *Support) {
	for _, guard := range guards {
		read.watches = append(read.watches, m.store.Watch(guard, read))
	}
	support.add(read)
}

func (s *Support) add(read *Read) {
	read.support, read.place, read.suspect = s, len(s.reads), false
	s.reads = append(s.reads, read)
	if read.lost() {
		read.Notice()
	}
}

// Notice tells the read that one of its watches flipped, and returns the owner of its support.
func (r *Read) Notice() (owner any) {
	if !r.suspect {
		r.suspect = true
		r.support.suspects = append(r.support.suspects, r)
	}
	return r.support.Owner
}

func (r *Read) lost() bool { return r.revoked != nil || r.broken() != nil }

func (r *Read) broken() *beliefs.Watch {
	for _, w := range r.watches {
		if !w.Holds() {
			return w
		}
	}
	return nil
}

// Empty reports whether there are no reads.
func (s *Support) Empty() bool { return len(s.reads) == 0 }

// Lost returns the earliest read that does not hold now, or nil.
func (s *Support) Lost() (earliest *Read) {
	s.suspects = slices.DeleteFunc(s.suspects, func(r *Read) bool {
		r.suspect = r.lost()
		if r.suspect && (earliest == nil || r.place < earliest.place) {
			earliest = r
		}
		return !r.suspect
	})
	return earliest
}

// Loss explains a read that is lost.
func (r *Read) Loss() *cycle.Loss {
	if r.revoked != nil {
		return &cycle.Loss{Read: r.Reading(), Cause: *r.revoked}
	}
	return &cycle.Loss{Read: r.Reading(), Cause: r.broken().Cause()}
}

// Reading returns the condition, with the values that it is held to.
func (r *Read) Reading() cycle.Reading {
	frame := r.frame
	if frame == nil {
		for _, w := range r.watches {
			frame = w.Guard.Frame(frame)
		}
	}
	return cycle.Reading{Cond: r.query.Cond(), Values: frame, Absent: r.absent, Rival: r.rival}
}

// Reads returns the reads, in order. The caller must not change the list.
func (s *Support) Reads() []*Read { return s.reads }

// Truncate ends the reads from one step on. From Starting, that is all of them.
func (m *Monitor) Truncate(s *Support, step int) {
	keep := len(s.reads)
	for keep > 0 && s.reads[keep-1].Step >= step {
		keep--
		m.end(s.reads[keep])
	}
	clear(s.reads[keep:])
	s.reads, s.seen = s.reads[:keep], nil
	s.suspects = slices.DeleteFunc(s.suspects, func(r *Read) bool { return r.place >= keep })
}

func (m *Monitor) end(r *Read) {
	for _, w := range r.watches {
		m.store.Unwatch(w)
	}
	m.unwatchAssumed(r)
}

// Keep moves the support of a plan that has succeeded to where it outlives the plan.
func (m *Monitor) Keep(from, to *Support, own *beliefs.Scope) {
	for _, read := range from.reads {
		if read.written && own != nil {
			m.rejoin(read, &Site{Support: to, Step: read.Step, Own: own})
			if !to.Empty() {
				m.unwatchAssumed(to.reads[len(to.reads)-1])
			}
		} else {
			m.unwatchAssumed(read)
			to.add(read)
		}
	}
	*from = Support{Owner: from.Owner}
}

// Adopt makes the kept support of a subgoal's plan the reads of the step that takes its results.
func (m *Monitor) Adopt(kept *Support, site *Site) {
	for _, read := range kept.reads {
		if site.Own != nil || site.Repeats {
			m.rejoin(read, site)
		} else {
			read.Step, read.written = site.Step, false
			site.Support.add(read)
		}
	}
	*kept = Support{Owner: kept.Owner}
}

func (m *Monitor) rejoin(read *Read, site *Site) {
	guards := make([]beliefs.Guard, len(read.watches))
	for i, w := range read.watches {
		guards[i] = w.Guard
	}
	read.frame = read.Reading().Values
	m.join(*read, guards, site)
	m.end(read)
}
