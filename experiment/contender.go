package experiment

import (
	"embed"
	"io/fs"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/plan"
)

//go:embed agents/*.yaml
var agents embed.FS

// KBAC names the row of the agent with hand-written guards.
const KBAC = "KBAC"

// contender is an agent under a policy: one row of a table.
type contender struct {
	name   string
	agent  *plan.Agent
	policy plan.Policy
}

func load(files fs.FS, path string) (*plan.Agent, error) {
	loaded, diags := config.Load([]string{path}, config.Options{FS: files})
	if err := diags.Err(); err != nil {
		return nil, err
	}
	return loaded.Agent, nil
}

func loadGuarded(world string) (*contender, error) {
	agent, err := load(agents, "agents/"+world+".yaml")
	return &contender{KBAC, agent, plan.FHJ}, err
}

func loadContenders(world string) ([]*contender, error) {
	plain, err := load(examples.Files, world+"/agent.yaml")
	if err != nil {
		return nil, err
	}
	guarded, err := loadGuarded(world)
	under := func(policy plan.Policy) *contender { return &contender{string(policy), plain, policy} }
	return []*contender{under(plan.None), under(plan.FHJ), guarded, under(plan.AJ), under(plan.DHJ), under(plan.Recheck)}, err
}

// conditions counts what the author had to write. Only recheck needs the tolerances,
// and they hold what some of KBAC's guards do, so each counts as a condition there.
func (c *contender) conditions() int {
	count := countConditions(c.agent)
	if c.policy == plan.Recheck {
		for _, choice := range choicesOf(c.agent) {
			count += len(choice.Tolerances)
		}
	}
	return count
}

func choicesOf(agent *plan.Agent) (choices []*plan.Choice) {
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			choices = append(choices, p.When)
			p.WalkSteps(func(step *plan.Step) {
				if step.Choice != nil {
					choices = append(choices, step.Choice)
				}
			})
		}
	}
	return choices
}

// countConditions counts the matches, comparisons and bindings in all of an agent's conditions.
func countConditions(agent *plan.Agent) (count int) {
	v := plan.Visitor{Cond: func(c *plan.Cond) bool {
		if c.Op != plan.And && c.Op != plan.Or && c.Op != plan.Not && c.Op != plan.Once {
			count++
		}
		return true
	}}
	walkRules(v, agent.Rules)
	for _, action := range agent.Actions {
		v.WalkCond(action.Allowed)
	}
	for _, desire := range agent.Desires {
		v.WalkCond(desire.When)
	}
	for _, goal := range agent.Goals {
		v.WalkCond(goal.Achieved)
		for _, p := range goal.Plans {
			walkPlan(v, p)
		}
	}
	return count
}

func walkRules(v plan.Visitor, rules []*plan.Rule) {
	for _, rule := range rules {
		v.WalkCond(rule.When)
		v.WalkCond(rule.Until)
	}
}

func walkPlan(v plan.Visitor, p *plan.Plan) {
	walkRules(v, p.Rules)
	v.WalkCond(p.When.Cond)
	v.WalkCond(p.DropIf)
	p.WalkSteps(func(step *plan.Step) {
		if step.Choice != nil {
			v.WalkCond(step.Choice.Cond)
		}
		v.WalkCond(step.Until)
		v.WalkCond(step.While)
	})
}
