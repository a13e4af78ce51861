package wiring

import (
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Dialect is what a transport tells the loader and the engine about its
// section. The loader reads the entries that all sections share, and leaves
// the rest to Check.
type Dialect struct {
	Name string // of the section: "mqtt"

	Typed     bool // a `type` stands beside each topic
	Wildcards bool // a subscription may hold +, # and variables; otherwise it is known before the run
	Calls     bool // has `service` and `action` entries; its connections are bridge.Callers
	Serves    bool // has `serve`; its connections are bridge.Servers

	// Ordered says that a connection sends all messages in order, whatever
	// their topics, and never waits for a subscriber. A cancel can then follow
	// its start without waiting for that to be delivered.
	Ordered bool

	// The transport's own keys. Their values are constants, which may use
	// ${params.name}. Those of the section become Section.Settings, and the
	// others bridge.Topic.Options. A `publish` entry whose option "retain" or
	// "latch" is true is sent again when the link comes back.
	SectionKeys   []string
	SubscribeKeys []string // of a percept and a result
	SendKeys      []string // of a message

	// CheckMessage, if set, says why a message could not be sent, such as a
	// payload that cannot be encoded. The engine asks before it starts a call,
	// for the cancel too, so that nothing starts that could not be stopped.
	CheckMessage func(*Section, bridge.Message) error

	// Check, if set, is called once with the section of all files together. It
	// looks at Settings and Uses, and may leave what it learns in Checked.
	Check func(*Section) []Problem
}

// Problem is an error or a warning at a place in the files.
type Problem struct {
	Pos     plan.Pos
	Message string
	Warning bool
}

// Setting is one of a transport's own keys. A path in it is relative to Pos.File.
type Setting struct {
	Key   string
	Value term.Value
	Pos   plan.Pos // of the value
}

// Role is what an entry does with a name.
type Role uint8

// The roles, each with what its Use has as Payload and Reads.
const (
	Subscribes   Role = iota // reads the message
	Sends                    // writes the message
	CallsService             // writes the request, reads the reply
	CallsAction              // writes the goal, reads the result
	Serves                   // reads the goal, writes the result and Feedback
)

// Use is one place where the wiring names a topic, a service or an action server.
type Use struct {
	Role     Role
	Topic    bridge.Topic // in Name, + stands for each part that is known only at run time
	Constant bool         // Name has no such part, and no wildcard
	Pos      plan.Pos     // of the name
	TypePos  plan.Pos
	Options  []Setting // Topic.Options, with their places
	Payload  *Shape    // nil if there is none
	Feedback *Shape    // nil if there is none
	Reads    []Read
}

// ShapeKind is what a part of a payload template is.
type ShapeKind uint8

// The kinds of shape.
const (
	ConstShape  ShapeKind = iota // the scalar Value, or any Value that comes from params alone
	AnyShape                     // "${expression}", of any kind
	TextShape                    // a longer text with expressions in it
	ListShape                    // Items
	RecordShape                  // Fields
)

// Shape is a payload template, as far as it is known before the run.
type Shape struct {
	Kind   ShapeKind
	Pos    plan.Pos
	Value  term.Value
	Items  []*Shape
	Fields []ShapeField
}

// ShapeField is a field of a record in a payload template.
type ShapeField struct {
	Name  string
	Pos   plan.Pos // of the name
	Shape *Shape
}

// Read is a path into `msg` that an entry reads, directly or through a
// variable: `P in msg.poses, P.x > 0` reads poses, an item, x.
type Read struct {
	Path []PathStep
}

// PathStep is one step into a message.
type PathStep struct {
	Field string // "" for an item of a list, or a field whose name is worked out at run time
	Pos   plan.Pos
}
