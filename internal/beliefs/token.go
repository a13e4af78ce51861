package beliefs

import (
	"github.com/bdinode/bdinode/term"
)

// token is a partial match of a view, standing at the op that depends on
// beliefs next, or at the answer. Its children are the matches that go on from it.
type token struct {
	view *view
	op   *op
	env  []term.Value

	parent, child *token
	siblings      links

	from     *fact // the fact that made it out of its parent
	sameFact links
	born     uint64
	restsOn  uint64 // the birth of the youngest fact of its own recursion that it matched

	// At a scan:
	table     *table
	hash      uint64
	sameWait  links
	paused    bool         // facts behind the cursor have not been tried
	cursor    []term.Value // nil if none has
	samePause links

	sub     *view // at an op with a body
	derived *fact // at the answer of a rule or set
}

// links are a token's neighbours in one of the lists that it is in.
type links struct{ prev, next *token }

func siblings(t *token) *links  { return &t.siblings }
func sameFact(t *token) *links  { return &t.sameFact }
func sameWait(t *token) *links  { return &t.sameWait }
func samePause(t *token) *links { return &t.samePause }

// prepend returns the list with t first.
func prepend(first, t *token, list func(*token) *links) *token {
	*list(t) = links{next: first}
	if first != nil {
		list(first).prev = t
	}
	return t
}

// unlink takes t out of a list, and reports whether it was the first.
func unlink(t *token, list func(*token) *links) (next *token, wasFirst bool) {
	l := *list(t)
	if l.next != nil {
		list(l.next).prev = l.prev
	}
	if l.prev != nil {
		list(l.prev).next = l.next
	}
	return l.next, l.prev == nil
}

// newToken makes the token for a match that has got as far as o.
func (s *Store) newToken(o *op, parent *token, from *fact) *token {
	t := s.spareToken()
	s.tokenWork++
	s.keep(o)
	s.clock++
	t.view, t.op, t.parent, t.born, t.restsOn = parent.view, o, parent, s.clock, parent.restsOn
	parent.child = prepend(parent.child, t, siblings)
	if from != nil {
		t.from = from
		from.matches = prepend(from.matches, t, sameFact)
		if parent.op.recursive {
			t.restsOn = max(t.restsOn, from.born)
		}
	}
	return t
}

func (s *Store) spareToken() *token {
	last := len(s.spareTokens) - 1
	if last < 0 {
		return &token{}
	}
	t := s.spareTokens[last]
	s.spareTokens = s.spareTokens[:last]
	return t
}

// undo removes a token, and all the matches that went on from it.
func (s *Store) undo(t *token) {
	s.tokenWork++
	s.undoChildren(t)
	if next, wasFirst := unlink(t, siblings); wasFirst {
		t.parent.child = next
	}
	if t.from != nil {
		if next, wasFirst := unlink(t, sameFact); wasFirst {
			t.from.matches = next
		}
	}
	switch {
	case t.table != nil:
		s.stopWaiting(t)
	case t.sub != nil:
		s.closeView(t.sub)
	case t.op.kind == opAnswer:
		s.loseAnswer(t)
	}
	clear(t.env)
	if *t = (token{env: t.env[:0]}); len(s.spareTokens) < maxSpares {
		s.spareTokens = append(s.spareTokens, t)
	}
}

func (s *Store) undoChildren(t *token) {
	for t.child != nil {
		s.undo(t.child)
	}
}

// wait enters a scan in the index by which a new fact finds it.
func (t *token) wait(in *table, hash uint64) {
	for len(in.waiting) <= t.op.listener {
		in.waiting = append(in.waiting, nil)
	}
	if in.waiting[t.op.listener] == nil {
		in.waiting[t.op.listener] = map[uint64]*token{}
	}
	waiting := in.waiting[t.op.listener]
	t.table, t.hash = in, hash
	waiting[hash] = prepend(waiting[hash], t, sameWait)
}

func (s *Store) stopWaiting(t *token) {
	waiting := t.table.waiting[t.op.listener]
	switch next, wasFirst := unlink(t, sameWait); {
	case wasFirst && next == nil:
		delete(waiting, t.hash)
	case wasFirst:
		waiting[t.hash] = next
	}
	t.unpause()
}

func (t *token) pause(cursor []term.Value) {
	t.paused, t.cursor = true, cursor
	t.view.paused = prepend(t.view.paused, t, samePause)
}

func (t *token) unpause() {
	if !t.paused {
		return
	}
	t.paused = false
	if next, wasFirst := unlink(t, samePause); wasFirst {
		t.view.paused = next
	}
}
