package beliefs

import (
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// compiler turns a Spec into ops. It keeps the written order, as that decides
// which answer is the least and which expressions are reached.
type compiler struct {
	store  *Store // nil for a Formula
	query  *Query
	head   *relation // of the rule being compiled
	slots  map[int]int
	inputs map[int]bool
	tally  *tally
	totals map[*plan.Expr]int // the slots of aggregates that were worked out ahead
	inUse  map[int]int        // by frame slot: where the value that a tolerance is measured from is
	context
}

// context is the part of the compiler's state that a nested condition has its own copy of.
type context struct {
	tails    []**op // where the next op goes; several after an `or`
	bound    map[int]bool
	toOrder  []int // the frame slots that order the answers, less those already bound
	greatest int   // the one of them that is maximized, or -1
	counting bool  // each combination of facts counts
	traced   bool
	own      *plan.Plan
}

// unordered stands in toOrder for a rank that no scan binds.
const unordered = -2

func compile(s *Store, spec Spec, level int, head *relation) *Query {
	q := &Query{level: level}
	c := &compiler{store: s, query: q, head: head, slots: map[int]int{}, inputs: map[int]bool{}}
	cond := spec.Cond
	if cond == nil {
		cond = &plan.Cond{}
	}
	if s != nil {
		c.tally = &tally{cost: s.costOf(cond)}
	}
	q.cond, q.onlyOnce = cond, cond.ReadsOnlyOnce()
	for _, slot := range spec.Pinned {
		c.input(slot)
	}
	variables := slices.DeleteFunc(cond.Bound(), func(slot int) bool { return c.inputs[slot] })
	c.context = context{tails: []**op{&q.first}, bound: map[int]bool{}, traced: spec.Traced, counting: spec.counting}
	c.orderBy(variables, spec)
	c.cond(cond, !spec.Eager)
	c.traced = false
	q.order, q.outputs = c.finish(spec, variables)
	q.maximize = spec.Rank != nil && spec.Maximize
	for _, slot := range variables {
		q.order = append(q.order, c.slots[slot])
		q.bound = append(q.bound, binding{slot, c.slots[slot]})
	}
	c.compileLive(spec, variables)
	return q
}

// finish compiles what follows the condition. It returns the slot of the rank, if there is one, and those of the outputs.
func (c *compiler) finish(spec Spec, variables []int) (rank, outputs []int) {
	c.filters(spec, variables)
	if spec.Rank != nil {
		rank = []int{c.value(spec.Rank)}
	}
	for _, output := range spec.Outputs {
		outputs = append(outputs, c.value(output))
	}
	c.emit(&op{kind: opAnswer, pos: c.query.cond.Pos, slots: outputs})
	return rank, outputs
}

func (c *compiler) orderBy(variables []int, spec Spec) {
	c.toOrder, c.greatest = slices.Clone(variables), -1
	switch rank := spec.Rank; {
	case rank == nil:
	case rank.Op == plan.Var && slices.Contains(variables, rank.Slot):
		c.toOrder = append([]int{rank.Slot}, without(variables, rank.Slot)...)
		if spec.Maximize {
			c.greatest = rank.Slot
		}
	default:
		c.toOrder = append([]int{unordered}, variables...)
	}
}

func without(slots []int, slot int) []int {
	return slices.DeleteFunc(slices.Clone(slots), func(other int) bool { return other == slot })
}

func (c *compiler) filters(spec Spec, variables []int) {
	for _, tolerance := range spec.Near {
		if slices.Contains(variables, tolerance.Slot) {
			inUse := c.valueInUse(tolerance.Slot)
			c.emit(&op{kind: opNear, slot: c.slots[tolerance.Slot], slots: []int{inUse}, tolerance: tolerance})
		}
	}
	if spec.Except != nil {
		except := &op{kind: opExcept, slot: c.input(extraSlot), identity: spec.Except}
		for _, slot := range spec.Except.slots {
			except.slots = append(except.slots, c.read(slot))
		}
		c.emit(except)
	}
	if spec.Unless != nil {
		c.own = spec.Own
		c.emit(&op{kind: opNot, pos: spec.Unless.Pos, sub: c.nested(spec.Unless, nil)})
		c.own = nil
	}
}

func (c *compiler) valueInUse(frame int) int {
	if _, known := c.inUse[frame]; !known {
		if c.inUse == nil {
			c.inUse = map[int]int{}
		}
		c.inUse[frame] = c.temporary()
		c.query.inputs = append(c.query.inputs, binding{frame, c.inUse[frame]})
	}
	return c.inUse[frame]
}

func (c *compiler) emit(o *op) {
	o.tally = c.tally
	for _, tail := range c.tails {
		*tail = o
	}
	c.tails = []**op{&o.next}
}

func (c *compiler) temporary() int {
	c.query.size++
	return c.query.size - 1
}

func (c *compiler) slot(frame int) int {
	if _, known := c.slots[frame]; !known {
		c.slots[frame] = c.temporary()
	}
	return c.slots[frame]
}

func (c *compiler) input(frame int) int {
	if !c.inputs[frame] {
		c.inputs[frame] = true
		c.query.inputs = append(c.query.inputs, binding{frame, c.slot(frame)})
	}
	return c.slots[frame]
}

func (c *compiler) read(frame int) int {
	if c.bound[frame] {
		return c.slots[frame]
	}
	return c.input(frame)
}

func (c *compiler) bind(frame int) int {
	c.bound[frame] = true
	c.toOrder = without(c.toOrder, frame)
	return c.slot(frame)
}

// binds reports whether e gives a variable its value here. One that is pinned is compared instead.
func (c *compiler) binds(e *plan.Expr) bool {
	return e.Op == plan.Var && e.Binds && !c.bound[e.Slot] && !c.inputs[e.Slot]
}

// cond compiles a condition. It is alone if nothing follows it and one answer is enough.
func (c *compiler) cond(cond *plan.Cond, alone bool) {
	if c.isPure(cond) {
		if cond.Op != plan.And || len(cond.Parts) > 0 {
			c.test(cond.Pos, c.logic(cond))
		}
		return
	}
	switch cond.Op {
	case plan.And:
		for i, part := range cond.Parts {
			c.cond(part, alone && i == len(cond.Parts)-1)
		}
	case plan.Or:
		c.or(cond, alone)
	case plan.Not:
		not := &op{kind: opNot, pos: cond.Pos, sub: c.nested(cond.Parts[0], nil)}
		c.trace(not, cond.Parts[0])
		c.emit(not)
	case plan.Once:
		traced := c.traced
		c.traced = false
		c.cond(cond.Parts[0], alone)
		c.traced = traced
	case plan.Match:
		c.match(cond, alone)
	case plan.Failure:
		c.failure(cond)
	case plan.Test:
		c.test(cond.Pos, c.expr(cond.Args[0]))
	case plan.Assign:
		c.unify(cond.Args[0], c.expr(cond.Args[1]))
	case plan.Member:
		list := c.expr(cond.Args[1])
		if c.binds(cond.Args[0]) {
			c.emit(&op{kind: opMember, pos: cond.Args[1].Pos, expr: list, slot: c.bind(cond.Args[0].Slot)})
		} else {
			c.test(cond.Pos, call("in", cond.Args[1], c.expr(cond.Args[0]), list))
		}
	}
}

func (c *compiler) test(pos plan.Pos, x *expr) { c.emit(&op{kind: opTest, pos: pos, expr: x}) }

// unify binds target to x, or compares the two.
func (c *compiler) unify(target *plan.Expr, x *expr) {
	switch {
	case target.Op == plan.Wildcard:
	case c.binds(target):
		c.emit(&op{kind: opAssign, pos: target.Pos, expr: x, slot: c.bind(target.Slot)})
	default:
		c.test(target.Pos, call("==", target, c.expr(target), x))
	}
}

// destructure unifies each argument with an item of the list in a slot.
func (c *compiler) destructure(args []*plan.Expr, slot int) {
	for i, arg := range args {
		c.unify(arg, call(calc.Index, arg, &expr{kind: exprSlot, slot: slot}, &expr{value: term.Int(int64(i))}))
	}
}

// NoFailure is what a plan's failure slot holds while no plan of its pursuit has failed.
var NoFailure = term.Bool(false)

func (c *compiler) failure(cond *plan.Cond) {
	slot := c.input(cond.Slot)
	c.test(cond.Pos, call("!=", nil, &expr{kind: exprSlot, slot: slot}, &expr{value: NoFailure}))
	c.destructure(cond.Args, slot)
}

func (c *compiler) or(cond *plan.Cond, alone bool) {
	sides := cond.Parts
	var tests []*plan.Cond
	if c.counting {
		// Sides that match no fact make one combination between them, however many hold.
		sides = nil
		for _, side := range cond.Parts {
			if isTest(side) {
				tests = append(tests, side)
			} else {
				sides = append(sides, side)
			}
		}
	}
	or := &op{kind: opOr, pos: cond.Pos, sides: make([]*op, len(sides), len(sides)+1)}
	c.emit(or)
	before := c.context
	var tails []**op
	branch := func(i int, compileSide func()) {
		c.context = before
		c.bound, c.tails = maps.Clone(before.bound), []**op{&or.sides[i]}
		compileSide()
		tails = append(tails, c.tails...)
	}
	for i, side := range sides {
		branch(i, func() { c.cond(side, alone) })
	}
	if len(tests) > 0 {
		or.sides = append(or.sides, nil)
		branch(len(sides), func() { c.exists(&plan.Cond{Op: plan.Or, Pos: cond.Pos, Parts: tests}) })
	}
	c.context = before
	c.tails = tails
	for _, slot := range cond.Bound() {
		if !c.inputs[slot] {
			c.bind(slot)
		}
	}
}

// isTest reports whether a condition has at most one answer, with no facts or variables in it.
func isTest(cond *plan.Cond) bool {
	switch cond.Op {
	case plan.Not, plan.Test:
		return true
	case plan.And, plan.Or:
		return !slices.ContainsFunc(cond.Parts, func(part *plan.Cond) bool { return !isTest(part) })
	default:
		return false
	}
}

func (c *compiler) exists(cond *plan.Cond) {
	c.emit(&op{kind: opExists, pos: cond.Pos, sub: c.nested(cond, nil)})
}

// nested compiles a condition whose variables end with it. It belongs to the aggregate, if there is one.
func (c *compiler) nested(cond *plan.Cond, aggregate *plan.Expr) *body {
	outer, sub := c.context, &body{}
	variables := slices.DeleteFunc(cond.Bound(), func(slot int) bool { return c.inputs[slot] || c.bound[slot] })
	c.context = context{
		tails: []**op{&sub.first}, bound: maps.Clone(outer.bound),
		toOrder: variables, greatest: -1, counting: aggregate != nil, own: outer.own,
	}
	c.cond(cond, aggregate == nil)
	answer := &op{kind: opAnswer, pos: cond.Pos}
	if aggregate != nil && aggregate.Op != plan.Count {
		sub.output = c.value(aggregate.Args[0])
		answer.pos, answer.slot = aggregate.Args[0].Pos, sub.output
	}
	c.emit(answer)
	for _, slot := range variables {
		sub.order = append(sub.order, c.slots[slot])
	}
	c.context = outer
	return sub
}

// trace gives an op the query that a traced answer watches in its place.
func (c *compiler) trace(o *op, cond *plan.Cond) {
	if !c.traced {
		return
	}
	o.traced, o.guard = true, c.store.Compile(Spec{Cond: cond, Pinned: c.fixedIn(cond)})
	for _, input := range o.guard.inputs {
		if input.frame == extraSlot {
			o.guardSlots = append(o.guardSlots, o.slot)
		} else {
			o.guardSlots = append(o.guardSlots, c.slots[input.frame])
		}
	}
}

// fixedIn returns the variables of cond that have a value before it.
func (c *compiler) fixedIn(cond *plan.Cond) []int {
	return slices.DeleteFunc(cond.Slots(), func(slot int) bool { return slot == extraSlot || !c.bound[slot] && !c.inputs[slot] })
}
