package config

import (
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

func (l *loader) loadActions() {
	for _, entry := range l.entries("actions") {
		t, arguments, ok := resolve.Signature(entry.Key, "an action")
		if !ok {
			l.doubtNames(entry.Key)
			continue
		}
		action := l.loadAction(t, arguments, entry.Value)
		if first := l.Names.Actions[t.Name]; first != nil {
			l.definedTwice(t.Text.Span(t.Start, t.NameEnd), "action", t.Name, first.Pos)
			l.Names.Flawed[t.Name] = true
			continue
		}
		action.ID = len(l.Agent.Actions)
		l.Agent.Actions, l.Names.Actions[t.Name] = append(l.Agent.Actions, action), action
	}
}

func (l *loader) loadAction(t resolve.Term, arguments []string, node *source.Node) *plan.Action {
	fields := node.Fields("an action", "uses", "timeout", "stop_timeout", "returns", "allowed", "restart", "atomic", "replace")
	if fields.Flawed {
		l.Names.Flawed[t.Name] = true
	}
	scope := l.Names.NewScope(arguments...).WithBeliefs(true)
	action := &plan.Action{
		Name: t.Name, Pos: t.Pos(), Arity: len(arguments),
		Uses:        l.resourceList(fields.Get("uses")),
		StopTimeout: l.limit(fields.Get("stop_timeout"), plan.DefaultStopTimeout),
		Returns:     nameTexts(l.nameList(fields.Get("returns"), "result")),
		Allowed:     scope.LocalCond(fields.Get("allowed")),
		Restart:     l.flag(fields.Get("restart"), true),
		Atomic:      l.flag(fields.Get("atomic"), false),
		Replace:     l.flag(fields.Get("replace"), false),
	}
	action.Frame = scope.Frame()
	if action.Atomic {
		action.Timeout = l.requiredTimeout(fields, "an atomic action")
	} else {
		action.Timeout = l.limit(fields.Get("timeout"), plan.Never)
		action.Endless = action.Timeout == plan.Never && fields.Get("timeout") != nil
	}
	return action
}

func (l *loader) loadDesire(node *source.Node) {
	fields := node.Fields("a desire", "goal", "when", "priority", "uses", "retry_after")
	scope := l.Names.NewScope().WithBeliefs(true)
	if fields.Flawed {
		scope.Lenient()
	}
	desire := &plan.Desire{
		Index: len(l.Agent.Desires), Pos: node.Pos,
		When:       scope.Cond(fields.Get("when")),
		RetryAfter: l.limit(fields.Get("retry_after"), plan.DefaultRetryAfter),
	}
	if t, ok := resolve.OneTerm(fields.Require("goal"), "a goal"); ok {
		desire.Goal, desire.Args = l.Names.Goal(t), scope.Args(t, false)
	}
	desire.Priority = priorityOf(fields, scope)
	if uses := fields.Get("uses"); uses != nil {
		desire.Uses = l.resourceList(uses)
	} else if desire.Goal != nil {
		desire.Uses = desire.Goal.Uses
	}
	desire.Frame = scope.Frame()
	l.Agent.Desires = append(l.Agent.Desires, desire)
}

func priorityOf(desire source.Fields, scope *resolve.Scope) *plan.Expr {
	node := desire.Get("priority")
	if node == nil {
		return &plan.Expr{Pos: desire.Node.Pos, Value: term.Int(0)}
	}
	priority := scope.Expr(node)
	if value := priority.Value; !value.IsZero() && value.Kind() != term.KindNumber {
		node.Errorf("a priority must be a number, not %s", calc.Describe(value))
	}
	return priority
}
