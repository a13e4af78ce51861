// Package coverage finds the plans, steps and watched reads that no test exercised.
package coverage

import (
	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/lint"
	"github.com/bdinode/bdinode/internal/plan"
)

type kind uint8

const (
	planKind kind = iota // exercised when it is selected
	stepKind             // when it begins
	readKind             // when it is lost
	kinds
)

// form tells apart the reads that one condition makes.
type form uint8

const (
	answer    form = iota
	absence        // there is no answer
	either         // whichever of the two was found
	outranked      // this plan does not apply, so a later one may run
)

// place names a part by where it is written, so that agents that share a file share its parts.
type place struct {
	kind kind
	pos  plan.Pos
	form form
}

type part struct {
	text string
	plan *plan.Plan // that holds it; nil for a plan itself, and outside any
}

// Record holds the parts of some agents, and observes their tests.
type Record struct {
	parts     map[place]part
	exercised map[place]bool
}

// New returns a record of no agent.
func New() *Record { return &Record{parts: map[place]part{}, exercised: map[place]bool{}} }

// Add takes in the parts of an agent. Its reads are those that are watched under policy.
func (r *Record) Add(agent *plan.Agent, policy plan.Policy) {
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			r.parts[planPlace(p)] = part{text: "plan " + p.Label() + " of " + goal.Name}
			p.WalkSteps(func(step *plan.Step) { r.parts[place{kind: stepKind, pos: step.Pos}] = part{describe(step), p} })
		}
	}
	for _, read := range lint.LosableReads(agent, policy) {
		at := readPlace(read.Source, read.Rival, read.Absent)
		if read.Either {
			at.form = either
		}
		r.parts[at] = part{read.Text, read.Plan}
	}
}

// Mark notes the plans and steps that begin.
func (r *Record) Mark(mark cycle.Mark) {
	switch {
	case mark.Kind == cycle.BlockBegan && mark.Plan != nil:
		r.exercised[planPlace(mark.Plan)] = true
	case mark.Kind == cycle.StepBegan:
		r.exercised[place{kind: stepKind, pos: mark.Step.Pos}] = true
	}
}

// Cycle notes the reads that were lost in a cycle.
func (r *Record) Cycle(_ *bdi.Core, output *cycle.Output) {
	for i := range output.Events {
		if event := &output.Events[i]; event.Loss != nil {
			r.exercised[readPlace(event.Source, event.Loss.Read.Rival, event.Loss.Read.Absent)] = true
			r.exercised[place{readKind, event.Source, either}] = true
		}
	}
}

func planPlace(p *plan.Plan) place { return place{kind: planKind, pos: p.Pos} }

func readPlace(source plan.Pos, rival *plan.Plan, absent bool) place {
	switch {
	case rival != nil:
		return place{readKind, rival.Pos, outranked}
	case absent:
		return place{readKind, source, absence}
	}
	return place{readKind, source, answer}
}

func describe(step *plan.Step) string {
	var subject string
	switch {
	case step.Action != nil:
		subject = plan.FormatTerm(step.Action.Name, step.Args, nil)
	case step.Goal != nil:
		subject = plan.FormatTerm(step.Goal.Name, step.Args, nil)
	case step.Relation != nil:
		subject = plan.FormatTerm(step.Relation.Name, step.Args, nil)
	case step.Choice != nil:
		subject = step.Choice.Cond.Format(nil)
	default:
		return step.Kind.String()
	}
	return step.Kind.String() + ": " + subject
}
