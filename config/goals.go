package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
)

// writtenGoal is a goal that has been declared, as have the heads of its plans' rules.
type writtenGoal struct {
	source.Fields
	goal      *plan.Goal
	arguments []string
	unsure    bool // its arguments could not be read
	plans     []writtenPlan
}

type writtenPlan struct {
	source.Fields
	rules []*writtenRule
}

var planKeys = []string{"name", "when", "minimize", "maximize", "tolerance", "rules", "steps", "drop_if", "on_abort", "finally", "cleanup_timeout"}

func (l *loader) declareGoals() (goals []*writtenGoal) {
	for _, entry := range l.entries("goals") {
		w := &writtenGoal{Fields: entry.Value.Fields("a goal", "plans", "achieved", "settle", "returns"), goal: &plan.Goal{}}
		l.declareGoal(w, entry.Key)
		if w.Get("achieved") != nil {
			w.goal.Achieved = &plan.Cond{} // so that a `maintain` that is resolved first knows of it
		}
		l.loadReturns(w)
		for _, node := range w.Get("plans").List() {
			fields := node.Fields("a plan", planKeys...)
			w.plans = append(w.plans, writtenPlan{fields, l.declareRules(fields.Get("rules").List())})
		}
		goals = append(goals, w)
	}
	return goals
}

func (l *loader) declareGoal(w *writtenGoal, key *source.Node) {
	mark := l.diags.Mark()
	t, arguments, ok := resolve.Signature(key, "a goal")
	if w.unsure = l.diags.Mark() != mark; !ok {
		w.unsure = true
		l.doubtNames(key)
		return
	}
	w.arguments, w.goal.Frame = arguments, arguments
	w.goal.Name, w.goal.Pos, w.goal.Arity = t.Name, t.Pos(), len(arguments)
	first := l.Names.Goals[t.Name]
	if first != nil || w.Flawed {
		l.Names.Flawed[t.Name] = true
	}
	if first != nil {
		l.definedTwice(t.Text.Span(t.Start, t.NameEnd), "goal", t.Name, first.Pos)
		return
	}
	w.goal.ID = len(l.Agent.Goals)
	l.Agent.Goals, l.Names.Goals[t.Name] = append(l.Agent.Goals, w.goal), w.goal
}

func (l *loader) loadReturns(w *writtenGoal) {
	for _, name := range l.nameList(w.Get("returns"), "variable") {
		if syntax.IsWord(name.text) && !syntax.IsVariable(name.text) {
			l.diags.Errorf(name.span, "a goal returns variables, which start with a capital letter")
		}
		w.goal.Returns = append(w.goal.Returns, name.text)
	}
	if len(w.goal.Returns) > 0 && w.goal.Achieved != nil {
		w.Key("returns").Errorf(`a goal has "returns" or "achieved", not both`)
	}
}

func (l *loader) loadGoal(w *writtenGoal) {
	goal, scope := w.goal, l.Names.NewScope(w.arguments...).WithBeliefs(true)
	if w.unsure {
		scope.Lenient()
	}
	goal.Achieved = scope.LocalCond(w.Get("achieved"))
	goal.Frame = scope.Frame()
	goal.Settle = l.duration(w.Get("settle"), plan.DefaultSettle)
	named := map[string]plan.Pos{}
	for i, written := range w.plans {
		p := l.loadPlan(w, written)
		p.Index, goal.Plans = i, append(goal.Plans, p)
		if first, ok := named[p.Name]; ok {
			l.definedTwice(written.Get("name").Span(), "plan", p.Name, first)
		} else if p.Name != "" {
			named[p.Name] = p.Pos
		}
	}
}

// planLoader holds the work on one plan.
type planLoader struct {
	*loader
	choices []*plan.Choice
}

func (l *loader) loadPlan(owner *writtenGoal, w writtenPlan) *plan.Plan {
	b, scope := &planLoader{loader: l}, l.Names.NewPlanScope(owner.arguments)
	if owner.unsure || w.Flawed {
		scope.Lenient()
	}
	p := &plan.Plan{Goal: owner.goal, Pos: w.Node.Pos, CleanupTimeout: l.duration(w.Get("cleanup_timeout"), plan.DefaultCleanupTimeout)}
	if name := w.Get("name"); name != nil {
		p.Name, _ = name.Word("a plan's name")
	}
	if p.When = b.choice(w.Fields, "when", scope); p.When == nil {
		p.When = &plan.Choice{Pos: p.Pos, Cond: &plan.Cond{Pos: p.Pos}}
	}
	p.Rules = l.loadPlanRules(w.rules, scope)
	p.DropIf = scope.LocalCond(w.Get("drop_if"))
	body := scope.Child()
	p.Steps = b.steps(w.Get("steps"), body)
	p.OnAbort = b.steps(w.Get("on_abort"), scope.Child())
	p.Finally = b.steps(w.Get("finally"), scope.Child())
	for _, name := range owner.goal.Returns {
		slot, found := body.Use(name)
		if !found && syntax.IsVariable(name) {
			w.Node.Errorf("this plan does not bind %q, which its goal returns; what a block or an optional step binds ends with it", name)
		}
		p.Returns = append(p.Returns, slot)
	}
	for _, choice := range b.choices {
		for _, slot := range choice.Cond.Bound() {
			if scope.Used(slot) {
				choice.Used = append(choice.Used, slot)
			}
		}
	}
	p.Frame = scope.Frame()
	return p
}

// choice loads the condition at key with what stands beside it, or returns nil if there is none.
func (b *planLoader) choice(fields source.Fields, key string, scope *resolve.Scope) *plan.Choice {
	node := fields.Get(key)
	if node == nil {
		for _, beside := range choiceKeys {
			if fields.Get(beside) != nil && !fields.Flawed {
				fields.Key(beside).Errorf("%q needs a %q beside it", beside, key)
			}
		}
		return nil
	}
	mark := b.diags.Mark()
	choice := &plan.Choice{Pos: node.Pos, Cond: scope.Cond(node)}
	choice.Tolerances = b.tolerances(fields.Get("tolerance"), choice.Cond, scope, b.diags.Mark() == mark)
	rank, maximize := fields.Get("minimize"), fields.Get("maximize")
	if maximize != nil {
		if rank != nil {
			fields.Key("maximize").Errorf(`write "minimize" or "maximize", not both; to break ties, rank by a list such as [A, -B]`)
		}
		rank, choice.Maximize = maximize, true
	}
	if rank != nil {
		choice.Rank = scope.Rank(rank, choice.Cond)
	}
	b.choices = append(b.choices, choice)
	return choice
}

func (b *planLoader) tolerances(node *source.Node, cond *plan.Cond, scope *resolve.Scope, condIsSound bool) (tolerances []plan.Tolerance) {
	if node == nil {
		return nil
	}
	var names []string
	bound := cond.Bound()
	for _, slot := range bound {
		names = append(names, scope.Frame()[slot])
	}
	for _, entry := range node.Map(`"tolerance"`) {
		tolerance := b.tolerance(entry.Value)
		if i := slices.Index(names, entry.Name); i >= 0 {
			tolerance.Slot = bound[i]
			tolerances = append(tolerances, tolerance)
		} else if condIsSound {
			entry.Key.Errorf("the condition beside this tolerance does not bind %q%s", entry.Name, source.DidYouMean(entry.Name, names))
		}
	}
	return tolerances
}

func (b *planLoader) tolerance(node *source.Node) (tolerance plan.Tolerance) {
	if node.Kind == source.Map {
		fields := node.Fields("a tolerance", "within", "period")
		var ok bool
		if tolerance.Period, ok = b.amount(fields.Get("period"), "a period"); ok && tolerance.Period == 0 {
			fields.Get("period").Errorf("a period must be above 0")
		}
		node = fields.Require("within")
	}
	tolerance.Within, _ = b.amount(node, "a tolerance")
	return tolerance
}
