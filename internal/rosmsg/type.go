// Package rosmsg reads ROS's .msg, .srv and .action files, and checks values
// against the types that they define. It knows nothing of how a message travels.
package rosmsg

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind is what one item of a field holds.
type Kind uint8

// The kinds. Nested is a message inside another.
const (
	Bool Kind = iota
	Int8
	Int16
	Int32
	Int64
	Uint8
	Uint16
	Uint32
	Uint64
	Float32
	Float64
	String
	Time
	Duration
	Nested
)

var primitives = map[string]Kind{
	"bool": Bool, "string": String, "time": Time, "duration": Duration,
	"int8": Int8, "int16": Int16, "int32": Int32, "int64": Int64,
	"uint8": Uint8, "uint16": Uint16, "uint32": Uint32, "uint64": Uint64,
	"float32": Float32, "float64": Float64,
	"byte": Int8, "char": Uint8,
}

// Signed reports whether k is one of the signed whole numbers.
func (k Kind) Signed() bool { return k >= Int8 && k <= Int64 }

// Unsigned reports whether k is one of the unsigned whole numbers.
func (k Kind) Unsigned() bool { return k >= Uint8 && k <= Uint64 }

// Bytes returns the size of one item, or 0 if that varies.
func (k Kind) Bytes() int { return [...]int{1, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 0, 8, 8, 0}[k] }

// Type is the type of a field, or of a whole message.
type Type struct {
	Name    string // of one item: "byte", "geometry_msgs/Pose"
	Kind    Kind
	Message *Message // if Kind is Nested
	List    bool
	Fixed   bool // the list always has Length items
	Length  int
}

// Message is the definition of a message. It never changes once it is read.
type Message struct {
	Name      string // package/Type
	Constants []Constant
	Fields    []Field

	size int // how many values its smallest instance holds
}

// Field is a named part of a message.
type Field struct {
	Name string
	Type Type
}

// Constant is a named value of a definition, as it was written.
type Constant struct{ Type, Name, Value string }

// Service is the definition of a service.
type Service struct {
	Name              string
	Request, Response *Message
}

// Action is the definition of an action.
type Action struct {
	Name                   string
	Goal, Result, Feedback *Message

	// What travels on its topics: each of those with a header, and an id or a status.
	ActionGoal, ActionResult, ActionFeedback *Message
}

// Type returns the type of a value that is one such message.
func (m *Message) Type() Type { return Type{Name: m.Name, Kind: Nested, Message: m} }

// String returns the type as a definition has it.
func (t Type) String() string {
	switch {
	case t.Fixed:
		return t.Name + "[" + strconv.Itoa(t.Length) + "]"
	case t.List:
		return t.Name + "[]"
	}
	return t.Name
}

// Item returns the type of one item of a list.
func (t Type) Item() Type { return Type{Name: t.Name, Kind: t.Kind, Message: t.Message} }

// Field returns the type of a field of t, or says why there is none.
func (t Type) Field(name string) (Type, error) {
	switch {
	case t.List:
		return Type{}, fmt.Errorf("%s is a list, and has no field %q", t, name)
	case t.Kind == Time || t.Kind == Duration:
		return Type{}, fmt.Errorf("a %s is a number of seconds, and has no field %q", t, name)
	case t.Kind != Nested:
		return Type{}, fmt.Errorf("%s has no fields, so none called %q", t, name)
	}
	for _, field := range t.Message.Fields {
		if field.Name == name {
			return field.Type, nil
		}
	}
	return Type{}, &NoFieldError{Message: t.Message, Name: name}
}

// FieldNames returns the names of the fields, in order.
func (m *Message) FieldNames() []string {
	names := make([]string, len(m.Fields))
	for i, field := range m.Fields {
		names[i] = field.Name
	}
	return names
}

// NoFieldError says that a message has no field of some name.
type NoFieldError struct {
	Message *Message
	Name    string
}

func (e *NoFieldError) Error() string {
	if len(e.Message.Fields) == 0 {
		return fmt.Sprintf("%s has no fields, so none called %q", e.Message.Name, e.Name)
	}
	return fmt.Sprintf("%s has no field %q; it has %s", e.Message.Name, e.Name, strings.Join(e.Message.FieldNames(), ", "))
}
