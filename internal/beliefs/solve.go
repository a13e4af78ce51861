package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Answer is one answer of a query.
type Answer struct {
	query *Query
	env   []term.Value
	trail []footprint
}

// footprint is a traced op on the way to an answer, with the fact that it matched.
type footprint struct {
	op   *op
	fact *fact
}

// Bind writes the variables that the answer bound into frame.
func (a *Answer) Bind(frame []term.Value) {
	for _, b := range a.query.bound {
		frame[b.frame] = a.env[b.env]
	}
}

// Clone returns an answer that stays valid.
func (a *Answer) Clone() *Answer {
	return &Answer{query: a.query, env: slices.Clone(a.env), trail: slices.Clone(a.trail)}
}

// Outputs returns the values of the query's outputs, in a list of their own.
func (a *Answer) Outputs() []term.Value { return pick(a.env, a.query.outputs) }

func pick(env []term.Value, slots []int) []term.Value {
	if len(slots) == 0 {
		return nil
	}
	values := make([]term.Value, len(slots))
	for i, slot := range slots {
		values[i] = env[slot]
	}
	return values
}

type searchKind uint8

const (
	searchAny searchKind = iota
	searchBest
	searchAll
	searchTotal
	searchDerive
	searchUnderive
)

// search is one depth-first run of a body.
type search struct {
	kind  searchKind
	body  *body
	scope *Scope
	env   []term.Value
	trail []footprint
	found int

	best  *Answer
	all   []*Answer
	total *total
	into  *table
}

// Best returns the query's best answer, or nil. It is valid until the next call.
func (s *Store) Best(q *Query, scope *Scope, frame []term.Value, extra term.Value) *Answer {
	s.budget(s.stored)
	return s.best(q, scope, frame, extra, &s.answer)
}

// All returns every answer of the query, best first.
func (s *Store) All(q *Query, scope *Scope, frame []term.Value) []*Answer {
	s.budget(s.stored)
	return s.all(q, scope, frame)
}

// Holds reports whether the query has an answer.
func (s *Store) Holds(q *Query, scope *Scope, frame []term.Value, extra term.Value) bool {
	s.budget(s.stored)
	run := search{kind: searchAny, body: &q.body, scope: scope}
	s.solve(q, &run, frame, extra)
	return run.found > 0
}

func (e *evaluator) best(q *Query, scope *Scope, frame []term.Value, extra term.Value, into *Answer) *Answer {
	into.query = q
	run := search{kind: searchBest, body: &q.body, scope: scope, best: into}
	if e.solve(q, &run, frame, extra); run.found == 0 {
		return nil
	}
	return into
}

func (e *evaluator) all(q *Query, scope *Scope, frame []term.Value) []*Answer {
	run := search{kind: searchAll, body: &q.body, scope: scope}
	e.solve(q, &run, frame, term.Value{})
	for _, answer := range run.all {
		answer.query = q
	}
	return run.sorted()
}

func (e *evaluator) solve(q *Query, run *search, frame []term.Value, extra term.Value) {
	env := e.borrowPivot(q.size)
	run.env = env.args
	for _, input := range q.inputs {
		run.env[input.env] = input.from(frame, extra)
	}
	e.run(q.first, run)
	clear(env.args)
	e.pivots = append(e.pivots, env)
}

func (run *search) sorted() []*Answer {
	slices.SortStableFunc(run.all, func(a, b *Answer) int { return run.body.compare(a.env, b.env) })
	return run.all
}

func (b *body) compare(x, y []term.Value) int {
	for i, slot := range b.order {
		if sign := calc.CompareRanks(x[slot], y[slot], i == 0 && b.maximize); sign != 0 {
			return sign
		}
	}
	return 0
}

// run follows the ops from o, and reports whether the search is to go on.
func (e *evaluator) run(o *op, run *search) bool {
	for ; o.kind <= opExcept; o = o.next {
		if !e.passes(o, run.env) {
			return true
		}
	}
	switch o.kind {
	case opMember:
		for _, item := range e.items(o, run.env) {
			if run.env[o.slot] = item; !e.visit(o) || !e.run(o.next, run) {
				return false
			}
		}
	case opOr:
		for _, side := range o.sides {
			if !e.visit(o) || !e.run(side, run) {
				return false
			}
		}
	case opScan:
		return e.runScan(o, run)
	case opAnswer:
		return e.reach(o, run)
	default:
		if e.runNested(o, run.scope, run.env) {
			return e.follow(o, nil, run)
		}
	}
	return true
}

func (e *evaluator) follow(o *op, matched *fact, run *search) bool {
	if !o.traced {
		return e.run(o.next, run)
	}
	run.trail = append(run.trail, footprint{o, matched})
	goOn := e.run(o.next, run)
	run.trail = run.trail[:len(run.trail)-1]
	return goOn
}

func (e *evaluator) runScan(o *op, run *search) bool {
	mark, goOn := len(e.stack), true
	if e.push(o.values, run.env) {
		found := run.found
		oneIsEnough := run.kind <= searchBest && len(o.binds) == 0
		e.each(run.scope.table(o.relation), &o.probe, e.stack[mark:], nil, func(f *fact) bool {
			if f.leaving {
				return true
			}
			for _, column := range o.binds {
				run.env[column.slot] = f.args[column.index]
			}
			goOn = e.visit(o) && e.follow(o, f, run)
			hasItsBest := run.kind == searchBest && o.inOrder && run.found > found
			return goOn && !oneIsEnough && !hasItsBest
		})
	}
	e.pop(mark)
	return goOn
}

// runNested runs an op with a body of its own, and reports whether it passes.
func (e *evaluator) runNested(o *op, scope *Scope, env []term.Value) bool {
	sub := search{kind: searchAny, body: o.sub, scope: scope, env: env}
	switch {
	case o.kind != opAggregate:
		e.run(o.sub.first, &sub)
		return (sub.found > 0) == (o.kind == opExists)
	case o.aggregate == plan.Collect:
		sub.kind = searchAll
		e.run(o.sub.first, &sub)
		items := make([]term.Value, len(sub.all))
		for i, answer := range sub.sorted() {
			items[i] = answer.env[o.sub.output]
		}
		env[o.slot] = e.built(term.List(items...), o.pos)
	default:
		sub.kind, sub.total = searchTotal, &total{kind: o.aggregate}
		e.run(o.sub.first, &sub)
		env[o.slot] = sub.total.value()
	}
	return !env[o.slot].IsZero()
}

// reach takes in an answer.
func (e *evaluator) reach(o *op, run *search) bool {
	switch run.kind {
	case searchBest:
		if run.found == 0 || run.body.compare(run.env, run.best.env) < 0 {
			run.best.env = append(run.best.env[:0], run.env...)
			run.best.trail = append(run.best.trail[:0], run.trail...)
		}
	case searchAll:
		e.keep(o)
		run.all = append(run.all, &Answer{env: slices.Clone(run.env), trail: slices.Clone(run.trail)})
	case searchTotal:
		if v, ok := e.summand(o, run.total.kind, run.env); ok {
			run.total.add(v)
		}
	case searchDerive:
		e.store.derive(run.into, run.env, o.slots, 0)
	case searchUnderive:
		mark := e.pushSlots(run.env, o.slots)
		if f := run.into.find(e.stack[mark:]); f != nil { // else the store has overflowed
			e.store.underive(f, 0)
		}
		e.pop(mark)
	default:
	}
	run.found++
	return run.kind != searchAny
}
