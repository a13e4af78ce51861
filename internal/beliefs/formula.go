package beliefs

import (
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Formula is a query that reads no beliefs. It is safe for concurrent use.
type Formula struct {
	query *Query
}

// NewFormula compiles q, which must not match any relation.
func NewFormula(q *plan.Query) *Formula {
	return &Formula{compile(nil, Spec{Cond: q.Cond, Outputs: q.Outputs}, 0, nil)}
}

// Best returns the outputs of the least answer. The fault is that of the first
// expression that had no value, even if there is an answer.
func (f *Formula) Best(inputs []term.Value) (outputs []term.Value, found bool, fault *Fault) {
	var e evaluator
	e.budget(0)
	answer := e.best(f.query, nil, inputs, term.Value{}, &Answer{})
	if answer == nil || e.overflow != nil {
		return nil, false, e.firstFault()
	}
	return answer.Outputs(), true, e.firstFault()
}

// All returns the outputs of every answer, in order, and a fault as Best does.
func (f *Formula) All(inputs []term.Value) (answers [][]term.Value, fault *Fault) {
	var e evaluator
	e.budget(0)
	if all := e.all(f.query, nil, inputs); e.overflow == nil {
		for _, answer := range all {
			answers = append(answers, answer.Outputs())
		}
	}
	return answers, e.firstFault()
}

func (e *evaluator) firstFault() *Fault {
	if e.overflow != nil || len(e.faults) == 0 {
		return e.overflow
	}
	return &e.faults[0]
}
