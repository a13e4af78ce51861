package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func (w *wirer) publication(node *source.Node) {
	fields := w.sendFields(node, "an entry of publish", "topic", "when")
	standing := w.newStanding(fields.Get("when"), "_", "call")
	message, _ := w.message(fields, "topic", wiring.Sends, standing.scope)
	if message.Name != nil {
		message.Name = standing.split(message.Name.Outputs)
	}
	message.Payload = standing.split(message.Payload.Outputs)
	w.section.Publish = append(w.section.Publish, &wiring.Publication{Query: standing.register(), Message: message})
}

// standing shares a template between the core, which works out all that
// follows from beliefs, and the engine, which adds `call` or `msg` as it sends.
type standing struct {
	*wirer
	scope   *resolve.Scope
	outputs []*plan.Expr  // of the core's query
	rests   []*plan.Query // the engine's, whose own inputs are those outputs
}

func (w *wirer) newStanding(when *source.Node, inputs ...string) *standing {
	s := &standing{wirer: w, scope: w.names.NewScope(inputs...).WithBeliefs(true)}
	s.refuseLate(s.scope.Cond(when))
	return s
}

func isLate(e *plan.Expr) bool { return e.Op == plan.Var && e.Slot < wiring.FirstSlot }

func (s *standing) refuseLate(cond *plan.Cond, exprs ...*plan.Expr) {
	visitor := plan.Visitor{Expr: func(e *plan.Expr) {
		if isLate(e) {
			s.errorAt(e.Pos, "a condition on beliefs cannot read %s, which is known only when a message is sent", e.Name)
		}
	}}
	visitor.WalkCond(cond)
	visitor.WalkExprs(exprs...)
}

func (s *standing) split(exprs []*plan.Expr) *plan.Query {
	rest := &plan.Query{Cond: &plan.Cond{}}
	for _, e := range exprs {
		rest.Outputs = append(rest.Outputs, s.rest(e))
	}
	s.rests = append(s.rests, rest)
	return rest
}

// rest returns e with an input in place of each largest part that the core can work out.
func (s *standing) rest(e *plan.Expr) *plan.Expr {
	if e.Op == plan.Const || isLate(e) {
		return e
	}
	whole := e.Op != plan.ListOf && e.Op != plan.RecordOf && !wiring.FromParams(e)
	plan.Visitor{Expr: func(part *plan.Expr) { whole = whole && !isLate(part) }}.WalkExprs(e)
	if whole || e.IsAggregate() {
		s.refuseLate(nil, e)
		s.outputs = append(s.outputs, e)
		return &plan.Expr{Op: plan.Var, Pos: e.Pos, Name: "_", Slot: wiring.FirstSlot + len(s.outputs) - 1}
	}
	rest := *e
	rest.Args = make([]*plan.Expr, len(e.Args))
	for i, arg := range e.Args {
		rest.Args[i] = s.rest(arg)
	}
	return &rest
}

// register gives the core its query, and returns the query's number.
func (s *standing) register() int {
	for _, rest := range s.rests {
		rest.Inputs = wiring.FirstSlot + len(s.outputs)
		rest.Frame = slices.Repeat(plan.Frame{"_"}, rest.Inputs)
	}
	query := s.scope.Query(s.outputs...)
	query.Inputs = 0 // it reads neither of them
	s.agent.Publish = append(s.agent.Publish, query)
	return len(s.agent.Publish) - 1
}

func (w *wirer) server(node *source.Node) {
	fields := node.Fields("an entry of serve", append(w.nameKeys("name"), "goal", "priority", "feedback", "values")...)
	use := w.newUse(fields, wiring.Serves, nil)
	w.sendingName(fields.Require("name"), w.names.NewScope(), use)
	if fields.Require("goal") == nil {
		return
	}
	goal, ok := resolve.OneTerm(fields.Get("goal"), "a goal")
	if !ok {
		return
	}
	s := &wiring.Server{Pos: node.Pos, Name: use.Topic.Name, Goal: w.names.Goal(goal)}
	scope := w.names.NewScope("msg", "_")
	priority := &plan.Expr{Pos: node.Pos, Value: term.Int(0)}
	if written := fields.Get("priority"); written != nil {
		priority = w.expression(written, scope)
	}
	s.Desire = scope.Query(append(scope.Args(goal, false), priority)...)
	if values := fields.Get("values"); values != nil && s.Goal != nil {
		scope := w.names.NewScope(append([]string{"msg", "_"}, s.Goal.Returns...)...)
		expr, shape := w.template(values, scope)
		s.Values, use.Payload = scope.Query(expr), shape
	}
	if feedback := fields.Get("feedback"); feedback != nil {
		w.feedback(feedback, s, use)
	}
	for _, other := range w.section.Servers {
		if other.Name == s.Name && s.Name != "" {
			fields.Get("name").Errorf("%q is already served, at %s", s.Name, other.Pos)
		}
	}
	use.Reads = messageReads(s.Desire, s.Values, s.Feedback)
	w.addUse(use)
	w.section.Servers = append(w.section.Servers, s)
}

// feedback reads {when, payload}, or else a payload alone.
func (w *wirer) feedback(node *source.Node, s *wiring.Server, use *wiring.Use) {
	var when *source.Node
	if slices.ContainsFunc(node.Entries, func(entry source.Entry) bool { return entry.Name == "when" || entry.Name == "payload" }) {
		fields := node.Fields("feedback", "when", "payload")
		if when, node = fields.Get("when"), fields.Require("payload"); node == nil {
			return
		}
	}
	standing := w.newStanding(when, "msg", "_")
	expr, shape := w.template(node, standing.scope)
	s.Feedback, use.Feedback = standing.split([]*plan.Expr{expr}), shape
	s.FeedbackQuery = standing.register()
}
