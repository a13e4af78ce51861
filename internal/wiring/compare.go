package wiring

import (
	"encoding/json"
	"fmt"
	"math/bits"
	"strings"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// guardComparisons returns a query in which a value that was sent as the wrong
// kind has no value in a comparison. If strict is set, that covers whatever is
// compared with a constant number or boolean; otherwise only "1" for 1 and the like.
func guardComparisons(q *plan.Query, strict bool) *plan.Query {
	g := guard{strict, map[string]uint{}}
	visitor := plan.Visitor{Expr: func(e *plan.Expr) {
		if subject, kinds := comparison(e); kinds != 0 {
			g.kinds[subject] |= kinds
		}
	}}
	visitor.WalkCond(q.Cond)
	visitor.WalkExprs(q.Outputs...)
	return &plan.Query{Frame: q.Frame, Inputs: q.Inputs, Cond: g.cond(q.Cond), Outputs: g.exprs(q.Outputs)}
}

type guard struct {
	strict bool
	kinds  map[string]uint // of the constants that each expression is compared with, one bit for each
}

func isComparison(e *plan.Expr) bool {
	return e.Op == plan.Call && (e.Name == "==" || e.Name == "!=" || e.Name == "in")
}

func isLookup(e *plan.Expr) bool {
	return e.Op == plan.Var || e.Op == plan.Call && (e.Name == calc.Field || e.Name == calc.Index)
}

// comparison returns what e compares with constants, and their kinds.
func comparison(e *plan.Expr) (subject string, kinds uint) {
	if !isComparison(e) {
		return "", 0
	}
	left, right := e.Args[0], e.Args[1]
	if left.Op == plan.Const && e.Name != "in" {
		left, right = right, left
	}
	switch {
	case e.Name == "in":
		for _, item := range right.Value.Items() {
			kinds |= 1 << item.Kind()
		}
		for i := 0; right.Op == plan.ListOf && i < len(right.Args); i++ {
			kinds |= 1 << right.Args[i].Value.Kind()
		}
	case right.Op == plan.Const:
		kinds = 1 << right.Value.Kind()
	}
	return left.Format(nil), kinds
}

func (g guard) cond(c *plan.Cond) *plan.Cond {
	if c == nil {
		return nil
	}
	guarded := *c
	if c.Op == plan.Test && isLookup(c.Args[0]) { // `msg.blocked` is short for `msg.blocked == true`
		guarded.Args = []*plan.Expr{{Op: plan.Call, Pos: c.Pos, Name: "==", Args: []*plan.Expr{c.Args[0], {Value: term.Bool(true)}}}}
	}
	guarded.Parts, guarded.Args = nil, g.exprs(guarded.Args)
	for _, part := range c.Parts {
		guarded.Parts = append(guarded.Parts, g.cond(part))
	}
	return &guarded
}

func (g guard) exprs(exprs []*plan.Expr) (all []*plan.Expr) {
	for _, e := range exprs {
		guarded := *e
		guarded.Args, guarded.Cond = g.exprs(e.Args), g.cond(e.Cond)
		switch subject, kinds := comparison(e); {
		case !isComparison(e):
		case bits.OnesCount(g.kinds[subject]) > 1: // the author expects several kinds
		case g.strict && (kinds == 1<<term.KindNumber || kinds == 1<<term.KindBool):
			guarded.Name = calc.SameKind + e.Name
		default:
			guarded.Name = calc.NoDisguise + e.Name
		}
		all = append(all, &guarded)
	}
	return all
}

// brokenJSON says why a payload that looks like JSON was read as text, or returns nil.
func brokenJSON(body term.Value) error {
	text, _ := body.Text()
	if !strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "[") {
		return nil
	}
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
		return fmt.Errorf("%s is not valid JSON: %w", calc.Describe(body), err)
	}
	return nil
}
