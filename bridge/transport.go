// Package bridge is the interface between a node and a transport, such as MQTT
// or ROS.
//
// A transport only moves messages. What they mean, when an action is over,
// what is kept while a link is down and when to connect again are the same for
// every transport, and the node sees to them.
package bridge

import (
	"context"
	"errors"

	"github.com/bdinode/bdinode/term"
)

// Transport makes connections to a broker, a master or a server.
type Transport interface {
	// Connect makes one attempt to connect and to subscribe to all that setup
	// lists. The link is up when it returns a Connection, and until
	// Receiver.Lost is called. It may call the receiver before it returns. The
	// context limits the attempt, and not the connection.
	//
	// The node calls Connect again, after a pause, whenever it fails or the
	// link is lost. It closes one connection before it asks for the next, and
	// nothing that was given to one may ever be sent on another.
	Connect(ctx context.Context, setup Setup, receiver Receiver) (Connection, error)
}

// Connection is one spell of a link being up. But for Close, its methods and
// those of Caller and Server are called from the node's cycle, one at a time,
// and must not block. Their callbacks may be called from any goroutine, even
// before the method returns.
type Connection interface {
	// Send queues a message. Those of one topic go out in the order of the
	// calls, and one that waits holds up no other topic.
	//
	// It calls done once: with nil when the message is delivered, with
	// ErrWithdrawn if ctx ended before any of it was written, or with the
	// reason why this message cannot be sent. If the link itself fails, it
	// calls Receiver.Lost first, and then need not call done.
	Send(ctx context.Context, message Message, done func(error))

	// Close ends the connection and its goroutines. Unless the link is lost, it
	// first writes what is queued and has someone to go to, until ctx ends.
	Close(ctx context.Context) error
}

// ErrWithdrawn says that a message was taken back in time: no one has it, and no one will.
var ErrWithdrawn = errors.New("withdrawn before it was sent")

// Receiver takes what a connection hears. Its methods never block, and may be
// called from any goroutine. All calls after Lost are ignored.
type Receiver interface {
	// Receive takes each message once, in the order of arrival, however many
	// subscriptions it matches.
	Receive(message Message)

	// Synced says, once for each connection, that the retained messages of all
	// subscriptions are in. A transport that has none calls it at once.
	Synced()

	// Request takes a goal that a client sent to one of Setup.Servers. The ID
	// is the transport's choice, and is not that of a request still open.
	Request(id string, goal Message)

	// Withdraw says that the client cancelled a request.
	Withdraw(id string)

	// Warn logs a problem that leaves the link up, at a bounded rate.
	Warn(problem error)

	// Lost says that the link is down. The node then calls Close.
	Lost(cause error)
}

// Setup lists what the wiring uses, each once. Names are as the wiring has
// them, before any remapping, and messages must be received under those names.
type Setup struct {
	Subscriptions []Topic // with + and # where the transport has wildcards
	Publications  []Topic // only those whose names are known before the run
	Services      []Topic // for Caller
	Actions       []Topic // for Caller
	Servers       []Topic // for Server
}

// Topic names a topic, a service or an action server.
type Topic struct {
	Name    string
	Type    string     // "" unless the transport has types
	Options term.Value // a record of the entry's keys that belong to the transport, such as qos
}

// Message is a payload on a topic.
type Message struct {
	Topic Topic      // only Name matters in a message that is received
	Body  term.Value // the zero Value for an empty payload

	// Await, in a message to send, asks to wait for a subscriber if there is
	// none and the transport can tell. Without it, a message that no one hears
	// counts as delivered.
	Await bool

	// The rest describes a message that is received.
	Retained bool  // it is from before the subscription, and was replayed
	Size     int   // its bytes on the wire, if known, which count toward the node's queue limit
	Err      error // why its payload could not be read; it is then malformed for every entry

	// JSON may stand in for Body, and the node then decodes only the fields that
	// its wiring reads. It must be a valid JSON object that nests at most 64 deep.
	JSON string
}
