package bdi

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// names finds the parts of an agent that inputs name.
type names struct {
	relations map[string]*plan.Relation
	actions   map[string]*plan.Action
	goals     map[string]*plan.Goal
}

func newNames(agent *plan.Agent) names {
	n := names{map[string]*plan.Relation{}, map[string]*plan.Action{}, map[string]*plan.Goal{}}
	for _, r := range agent.Relations {
		n.relations[r.Name] = r
	}
	for _, action := range agent.Actions {
		n.actions[action.Name] = action
	}
	for _, goal := range agent.Goals {
		n.goals[goal.Name] = goal
	}
	return n
}

// CheckPercept returns an error unless the fact is one of the agent's percepts, or a pattern of one.
func CheckPercept(agent *plan.Agent, fact term.Fact, isPattern bool) error {
	i := slices.IndexFunc(agent.Relations, func(r *plan.Relation) bool { return r.Name == fact.Name })
	if i < 0 {
		return checkPercept(nil, fact, isPattern)
	}
	return checkPercept(agent.Relations[i], fact, isPattern)
}

func checkPercept(r *plan.Relation, fact term.Fact, isPattern bool) error {
	switch {
	case r == nil:
		return fmt.Errorf("no percept %q", fact.Name)
	case r.Kind != plan.Percept:
		return fmt.Errorf("%q is not a percept, so the world cannot change it", fact.Name)
	case isPattern && len(fact.Args) <= r.Arity:
		return nil
	}
	return checkArgs("percept", fact, r.Arity)
}

func checkArgs(kind string, fact term.Fact, arity int) error {
	if len(fact.Args) != arity {
		plural := "s"
		if arity == 1 {
			plural = ""
		}
		return fmt.Errorf("the %s %q has %d argument%s, not %d", kind, fact.Name, arity, plural, len(fact.Args))
	}
	if i := slices.IndexFunc(fact.Args, term.Value.IsZero); i >= 0 {
		return fmt.Errorf("argument %d of the %s %q has no value", i+1, kind, fact.Name)
	}
	return nil
}

func (c *Core) check(in *cycle.Input) error {
	switch {
	case in.At < c.now:
		return fmt.Errorf("time cannot go back from %gs to %gs", c.now.Seconds(), in.At.Seconds())
	case in.At > calc.MaxDuration:
		return fmt.Errorf("the time %gs is past the limit of 100 years", in.At.Seconds())
	}
	for _, pattern := range in.Remove {
		if err := checkPercept(c.relations[pattern.Name], pattern, true); err != nil {
			return err
		}
	}
	for _, fact := range in.Add {
		if err := checkPercept(c.relations[fact.Name], fact, false); err != nil {
			return err
		}
	}
	for _, o := range in.Outcomes {
		if o.Status != cycle.Succeeded && o.Status != cycle.Failed && o.Status != cycle.Stopped {
			return fmt.Errorf("no status %q; it is succeeded, failed or stopped", o.Status)
		}
	}
	for _, link := range in.Links {
		for _, name := range link.Actions {
			if c.actions[name] == nil {
				return fmt.Errorf("no action %q", name)
			}
		}
	}
	return cmp.Or(c.checkLegacy(in.Legacy), c.checkRequests(in.Requests))
}

func (c *Core) checkRequests(requests []cycle.Request) error {
	for i, request := range requests {
		goal := c.goals[request.Goal.Name]
		if goal == nil {
			return fmt.Errorf("no goal %q", request.Goal.Name)
		}
		if err := checkArgs("goal", request.Goal, goal.Arity); err != nil {
			return err
		}
		if c.requests[request.ID] != nil || slices.ContainsFunc(requests[:i], func(r cycle.Request) bool { return r.ID == request.ID }) {
			return fmt.Errorf("request %d is still open", request.ID)
		}
	}
	return nil
}
