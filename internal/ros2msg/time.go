package ros2msg

import (
	"slices"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

// timeFields are those of a time or a duration that is written as ROS 2 has it, and not as seconds.
var timeFields = []rosmsg.Field{
	{Name: "sec", Type: rosmsg.Type{Name: "int32", Kind: rosmsg.Int32}},
	{Name: "nanosec", Type: rosmsg.Type{Name: "uint32", Kind: rosmsg.Uint32}},
}

// IsTime reports whether t is one time or one duration.
func IsTime(t rosmsg.Type) bool {
	return !t.List && (t.Kind == rosmsg.Time || t.Kind == rosmsg.Duration)
}

// TimeRecord returns the type of a time or a duration that is written as {sec, nanosec}.
func TimeRecord(t rosmsg.Type) rosmsg.Type {
	return (&rosmsg.Message{Name: t.Name, Fields: timeFields}).Type()
}

// Check says why a payload cannot be a t. A time in it may be seconds, or {sec, nanosec}.
func Check(payload term.Value, t rosmsg.Type) error {
	rest, err := withoutTimeRecords(payload, t)
	if err != nil {
		return err
	}
	return t.Check(rest)
}

// withoutTimeRecords checks the times that are records, and puts 0 in their place, as rosmsg knows only seconds.
func withoutTimeRecords(v term.Value, t rosmsg.Type) (rest term.Value, err error) {
	switch {
	case v.Kind() == term.KindRecord && IsTime(t):
		return term.Int(0), TimeRecord(t).Check(v)
	case v.Kind() == term.KindRecord && t.Message != nil:
		fields := slices.Clone(v.Fields())
		for i, field := range fields {
			if fields[i].Value, err = withoutTimeRecords(field.Value, fieldOf(t, field.Name)); err != nil {
				return v, &rosmsg.ValueError{Path: field.Name, Err: err}
			}
		}
		return term.Record(fields...), nil
	case v.Kind() == term.KindList && (t.Message != nil || IsTime(t.Item())):
		items := slices.Clone(v.Items())
		for i, item := range items {
			if items[i], err = withoutTimeRecords(item, t.Item()); err != nil {
				return v, err
			}
		}
		return term.List(items...), nil
	}
	return v, nil
}
