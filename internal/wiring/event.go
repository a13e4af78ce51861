package wiring

import (
	"log/slog"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
)

// EventKind is what happened on a link.
type EventKind uint8

// The kinds of event, with the fields of Event that each has.
const (
	LinkUp     EventKind = iota // Epoch
	LinkSynced                  // the retained messages are in
	LinkDown                    // Err, Ticket; also for an attempt to connect that failed
	Received                    // Message, Ticket
	Sent                        // Ticket, Err
	Progressed                  // Ticket, Progress
	Requested                   // Request, Message
	Recalled                    // Request
	Warned                      // Err
)

// Event is something that happened on a link.
type Event struct {
	Kind  EventKind
	Link  int    // an index into Wiring.Sections
	Epoch uint64 // counts the link's connections

	// Ticket names the order that this reports on. For LinkDown and Received it
	// is the last that the connection had been given: later ones were never
	// sent on it, or cannot be what the message answers.
	Ticket uint64

	Heard time.Time // when a message reached an Inbox that is Timed

	Message  bridge.Message
	Progress bridge.Progress
	Request  string
	Err      error
}

// OrderKind is what a connection is told to do.
type OrderKind uint8

// The kinds of order, with the fields of Order that each has.
const (
	Send       OrderKind = iota // Ticket, Message
	Call                        // Ticket, Call
	Withdraw                    // Ticket, of a Send or a Call
	CancelGoal                  // Call
	Answer                      // Request, Progress
)

// Order is something for a connection to do.
type Order struct {
	Kind   OrderKind
	Link   int
	Epoch  uint64 // the order is void on any other connection of the link
	Ticket uint64 // rises with each Send and Call

	Message  bridge.Message
	Call     bridge.Call
	Request  string
	Progress bridge.Progress
}

// Note is a line for the log.
type Note struct {
	Level slog.Level
	Text  string
}

// Work is what the engine asks of its driver, which then owns it: carry out
// the orders, in order; log the notes; and, if there is an input, run a cycle
// on it and give the output to Apply.
type Work struct {
	Orders []Order
	Notes  []Note
	Input  *cycle.Input // nil if no cycle is needed; At is set
}
