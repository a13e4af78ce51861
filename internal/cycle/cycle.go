// Package cycle holds what goes into one cycle of the core and what comes out.
// It is all plain data, so that a run can be recorded and played again.
package cycle

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Input is everything that affects the decisions of one cycle. The core keeps
// the arguments of the facts in it, so nobody may change those afterwards.
type Input struct {
	At time.Duration // on the agent's clock; never goes back

	// Remove holds patterns of percepts. An argument that is left out, or is
	// the zero Value, matches anything.
	Remove   []term.Fact
	Add      []term.Fact
	Outcomes []Outcome
	Links    []Link
	Requests []Request
	Withdraw []uint64 // requests, by ID

	Shutdown bool // withdraws all desires for good; cleanup runs
	Reload   bool // as Shutdown, but cleanup that is held back waits as it would have
	Halt     bool // cancels everything and reports the cleanup still owed; nothing starts afterwards

	Legacy *Legacy // only in a core's first cycle

	Ask []Question // answered from root beliefs at the end of the cycle
}

// Status is how a call or a request ended.
type Status string

// The statuses.
const (
	Succeeded Status = "succeeded"
	Failed    Status = "failed"
	Stopped   Status = "stopped"
)

// Outcome is the end of a call, or of a request.
type Outcome struct {
	ID     uint64
	Status Status
	Values []term.Value
	Reason string

	// Unsent marks a start that failed because its link was down. If cleanup
	// made it, and a Link has said so by then, it is held back and sent later.
	Unsent bool
}

// Link says whether the named actions can be sent. All can until a Link says
// otherwise. While one cannot, the starts that cleanup makes are held back.
type Link struct {
	Actions []string
	Up      bool
}

// Request is a goal from outside. It is a desire, with the goal's own
// resources, until it is withdrawn, succeeds or fails.
type Request struct {
	ID       uint64 // the caller's choice; not that of a request still open
	Goal     term.Fact
	Priority float64
}

// Question asks for the best answer of a query.
type Question struct {
	Query  *plan.Query
	Inputs []term.Value
}

// Answer holds the outputs of a query's best answer, if it has one.
type Answer struct {
	Found  bool
	Values []term.Value
}

// Op is what a command asks for.
type Op string

// The commands.
const (
	Start  Op = "start"
	Cancel Op = "cancel"
)

// Command starts or cancels a call.
type Command struct {
	Op       Op
	ID       uint64 // of the call, from 1
	Action   term.Fact
	Replaces uint64 // the call that this start ends, or 0
	Cleanup  bool   // the start is one that cleanup makes
	Given    Answer // to the action's Given, if it has one and this is a start
}

// Publication is a change in the distinct outputs of one of the agent's Publish queries.
type Publication struct {
	Query  int
	Values []term.Value
	Gone   bool
}

// Output is what one cycle decided. Its lists are reused by the next cycle;
// their elements are immutable and can be copied out and kept.
type Output struct {
	At        time.Duration
	Commands  []Command     // cancels, oldest first, then starts
	Over      []uint64      // calls given up for lost in this cycle, as their stop_timeout passed
	Published []Publication // by query, then in standard order
	Finished  []Outcome     // requests that ended, with their cleanup done; Stopped if withdrawn
	Answers   []Answer      // one for each question
	Events    []Event
	Wake      time.Duration // when the next cycle is due without any input, or plan.Never

	// Exhausted is set if the cycle was cut off at its limit of steps.
	Exhausted bool

	// Done is set after Shutdown or Halt, once no intention is left and no call runs or is stopping.
	Done bool

	// Fatal is set from the cycle in which beliefs could not be worked out
	// within the limits. The core then acts as after Halt.
	Fatal error
}

// Equal reports whether two commands are the same in all that is sent.
func (c Command) Equal(other Command) bool {
	return c.Op == other.Op && c.ID == other.ID && c.Replaces == other.Replaces && c.Action.Equal(other.Action) &&
		c.Given.Found == other.Given.Found && slices.EqualFunc(c.Given.Values, other.Given.Values, term.Equal)
}
