package patrol

import (
	"fmt"
	"math"
	"strconv"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// Core is an agent that decides one cycle at a time, such as a *bdi.Core.
type Core interface {
	Step(input *cycle.Input) (*cycle.Output, error)
}

// Play flies the rest of the mission in lock step, on virtual time: each core
// gets one cycle for each report, and its commands arrive before the next.
func (w *World) Play(cores [2]Core) error {
	for ; !w.Over(); w.Tick() {
		for i, core := range cores {
			output, err := core.Step(w.input(i))
			if err == nil {
				err = output.Fatal
			}
			if err != nil {
				return fmt.Errorf("the agent cannot play this world: %w", err)
			}
			for c := range output.Commands {
				w.Handle(i, commandOf(&output.Commands[c]))
			}
		}
	}
	return nil
}

// absences are the percepts that a report withdraws by not telling them again.
var absences = []term.Fact{{Name: "duty"}, {Name: "partner"}, {Name: "contact"}}

func (w *World) input(drone int) *cycle.Input {
	report := w.Report(drone)
	input := &cycle.Input{At: w.now, Remove: absences, Add: report.percepts()}
	for _, result := range report.fresh {
		id, _ := strconv.ParseUint(result.ID, 10, 64) // commandOf wrote it
		input.Outcomes = append(input.Outcomes, cycle.Outcome{ID: id, Status: cycle.Status(result.Status), Reason: result.Reason})
	}
	return input
}

func (r *Report) percepts() []term.Fact {
	facts := make([]term.Fact, 0, 3+len(r.Contacts))
	facts = append(facts, term.NewFact("pose", r.Pose.after()...))
	if r.Duty > 0 {
		facts = append(facts, term.NewFact("duty", term.Int(int64(r.Duty))))
	}
	for _, p := range r.Partners {
		facts = append(facts, term.NewFact("partner", p.after(term.Int(int64(p.Duty)))...))
	}
	for _, c := range r.Contacts {
		facts = append(facts, term.NewFact("contact", term.Text(c.ID), term.Float(c.X), term.Float(c.Y)))
	}
	return facts
}

// after returns the pose as arguments that follow others.
func (p Pose) after(first ...term.Value) []term.Value {
	return append(first, term.Float(p.X), term.Float(p.Y), term.Float(p.Heading), term.Float(p.Speed))
}

func commandOf(c *cycle.Command) Command {
	command := Command{ID: strconv.FormatUint(c.ID, 10), Op: string(c.Op), Action: c.Action.Name}
	switch args := c.Action.Args; {
	case command.Action == Steer && len(args) == 3:
		command.Toward, _ = args[0].Text()
		command.Heading, command.Speed = finite(args[1]), finite(args[2])
	case command.Action == Aim && len(args) == 2:
		command.Toward, _ = args[0].Text()
		command.Lens, _ = args[1].Text()
	}
	return command
}

// finite returns a number that JSON could carry, or else 0.
func finite(v term.Value) float64 {
	if f, _ := v.Float(); !math.IsNaN(f) && !math.IsInf(f, 0) {
		return f
	}
	return 0
}
