package resolve

import (
	"cmp"
	"strings"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

const doingName = "doing"

// Prohibition resolves an entry of `never:`, the one place where `doing` is built in.
func (n *Names) Prohibition(node *source.Node) *plan.Prohibition {
	s := n.NewScope("_").WithBeliefs(true)
	s.prohibition = &plan.Prohibition{Pos: node.Pos}
	s.condition(node, `"once" cannot stand in "never", which is read afresh after every cycle`)
	s.prohibition.Query, s.prohibition.Text = s.Query(s.Variables()...), written(node)
	return s.prohibition
}

// written returns a condition's text on one line.
func written(node *source.Node) string {
	if node.Kind != source.List {
		return strings.Join(strings.Fields(node.Scalar), " ")
	}
	parts := make([]string, len(node.Items))
	for i, item := range node.Items {
		parts[i] = written(item)
	}
	return strings.Join(parts, ", ")
}

// isDoing reports whether n is the built-in `doing`. An agent's own relation of
// that name keeps whatever could be a fact of it.
func (r resolver) isDoing(n *syntax.Node) bool {
	if n.Name != doingName || !r.isFact(n) {
		return false
	}
	own := r.names.Relations[doingName]
	switch {
	case own == nil:
		return !r.names.Flawed[doingName]
	case r.prohibition == nil || len(n.Args) != 1:
		return false
	case own.Arity != 1:
		return true
	}
	work := n.Args[0]
	declared := r.names.Actions[work.Name] != nil || r.names.Goals[work.Name] != nil
	if declared && work.Op == syntax.Name {
		r.text.Warnf(n.Start, n.NameEnd, `this reads the agent's own relation "doing"; rename that to ask whether %s is under way`, work.Name)
	}
	return declared && work.Op == syntax.Apply
}

// doing resolves doing(move(X, 1)) as `Args in Input[i], X = Args[0], Args[1] == 1`, so that beliefs need know nothing of it.
func (r resolver) doing(c *plan.Cond, n *syntax.Node) {
	if len(n.Args) == 1 {
		defer r.doubtArguments(n.Args[0]) // binds nothing unless there was an error
	}
	asked, ok := r.doingWhat(n)
	if !ok {
		r.doubtArguments(n)
		return
	}
	variable := func(slot int) *plan.Expr { return &plan.Expr{Op: plan.Var, Pos: c.Pos, Name: "_", Slot: slot} }
	call := func(name string, args ...*plan.Expr) *plan.Expr {
		return &plan.Expr{Op: plan.Call, Pos: c.Pos, Name: name, Args: args}
	}
	item := func(slot, i int) *plan.Expr {
		return call(calc.Index, variable(slot), r.constant(n, term.Int(int64(i))))
	}
	add := func(op plan.CondOp, args ...*plan.Expr) {
		c.Parts = append(c.Parts, &plan.Cond{Op: op, Pos: c.Pos, Args: args})
	}
	row, index := variable(r.frame.add("_")), len(r.prohibition.Doing)
	row.Binds = true
	r.prohibition.Doing = append(r.prohibition.Doing, asked)
	add(plan.Member, row, item(0, index))
	for i, arg := range n.Args[0].Args {
		var e *plan.Expr
		if r.isUnbound(arg) {
			e = r.bind(arg)
			add(plan.Assign, e, item(row.Slot, i))
		} else if e = r.pattern(arg); e.Op != plan.Wildcard {
			add(plan.Test, call("==", item(row.Slot, i), e))
		}
		asked.Args = append(asked.Args, e)
	}
	r.prohibition.Doing[index] = asked
}

// doingWhat finds the action, or else the goal, that a `doing` names.
func (r resolver) doingWhat(n *syntax.Node) (asked plan.Doing, ok bool) {
	if r.prohibition == nil {
		if !r.names.Incomplete {
			r.nameErrorf(n, `"doing" can be read only under "never"`)
		}
		return asked, false
	}
	if len(n.Args) != 1 || n.Args[0].Op != syntax.Name && n.Args[0].Op != syntax.Apply && n.Args[0].Op != syntax.Wildcard {
		r.errorf(n, `"doing" takes one action or goal, as in doing(move(X)), or "_" for any action`)
		return asked, false
	}
	t := Term{r.text, n.Args[0]}
	switch action, goal := r.names.Actions[t.Name], r.names.Goals[t.Name]; {
	case t.Op == syntax.Wildcard:
		return asked, true
	case action != nil && (goal == nil || action.Arity == len(t.Args)):
		asked.Action = r.names.Action(t)
	case goal != nil:
		asked.Goal = r.names.Goal(t)
	default:
		r.names.unknown(t, "action or goal", cmp.Or(r.names.Actions.nearest(t), r.names.Goals.nearest(t)))
	}
	return asked, asked.Action != nil || asked.Goal != nil
}
