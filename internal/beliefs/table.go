package beliefs

import (
	"slices"

	"github.com/tidwall/btree"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// fact is a table's entry for one key. It may exist before it is believed, while it is staged or being derived.
type fact struct {
	args     []term.Value // never changed in place, so that others can keep it
	table    *table
	sameHash *fact
	matches  *token // the tokens made from it
	lifetime *lifetime
	born     uint64

	// A derivation is founded if all that it rests on in its own recursion is
	// older than the fact. Only those hold it up, so a loop cannot.
	derivations, founded int32

	pending int32 // a stored fact's place in Store.staged, from 1; for a derived one, 1 while it is queued
	cause   int32
	alive   bool
	leaving bool // the direct rules have already taken back what it gave
}

// table holds the facts of one relation in one scope.
type table struct {
	relation *relation
	level    int
	byKey    map[uint64]*fact
	recent   *fact               // the rules that one change sets off mostly look up the same key
	indexes  []*index            // by order.id; nil until there is a fact
	waiting  []map[uint64]*token // by listener: the scans that a new fact would extend
	set      *Set                // if the table is a set's
	steady   *rule               // if it holds the answers of a rule with `for` or `until`
}

func (t *table) find(key []term.Value) *fact {
	if t.recent != nil && t.recent.has(key) {
		return t.recent
	}
	for f := t.byKey[tuple.Hash(key)]; f != nil; f = f.sameHash {
		if f.has(key) {
			t.recent = f
			return f
		}
	}
	return nil
}

func (f *fact) has(key []term.Value) bool {
	for i, v := range key {
		if !term.Equal(f.args[i], v) {
			return false
		}
	}
	return true
}

// enter makes an entry for a key that has none. It keeps args.
func (s *Store) enter(t *table, args []term.Value) *fact {
	if t.byKey == nil {
		t.byKey = map[uint64]*fact{}
	}
	hash := tuple.Hash(args[:t.relation.Keys])
	var f *fact
	if last := len(s.spareFacts) - 1; last >= 0 {
		f, s.spareFacts = s.spareFacts[last], s.spareFacts[:last]
	} else {
		f = &fact{}
	}
	f.args, f.table, f.sameHash = args, t, t.byKey[hash]
	t.byKey[hash], t.recent = f, f
	return f
}

// maxSpares bounds what is kept for reuse, of each kind, so that one burst does not hold memory for good.
const maxSpares = 4096

func (s *Store) discard(f *fact) {
	t := f.table
	t.recent = nil
	hash := tuple.Hash(f.args[:t.relation.Keys])
	first := t.byKey[hash]
	for link := &first; *link != nil; link = &(*link).sameHash {
		if *link == f {
			*link = f.sameHash
			break
		}
	}
	if first == nil {
		delete(t.byKey, hash)
	} else {
		t.byKey[hash] = first
	}
	if *f = (fact{}); len(s.spareFacts) < maxSpares {
		s.spareFacts = append(s.spareFacts, f)
	}
}

// sorted returns the facts that are believed, in standard order.
func (t *table) sorted() []*fact {
	return slices.DeleteFunc(t.all(), func(f *fact) bool { return !f.alive })
}

func (t *table) all() []*fact {
	facts := make([]*fact, 0, len(t.byKey))
	for _, f := range t.byKey {
		for ; f != nil; f = f.sameHash {
			facts = append(facts, f)
		}
	}
	slices.SortFunc(facts, func(a, b *fact) int { return tuple.Compare(a.args, b.args) })
	return facts
}

// order is the order of an index: its columns, as far as they take to tell two facts apart.
type order struct {
	id       int
	columns  []int
	maximize int // the column that runs from the greatest down, or -1
}

// orderBy returns the relation's order that starts with the given columns.
func (r *relation) orderBy(columns []int, bound, maximize int) *order {
	columns = slices.Clone(columns)
	for column := range r.Arity {
		if !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	for len(columns) > bound && columns[len(columns)-1] >= r.Keys {
		columns = columns[:len(columns)-1]
	}
	for _, o := range r.orders {
		if o.maximize == maximize && slices.Equal(o.columns, columns) {
			return o
		}
	}
	o := &order{id: len(r.orders), columns: columns, maximize: maximize}
	r.orders = append(r.orders, o)
	return o
}

// compare puts a missing value, as a search's starting point has, before all others.
func (o *order) compare(a, b []term.Value) int {
	for _, column := range o.columns {
		x, y := a[column], b[column]
		sign := term.Compare(x, y)
		if column == o.maximize && !x.IsZero() && !y.IsZero() {
			sign = calc.CompareRanks(x, y, true)
		}
		if sign != 0 {
			return sign
		}
	}
	return 0
}

type index = btree.BTreeG[*fact]

// index returns the table's index in that order, which it builds on first use.
func (e *evaluator) index(t *table, o *order) *index {
	for len(t.indexes) <= o.id {
		t.indexes = append(t.indexes, nil)
	}
	if t.indexes[o.id] == nil {
		built := btree.NewBTreeGOptions(func(a, b *fact) bool {
			e.comparisons++
			return o.compare(a.args, b.args) < 0
		}, btree.Options{NoLocks: true})
		for _, f := range t.sorted() {
			built.Set(f)
		}
		t.indexes[o.id] = built
	}
	return t.indexes[o.id]
}

// reindex gives a fact its next arguments and state, and moves it in each index whose order that changes.
func (e *evaluator) reindex(f *fact, args []term.Value, alive bool) {
	t, old, wasAlive := f.table, f.args, f.alive
	stays := func(o *order) bool { return wasAlive && alive && o.compare(old, args) == 0 }
	for _, o := range t.relation.orders {
		if built := e.index(t, o); wasAlive && !stays(o) {
			built.Delete(f)
		}
	}
	f.args, f.alive = args, alive
	for _, o := range t.relation.orders {
		if alive && !stays(o) {
			t.indexes[o.id].Set(f)
		}
	}
}

// probe is a way to find the facts that have given values in some columns.
type probe struct {
	columns []int  // ascending
	order   *order // nil if the columns cover the key
}

func (r *relation) covers(columns []int) bool {
	return r.Keys == 0 || len(columns) >= r.Keys && columns[r.Keys-1] == r.Keys-1
}

func (p *probe) matches(args, values []term.Value) bool {
	for i, column := range p.columns {
		if !term.Equal(args[column], values[i]) {
			return false
		}
	}
	return true
}

// each visits the facts that have the values, in the probe's order, until
// visit returns false. If after is not nil, it starts behind that fact's place.
func (e *evaluator) each(t *table, p *probe, values, after []term.Value, visit func(*fact) bool) {
	if len(t.byKey) == 0 {
		return
	}
	if p.order == nil {
		if f := t.find(values[:t.relation.Keys]); f != nil && f.alive && p.matches(f.args, values) {
			visit(f)
		}
		return
	}
	start := e.borrowPivot(t.relation.Arity)
	if after != nil {
		copy(start.args, after)
	}
	for i, column := range p.columns {
		start.args[column] = values[i]
	}
	e.index(t, p.order).Ascend(start, func(f *fact) bool {
		if after != nil && p.order.compare(f.args, after) == 0 {
			return true
		}
		return p.matches(f.args, values) && visit(f)
	})
	clear(start.args)
	e.pivots = append(e.pivots, start)
}

func (e *evaluator) borrowPivot(arity int) *fact {
	last := len(e.pivots) - 1
	if last < 0 {
		return &fact{args: make([]term.Value, arity)}
	}
	pivot := e.pivots[last]
	e.pivots = e.pivots[:last]
	pivot.args = slices.Grow(pivot.args[:0], arity)[:arity]
	return pivot
}

// matching returns the facts that fit a pattern, in which a zero or missing value matches anything.
func (e *evaluator) matching(t *table, pattern []term.Value, into []*fact) []*fact {
	columns, mark := e.columns[:0], len(e.stack)
	defer e.pop(mark)
	for column, v := range pattern {
		if !v.IsZero() {
			columns, e.stack = append(columns, column), append(e.stack, v)
		}
	}
	e.columns = columns
	p := probe{columns: columns}
	switch {
	case t.relation.covers(columns):
	case len(columns) == 0:
		return append(into, t.sorted()...)
	default:
		p.order = t.relation.orderBy(columns, len(columns), -1)
	}
	e.each(t, &p, e.stack[mark:], nil, func(f *fact) bool {
		into = append(into, f)
		return true
	})
	return into
}
