package scenario

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// Breach is an answer to a condition of `never`.
type Breach struct {
	*plan.Prohibition
	Values []term.Value // of its variables
}

func (b Breach) Error() string { return "it holds" + b.With() }

// With names the values, as in " with X = 2, Y = 1", or is "" if there are none.
func (b Breach) With() string {
	if len(b.Values) == 0 {
		return ""
	}
	pairs := make([]string, len(b.Values))
	for i, value := range b.Values {
		pairs[i] = b.Query.Outputs[i].Name + " = " + value.String()
	}
	return " with " + strings.Join(pairs, ", ")
}

// Breaches returns the conditions of `never` that the latest cycle left broken, in file order.
func (p *Player) Breaches() (breaches []Breach) {
	var goals []term.Fact
	if slices.ContainsFunc(p.agent.Never, asksOfGoals) {
		for _, intention := range p.core.Inspect().Intentions {
			goals = appendPursued(goals, intention.Root)
		}
	}
	for _, never := range p.agent.Never {
		lists := make([]term.Value, len(never.Doing))
		for i, asked := range never.Doing {
			lists[i] = p.underWay(asked, goals)
		}
		if answer := p.core.Ask(cycle.Question{Query: never.Query, Inputs: []term.Value{term.List(lists...)}}); answer.Found {
			breaches = append(breaches, Breach{never, slices.Clone(answer.Values)})
		}
	}
	return breaches
}

func asksOfGoals(never *plan.Prohibition) bool {
	return slices.ContainsFunc(never.Doing, func(asked plan.Doing) bool { return asked.Goal != nil })
}

// appendPursued adds the goals of a tree, but for those that only wait for their cleanup.
func appendPursued(goals []term.Fact, node *intentions.NodeState) []term.Fact {
	if node.Kind == intentions.GoalNode && node.Phase != intentions.Stopping {
		goals = append(goals, node.Goal)
	}
	for _, child := range node.Children {
		goals = appendPursued(goals, child)
	}
	return goals
}

// underWay returns the distinct argument lists of the work that a `doing` asks about.
func (p *Player) underWay(asked plan.Doing, goals []term.Fact) term.Value {
	var rows [][]term.Value
	for _, goal := range goals {
		if asked.Goal != nil && goal.Name == asked.Goal.Name {
			rows = append(rows, goal.Args)
		}
	}
	for _, call := range p.calls {
		switch {
		case call.Stopping || asked.Goal != nil:
		case asked.Action == nil:
			rows = append(rows, append([]term.Value{term.Text(call.Action.Name)}, call.Action.Args...))
		case asked.Action.Name == call.Action.Name:
			rows = append(rows, call.Action.Args)
		}
	}
	slices.SortFunc(rows, tuple.Compare)
	var items []term.Value
	for i, row := range rows {
		if i == 0 || tuple.Compare(rows[i-1], row) != 0 {
			items = append(items, term.List(row...))
		}
	}
	return term.List(items...)
}
