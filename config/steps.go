package config

import (
	"math"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
)

var (
	choiceKeys  = []string{"minimize", "maximize", "tolerance"}
	anyStepKeys = []string{"timeout", "retry", "retry_delay", "optional", "while"}

	// ownStepKeys has what each kind of step takes beside its keyword and anyStepKeys.
	ownStepKeys = [plan.Atomic + 1][]string{
		plan.Do:       {"into"},
		plan.Achieve:  {"into"},
		plan.Find:     choiceKeys,
		plan.Wait:     choiceKeys,
		plan.Assume:   append([]string{"given"}, choiceKeys...),
		plan.Remember: append([]string{"given"}, choiceKeys...),
		plan.If:       append([]string{"then", "else"}, choiceKeys...),
		plan.ForEach:  append([]string{"steps"}, choiceKeys...),
		plan.Repeat:   {"until"},
	}

	stepKeywords = func() (keywords []string) {
		for kind := range ownStepKeys {
			keywords = append(keywords, plan.StepKind(kind).String())
		}
		return keywords
	}()

	stepKeys = slices.Concat(stepKeywords, []string{"into", "given", "then", "else", "until"}, choiceKeys, anyStepKeys)
)

// steps loads a list of steps. What they bind stays in scope.
func (b *planLoader) steps(node *source.Node, scope *resolve.Scope) (steps []*plan.Step) {
	for _, item := range node.List() {
		if step := b.step(item, scope); step != nil {
			steps = append(steps, step)
		} else {
			scope.Lenient()
		}
	}
	return steps
}

func (b *planLoader) step(node *source.Node, scope *resolve.Scope) *plan.Step {
	if node.Kind != source.Map {
		node.Errorf("expected a step such as do: move(X), not %s%s", node.Describe(), node.MapHint())
		return nil
	}
	fields := node.Fields("a step", stepKeys...)
	kind, ok := stepKindOf(fields)
	if !ok {
		return nil
	}
	if !checkStepKeys(fields, kind) || fields.Flawed {
		scope.Lenient()
	}
	step := &plan.Step{Kind: kind, Pos: fields.Key(kind.String()).Pos}
	b.stepOptions(step, fields, scope)
	if step.Optional {
		scope = scope.Child()
	}
	b.stepBody(step, fields, scope)
	return step
}

// stepKindOf finds a step's keyword. `steps` is one only where there is no other.
func stepKindOf(fields source.Fields) (plan.StepKind, bool) {
	for _, entry := range fields.Entries {
		if kind := slices.Index(stepKeywords, entry.Name); kind >= 0 && entry.Name != "steps" {
			return plan.StepKind(kind), true
		}
	}
	isSteps := fields.Get("steps") != nil
	switch {
	case isSteps || fields.Flawed:
	case len(fields.Entries) > 0:
		fields.Entries[0].Key.Errorf(`%q is no step; if it belongs to the step before, remove the "-" or comma between them`, fields.Entries[0].Name)
	default:
		fields.Node.Errorf("a step needs one of %s", strings.Join(stepKeywords, ", "))
	}
	return plan.Steps, isSteps
}

func checkStepKeys(fields source.Fields, kind plan.StepKind) (ok bool) {
	ok = true
	for _, entry := range fields.Entries {
		switch name := entry.Name; {
		case name == kind.String() || slices.Contains(anyStepKeys, name) || slices.Contains(ownStepKeys[kind], name):
			continue
		case name == "steps" && kind == plan.If:
			entry.Key.Errorf(`an "if" has its steps under "then" and "else"`)
		case name != "steps" && slices.Contains(stepKeywords, name):
			entry.Key.Errorf(`this step is already %q, and cannot be %q too; start a new step with "-"`, kind, name)
		default:
			entry.Key.Errorf("%q does not go with %q, which takes %s", name, kind, strings.Join(slices.Concat(ownStepKeys[kind], anyStepKeys), ", "))
		}
		ok = false
	}
	return ok
}

// stepOptions loads what any step may have.
func (b *planLoader) stepOptions(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	if step.Kind == plan.Atomic {
		step.Timeout = b.requiredTimeout(fields, "an atomic block")
	} else {
		step.Timeout = b.limit(fields.Get("timeout"), plan.Never)
	}
	tries, _ := b.amount(fields.Get("retry"), `"retry"`)
	if tries != math.Trunc(tries) || tries > math.MaxInt32 {
		fields.Get("retry").Errorf(`"retry" must be a whole number, up to %d`, math.MaxInt32)
	}
	step.Retry, step.RetryDelay = int(tries), b.duration(fields.Get("retry_delay"), 0)
	if fields.Get("retry") == nil && !fields.Flawed {
		fields.Key("retry_delay").Warnf(`"retry_delay" does nothing without "retry"`)
	}
	step.Optional = b.flag(fields.Get("optional"), false)
	step.While = scope.LocalCond(fields.Get("while"))
}

func (b *planLoader) stepBody(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	keyword := step.Kind.String()
	value := fields.Get(keyword)
	switch step.Kind {
	case plan.Do:
		b.doStep(step, fields, scope)
	case plan.Achieve, plan.Maintain:
		b.subgoalStep(step, fields, scope)
	case plan.Find, plan.Wait:
		step.Choice = b.choice(fields, keyword, scope)
	case plan.Assume, plan.Remember, plan.Forget:
		b.beliefStep(step, fields, scope.Child())
	case plan.Sleep:
		step.Args = []*plan.Expr{sleepTime(value, scope)}
	case plan.Log, plan.Fail:
		for _, piece := range scope.Quiet().Template(value) {
			step.Args = append(step.Args, piece.Expr)
		}
	case plan.If:
		b.ifStep(step, fields, scope)
	case plan.ForEach:
		round := scope.Child()
		step.Choice = b.choice(fields, keyword, round)
		step.Blocks = [][]*plan.Step{b.steps(fields.Require("steps"), round)}
	case plan.Steps, plan.Atomic, plan.Repeat:
		step.Until = scope.LocalCond(fields.Get("until"))
		step.Blocks = [][]*plan.Step{b.steps(value, scope.Child())}
	case plan.Parallel, plan.Race:
		for _, branch := range value.List() {
			step.Blocks = append(step.Blocks, b.steps(branch, scope.Child()))
		}
		if step.Kind == plan.Race && len(step.Blocks) == 0 {
			fields.Key(keyword).Errorf(`a "race" needs a branch, or it would never end`)
		}
	}
}

func (b *planLoader) ifStep(step *plan.Step, fields source.Fields, scope *resolve.Scope) {
	if fields.Get("else") == nil && fields.Get("steps") == nil {
		fields.Require("then")
	}
	then := scope.Child()
	step.Choice = b.choice(fields, "if", then)
	step.Blocks = [][]*plan.Step{b.steps(fields.Get("then"), then), b.steps(fields.Get("else"), scope.Child())}
}
