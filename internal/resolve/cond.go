package resolve

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

// resolver works on one text in one scope.
type resolver struct {
	*Scope
	text *source.Text
}

// Why `once` may not stand in a place. It may where this is "".
const (
	onceNested = `"once" can stand only at the top level of a condition`
	onceInRule = `"once" cannot stand in a rule, which is always kept up to date`
)

// Cond resolves a condition, and makes the variables that it binds visible.
// It becomes part of the scope's Query. A nil node always holds.
func (s *Scope) Cond(node *source.Node) *plan.Cond { return s.condition(node, "") }

// RuleCond is Cond for a rule, which may have no `once`.
func (s *Scope) RuleCond(node *source.Node) *plan.Cond { return s.condition(node, onceInRule) }

// LocalCond resolves a condition whose variables end with it. It returns nil for a nil node.
func (s *Scope) LocalCond(node *source.Node) *plan.Cond {
	if node == nil {
		return nil
	}
	return s.Child().Cond(node)
}

func (s *Scope) condition(node *source.Node, noOnce string) *plan.Cond {
	if node == nil {
		return &plan.Cond{}
	}
	text := node.Joined("a condition")
	tree, ok := syntax.ParseCond(text)
	if !ok {
		s.Doubt(node)
		return &plan.Cond{Pos: node.Pos}
	}
	first := len(s.frame.used)
	cond := resolver{s, text}.cond(tree, noOnce)
	clear(s.frame.used[first:])
	s.conds = append(s.conds, cond)
	return cond
}

// Rank resolves the ranking of cond. Of the variables that it reads, those that cond binds do not become Used.
func (s *Scope) Rank(node *source.Node, cond *plan.Cond) *plan.Expr {
	rank := s.Expr(node)
	for _, slot := range cond.Bound() {
		s.frame.used[slot] = false
	}
	return rank
}

func (r resolver) errorf(n *syntax.Node, format string, args ...any) {
	r.text.Errorf(n.Start, n.End, format, args...)
}

func (r resolver) nameErrorf(n *syntax.Node, format string, args ...any) {
	r.text.Errorf(n.Start, n.NameEnd, format, args...)
}

func (r resolver) pos(n *syntax.Node) plan.Pos { return r.text.Pos(n.Start) }

func (r resolver) local() resolver { return resolver{r.Child(), r.text} }

func (r resolver) cond(n *syntax.Node, noOnce string) *plan.Cond {
	c := &plan.Cond{Pos: r.pos(n)}
	switch {
	case n.Op == syntax.And:
		c.Parts = make([]*plan.Cond, len(n.Args))
		for i, part := range n.Args {
			c.Parts[i] = r.cond(part, noOnce)
		}
	case n.Op == syntax.Or:
		c.Op, c.Parts = plan.Or, r.sides(n.Args)
	case n.Op == syntax.Not:
		c.Op, c.Parts = plan.Not, []*plan.Cond{r.local().cond(n.Args[0], onceNested)}
	case n.Op == syntax.Apply && n.Name == "once":
		if noOnce != "" {
			r.nameErrorf(n, "%s", noOnce)
		}
		c.Op, c.Parts = plan.Once, []*plan.Cond{r.cond(n.Args[0], onceNested)}
	case r.isDoing(n):
		r.doing(c, n)
	case r.isFact(n):
		r.match(c, n)
	case n.Op == syntax.Operator && (n.Name == "=" || n.Name == "in"):
		r.binding(c, n)
	default:
		c.Op, c.Args = plan.Test, []*plan.Expr{r.test(n)}
	}
	return c
}

func (r resolver) isFact(n *syntax.Node) bool {
	if n.Op == syntax.Name {
		return r.lookup(n.Name) == nil
	}
	return n.Op == syntax.Apply && (!IsFunction(n.Name) || r.names.Relations[n.Name] != nil || r.names.Flawed[n.Name])
}

// sides resolves the sides of an `or`, and gives each variable that all of them bind one slot.
func (r resolver) sides(nodes []*syntax.Node) []*plan.Cond {
	parts, scopes := make([]*plan.Cond, len(nodes)), make([]resolver, len(nodes))
	for i, node := range nodes {
		scopes[i] = r.local()
		parts[i] = scopes[i].cond(node, onceNested)
	}
	var common []*variable
	for v := scopes[0].visible; v != r.visible; v = v.outer {
		if !slices.ContainsFunc(scopes, func(side resolver) bool { return side.lookup(v.name) == nil }) {
			common = append(common, v)
		}
	}
	merged := map[int]int{}
	for _, v := range slices.Backward(common) {
		r.visible = &variable{v.name, v.slot, v.doubtful, r.visible}
		for _, side := range scopes[1:] {
			merged[side.lookup(v.name).slot] = v.slot
		}
	}
	plan.Visitor{Expr: func(e *plan.Expr) {
		if slot, ok := merged[e.Slot]; ok && e.Op == plan.Var {
			e.Slot = slot
		}
	}}.WalkCond(&plan.Cond{Parts: parts[1:]})
	return parts
}

func (r resolver) match(c *plan.Cond, n *syntax.Node) {
	c.Args = make([]*plan.Expr, len(n.Args))
	for i, arg := range n.Args {
		if r.isUnbound(arg) {
			c.Args[i] = r.bind(arg)
		} else {
			c.Args[i] = r.pattern(arg)
		}
	}
	switch {
	case n.Name == "failure" && r.failure < 0:
		r.nameErrorf(n, `"failure" can be read only within a plan`)
	case n.Name == "failure" && len(n.Args) != 2:
		r.nameErrorf(n, `"failure" has 2 arguments, not %d: failure(What, Reason)`, len(n.Args))
	case n.Name == "failure":
		c.Op, c.Slot = plan.Failure, r.failure
	case !r.beliefs && r.names.Relations[n.Name] == nil:
		r.nameErrorf(n, "%q is no function, and beliefs cannot be read here%s", n.Name, source.DidYouMean(n.Name, functionNames))
	case !r.beliefs:
		r.nameErrorf(n, `the relation %q cannot be read here; in wiring, only "given" and "publish" see beliefs`, n.Name)
	default:
		if c.Relation = r.names.Relation(Term{r.text, n}); c.Relation != nil {
			c.Op = plan.Match
		}
	}
}

func (r resolver) isUnbound(n *syntax.Node) bool {
	return n.Op == syntax.Variable && r.lookup(n.Name) == nil
}

func (r resolver) bind(n *syntax.Node) *plan.Expr {
	if len(r.frame.names) >= maxVariables && !r.lenient {
		r.errorf(n, "a plan, rule or query may have at most %d variables", maxVariables)
		r.Lenient()
	}
	return &plan.Expr{Op: plan.Var, Pos: r.pos(n), Name: n.Name, Slot: r.declare(n.Name).slot, Binds: true}
}

// binding resolves `=` and `in`, which bind a new variable on their left and otherwise test.
func (r resolver) binding(c *plan.Cond, n *syntax.Node) {
	op, test := plan.Member, "in"
	if n.Name == "=" {
		op, test = plan.Assign, "=="
	}
	if !r.isUnbound(n.Args[0]) {
		c.Op, c.Args = plan.Test, []*plan.Expr{r.call(test, n)}
		return
	}
	value := r.expr(n.Args[1])
	c.Op, c.Args = op, []*plan.Expr{r.bind(n.Args[0]), value}
}

// test resolves an expression that stands as a condition.
func (r resolver) test(n *syntax.Node) *plan.Expr {
	e := r.expr(n)
	switch {
	case e.Value.Kind() == term.KindNumber && n.Start > 0 && r.text.String[n.Start-1] == ',':
		r.errorf(n, "a number is no condition; write a decimal number with a point, as in 1.5")
	case e.Op == plan.Const && !e.Value.IsZero() && e.Value.Kind() != term.KindBool:
		r.errorf(n, "%s is no condition, as it is never true", calc.Describe(e.Value))
	case neverBoolean(e):
		r.errorf(n, "this is no condition, as it is never true; compare it with something")
	}
	return e
}

func neverBoolean(e *plan.Expr) bool {
	switch e.Op {
	case plan.ListOf, plan.RecordOf, plan.Count, plan.Sum, plan.Collect:
		return true
	case plan.Call:
		return !isComparison(e.Name) && !slices.Contains([]string{"has", "min", "max", calc.Field, calc.Index}, e.Name)
	default:
		return false
	}
}

func isComparison(name string) bool {
	return slices.Contains([]string{"==", "!=", "<", "<=", ">", ">=", "in"}, name)
}
