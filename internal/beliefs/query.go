package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Spec describes a query. A variable that it reads and does not bind is an input.
type Spec struct {
	Cond     *plan.Cond // nil always holds
	Rank     *plan.Expr
	Maximize bool
	Outputs  []*plan.Expr

	Pinned []int            // slots that keep the value they have in the frame
	Near   []plan.Tolerance // slots that stay near the value they have in the frame

	// Except rules out the answers in a list, which is the query's extra input.
	Except *Identity
	// Unless rules out the answers with which it holds. It is read as it would
	// be at the start of the plan Own: with no assumptions yet, and with its rules.
	Unless *plan.Cond
	Own    *plan.Plan

	Traced bool // an Answer can tell what it rests on
	Eager  bool // it will be given to Collect, which wants every answer

	counting bool // each combination of facts is an answer of its own
}

// Query is a compiled Spec.
type Query struct {
	body
	live       *op // where a view starts
	cond       *plan.Cond
	name       queryName
	presenceOf *relation
	size       int // of an environment: the values of one match
	inputs     []binding
	bound      []binding
	outputs    []int
	level      int
	reads      []*op // its scans, nested ones too
	onlyOnce   bool
}

// body is a chain of ops, with the order of its answers.
type body struct {
	first    *op
	order    []int // environment slots, the rank first if there is one
	maximize bool
	output   int // the slot that an aggregate takes from each answer
}

// binding pairs a slot of the caller's frame with one of the query's environment.
type binding struct{ frame, env int }

// extraSlot stands for the one input that is in no frame.
const extraSlot = -1

type opKind uint8

const (
	opTest   opKind = iota // expr is true
	opAssign               // slot = expr
	opNear                 // slot is within tolerance of slots[0]
	opExcept               // slots are not in the list in slot

	opMember    // slot = each item of expr
	opOr        // each of sides, which all lead on to next
	opScan      // each matching fact
	opNot       // sub has no answer
	opExists    // sub has an answer
	opAggregate // slot = the aggregate over sub's answers
	opAnswer    // the end; slots are the outputs
)

// op is one step of a join plan.
type op struct {
	kind  opKind
	next  *op
	pos   plan.Pos
	tally *tally // of its query

	slot      int
	slots     []int
	expr      *expr
	sides     []*op
	distinct  bool
	tolerance plan.Tolerance
	identity  *Identity

	relation  *relation
	probe     probe
	values    []*expr // for the probe's columns
	binds     []column
	listener  int
	inOrder   bool // its first fact that leads to an answer leads to its best
	recursive bool

	sub       *body
	aggregate plan.ExprOp

	traced     bool
	guard      *Query // what a trace watches for an absence or an aggregate
	guardSlots []int
}

// column pairs an argument of a fact with the environment slot that it binds.
type column struct{ index, slot int }

// listener is one way in which the views of a level wait for a relation's new facts.
type listener struct {
	columns []int
	level   int
}

func (r *relation) listen(columns []int, level int) int {
	i := slices.IndexFunc(r.listeners, func(l listener) bool { return l.level == level && slices.Equal(l.columns, columns) })
	if i < 0 {
		i = len(r.listeners)
		r.listeners = append(r.listeners, listener{columns, level})
	}
	return i
}

// Compile returns the query for a spec.
func (s *Store) Compile(spec Spec) *Query { return s.name(compile(s, spec, s.watchLevel(), nil)) }

// CompileQuery compiles a query from outside the plans. No checkpoint can name it.
func (s *Store) CompileQuery(q *plan.Query, eager bool) *Query {
	return compile(s, Spec{Cond: q.Cond, Outputs: q.Outputs, Eager: eager}, s.watchLevel(), nil)
}

// Guard is a query with its inputs, and the scope that it reads.
type Guard struct {
	Query  *Query
	Scope  *Scope
	Inputs []term.Value
	Absent bool // the guard holds while the query has no answer
}

// Guard takes the query's inputs from a frame.
func (q *Query) Guard(scope *Scope, frame []term.Value, extra term.Value) Guard {
	inputs := make([]term.Value, len(q.inputs))
	for i, input := range q.inputs {
		inputs[i] = input.from(frame, extra)
	}
	return Guard{Query: q, Scope: scope, Inputs: inputs}
}

func (b binding) from(frame []term.Value, extra term.Value) term.Value {
	if b.frame == extraSlot {
		return extra
	}
	return frame[b.frame]
}

// Frame returns frame, grown as needed, with each of the guard's inputs in the slot that it came from.
func (g *Guard) Frame(frame []term.Value) []term.Value {
	for i, input := range g.Query.inputs {
		if input.frame >= len(frame) {
			frame = append(frame, make([]term.Value, input.frame+1-len(frame))...)
		}
		if input.frame != extraSlot {
			frame[input.frame] = g.Inputs[i]
		}
	}
	return frame
}

// Ready reports whether every input of the query has a value in frame.
func (q *Query) Ready(frame []term.Value) bool {
	return !slices.ContainsFunc(q.inputs, func(input binding) bool {
		return input.frame != extraSlot && frame[input.frame].IsZero()
	})
}

// Cond returns the condition that the query was compiled from.
func (q *Query) Cond() *plan.Cond { return q.cond }

// Varies reports whether the query reads anything that can change.
func (q *Query) Varies() bool {
	return slices.ContainsFunc(q.reads, func(scan *op) bool { return scan.relation.Kind != plan.Constant })
}

// ReadsOnlyOnce reports whether the query's condition reads relations inside `once` and nowhere else.
func (q *Query) ReadsOnlyOnce() bool { return q.onlyOnce }
