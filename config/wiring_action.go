package config

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
)

const shortestEvery = time.Millisecond

func (w *wirer) action(entry source.Entry) {
	signature, arguments, ok := resolve.Signature(entry.Key, "an action")
	if !ok {
		return
	}
	action := w.names.Action(signature)
	keys := []string{"start", "cancel", "result", "every", "given", "minimize", "maximize"}
	if w.dialect.Calls {
		keys = append(keys, "service", "action")
	}
	fields := entry.Value.Fields("a wired action", keys...)
	given, variables, sound := w.given(fields, arguments)
	inputs := slices.Concat([]string{"_", "call"}, arguments, variables)
	if !sound {
		return
	}
	a := &wiring.Action{Pos: entry.Key.Pos, Action: action, Every: fields.Get("every").Duration(0)}
	use := w.actionStart(a, entry.Key, fields, inputs)
	if node := fields.Get("cancel"); node != nil {
		a.Cancel, _ = w.message(w.sendFields(node, "a message", "topic"), "topic", wiring.Sends, w.names.NewScope(inputs...))
	}
	if node := fields.Get("result"); node != nil && use != nil {
		w.result(a, node, use, slices.Concat([]string{"msg"}, inputs[1:]))
	}
	if action == nil || use == nil {
		return
	}
	if first, twice := w.wired[action]; twice {
		signature.Errorf("the action %q is already wired, at %s", action.Name, first)
		return
	}
	w.checkAction(a, entry.Key, fields)
	action.Given, w.wired[action] = given, a.Pos
	w.section.Actions = append(w.section.Actions, a)
}

// given returns the query for the core, if there is one, and the variables that it binds.
func (w *wirer) given(fields source.Fields, arguments []string) (query *plan.Query, variables []string, sound bool) {
	node, rank, aggregate := fields.Get("given"), fields.Get("minimize"), plan.Min
	if most := fields.Get("maximize"); most != nil {
		rank.Errorf(`only one of "minimize" and "maximize" can rank the answers`)
		rank, aggregate = most, plan.Max
	}
	if node == nil {
		rank.Errorf(`there is no "given" here whose answers could be ranked`)
		return nil, nil, true
	}
	mark := w.diags.Mark()
	root := w.names.NewScope(arguments...).WithBeliefs(true)
	scope := root.Child()
	cond := scope.Cond(node)
	outputs := slices.DeleteFunc(scope.Variables(), func(v *plan.Expr) bool { return v.Slot < len(arguments) })
	for _, output := range outputs {
		variables = append(variables, output.Name)
	}
	if rank == nil {
		return scope.Query(outputs...), variables, mark == w.diags.Mark()
	}
	// The best answers are those whose rank is the best of all answers.
	all := root.Child()
	best := &plan.Expr{Op: aggregate, Pos: rank.Pos, Cond: all.Cond(node)}
	best.Args = []*plan.Expr{all.Expr(rank)}
	own := scope.Expr(rank)
	query = scope.Query(outputs...)
	variable := plan.Expr{Op: plan.Var, Pos: rank.Pos, Name: "Best", Slot: len(query.Frame)}
	binding := variable
	binding.Binds = true
	query.Frame = append(query.Frame, variable.Name)
	query.Cond = &plan.Cond{Pos: cond.Pos, Parts: []*plan.Cond{
		{Op: plan.Assign, Pos: rank.Pos, Args: []*plan.Expr{&binding, best}}, cond, equalityTest(own, &variable),
	}}
	return query, variables, mark == w.diags.Mark()
}

// actionStart reads the one of `start`, `service` and `action` that the entry has.
func (w *wirer) actionStart(a *wiring.Action, key *source.Node, fields source.Fields, inputs []string) (use *wiring.Use) {
	for _, way := range []struct {
		key, what, nameKey string
		role               wiring.Role
	}{
		{"start", "a message", "topic", wiring.Sends},
		{"service", "a service call", "name", wiring.CallsService},
		{"action", "an action goal", "name", wiring.CallsAction},
	} {
		switch node := fields.Get(way.key); {
		case node == nil:
		case use != nil:
			fields.Key(way.key).Errorf(`an action has only one of "start", "service" and "action"`)
		default:
			a.Role = way.role
			a.Start, use = w.message(w.sendFields(node, way.what, way.nameKey), way.nameKey, way.role, w.names.NewScope(inputs...))
		}
	}
	switch {
	case use != nil || fields.Flawed:
	case w.dialect.Calls:
		key.Errorf(`a wired action needs "start", "service" or "action"`)
	default:
		key.Errorf(`a wired action needs "start"`)
	}
	return use
}

func (w *wirer) checkAction(a *wiring.Action, key *source.Node, fields source.Fields) {
	every := fields.Get("every")
	switch {
	case a.Role != wiring.Sends:
		fields.Key("every").Errorf(`"every" repeats a "start"; a service or a goal is sent only once`)
		fields.Key("cancel").Errorf(`"cancel" goes with "start"; a goal is cancelled through its server, and a service cannot be`)
	case every != nil && a.Cancel == nil && !fields.Flawed:
		fields.Key("every").Errorf(`with "every" and no "cancel", nothing could stop what %q sets going`, a.Action.Name)
	case every != nil && every.Duration(shortestEvery) < shortestEvery:
		every.Errorf(`"every" must be at least %v`, shortestEvery)
	}
	if a.Cancel == nil && a.Role != wiring.CallsAction && a.Action.Allowed != nil && a.Result != nil && every == nil {
		key.Warnf(`%q has no "cancel", so it cannot be recalled when its "allowed" stops holding`, a.Action.Name)
	}
	if count := len(a.Action.Returns); count > 0 && a.Result == nil && !fields.Flawed {
		key.Errorf(`%q returns %s, so its entry needs a "result" with "values"`, a.Action.Name, source.Count(count, "value"))
	}
}

// resultReader makes the queries of one `result`.
type resultReader struct {
	*wirer
	listening
	fields source.Fields
}

func (w *wirer) result(a *wiring.Action, node *source.Node, start *wiring.Use, inputs []string) {
	r := resultReader{wirer: w}
	keys := []string{"succeeded", "failed", "stopped", "values", "reason"}
	if a.Role == wiring.Sends {
		r.fields = w.subscribeFields(node, "a result", append(keys, "when", "accepted")...)
		r.listening = w.subscription(r.fields, inputs, true)
	} else {
		r.fields = node.Fields("the result of a service or a goal", keys...)
		r.listening = listening{use: start, scope: w.names.NewScope(inputs...)}
	}
	r.scope.Cond(r.fields.Get("when"))
	result := &wiring.Result{Filter: r.filter, HasWhen: r.fields.Get("when") != nil}
	result.Accepted = r.condition("accepted", func(*resolve.Scope) []*plan.Expr { return nil })
	result.Failed = r.condition("failed", func(scope *resolve.Scope) []*plan.Expr { return r.reason(scope, true) })
	result.Stopped = r.condition("stopped", func(scope *resolve.Scope) []*plan.Expr { return r.reason(scope, result.Failed == nil) })
	result.Succeeded = r.condition("succeeded", r.values)
	result.Reason = r.query(r.scope, r.reason(r.scope, result.Failed == nil && result.Stopped == nil))
	if result.Succeeded == nil && a.Role != wiring.Sends {
		result.Succeeded = r.query(r.scope, r.values(r.scope))
	}
	r.check(a, result)
	r.use.Reads = messageReads(result.Accepted, result.Failed, result.Stopped, result.Succeeded, result.Reason)
	a.Result = result
}

func (r *resultReader) condition(key string, outputs func(*resolve.Scope) []*plan.Expr) *plan.Query {
	node := r.fields.Get(key)
	if node == nil {
		return nil
	}
	scope := r.scope.Child()
	scope.Cond(node)
	return r.query(scope, outputs(scope))
}

func (r *resultReader) query(scope *resolve.Scope, outputs []*plan.Expr) *plan.Query {
	query := scope.Query(outputs...)
	query.Cond = &plan.Cond{Pos: query.Cond.Pos, Parts: append(slices.Clone(r.tests), query.Cond)}
	r.callVisitor("").WalkCond(query.Cond)
	r.callVisitor("").WalkExprs(outputs...)
	return query
}

func (r *resultReader) values(scope *resolve.Scope) (values []*plan.Expr) {
	for _, item := range r.fields.Get("values").List() {
		values = append(values, r.expression(item, scope))
	}
	return values
}

// reason leaves out a reason that needs the variables of another condition, unless it must be read here.
func (r *resultReader) reason(scope *resolve.Scope, must bool) []*plan.Expr {
	node := r.fields.Get("reason")
	if node == nil {
		return nil
	}
	var visible []string
	for _, variable := range scope.Variables() {
		visible = append(visible, variable.Name)
	}
	if !must && (node.Kind != source.Scalar || len(unboundVariables(node, visible)) > 0) {
		return nil
	}
	return []*plan.Expr{r.expression(node, scope)}
}

func (r *resultReader) check(a *wiring.Action, result *wiring.Result) {
	if a.Action == nil || r.fields.Flawed {
		return
	}
	values, want := r.fields.Get("values"), len(a.Action.Returns)
	switch {
	case values == nil && want > 0:
		r.fields.Node.Errorf(`%q returns %s, so its result needs "values"`, a.Action.Name, source.Count(want, "value"))
	case len(values.List()) != want:
		values.Errorf("%q returns %s, not %d", a.Action.Name, source.Count(want, "value"), len(values.List()))
	case result.Succeeded == nil && values != nil:
		values.Errorf(`"values" are those of a success, so the result needs "succeeded"`)
	case result.Succeeded == nil && result.Failed == nil && result.Stopped == nil && result.Accepted == nil:
		r.fields.Node.Warnf(`with no "succeeded", "failed" or "stopped", no message can end %q`, a.Action.Name)
	}
}
