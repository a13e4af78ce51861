package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
)

// The types here pair each part of an agent with its compiled queries.

type goalCode struct {
	*plan.Goal
	plans    []*planCode
	achieved *reconsider.Condition
}

type planCode struct {
	*plan.Plan
	when   *reconsider.Condition // its query also rules out spent answers, and those with which drop_if holds
	spent  *beliefs.Identity
	dropIf *beliefs.Query
	holder *beliefs.Holder

	steps, onAbort, finally []*stepCode
}

type actionCode struct {
	*plan.Action
	allowed, given *beliefs.Query
	unreachable    bool
}

type stepCode struct {
	*plan.Step
	flat   bool // it is in a step that changes assumptions, so it makes no subtasks
	blocks [][]*stepCode

	args, while, until *beliefs.Query
	choice             *reconsider.Condition

	// for_each:
	variables []int
	rounds    *beliefs.Identity
	answers   *beliefs.Query // the rank, then the variables; for a flat one, the answers outside a list
	retrace   *beliefs.Query // one answer again, with what it matched
}

func (t *Tree) compile(agent *plan.Agent) {
	for _, action := range agent.Actions {
		code := &actionCode{Action: action, allowed: t.compileCond(action.Allowed)}
		if action.Given != nil {
			code.given = t.store.CompileQuery(action.Given, false)
		}
		t.actions = append(t.actions, code)
	}
	for _, goal := range agent.Goals {
		code := &goalCode{Goal: goal}
		if goal.Achieved != nil {
			code.achieved = t.monitor.Compile(&plan.Choice{Cond: goal.Achieved}, nil, beliefs.Spec{})
		}
		for _, p := range goal.Plans {
			code.plans = append(code.plans, t.compilePlan(p))
		}
		t.goals = append(t.goals, code)
	}
}

func (t *Tree) compileCond(cond *plan.Cond) *beliefs.Query {
	if cond == nil {
		return nil
	}
	return t.store.Compile(beliefs.Spec{Cond: cond})
}

func (t *Tree) compilePlan(p *plan.Plan) *planCode {
	fromFailure := boundWhere(p.When.Cond, func(part *plan.Cond, _ int) bool { return part.Op == plan.Failure })
	used := slices.DeleteFunc(slices.Clone(p.When.Used), func(slot int) bool { return slices.Contains(fromFailure, slot) })
	code := &planCode{
		Plan:    p,
		spent:   beliefs.NewIdentity(used, p.When.Tolerances),
		dropIf:  t.compileCond(p.DropIf),
		holder:  t.store.CompileHolder(p, t.monitor.Traces()),
		steps:   t.compileSteps(p.Steps, false),
		onAbort: t.compileSteps(p.OnAbort, false),
		finally: t.compileSteps(p.Finally, false),
	}
	code.when = t.monitor.Compile(p.When, p.When.Used, beliefs.Spec{Except: code.spent, Unless: p.DropIf, Own: p})
	return code
}

// boundWhere returns the variables of cond that are bound only at arguments that at accepts.
func boundWhere(cond *plan.Cond, at func(part *plan.Cond, arg int) bool) []int {
	slots := cond.Bound()
	plan.Visitor{Cond: func(part *plan.Cond) bool {
		for i, arg := range part.Args {
			if arg.Op == plan.Var && arg.Binds && !at(part, i) {
				slots = slices.DeleteFunc(slots, func(slot int) bool { return slot == arg.Slot })
			}
		}
		return true
	}}.WalkCond(cond)
	return slots
}

func (t *Tree) compileSteps(steps []*plan.Step, flat bool) []*stepCode {
	codes := make([]*stepCode, len(steps))
	for i, step := range steps {
		code := &stepCode{Step: step, flat: flat || len(step.Blocks) > 0 && step.ChangesAssumptions()}
		code.while, code.until = t.compileCond(step.While), t.compileCond(step.Until)
		if len(step.Args) > 0 {
			code.args = t.store.Compile(beliefs.Spec{Outputs: step.Args})
		}
		switch {
		case step.Kind == plan.ForEach:
			t.compileForEach(code)
		case step.Kind == plan.If:
			code.choice = t.monitor.CompileBranch(step.Choice)
		case step.Choice != nil:
			code.choice = t.monitor.Compile(step.Choice, step.Choice.Used, beliefs.Spec{})
		}
		for _, block := range step.Blocks {
			code.blocks = append(code.blocks, t.compileSteps(block, code.flat))
		}
		codes[i] = code
	}
	return codes
}

func (t *Tree) compileForEach(code *stepCode) {
	choice := code.Choice
	code.variables = choice.Cond.Bound()
	details := boundWhere(choice.Cond, func(part *plan.Cond, arg int) bool {
		return part.Op == plan.Assign || part.Op == plan.Match && arg >= part.Relation.Keys
	})
	telling := slices.DeleteFunc(slices.Clone(code.variables), func(slot int) bool {
		return slices.Contains(details, slot) && !slices.Contains(choice.Used, slot)
	})
	code.rounds = beliefs.NewIdentity(telling, choice.Tolerances)
	if code.flat {
		code.choice = t.monitor.Compile(choice, telling, beliefs.Spec{})
		code.answers = t.store.Compile(beliefs.Spec{Cond: choice.Cond, Rank: choice.Rank, Except: code.rounds})
		return
	}
	code.choice = t.monitor.Compile(choice, choice.Used, beliefs.Spec{})
	outputs := []*plan.Expr{choice.Rank}
	if choice.Rank == nil {
		outputs = nil
	}
	for _, slot := range code.variables {
		outputs = append(outputs, &plan.Expr{Op: plan.Var, Pos: choice.Pos, Slot: slot})
	}
	code.answers = t.store.Compile(beliefs.Spec{Cond: choice.Cond, Outputs: outputs, Eager: true})
	if t.monitor.Traces() {
		code.retrace = t.store.Compile(beliefs.Spec{Cond: choice.Cond, Pinned: code.variables, Traced: true})
	}
}
