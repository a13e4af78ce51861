package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
)

func call(name string, source *plan.Expr, a, b *expr) *expr {
	return &expr{kind: exprBinary, call: calc.Lookup(name), source: source, args: []*expr{a, b}}
}

// expr compiles an expression, after emitting an op for each aggregate in it.
func (c *compiler) expr(e *plan.Expr) *expr {
	if e.IsAggregate() {
		return &expr{kind: exprSlot, slot: c.aggregate(e)}
	}
	x := &expr{source: e}
	for _, arg := range e.Args {
		x.args = append(x.args, c.expr(arg))
	}
	switch e.Op {
	case plan.Var:
		x.kind, x.slot = exprSlot, c.read(e.Slot)
	case plan.Call:
		x.kind, x.call, x.builds = exprCall, calc.Lookup(e.Name), e.Name != calc.Field && e.Name != calc.Index
		if x.call.Binary != nil {
			x.kind = exprBinary
		}
	case plan.ListOf:
		x.kind = exprList
	case plan.RecordOf:
		x.kind = exprRecord
	default:
		x.value = e.Value
	}
	return x
}

// value compiles an expression into a slot. The slot of a wildcard stays empty.
func (c *compiler) value(e *plan.Expr) int {
	if e.Op == plan.Wildcard {
		return c.temporary()
	}
	x := c.expr(e)
	if x.kind == exprSlot && (e.Op != plan.Var || c.bound[e.Slot]) {
		return x.slot
	}
	assign := &op{kind: opAssign, pos: e.Pos, expr: x, slot: c.temporary()}
	c.emit(assign)
	return assign.slot
}

func (c *compiler) aggregate(e *plan.Expr) int {
	if slot, known := c.totals[e]; known {
		return slot
	}
	o := &op{kind: opAggregate, pos: e.Pos, aggregate: e.Op, sub: c.nested(e.Cond, e), slot: c.temporary()}
	unchanged := &plan.Expr{Op: plan.Call, Pos: e.Pos, Name: "==", Args: []*plan.Expr{e, {Op: plan.Var, Slot: extraSlot}}}
	c.trace(o, &plan.Cond{Op: plan.Test, Pos: e.Pos, Args: []*plan.Expr{unchanged}})
	c.emit(o)
	return o.slot
}

// isPure reports whether a condition only tests values that are already bound.
func (c *compiler) isPure(cond *plan.Cond) bool {
	switch cond.Op {
	case plan.And, plan.Or, plan.Not:
		return !slices.ContainsFunc(cond.Parts, func(part *plan.Cond) bool { return !c.isPure(part) })
	case plan.Test:
		pure := true
		plan.Visitor{Expr: func(e *plan.Expr) { pure = pure && !e.IsAggregate() }}.WalkCond(cond)
		return pure
	default:
		return false
	}
}

// logic compiles a pure condition to an expression.
func (c *compiler) logic(cond *plan.Cond) *expr {
	x := &expr{kind: exprAll}
	switch cond.Op {
	case plan.Test:
		return c.expr(cond.Args[0])
	case plan.Or:
		x.kind = exprAny
	case plan.Not:
		x.kind = exprNot
	default:
	}
	for _, part := range cond.Parts {
		x.args = append(x.args, c.logic(part))
	}
	return x
}
