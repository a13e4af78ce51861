package blocks

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Core is an agent that decides one cycle at a time, such as a *bdi.Core.
type Core interface {
	Step(input *cycle.Input) (*cycle.Output, error)
}

// Trial is one run of an agent in lock step with the world, on virtual time.
type Trial struct {
	Start    World
	Meddling Meddling

	// PerceptsFirst reports what an action changed one cycle before its outcome, and not with it.
	PerceptsFirst bool

	// Watch, if set, sees what each cycle decided and the world that it was decided in.
	Watch func(World, *cycle.Output)
}

const (
	virtualActionTime = 100 * time.Millisecond

	// An agent is given up on after this many cycles, for the tower and for each disturbance.
	cyclesAllowed = 2000
)

// ErrNoTower is a trial's error when the agent fell idle, or ran out of cycles, before the tower stood.
var ErrNoTower = errors.New("the tower was not built")

// Run plays the trial until the tower stands with no disturbance left. It returns the last report in any case.
func (t *Trial) Run(core Core) (Report, error) {
	s := lockStep{Trial: t, core: core, controller: NewController(t.Start, t.Meddling, virtualActionTime)}
	s.reports = []Report{s.controller.Report()}
	for range cyclesAllowed * (1 + t.Meddling.Count) {
		if len(s.reports) == 0 && s.controller.Report().Done {
			return s.controller.Report(), nil
		}
		if err := s.next(); err != nil {
			return s.controller.Report(), err
		}
	}
	return s.controller.Report(), fmt.Errorf("%w: the agent ran out of cycles", ErrNoTower)
}

type lockStep struct {
	*Trial
	core       Core
	controller *Controller

	now, wake time.Duration
	reports   []Report // not yet told to the agent
}

// next tells the agent the oldest report, or else goes to the next moment at which something is due.
func (s *lockStep) next() error {
	if len(s.reports) > 0 {
		report := s.reports[0]
		s.reports = s.reports[1:]
		return s.tell(&report)
	}
	if due, pending := s.controller.Wake(); pending && due <= s.wake {
		s.now = max(s.now, due)
		s.queue(s.controller.Advance(s.now))
		return nil
	}
	if s.wake == plan.Never {
		return fmt.Errorf("%w: the agent does nothing more", ErrNoTower)
	}
	s.now = max(s.now, s.wake)
	return s.cycle(&cycle.Input{})
}

func (s *lockStep) queue(report Report, news bool) {
	if news {
		s.reports = append(s.reports, report)
	}
}

func (s *lockStep) tell(report *Report) error {
	input := &cycle.Input{Remove: []term.Fact{{Name: "holding"}}, Add: report.World.Percepts()}
	if !report.Fresh {
		return s.cycle(input)
	}
	if s.PerceptsFirst {
		if err := s.cycle(input); err != nil {
			return err
		}
		input = &cycle.Input{}
	}
	id, err := strconv.ParseUint(report.Result.ID, 10, 64)
	if err != nil {
		return fmt.Errorf("a result for an unknown call: %w", err)
	}
	input.Outcomes = []cycle.Outcome{{ID: id, Status: cycle.Status(report.Result.Status), Reason: report.Result.Reason}}
	return s.cycle(input)
}

func (s *lockStep) cycle(input *cycle.Input) error {
	input.At = s.now
	output, err := s.core.Step(input)
	if err == nil {
		err = output.Fatal
	}
	if err != nil {
		return fmt.Errorf("the agent cannot play this world: %w", err)
	}
	if s.Watch != nil {
		s.Watch(s.controller.world, output)
	}
	s.wake = output.Wake
	for i := range output.Commands {
		c := &output.Commands[i]
		s.queue(s.controller.Handle(s.now, Command{ID: strconv.FormatUint(c.ID, 10), Op: Op(c.Op), Action: Action(c.Action.Name)}))
	}
	return nil
}

// Percepts returns all that an agent perceives of the world.
func (w *World) Percepts() []term.Fact {
	number := func(n int) term.Value { return term.Int(int64(n)) }
	facts := []term.Fact{term.NewFact("gripper", number(w.gripper.X), number(w.gripper.Y))}
	for b := B1; b <= B4; b++ {
		if c, found := w.Find(b); found {
			facts = append(facts, term.NewFact("block", term.Text(b.String()), number(c.X), number(c.Y)))
		}
	}
	if w.held != 0 {
		facts = append(facts, term.NewFact("holding", term.Text(w.held.String())))
	}
	return facts
}
