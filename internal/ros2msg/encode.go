package ros2msg

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

const headerType = "std_msgs/Header"

// typeOf returns the type of a message, or the zero Type if its definition was not found.
func typeOf(message *rosmsg.Message) rosmsg.Type {
	if message == nil {
		return rosmsg.Type{}
	}
	return message.Type()
}

// fieldOf returns the type of a field, or the zero Type if that is not known.
func fieldOf(t rosmsg.Type, name string) rosmsg.Type {
	if t.Message != nil {
		for _, field := range t.Message.Fields {
			if field.Name == name {
				return field.Type
			}
		}
	}
	return rosmsg.Type{}
}

// Encode returns a payload as rosbridge takes it. The message is nil if its
// definition was not found. Fields that are left out stay out, so that they get
// their defaults, and rosbridge stamps each header that has no stamp.
func Encode(payload term.Value, message *rosmsg.Message) (json.RawMessage, error) {
	if payload.IsZero() {
		payload = term.Record()
	}
	if message != nil {
		if err := Check(payload, message.Type()); err != nil {
			return nil, err
		}
	} else if payload.Kind() != term.KindRecord {
		return nil, fmt.Errorf("a payload is a record of the message's fields, and %.60s is not one", payload)
	}
	return encode(payload, typeOf(message)).MarshalJSON()
}

func encode(v term.Value, t rosmsg.Type) term.Value {
	switch {
	case v.Kind() == term.KindList:
		items := make([]term.Value, len(v.Items()))
		for i, item := range v.Items() {
			items[i] = encode(item, t.Item())
		}
		return term.List(items...)
	case v.Kind() == term.KindRecord:
		return encodeRecord(v, t)
	case t.Kind == rosmsg.Time || t.Kind == rosmsg.Duration:
		seconds, _ := v.Float()
		if math.IsNaN(seconds) || math.IsInf(seconds, 0) {
			return v // which JSON refuses
		}
		whole, nanoseconds := rosmsg.SplitSeconds(seconds)
		return rosmsg.Record("sec", term.Int(whole), "nanosec", term.Int(nanoseconds))
	}
	return v
}

// assumedHeader stands for a field called header, in a message whose definition was not found.
var assumedHeader = (&rosmsg.Message{Name: headerType, Fields: []rosmsg.Field{
	{Name: "stamp", Type: rosmsg.Type{Name: "time", Kind: rosmsg.Time}},
}}).Type()

func encodeRecord(v term.Value, t rosmsg.Type) term.Value {
	var fields []term.Field
	for _, field := range v.Fields() {
		inner := fieldOf(t, field.Name)
		if t.Message == nil && field.Name == "header" {
			inner = assumedHeader
		}
		emptyStamp := t.Name == headerType && field.Name == "stamp" && term.Equal(field.Value, term.Int(0))
		if !emptyStamp && !field.Value.IsZero() {
			fields = append(fields, term.Field{Name: field.Name, Value: encode(field.Value, inner)})
		}
	}
	if t.Message == nil {
		return term.Record(fields...)
	}
	// rosbridge stamps only the headers that a payload names.
	for _, field := range t.Message.Fields {
		if given, _ := v.Field(field.Name); !given.IsZero() || field.Type.Message == nil || field.Type.List {
			continue
		}
		if part := encodeRecord(term.Record(), field.Type); field.Type.Name == headerType || len(part.Fields()) > 0 {
			fields = append(fields, term.Field{Name: field.Name, Value: part})
		}
	}
	return term.Record(fields...)
}
