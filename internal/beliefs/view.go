package beliefs

import (
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// view keeps the answers of one body up to date.
//
// A lazy view only needs to know whether there is an answer. It pauses its
// scans at the first, and goes on from there when it has lost them all. So
// watching that some spot is free costs the same among ten spots or a million.
type view struct {
	root    token // stands before the first op
	scope   *Scope
	level   int
	answers int
	lazy    bool
	paused  *token

	dirty, closed bool
	passed        bool // the matches after its owner exist
	cause         int32

	// Its answers go to one of these:
	owner *token // the op that it is the body of
	watch *Watch
	into  *table

	total *total // if owner is an aggregate
}

func (s *Store) newView(scope *Scope, level int) *view {
	var v *view
	if last := len(s.spareViews) - 1; last >= 0 {
		v, s.spareViews = s.spareViews[last], s.spareViews[:last]
	} else {
		v = &view{}
	}
	v.root.view, v.scope, v.level, v.cause = v, scope, level, noCause
	return v
}

// open finds the view's first answers. Whoever opens it reads them, so nobody needs telling.
func (s *Store) open(v *view, first *op, env []term.Value) {
	v.dirty = true
	s.advance(first, env, &v.root, nil)
	v.dirty = false
}

func (s *Store) openGuard(v *view, g Guard) {
	env := s.borrowPivot(g.Query.size)
	for i, input := range g.Query.inputs {
		env.args[input.env] = g.Inputs[i]
	}
	s.open(v, g.Query.live, env.args)
	clear(env.args)
	s.pivots = append(s.pivots, env)
}

func (s *Store) closeView(v *view) {
	v.closed = true
	s.undoChildren(&v.root)
	if !v.dirty { // else it is still queued
		s.recycle(v)
	}
}

func (s *Store) recycle(v *view) {
	if *v = (view{}); len(s.spareViews) < maxSpares {
		s.spareViews = append(s.spareViews, v)
	}
}

func (v *view) satisfied() bool { return v.lazy && v.answers > 0 }

// advance follows the ops from o, and leaves a token wherever beliefs matter again.
func (s *Store) advance(o *op, env []term.Value, parent *token, from *fact) {
	for ; o.kind <= opExcept; o = o.next {
		if !s.passes(o, env) {
			return
		}
	}
	switch o.kind {
	case opMember:
		for _, item := range s.items(o, env) {
			if env[o.slot] = item; s.visit(o) {
				s.advance(o.next, env, parent, from)
			}
		}
	case opOr:
		for _, side := range o.sides {
			if s.visit(o) {
				s.advance(side, env, parent, from)
			}
		}
	case opAnswer:
		s.gainAnswer(o, env, parent, from)
	case opScan:
		s.openScan(o, env, parent, from)
	default:
		t := s.newToken(o, parent, from)
		t.env = append(t.env, env...)
		s.openNested(t)
	}
}

func (s *Store) openScan(o *op, env []term.Value, parent *token, from *fact) {
	mark := len(s.stack)
	if s.push(o.values, env) {
		t := s.newToken(o, parent, from)
		t.env = append(t.env, env...)
		t.wait(t.view.scope.table(o.relation), tuple.Hash(s.stack[mark:]))
		if t.view.satisfied() && o.probe.order != nil {
			t.pause(nil)
		} else {
			s.scan(t, s.stack[mark:])
		}
	}
	s.pop(mark)
}

func (s *Store) scan(t *token, values []term.Value) {
	s.each(t.table, &t.op.probe, values, t.cursor, func(f *fact) bool {
		s.extend(t, f)
		if t.view.satisfied() && t.op.probe.order != nil {
			t.pause(f.args)
		}
		return !t.paused && s.overflow == nil
	})
}

func (s *Store) extend(t *token, f *fact) {
	if !s.visit(t.op) {
		return
	}
	for _, column := range t.op.binds {
		t.env[column.slot] = f.args[column.index]
	}
	s.advance(t.op.next, t.env, t, f)
	for _, column := range t.op.binds {
		t.env[column.slot] = term.Value{}
	}
}

// offer gives a new fact to a scan that may have been waiting for it.
func (s *Store) offer(t *token, f *fact) {
	s.tokenWork++
	sawIt := t.born > f.born
	willSeeIt := t.paused && (t.cursor == nil || t.op.probe.order.compare(f.args, t.cursor) > 0)
	if sawIt || willSeeIt {
		return
	}
	mark := len(s.stack)
	matches := s.push(t.op.values, t.env) && t.op.probe.matches(f.args, s.stack[mark:])
	s.pop(mark)
	if matches {
		s.extend(t, f)
	}
}

func (s *Store) resume(v *view) {
	for v.paused != nil && !v.satisfied() {
		t, mark := v.paused, len(s.stack)
		t.unpause()
		s.push(t.op.values, t.env)
		s.scan(t, s.stack[mark:])
		s.pop(mark)
	}
}

func (s *Store) openNested(t *token) {
	sub := s.newView(t.view.scope, t.view.level)
	t.sub, sub.owner, sub.lazy = sub, t, t.op.kind != opAggregate
	if !sub.lazy {
		sub.total = newLiveTotal(t.op.aggregate)
		t.env[t.op.slot] = term.Value{}
	}
	s.open(sub, t.op.sub.first, t.env)
	s.proceed(t)
}

// proceed brings what comes after a `not` or an aggregate in line with its body's answers.
func (s *Store) proceed(t *token) {
	o := t.op
	if o.kind != opAggregate {
		passes := (t.sub.answers > 0) == (o.kind == opExists)
		if passes == t.sub.passed {
			return
		}
		s.undoChildren(t)
		if t.sub.passed = passes; passes {
			s.advance(o.next, t.env, t, nil)
		}
		return
	}
	old := t.env[o.slot]
	if o.aggregate == plan.Collect {
		s.runNested(o, t.view.scope, t.env) // a new list takes as long as this anyway
	} else {
		t.env[o.slot] = t.sub.total.value()
	}
	if term.Equal(old, t.env[o.slot]) {
		return
	}
	s.undoChildren(t)
	if !t.env[o.slot].IsZero() {
		s.advance(o.next, t.env, t, nil)
	}
}

func (s *Store) gainAnswer(o *op, env []term.Value, parent *token, from *fact) {
	v := parent.view
	switch {
	case v.into != nil:
		t := s.newToken(o, parent, from)
		t.derived = s.derive(v.into, env, o.slots, t.restsOn)
		return
	case v.total != nil:
		value, ok := s.summand(o, v.total.kind, env)
		if !ok {
			return
		}
		t := s.newToken(o, parent, from)
		t.env = append(t.env, value)
		v.total.add(value)
	default:
		s.newToken(o, parent, from)
	}
	if v.answers++; v.answers == 1 || !v.lazy {
		s.touch(v)
	}
}

func (s *Store) loseAnswer(t *token) {
	v := t.view
	switch {
	case v.closed && v.into == nil:
		return
	case v.into != nil:
		s.underive(t.derived, t.restsOn)
		return
	case v.total != nil:
		v.total.remove(t.env[0])
	}
	if v.answers--; v.answers == 0 || !v.lazy {
		s.touch(v)
	}
}

// touch queues a view whose answers changed. Its owner hears of it once the
// level's other changes are in, so that a replaced fact is never seen as missing.
func (s *Store) touch(v *view) {
	v.cause = s.cause
	if !v.dirty {
		v.dirty = true
		l := s.work(v.level)
		l.views = append(l.views, v)
	}
}

func (s *Store) refresh(v *view) {
	if v.closed {
		s.recycle(v)
		return
	}
	s.cause = v.cause
	s.resume(v)
	v.dirty = false
	if v.owner != nil {
		s.proceed(v.owner)
	} else {
		s.touchWatch(v.watch)
	}
}
