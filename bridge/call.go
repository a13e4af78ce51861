package bridge

import (
	"context"

	"github.com/bdinode/bdinode/term"
)

// Caller is a Connection that carries service calls and action goals.
//
// When the link is lost, the node fails every call that is under way, so the
// transport need not report them. It cancels the goals among them on the next
// connection.
type Caller interface {
	// Call waits for the server, then sends the request or goal once and never
	// twice. It reports Accepted, if the server says so, and then one final
	// state: for a service, Succeeded with the reply as Body, or Failed.
	//
	// If ctx ends before anything was written, the call is never sent, and the
	// final state is Withdrawn. Afterwards ctx has no effect.
	Call(ctx context.Context, call Call, report func(Progress))

	// Cancel asks the server to stop a goal, whose end is reported as any other
	// is. It never overtakes the goal, and does nothing for one that was
	// withdrawn or is over. The node ends the call's context first, and calls
	// Cancel again if Accepted comes afterwards.
	//
	// The goal may be one that an earlier connection sent. If such a goal is
	// out of reach, the transport says so with Receiver.Warn.
	Cancel(call Call)
}

// Call is a service request or an action goal.
type Call struct {
	ID      string // letters, digits and "-"; no other call has had it, in any run
	Service bool   // a service request, and not an action goal
	Topic   Topic
	Body    term.Value
}

// Server is a Connection that offers goals to clients. The node withdraws the
// requests that are open when the link is lost.
type Server interface {
	// Answer tells a client how its request is doing: Accepted, any number of
	// Feedback, and one of Succeeded, Stopped and Failed. A request that is
	// refused gets only Failed.
	Answer(id string, progress Progress)
}

// Progress is news of a call or a request.
type Progress struct {
	State  State
	Body   term.Value // the reply, result or feedback, if there is one
	Reason string     // why it failed or stopped
}

// State is how far a call or a request has come.
type State string

// The states. All but Accepted and Feedback are final.
const (
	Accepted  State = "accepted"
	Feedback  State = "feedback"
	Succeeded State = "succeeded"
	Stopped   State = "stopped"
	Failed    State = "failed"
	Withdrawn State = "withdrawn"
)
