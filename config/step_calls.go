package config

import (
	"regexp"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

func (b *planLoader) doStep(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	if t, ok := resolve.OneTerm(fields.Get("do"), "an action"); ok {
		step.Action, step.Args = b.Names.Action(t), scope.Args(t, false)
	}
	into := fields.Get("into")
	if !loadInto(step, into, scope) {
		return
	}
	if step.IntoOnce {
		into.Errorf(`an action's results are never watched, so "once" does not go here`)
	}
	if step.Action != nil {
		b.checkInto(step, into, step.Action.Name, step.Action.Returns)
	}
}

func (b *planLoader) subgoalStep(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	if t, ok := resolve.OneTerm(fields.Get(step.Kind.String()), "a goal"); ok {
		step.Goal, step.Args = b.Names.Goal(t), scope.Args(t, false)
		if step.Kind == plan.Maintain && step.Goal != nil && step.Goal.Achieved == nil && !b.Names.Flawed[t.Name] {
			t.Errorf(`the goal %q has no "achieved", so there is nothing to maintain`, t.Name)
		}
	}
	if into := fields.Get("into"); step.Kind == plan.Achieve && loadInto(step, into, scope) && step.Goal != nil {
		b.checkInto(step, into, step.Goal.Name, step.Goal.Returns)
	}
}

func loadInto(step *plan.Step, into *source.Node, scope *resolve.Scope) (ok bool) {
	if into != nil {
		step.Into, step.IntoOnce, ok = scope.Into(into)
	}
	return ok
}

func (b *planLoader) checkInto(step *plan.Step, into *source.Node, name string, returns []string) {
	if len(step.Into) != len(returns) && !b.Names.Flawed[name] {
		into.Errorf(`"into" takes %s, but %q returns %d`, source.Count(len(step.Into), "result"), name, len(returns))
	}
}

var kindsWritten = map[plan.StepKind][]plan.RelationKind{
	plan.Assume:   {plan.Assumption},
	plan.Remember: {plan.Memory},
	plan.Forget:   {plan.Memory, plan.Assumption},
}

func (b *planLoader) beliefStep(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	if step.Kind != plan.Forget {
		step.Choice = b.choice(fields, "given", scope)
	}
	keyword := step.Kind.String()
	if t, ok := resolve.OneTerm(fields.Get(keyword), "a fact"); ok {
		atom := scope.Atom(t, step.Kind == plan.Forget)
		step.Relation, step.Args = atom.Relation, atom.Args
		b.requireKind(t, atom.Relation, keyword, kindsWritten[step.Kind]...)
	}
}

// likeDuration matches 2s and 1h30m, and also slips such as "2 sec", which get a duration's error.
var likeDuration = regexp.MustCompile(`^-?[\d.][\d.,]*\s*\pL[\pL\d.\s]*$`)

// sleepTime reads a duration, or an expression that gives one.
func sleepTime(node *source.Node, scope *resolve.Scope) *plan.Expr {
	e := &plan.Expr{Pos: node.Pos, Value: term.Text(node.Scalar)}
	if _, isNumber := source.Number(node.Scalar); isNumber || !likeDuration.MatchString(node.Scalar) {
		e = scope.Expr(node)
	}
	if _, err := calc.Duration(e.Value); err != nil && !e.Value.IsZero() {
		node.Errorf("%v", err)
	}
	return e
}
