package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func (w *wirer) subscribeFields(node *source.Node, what string, keys ...string) source.Fields {
	return node.Fields(what, slices.Concat(w.nameKeys("topic"), keys, w.dialect.SubscribeKeys)...)
}

func (w *wirer) percept(node *source.Node) {
	fields := w.subscribeFields(node, "a wired percept", "valid", "when", "believe", "add", "remove", "required")
	if node.Kind != source.Map && fields.Flawed {
		return
	}
	heard := w.subscription(fields, []string{"msg", "_"}, false)
	p := &wiring.Percept{Pos: node.Pos, Filter: heard.filter, Required: fields.Get("required").Bool(false)}
	if valid := fields.Get("valid"); valid != nil {
		scope := heard.scope.Child()
		scope.Cond(valid)
		p.Valid = scope.Query()
	}
	scope := heard.scope.Child()
	scope.Cond(fields.Get("when"))
	p.Believe = w.perceptAtoms(fields.Get("believe"), scope, false)
	p.Add = w.perceptAtoms(fields.Get("add"), scope, false)
	p.Remove = w.perceptAtoms(fields.Get("remove"), scope, true)
	var outputs []*plan.Expr
	for _, atom := range slices.Concat(p.Believe, p.Add, p.Remove) {
		outputs = append(outputs, atom.Args...)
	}
	p.When = scope.Query(slices.DeleteFunc(outputs, func(e *plan.Expr) bool { return e.Op == plan.Wildcard })...)
	if !fields.Flawed && fields.Get("believe") == nil && fields.Get("add") == nil && fields.Get("remove") == nil {
		node.Errorf(`a wired percept needs "believe", "add" or "remove"`)
	}
	if p.Valid == nil {
		w.warnOfBareText(p.When)
	}
	heard.use.Reads = messageReads(p.Valid, p.When)
	w.section.Percepts = append(w.section.Percepts, p)
}

func (w *wirer) perceptAtoms(node *source.Node, scope *resolve.Scope, arePatterns bool) []plan.Atom {
	return slices.DeleteFunc(scope.Atoms(node, arePatterns), func(atom plan.Atom) bool {
		if atom.Relation.Kind != plan.Percept {
			w.errorAt(atom.Pos, "%q is not a percept, so no message can change it; declare it under \"percepts\"", atom.Relation.Name)
		}
		return atom.Relation.Kind != plan.Percept
	})
}

// warnOfBareText warns where any garbage would count as a message that says "no".
func (w *wirer) warnOfBareText(query *plan.Query) {
	isMsg := func(e *plan.Expr) bool { return e.Op == plan.Var && e.Slot == wiring.MsgSlot }
	visitor := plan.Visitor{Expr: func(e *plan.Expr) {
		if e.Op != plan.Call || e.Name != "==" && e.Name != "!=" && e.Name != "in" || len(e.Args) != 2 {
			return
		}
		for i, side := range e.Args {
			if isMsg(side) && holdsText(e.Args[1-i]) && (i == 0 || e.Name != "in") {
				w.diags.Warnf(source.Span{Pos: side.Pos}, `msg is compared with text, so a garbled payload would count as a real one; `+
					`say which are real, as in valid: msg in ["ON", "OFF"]`)
			}
		}
	}}
	visitor.WalkCond(query.Cond)
	visitor.WalkExprs(query.Outputs...)
}

func holdsText(e *plan.Expr) bool {
	isText := func(v term.Value) bool { return v.Kind() == term.KindText }
	return e.Op == plan.ListOf && slices.ContainsFunc(e.Args, holdsText) ||
		e.Op == plan.Const && (isText(e.Value) || slices.ContainsFunc(e.Value.Items(), isText))
}
