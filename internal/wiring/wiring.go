// Package wiring is what all transports share: the wiring as checked data, and
// the Engine that turns messages into a cycle's input and its output into
// messages. It has no goroutines and does no I/O.
package wiring

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Wiring is the transport sections of an agent's files. Nothing changes it once it is loaded.
type Wiring struct {
	Sections []*Section // a section's index is the number of its link
}

// Wires reports whether some section has an entry for the action. The wiring may be nil.
func (w *Wiring) Wires(action string) bool {
	return w != nil && slices.ContainsFunc(w.Sections, func(s *Section) bool { return s.Action(action) != nil })
}

// Section is the wiring of one transport, from all files together.
type Section struct {
	Dialect *Dialect
	Pos     plan.Pos

	Settings []Setting
	Options  []Setting // of every entry, even one that is no Use because its name is wrong
	Uses     []*Use
	Checked  any // the dialect's own

	Percepts  []*Percept
	Actions   []*Action
	Publish   []*Publication
	OnConnect []*Message
	Servers   []*Server
	Connected []term.Fact
	CountsSeq bool // some entry reads call.seq
}

// Setting returns the value of one of the transport's own keys, or the zero Value.
func (s *Section) Setting(key string) term.Value {
	for _, setting := range s.Settings {
		if setting.Key == key {
			return setting.Value
		}
	}
	return term.Value{}
}

// Action returns the entry for an action, or nil.
func (s *Section) Action(name string) *Action {
	for _, entry := range s.Actions {
		if entry.Action.Name == name {
			return entry
		}
	}
	return nil
}

// Setup lists what the section needs of a connection.
func (s *Section) Setup() bridge.Setup {
	var setup bridge.Setup
	lists := map[Role]*[]bridge.Topic{
		Subscribes: &setup.Subscriptions, Sends: &setup.Publications,
		CallsService: &setup.Services, CallsAction: &setup.Actions, Serves: &setup.Servers,
	}
	for _, use := range s.Uses {
		list := lists[use.Role]
		listed := slices.ContainsFunc(*list, func(t bridge.Topic) bool { return t.Name == use.Topic.Name })
		if !listed && (use.Constant || use.Role == Subscribes) {
			*list = append(*list, use.Topic)
		}
	}
	return setup
}

// Every query of an entry has the same first two inputs, whether or not the entry may read them.
const (
	MsgSlot   = 0
	CallSlot  = 1
	FirstSlot = 2 // of the entry's own inputs
)

// Percept is an entry of `percepts`. Its own inputs are the topic's levels that Filter captures.
type Percept struct {
	Pos      plan.Pos
	Filter   Filter
	Required bool
	Valid    *plan.Query // nil unless set
	When     *plan.Query // its outputs are the arguments of Believe, Add and Remove, in that order, without wildcards
	Believe  []plan.Atom
	Add      []plan.Atom
	Remove   []plan.Atom
}

// Action is an entry of `actions`. Its own inputs are the action's arguments,
// then the outputs of Action.Given.
type Action struct {
	Pos    plan.Pos
	Action *plan.Action
	Role   Role // Sends, CallsService or CallsAction
	Start  *Message
	Cancel *Message      // nil unless set
	Every  time.Duration // 0 unless set
	Result *Result       // nil unless set
}

// Result says how a message ends a call. Its queries take the entry's inputs,
// then the levels that Filter captures. Each holds the entry's `when` as well,
// and is nil unless set.
type Result struct {
	Filter    Filter // empty for a service or an action goal
	HasWhen   bool
	Accepted  *plan.Query
	Failed    *plan.Query // its output, if any, is the reason
	Stopped   *plan.Query // as Failed
	Succeeded *plan.Query // its outputs are the values
	Reason    *plan.Query // for a service or a goal that ends in a way that no condition names
}

// Message is the template of a message.
type Message struct {
	Pos     plan.Pos
	Topic   bridge.Topic // whole if Name is nil
	Name    *plan.Query  // its outputs are the pieces of the name; those that are not constants must be one level
	Payload *plan.Query  // one output, or none for an empty payload
}

// Publication is an entry of `publish`. The own inputs of its message are the
// outputs of the agent's Publish[Query].
type Publication struct {
	Query   int
	Message *Message
}

// Server is an entry of `serve`. In its queries, msg is the client's goal.
type Server struct {
	Pos    plan.Pos
	Name   string
	Goal   *plan.Goal
	Desire *plan.Query // its outputs are the goal's arguments, then the priority
	Values *plan.Query // nil unless set; its own inputs are the goal's results

	// Feedback is nil unless set. Its own inputs are the outputs of the agent's Publish[FeedbackQuery].
	Feedback      *plan.Query
	FeedbackQuery int
}
