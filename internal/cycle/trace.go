package cycle

import (
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Tracer is told of every move of the intention tree, as it happens. It must not call the core.
type Tracer interface {
	Mark(Mark)
}

// MarkKind is a kind of move.
type MarkKind uint8

// The moves, with the fields of Mark that each has.
const (
	GoalBegan    MarkKind = iota // Goal, Frame
	BlockBegan                   // Plan, or else Step and Block; Frame
	CleanupBegan                 // Plan, Frame: the plan's node goes on to on_abort or finally
	StepBegan                    // Step, Frame
	Answered                     // Step, Frame: the step bound an answer of its condition
	WentBack                     // Step: the block is to take that step again
	NodeEnded                    // Status
)

// Mark is one move of a node: a goal, a list of steps or a step.
type Mark struct {
	Kind         MarkKind
	Node, Parent uint64
	Goal         *plan.Goal
	Plan         *plan.Plan
	Step         *plan.Step
	Block        int          // of Step.Blocks
	Frame        []term.Value // valid only during the call
	Status       Status
}
