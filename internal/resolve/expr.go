package resolve

import (
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

var functionNames = append(calc.Names(), "count", "sum")

// IsFunction reports whether a name is that of a function or an aggregate.
func IsFunction(name string) bool { return slices.Contains(functionNames, name) }

// Expr resolves an expression. A YAML list or map is a list or record of
// expressions. It returns nil for a nil node, and after an error may return a
// Const with no value.
func (s *Scope) Expr(node *source.Node) *plan.Expr {
	if node == nil {
		return nil
	}
	text := node.Expression()
	tree, ok := syntax.ParseExpr(text)
	if !ok {
		return &plan.Expr{Pos: node.Pos}
	}
	return s.Parsed(text, tree)
}

// Parsed resolves an expression that package syntax has parsed from text.
func (s *Scope) Parsed(text *source.Text, tree *syntax.Node) *plan.Expr {
	return resolver{s, text}.expr(tree)
}

// Piece is a part of a text with ${...}.
type Piece struct {
	Expr    *plan.Expr // for a literal, a Const of its text; params are Consts too
	Literal bool
	Span    source.Span
}

// Template resolves text that may hold ${expression}. Text that is exactly one
// ${...} gives one piece that is not Literal, and empty text gives none. To
// look at the pieces first, as for a topic that binds variables, use
// syntax.ParseTemplate and Parsed.
func (s *Scope) Template(node *source.Node) []Piece {
	text := node.Text("text")
	parsed, _ := syntax.ParseTemplate(text)
	pieces := make([]Piece, len(parsed))
	for i, piece := range parsed {
		span := text.Span(piece.Start, piece.End)
		if piece.Expr == nil {
			pieces[i] = Piece{&plan.Expr{Pos: span.Pos, Value: term.Text(piece.Literal)}, true, span}
		} else {
			pieces[i] = Piece{s.Parsed(text, piece.Expr), false, span}
		}
	}
	return pieces
}

// pattern resolves an argument that may be `_`.
func (r resolver) pattern(n *syntax.Node) *plan.Expr {
	if n.Op == syntax.Wildcard {
		return &plan.Expr{Op: plan.Wildcard, Pos: r.pos(n)}
	}
	return r.expr(n)
}

func (r resolver) constant(n *syntax.Node, value term.Value) *plan.Expr {
	return &plan.Expr{Pos: r.pos(n), Value: value}
}

// invalid stands in for an expression that is wrong.
func (r resolver) invalid(n *syntax.Node) *plan.Expr { return r.constant(n, term.Value{}) }

func (r resolver) exprs(nodes []*syntax.Node) []*plan.Expr {
	if len(nodes) == 0 {
		return nil
	}
	exprs := make([]*plan.Expr, len(nodes))
	for i, n := range nodes {
		exprs[i] = r.expr(n)
	}
	return exprs
}

func (r resolver) expr(n *syntax.Node) *plan.Expr {
	switch n.Op {
	case syntax.Literal:
		return r.constant(n, n.Value)
	case syntax.Name:
		return r.name(n)
	case syntax.Variable:
		return r.variable(n)
	case syntax.Apply:
		return r.function(n)
	case syntax.Operator:
		return r.operator(n)
	case syntax.List:
		return &plan.Expr{Op: plan.ListOf, Pos: r.pos(n), Args: r.exprs(n.Args)}
	case syntax.Record:
		return &plan.Expr{Op: plan.RecordOf, Pos: r.pos(n), Args: r.exprs(n.Args), Keys: n.Keys}
	case syntax.Aggregate:
		return r.aggregate(n)
	case syntax.Wildcard:
		r.errorf(n, `"_" has no value; it can stand only for a whole argument of a fact that is matched`)
	default:
		r.errorf(n, `a value is needed here, and ",", "and", "or" and "not" make a condition`)
	}
	return r.invalid(n)
}

func (r resolver) name(n *syntax.Node) *plan.Expr {
	switch {
	case r.lookup(n.Name) != nil:
		return r.variable(n)
	case n.Name == "params":
		return r.constant(n, r.names.Params)
	}
	return r.constant(n, term.Text(n.Name))
}

func (r resolver) isBareText(n *syntax.Node) bool {
	return n.Op == syntax.Name && n.Name != "params" && r.lookup(n.Name) == nil
}

func (r resolver) variable(n *syntax.Node) *plan.Expr {
	slot, found := r.Use(n.Name)
	if !found {
		r.errorf(n, "the variable %q is not bound here%s", n.Name, r.unboundHint(n.Name))
		r.declare(n.Name).doubtful = true
	}
	if slot == plan.Discard {
		return r.invalid(n)
	}
	return &plan.Expr{Op: plan.Var, Pos: r.pos(n), Name: n.Name, Slot: slot}
}

func (r resolver) call(name string, n *syntax.Node) *plan.Expr {
	e := &plan.Expr{Op: plan.Call, Pos: r.pos(n), Name: name, Args: r.exprs(n.Args)}
	if isComparison(name) && r.isBareText(n.Args[0]) && e.Args[1].Op == plan.Const && name != "in" &&
		r.names.Relations[n.Args[0].Name] != nil {
		r.text.Warnf(n.Args[0].Start, n.Args[0].End,
			"%q is text here, not the relation; to compare its value, match it first, as in %[1]s(X)", n.Args[0].Name)
	}
	return e
}

func (r resolver) operator(n *syntax.Node) *plan.Expr {
	left := n.Args[0]
	switch {
	case n.Name == "=":
		r.errorf(n, `"=" binds, and only in a condition; write "==" to compare`)
	case (n.Name == calc.Field || n.Name == calc.Index) && r.isBareText(left):
		r.errorf(left, "%q is text, and has no parts%s", left.Name, r.recordHint(left.Name))
	case n.Name == calc.Field:
		return r.field(n)
	case (n.Name == "-" || n.Name == "/") && r.isBareText(left) && left.End+1 == n.Args[1].Start:
		r.errorf(n, "this is arithmetic on the text %q; put text with %q in quotes", left.Name, n.Name)
	default:
		return r.call(n.Name, n)
	}
	return r.invalid(n)
}

func (r resolver) recordHint(name string) string {
	if name == "msg" || name == "call" {
		return fmt.Sprintf("; there is no %s in this place", name)
	}
	records := []string{"params"}
	for _, v := range r.Variables() {
		records = append(records, v.Name)
	}
	if hint := source.DidYouMean(name, records); hint != "" {
		return hint
	}
	return "; put text with a dot or a bracket in quotes"
}

// field resolves `P.x`. A field of a constant, as every param is, becomes a constant.
func (r resolver) field(n *syntax.Node) *plan.Expr {
	e := r.call(calc.Field, n)
	record, key := e.Args[0], n.Args[1]
	if record.Op != plan.Const {
		return e
	}
	name, _ := key.Value.Text()
	if value, ok := record.Value.Field(name); ok || record.Value.IsZero() {
		return r.constant(n, value)
	}
	hint := ""
	if r.text.WantsSuggestions() {
		hint = source.DidYouMean(name, fieldNames(record.Value))
	}
	if n.Args[0].Op != syntax.Name {
		// Not an error, as has() may guard it.
		r.text.Warnf(key.Start, key.End, "this has no value, as %s has no field %q%s", calc.Describe(record.Value), name, hint)
		return e
	}
	if !r.names.Flawed[name] && !r.names.Incomplete {
		r.errorf(key, "no param %q%s", name, hint)
	}
	return r.invalid(n)
}

func fieldNames(record term.Value) []string {
	names := make([]string, len(record.Fields()))
	for i, field := range record.Fields() {
		names[i] = field.Name
	}
	return names
}

func (r resolver) function(n *syntax.Node) *plan.Expr {
	switch f := calc.Lookup(n.Name); {
	case n.Name == "count":
		return &plan.Expr{Op: plan.Count, Pos: r.pos(n), Cond: r.local().cond(n.Args[0], onceNested)}
	case n.Name == "once":
		r.nameErrorf(n, onceNested)
	case n.Name == "sum":
		r.nameErrorf(n, `"sum" is written sum(E for cond), as in sum(X for X in List)`)
	case f == nil && r.names.Relations[n.Name] != nil:
		r.nameErrorf(n, "%q is a relation, and has no value; match it first, and use its variables", n.Name)
		r.doubtArguments(n)
	case f == nil || n.Name == "in":
		r.nameErrorf(n, "no function %q%s", n.Name, source.DidYouMean(n.Name, functionNames))
		r.doubtArguments(n)
	case len(n.Args) < f.MinArgs || len(n.Args) > f.MaxArgs:
		r.nameErrorf(n, "%q takes %s, not %d", n.Name, describeArity(f), len(n.Args))
	default:
		e := r.call(n.Name, n)
		if n.Name == "has" && n.Args[1].Op == syntax.Name {
			e.Args[1] = r.constant(n.Args[1], term.Text(n.Args[1].Name)) // a field may be called msg
		}
		return e
	}
	return r.invalid(n)
}

func (r resolver) doubtArguments(n *syntax.Node) {
	for _, arg := range n.Args {
		if r.isUnbound(arg) {
			r.declare(arg.Name).doubtful = true
		}
	}
}

func describeArity(f *calc.Function) string {
	switch f.MaxArgs {
	case f.MinArgs:
		return source.Count(f.MinArgs, "argument")
	case calc.Variadic:
		return "at least " + source.Count(f.MinArgs, "argument")
	}
	return fmt.Sprintf("%d to %d arguments", f.MinArgs, f.MaxArgs)
}

var aggregates = map[string]plan.ExprOp{"": plan.Collect, "sum": plan.Sum, "min": plan.Min, "max": plan.Max}

func (r resolver) aggregate(n *syntax.Node) *plan.Expr {
	inner := r.local()
	cond := inner.cond(n.Args[1], onceNested)
	each := inner.expr(n.Args[0])
	op, ok := aggregates[n.Name]
	if !ok {
		r.nameErrorf(n, `%q takes no "for"; only sum, min, max and [ ] do`, n.Name)
		return r.invalid(n)
	}
	return &plan.Expr{Op: op, Pos: r.pos(n), Args: []*plan.Expr{each}, Cond: cond}
}
