package beliefs

import (
	"time"

	"github.com/bdinode/bdinode/internal/plan"
)

// lifetime is the clock of a percept that expires, or the state of one answer of a rule with `for` or `until`.
type lifetime struct {
	fact  *fact
	due   time.Duration
	since uint64 // orders timers that are due together
	place int

	given, matured bool
	head           *fact  // set while it is believed
	until          *Watch // set while it outlasts its `when`
}

func (l *lifetime) Place() *int { return &l.place }
func (l *lifetime) Before(other *lifetime) bool {
	return l.due < other.due || l.due == other.due && l.since < other.since
}

func (s *Store) schedule(f *fact, due time.Duration) {
	if f.lifetime == nil {
		f.lifetime = &lifetime{fact: f}
	}
	s.clock++
	f.lifetime.due, f.lifetime.since = due, s.clock
	s.timers.Put(f.lifetime)
}

func (s *Store) unschedule(f *fact) {
	if f.lifetime != nil {
		s.timers.Remove(f.lifetime)
	}
}

// Advance sets the time, and stages what it brings about.
func (s *Store) Advance(now time.Duration) {
	s.now, s.cause = now, noCause
	for s.Wake() <= now {
		l := s.timers.Pop()
		if l.fact.table.steady == nil {
			s.stage(l.fact, l.fact.args, false)
		} else {
			l.matured = true
			s.review(l.fact)
		}
	}
}

// Wake returns when Advance next has something to do, or plan.Never.
func (s *Store) Wake() time.Duration {
	if s.timers.Len() == 0 {
		return plan.Never
	}
	return s.timers.First().due
}

// steady decides whether one answer of a rule with `for` or `until` is believed.
func (s *Store) steady(f *fact) {
	r := f.table.steady
	if f.lifetime == nil {
		f.lifetime = &lifetime{fact: f}
	}
	l := f.lifetime
	if l.given != f.alive {
		l.given, l.matured = f.alive, f.alive && r.For == 0
		if s.unschedule(f); l.given && !l.matured {
			s.schedule(f, s.now+r.For)
		}
	}
	believed := l.matured || l.head != nil && s.outlasts(f)
	if l.until != nil && (l.matured || !believed) {
		s.Unwatch(l.until)
		l.until = nil
	}
	s.cause = f.cause
	switch {
	case believed && l.head == nil:
		l.head = s.deriveFact(r.head.root, f.args[:r.head.Arity], 0)
	case !believed && l.head != nil:
		s.underive(l.head, 0)
		l.head = nil
	}
	if !l.given && !believed {
		f.lifetime = nil
	}
}

// outlasts reports whether the rule has an `until` that does not hold yet.
func (s *Store) outlasts(f *fact) bool {
	r, l := f.table.steady, f.lifetime
	if r.until == nil {
		return false
	}
	if l.until == nil {
		l.until = s.watch(Guard{Query: r.until, Inputs: f.args[r.head.Arity:]}, nil)
		l.until.steadies = f
	}
	return l.until.view.answers == 0
}
