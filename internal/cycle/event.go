package cycle

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Kind is what an event tells of.
type Kind string

// The kinds of event. A goal begins with Adopted or Pursued and ends with
// Achieved, GoalFailed or Abandoned. A plan begins with Selected and ends with
// Ended. A call begins with Started and ends with Finished.
const (
	Adopted    Kind = "adopted"   // a wanted goal became an intention
	Pursued    Kind = "pursued"   // a step took up a subgoal
	Achieved   Kind = "achieved"  // a goal succeeded
	GoalFailed Kind = "failed"    // a goal failed
	Abandoned  Kind = "abandoned" // a goal was given up from above, or waits again
	Preempted  Kind = "preempted" // an intention lost its resources
	Withdrawn  Kind = "withdrawn" // an intention is no longer wanted
	Thrashing  Kind = "thrashing"

	Selected   Kind = "selected"
	Dropped    Kind = "dropped"   // a read stopped holding: a subtask was dropped, or went back
	GaveUp     Kind = "gave_up"   // after going back, the subtask is dropped whole after all
	Retracted  Kind = "retracted" // under aj, an assumption lost its context
	PlanFailed Kind = "plan_failed"
	Ended      Kind = "ended" // a plan is over, cleanup included

	Held      Kind = "held" // an interlock or a link holds a start back
	Started   Kind = "started"
	TakenOver Kind = "taken_over" // a running call goes on for another step
	Cancelled Kind = "cancelled"
	Finished  Kind = "finished"

	Log     Kind = "log"
	Warning Kind = "warning"
	Error   Kind = "error"
)

// Change is a change of one belief. Old is empty if it appeared, and New if it went.
type Change struct {
	Old, New term.Fact
}

// IsZero reports whether c tells of no change.
func (c *Change) IsZero() bool { return c.Old.Name == "" && c.New.Name == "" }

// Belief names what changed: "free(1)", or "battery(80) became battery(20)".
func (c *Change) Belief() string {
	switch {
	case c.Old.Name == "":
		return c.New.String()
	case c.New.Name == "":
		return c.Old.String()
	}
	return c.Old.String() + " became " + c.New.String()
}

// String says what happened: "free(1) went".
func (c *Change) String() string {
	switch {
	case c.Old.Name == "":
		return c.Belief() + " appeared"
	case c.New.Name == "":
		return c.Belief() + " went"
	}
	return c.Belief()
}

// Cause is why a condition changed: the belief that it read, and the percept,
// memory or assumption that this followed from, which may be the same.
type Cause struct {
	Belief, Origin Change
}

// Reading is a condition as it was read, with the values that it was held to.
type Reading struct {
	Cond   *plan.Cond
	Values []term.Value // by slot; the zero Value where a variable was free
	Absent bool         // the read was that Cond has no answer
	Rival  *plan.Plan   // the read was that this earlier plan does not apply
}

// String says that the read is lost: "free(4) no longer holds".
func (r *Reading) String() string {
	switch {
	case r.Rival != nil:
		return "the earlier plan " + r.Rival.Label() + " now applies"
	case r.Absent:
		return r.Cond.Format(r.Values) + " now holds"
	}
	watched, _ := r.Cond.SplitOnce()
	return watched.Format(r.Values) + " no longer holds"
}

// Loss is a read that stopped holding, and why.
type Loss struct {
	Read  Reading
	Cause Cause
	Back  bool // only the work from the step that read it is dropped
}

// Event is something that the core did or noticed. Its text is made only when asked for.
type Event struct {
	Kind Kind
	At   time.Duration
	ID   uint64 // counts events from 1

	Intention uint64 // the ID of the root goal's node
	Subtask   uint64 // the node that it is about: a goal, a plan, a branch or a step
	Parent    uint64 // the goal's node for a plan's events, and otherwise the plan's node above
	Follows   uint64 // the event that led to this one, such as the drop before a Selected, or 0

	Goal   term.Fact
	Plan   *plan.Plan // nil if there is none
	Source plan.Pos
	Loss   *Loss // Dropped; Withdrawn and Held where it is known

	Call   uint64
	Action term.Fact // of a call; for Preempted, the goal that won; for Retracted, the assumption
	Status Status    // Finished and Ended
	Text   string    // a log line, a reason or an explanation
}

// PlanLabel names the event's plan, or is "".
func (e *Event) PlanLabel() string {
	if e.Plan == nil {
		return ""
	}
	return e.Plan.Label()
}

// Cause names what brought the event about: for a drop, the belief that changed.
func (e *Event) Cause() string {
	switch {
	case e.Loss != nil && !e.Loss.Cause.Belief.IsZero():
		return e.Loss.Cause.Belief.Belief()
	case e.Loss != nil && e.Loss.Read.Cond != nil:
		return e.Loss.Read.Cond.Format(e.Loss.Read.Values)
	case e.Kind == Preempted:
		return e.Action.String()
	}
	return e.Text
}

// Message tells the event in one printable line, without its time.
func (e *Event) Message() string {
	text := printable(e.Text)
	switch e.Kind {
	case Started:
		return "start " + e.Action.String() + after(", ", text)
	case Cancelled:
		return "cancel " + e.Action.String() + after(": ", text)
	case Finished:
		return e.Action.String() + " " + string(e.Status) + after(": ", text)
	case TakenOver:
		return e.Action.String() + " goes on for " + e.Goal.String()
	case Held:
		return "held " + e.Action.String() + ": " + e.explanation()
	case Selected:
		return "selected plan " + e.PlanLabel() + " of " + e.Goal.String() + e.place()
	case Ended:
		return "ended plan " + e.PlanLabel() + " of " + e.Goal.String()
	case PlanFailed:
		return "plan " + e.PlanLabel() + " of " + e.Goal.String() + " failed: " + text + e.place()
	case Preempted:
		return "preempted " + e.Goal.String() + " for " + e.Action.String()
	case Retracted:
		return "retracted " + e.Action.String() + " in " + e.Goal.String() + ": " + e.explanation()
	case GaveUp:
		return "gave up work on " + e.Goal.String() + ": " + text + e.place()
	case Log:
		return "log: " + text
	case Warning, Error:
		return string(e.Kind) + after(" in ", e.Goal.String()) + ": " + text + e.place()
	default:
		return string(e.Kind) + " " + e.Goal.String() + after(": ", e.explanation())
	}
}

func (e *Event) explanation() string {
	if e.Loss == nil {
		return printable(e.Text)
	}
	text := printable(e.Text)
	if text == "" {
		text = e.Loss.Read.String()
	}
	text += e.place()
	if origin := &e.Loss.Cause.Origin; !origin.IsZero() {
		text += ", because " + origin.String()
	}
	return text
}

func (e *Event) place() string {
	if e.Source.Line == 0 {
		return ""
	}
	return " (" + e.Source.String() + ")"
}

func after(separator, text string) string {
	if text == "" {
		return ""
	}
	return separator + text
}

// printable escapes what could break a log line or drive a terminal.
func printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
		return text
	}
	return strconv.QuoteToGraphic(text)
}
