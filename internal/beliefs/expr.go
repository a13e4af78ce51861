package beliefs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Fault tells of an expression that had no value.
type Fault struct {
	Pos plan.Pos
	Err error
}

func (f *Fault) Error() string { return f.Err.Error() }

type exprKind uint8

const (
	exprConst exprKind = iota
	exprSlot
	exprCall
	exprBinary // a call with two arguments, which need no stack
	exprList
	exprRecord

	// A condition that reads no belief and binds nothing is an expression too.
	exprAll
	exprAny
	exprNot
)

// expr is a compiled expression. Its aggregates have become ops that run before it.
type expr struct {
	kind   exprKind
	builds bool // a call that can make a new text or list
	slot   int
	value  term.Value
	call   *calc.Function
	args   []*expr
	source *plan.Expr
}

// evaluator is the scratch space and the counters of one store, or of one use of a Formula.
type evaluator struct {
	store   *Store // nil for a Formula
	stack   []term.Value
	pivots  []*fact
	columns []int

	faults   []Fault
	reported map[plan.Pos]bool
	overflow *Fault

	visits, comparisons, tokenWork uint64
	budgets, visitLimit            uint64
	maxVisits, maxMatches          int
	ownTally                       tally
}

var (
	errUnbound  = errors.New("this variable has no value, as the step that binds it failed")
	errNullItem = errors.New("the list has an item that is null")
)

func (e *evaluator) fault(pos plan.Pos, err error) {
	if e.reported[pos] {
		return
	}
	if e.reported == nil {
		e.reported = map[plan.Pos]bool{}
	}
	e.reported[pos] = true
	e.faults = append(e.faults, Fault{pos, err})
}

// eval returns the zero Value if x has none.
func (e *evaluator) eval(x *expr, env []term.Value) term.Value {
	switch x.kind {
	case exprConst:
		return x.value
	case exprSlot:
		if env[x.slot].IsZero() && x.source != nil {
			e.fault(x.source.Pos, errUnbound)
		}
		return env[x.slot]
	case exprAll, exprAny, exprNot:
		return e.evalLogic(x, env)
	case exprBinary:
		return e.evalBinary(x, env)
	default:
		mark := len(e.stack)
		var result term.Value
		if e.push(x.args, env) {
			result = e.apply(x, e.stack[mark:])
		}
		e.pop(mark)
		return result
	}
}

func (e *evaluator) evalBinary(x *expr, env []term.Value) term.Value {
	a := e.operand(x.args[0], env)
	if a.IsZero() {
		return a
	}
	b := e.operand(x.args[1], env)
	if b.IsZero() {
		return b
	}
	result, err := x.call.Binary(a, b)
	return e.result(x, result, err)
}

// operand is eval, with the usual cases inline.
func (e *evaluator) operand(x *expr, env []term.Value) term.Value {
	if x.kind == exprSlot && !env[x.slot].IsZero() {
		return env[x.slot]
	}
	return e.eval(x, env)
}

func (e *evaluator) result(x *expr, v term.Value, err error) term.Value {
	switch {
	case err != nil:
		e.fault(x.source.Pos, err)
		return term.Value{}
	case x.builds && v.Kind() >= term.KindText:
		return e.built(v, x.source.Pos)
	}
	return v
}

// push puts the values of the expressions on the stack, and reports whether all had one.
func (e *evaluator) push(exprs []*expr, env []term.Value) bool {
	for _, x := range exprs {
		v := e.eval(x, env)
		if v.IsZero() {
			return false
		}
		e.stack = append(e.stack, v)
	}
	return true
}

func (e *evaluator) pushSlots(env []term.Value, slots []int) (mark int) {
	mark = len(e.stack)
	for _, slot := range slots {
		e.stack = append(e.stack, env[slot])
	}
	return mark
}

func (e *evaluator) pop(mark int) {
	for i := mark; i < len(e.stack); i++ {
		e.stack[i] = term.Value{}
	}
	e.stack = e.stack[:mark]
}

func (e *evaluator) apply(x *expr, args []term.Value) term.Value {
	switch x.kind {
	case exprList:
		return e.built(term.List(slices.Clone(args)...), x.source.Pos)
	case exprRecord:
		fields := make([]term.Field, len(args))
		for i, arg := range args {
			fields[i] = term.Field{Name: x.source.Keys[i], Value: arg}
		}
		return e.built(term.Record(fields...), x.source.Pos)
	default:
		result, err := x.call.Call(args)
		return e.result(x, result, err)
	}
}

// evalLogic has three outcomes, so that `not` never turns garbage into a yes.
func (e *evaluator) evalLogic(x *expr, env []term.Value) term.Value {
	result := term.Bool(x.kind != exprAny)
	for _, arg := range x.args {
		v := e.eval(arg, env)
		yes, _ := v.Bool()
		switch {
		case v.IsZero() && x.kind == exprAny:
			result = v
		case v.IsZero():
			return v
		case x.kind == exprNot:
			return term.Bool(!yes)
		case yes == (x.kind == exprAny):
			return term.Bool(yes)
		}
	}
	return result
}

// passes runs an op that gives at most one answer and reads no belief.
func (e *evaluator) passes(o *op, env []term.Value) bool {
	switch o.kind {
	case opAssign:
		env[o.slot] = e.eval(o.expr, env)
		return !env[o.slot].IsZero()
	case opNear:
		return calc.Near(env[o.slot], env[o.slots[0]], o.tolerance.Within, o.tolerance.Period)
	case opExcept:
		mark := e.pushSlots(env, o.slots)
		listed := o.identity.contains(env[o.slot].Items(), e.stack[mark:])
		e.pop(mark)
		return !listed
	default:
		yes, _ := e.eval(o.expr, env).Bool()
		return yes
	}
}

// items returns what an opMember ranges over.
func (e *evaluator) items(o *op, env []term.Value) []term.Value {
	list := e.eval(o.expr, env)
	if !list.IsZero() && list.Kind() != term.KindList {
		e.fault(o.pos, fmt.Errorf("in needs a list, not %s", calc.Describe(list)))
	}
	items := list.Items()
	if slices.ContainsFunc(items, term.Value.IsZero) {
		e.fault(o.pos, errNullItem)
		items = slices.DeleteFunc(slices.Clone(items), term.Value.IsZero)
	}
	if o.distinct {
		items = slices.CompactFunc(slices.SortedFunc(slices.Values(items), term.Compare), term.Equal)
	}
	return items
}
