package config

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func (w *wirer) sendFields(node *source.Node, what, nameKey string, keys ...string) source.Fields {
	return node.Fields(what, slices.Concat(w.nameKeys(nameKey), []string{"payload"}, keys, w.dialect.SendKeys)...)
}

// message reads the template of a message.
func (w *wirer) message(fields source.Fields, nameKey string, role wiring.Role, scope *resolve.Scope) (*wiring.Message, *wiring.Use) {
	use := w.newUse(fields, role, w.dialect.SendKeys)
	pieces := w.sendingName(fields.Require(nameKey), scope, use)
	var payload []*plan.Expr
	if node := fields.Get("payload"); node != nil && node.Kind != source.Null {
		expr, shape := w.template(node, scope)
		payload, use.Payload = []*plan.Expr{expr}, shape
	}
	message := &wiring.Message{Pos: fields.Node.Pos, Topic: use.Topic, Payload: scope.Query(payload...)}
	if pieces != nil {
		message.Name = scope.Query(pieces...)
	}
	w.addUse(use)
	return message, use
}

// template reads a YAML value whose texts may hold ${expression}.
func (w *wirer) template(node *source.Node, scope *resolve.Scope) (*plan.Expr, *wiring.Shape) {
	expr, shape := &plan.Expr{Pos: node.Pos}, &wiring.Shape{Pos: node.Pos}
	switch {
	case node.Kind == source.List:
		expr.Op, shape.Kind = plan.ListOf, wiring.ListShape
		for _, item := range node.Items {
			itemExpr, itemShape := w.template(item, scope)
			expr.Args, shape.Items = append(expr.Args, itemExpr), append(shape.Items, itemShape)
		}
	case node.Kind == source.Map:
		expr.Op, shape.Kind = plan.RecordOf, wiring.RecordShape
		node.RefuseBareKeys()
		for _, entry := range node.Entries {
			name := entry.Key.Scalar
			if strings.Contains(name, "${") {
				entry.Key.Errorf("the name of a field cannot hold ${...}")
			}
			fieldExpr, fieldShape := w.template(entry.Value, scope)
			expr.Keys, expr.Args = append(expr.Keys, name), append(expr.Args, fieldExpr)
			shape.Fields = append(shape.Fields, wiring.ShapeField{Name: name, Pos: entry.Key.Pos, Shape: fieldShape})
		}
	case node.Kind == source.Invalid:
		shape.Kind = wiring.AnyShape
	case strings.Contains(node.Scalar, "${"):
		return w.textTemplate(node, scope)
	default:
		expr.Value = node.Value()
		shape.Value = expr.Value
	}
	return expr, shape
}

func (w *wirer) textTemplate(node *source.Node, scope *resolve.Scope) (*plan.Expr, *wiring.Shape) {
	pieces := scope.Template(node)
	exprs := make([]*plan.Expr, len(pieces))
	for i, piece := range pieces {
		exprs[i] = piece.Expr
		w.checkCallFields(piece.Expr, "")
	}
	switch {
	case len(exprs) > 1:
		return joinedText(node.Pos, exprs), &wiring.Shape{Kind: wiring.TextShape, Pos: node.Pos}
	case len(exprs) == 0:
		return &plan.Expr{Pos: node.Pos}, &wiring.Shape{Kind: wiring.AnyShape, Pos: node.Pos}
	case exprs[0].Op == plan.Const && !exprs[0].Value.IsZero():
		return exprs[0], &wiring.Shape{Pos: node.Pos, Value: exprs[0].Value}
	}
	return exprs[0], &wiring.Shape{Kind: wiring.AnyShape, Pos: node.Pos}
}

// expression reads an expression, which may also be written as a template.
func (w *wirer) expression(node *source.Node, scope *resolve.Scope) *plan.Expr {
	if strings.Contains(node.Scalar, "${") {
		expr, _ := w.textTemplate(node, scope)
		return expr
	}
	return scope.Expr(node)
}

func joinedText(pos plan.Pos, pieces []*plan.Expr) *plan.Expr {
	if len(pieces) == 1 {
		return &plan.Expr{Op: plan.Call, Pos: pos, Name: "text", Args: pieces}
	}
	half := len(pieces) / 2
	return &plan.Expr{Op: plan.Call, Pos: pos, Name: "+", Args: []*plan.Expr{joinedText(pos, pieces[:half]), joinedText(pos, pieces[half:])}}
}

func equalityTest(a, b *plan.Expr) *plan.Cond {
	return &plan.Cond{Op: plan.Test, Pos: a.Pos, Args: []*plan.Expr{{Op: plan.Call, Pos: a.Pos, Name: "==", Args: []*plan.Expr{a, b}}}}
}

func readsVariables(e *plan.Expr) (reads bool) {
	plan.Visitor{Expr: func(part *plan.Expr) { reads = reads || part.Op == plan.Var || part.IsAggregate() }}.WalkExprs(e)
	return reads
}

// constant works out an expression that has no inputs, or reports that it has no value.
func (w *wirer) constant(e *plan.Expr) (term.Value, bool) {
	if e.Op == plan.Const {
		return e.Value, true
	}
	values, found, fault := beliefs.NewFormula(&plan.Query{Cond: &plan.Cond{}, Outputs: []*plan.Expr{e}}).Best(nil)
	switch {
	case found:
		return values[0], true
	case fault != nil:
		w.errorAt(e.Pos, "this has no value: %v", fault)
	default:
		w.errorAt(e.Pos, "this has no value")
	}
	return term.Value{}, false
}

// checkCallFields reports a field that `call` does not have, or that is barred in this place.
func (w *wirer) checkCallFields(e *plan.Expr, barred string) { w.callVisitor(barred).WalkExprs(e) }

func (w *wirer) callVisitor(barred string) plan.Visitor {
	named := map[*plan.Expr]bool{}
	isCall := func(e *plan.Expr) bool { return e.Op == plan.Var && e.Name == "call" }
	return plan.Visitor{Expr: func(e *plan.Expr) {
		if isCall(e) && !named[e] {
			w.section.CountsSeq = true
		}
		if e.Op != plan.Call || e.Name != calc.Field || !isCall(e.Args[0]) {
			return
		}
		named[e.Args[0]] = true
		switch name, _ := e.Args[1].Value.Text(); {
		case !slices.Contains(wiring.CallFields, name):
			w.errorAt(e.Args[1].Pos, "call has no field %q; its fields are %s", name, strings.Join(wiring.CallFields, ", "))
		case name == barred:
			w.errorAt(e.Args[1].Pos, "call.%s counts the messages of a topic, so it cannot be a part of one", name)
		case name == "seq":
			w.section.CountsSeq = true
		}
	}}
}
