package wiring

import (
	"errors"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

type formula = *beliefs.Formula

func newFormula(q *plan.Query) formula { return beliefs.NewFormula(q) }

// formulas compiles each query when it is first used.
type formulas map[*plan.Query]compiled

// compiled has the condition on its own too, as it holds even if an output has no value.
type compiled struct {
	whole, cond formula
}

func (f formulas) get(q *plan.Query) compiled {
	c, ok := f[q]
	if !ok {
		c = compiled{newFormula(q), newFormula(&plan.Query{Frame: q.Frame, Inputs: q.Inputs, Cond: q.Cond})}
		f[q] = c
	}
	return c
}

func (f formulas) holds(q *plan.Query, inputs []term.Value) bool {
	_, found, _ := f.get(q).cond.Best(inputs)
	return found
}

// values returns the outputs of the best answer.
func (f formulas) values(q *plan.Query, inputs []term.Value) ([]term.Value, error) {
	values, found, fault := f.get(q).whole.Best(inputs)
	switch {
	case !found && fault != nil:
		return nil, fault
	case !found || slices.ContainsFunc(values, hasNull):
		return nil, errors.New("it has no value")
	}
	return values, nil
}
