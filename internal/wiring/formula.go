package wiring

import (
	"errors"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// formulas compiles each query when it is first used.
type formulas map[*plan.Query]compiled

// compiled has the condition on its own too, as it holds even if an output has no value.
type compiled struct {
	whole, cond *beliefs.Formula
}

func (f formulas) get(q *plan.Query) compiled {
	c, ok := f[q]
	if !ok {
		bare := guardComparisons(withOutputs(q, nil), false)
		c = compiled{beliefs.NewFormula(withOutputs(bare, leaves(nil, q.Outputs))), beliefs.NewFormula(bare)}
		f[q] = c
	}
	return c
}

func (f formulas) holds(q *plan.Query, inputs []term.Value) (bool, *beliefs.Fault) {
	_, found, fault := f.get(q).cond.Best(inputs)
	return found, fault
}

// values returns the outputs of the best answer.
func (f formulas) values(q *plan.Query, inputs []term.Value) ([]term.Value, error) {
	values, found, fault := f.get(q).whole.Best(inputs)
	switch {
	case !found && fault != nil:
		return nil, fault
	case !found:
		return nil, errors.New("it has no value")
	}
	values, _ = assemble(q.Outputs, values)
	return values, nil
}

func withOutputs(q *plan.Query, outputs []*plan.Expr) *plan.Query {
	return &plan.Query{Frame: q.Frame, Inputs: q.Inputs, Cond: q.Cond, Outputs: outputs}
}

// leaves appends the parts of lists and records that need working out. The
// rest is put together here, as a payload may hold a null and no expression can.
func leaves(found, exprs []*plan.Expr) []*plan.Expr {
	for _, e := range exprs {
		if e.Op == plan.ListOf || e.Op == plan.RecordOf {
			found = leaves(found, e.Args)
		} else if e.Op != plan.Const {
			found = append(found, e)
		}
	}
	return found
}

// assemble returns the values of exprs, given those of their leaves, and the leaves that are left.
func assemble(exprs []*plan.Expr, leaves []term.Value) (values, left []term.Value) {
	values = make([]term.Value, len(exprs))
	for i, e := range exprs {
		var parts []term.Value
		switch e.Op {
		case plan.Const:
			values[i] = e.Value
		case plan.ListOf:
			parts, leaves = assemble(e.Args, leaves)
			values[i] = term.List(parts...)
		case plan.RecordOf:
			parts, leaves = assemble(e.Args, leaves)
			fields := make([]term.Field, len(parts))
			for j, part := range parts {
				fields[j] = term.Field{Name: e.Keys[j], Value: part}
			}
			values[i] = term.Record(fields...)
		default:
			values[i], leaves = leaves[0], leaves[1:]
		}
	}
	return values, leaves
}
