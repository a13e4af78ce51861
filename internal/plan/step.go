package plan

import "time"

// StepKind is a step's keyword.
type StepKind uint8

// The kinds of step, with the fields of Step that each has.
const (
	Do       StepKind = iota // Action, Args, Into
	Achieve                  // Goal, Args, Into, IntoOnce
	Maintain                 // Goal, Args
	Find                     // Choice
	Assume                   // Relation, Args, Choice (nil with no `given`)
	Remember                 // Relation, Args, Choice (nil with no `given`)
	Forget                   // Relation, Args (with wildcards)
	Wait                     // Choice
	Sleep                    // Args[0]: a number of seconds, or text such as "250ms"
	Log                      // Args: the pieces of the text
	Fail                     // Args: the pieces of the text
	Steps                    // Blocks[0]
	If                       // Choice, Blocks[0] (then), Blocks[1] (else); both are always there
	ForEach                  // Choice, Blocks[0]
	Repeat                   // Blocks[0], Until (nil unless set)
	Parallel                 // Blocks
	Race                     // Blocks
	Atomic                   // Blocks[0]
)

// String returns the keyword.
func (k StepKind) String() string {
	return [...]string{
		"do", "achieve", "maintain", "find", "assume", "remember", "forget", "wait", "sleep", "log", "fail",
		"steps", "if", "for_each", "repeat", "parallel", "race", "atomic",
	}[k]
}

// Discard stands in Step.Into for `_`.
const Discard = -1

// Step is one step of a plan.
type Step struct {
	Kind     StepKind
	Pos      Pos
	Action   *Action
	Goal     *Goal
	Relation *Relation
	Args     []*Expr
	Into     []int // a slot or Discard for each result; nil with no `into`
	IntoOnce bool
	Choice   *Choice
	Blocks   [][]*Step
	Until    *Cond

	Timeout    time.Duration // Never unless set
	Retry      int
	RetryDelay time.Duration
	Optional   bool
	While      *Cond // nil unless set; sees what is bound before the step
}

// WalkSteps calls visit for each step and the steps nested in it, in written order.
func WalkSteps(steps []*Step, visit func(*Step)) {
	for _, step := range steps {
		visit(step)
		for _, block := range step.Blocks {
			WalkSteps(block, visit)
		}
	}
}

// WalkSteps calls visit for every step of the plan, its cleanup included.
func (p *Plan) WalkSteps(visit func(*Step)) {
	WalkSteps(p.Steps, visit)
	WalkSteps(p.OnAbort, visit)
	WalkSteps(p.Finally, visit)
}

// ChangesAssumptions reports whether s, or a step nested in it, assumes or
// forgets an assumption. Such a step makes no subtasks.
func (s *Step) ChangesAssumptions() (changes bool) {
	WalkSteps([]*Step{s}, func(step *Step) {
		changes = changes || step.Kind == Assume || step.Kind == Forget && step.Relation.Kind == Assumption
	})
	return changes
}
