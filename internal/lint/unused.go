package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// checkUnused warns of a relation, action or goal that nothing but itself
// uses. A step that writes a relation uses it; the world that does so does not.
func (c *checker) checkUnused(outside Outside) {
	u := uses{}
	for _, query := range slices.Concat(c.agent.Publish, outside.Queries) {
		u.addQuery(query)
	}
	for _, never := range c.agent.Never {
		u.addQuery(never.Query)
	}
	for _, goal := range outside.Goals {
		u[goal] = true
	}
	u.addRules(c.agent.Rules)
	for _, action := range c.agent.Actions {
		u.addReads(nil, action.Allowed)
		u.addQuery(action.Given)
	}
	for _, desire := range c.agent.Desires {
		u[desire.Goal] = true
		u.addReads(nil, desire.When, desire.Priority)
		u.addReads(nil, nil, desire.Args...)
	}
	for _, goal := range c.agent.Goals {
		u.addReads(nil, goal.Achieved)
		for _, p := range goal.Plans {
			u.addReads(nil, p.When.Cond, p.When.Rank)
			u.addReads(nil, p.DropIf)
			u.addRules(p.Rules)
		}
	}
	for _, s := range c.sites {
		u.addStep(s)
	}

	for _, relation := range c.agent.Relations {
		if !u[relation] {
			c.warn(relation.Pos, "the relation %q is unused: nothing reads it", relation.Name)
		}
	}
	for _, action := range c.agent.Actions {
		if !u[action] {
			c.warn(action.Pos, "the action %q is unused: no step does it", action.Name)
		}
	}
	for _, goal := range c.agent.Goals {
		if !u[goal] {
			c.warn(goal.Pos, "the goal %q is unused: no desire and no other goal leads to it", goal.Name)
		}
	}
}

// uses is a set of relations, actions and goals.
type uses map[any]bool

func (u uses) addReads(except *plan.Relation, c *plan.Cond, exprs ...*plan.Expr) {
	for _, relation := range c.Relations(exprs...) {
		if relation != except {
			u[relation] = true
		}
	}
}

func (u uses) addQuery(query *plan.Query) {
	if query != nil {
		u.addReads(nil, query.Cond, query.Outputs...)
	}
}

func (u uses) addRules(rules []*plan.Rule) {
	for _, rule := range rules {
		u.addReads(rule.Head.Relation, rule.When, rule.Head.Args...)
		u.addReads(rule.Head.Relation, rule.Until)
	}
}

func (u uses) addStep(s *site) {
	step := s.step
	u[step.Action], u[step.Relation] = true, true
	if step.Goal != s.plan.Goal {
		u[step.Goal] = true
	}
	u.addReads(nil, step.While, step.Args...)
	u.addReads(nil, step.Until)
	if step.Choice != nil {
		u.addReads(nil, step.Choice.Cond, step.Choice.Rank)
	}
}
