package ros2

import (
	"slices"

	"github.com/bdinode/bdinode/internal/ros2msg"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/wiring"
)

// withoutTimeRecords checks the parts of a payload that may write a time as
// {sec, nanosec}. It returns the rest for roscheck, which knows only seconds.
func (c *checker) withoutTimeRecords(s *wiring.Shape, t rosmsg.Type) *wiring.Shape {
	rest, done := *s, &wiring.Shape{Kind: wiring.AnyShape}
	switch {
	case s.Kind == wiring.ConstShape && len(s.Value.Fields())+len(s.Value.Items()) > 0:
		if err := ros2msg.Check(s.Value, t); err != nil {
			c.errorf(s.Pos, "%v", err)
		}
		return done
	case s.Kind == wiring.RecordShape && ros2msg.IsTime(t):
		c.timeRecord(s, ros2msg.TimeRecord(t))
		return done
	}
	rest.Items, rest.Fields = slices.Clone(s.Items), slices.Clone(s.Fields)
	for i, item := range s.Items {
		if t.List {
			rest.Items[i] = c.withoutTimeRecords(item, t.Item())
		}
	}
	for i, field := range s.Fields {
		if inner, err := t.Field(field.Name); err == nil {
			rest.Fields[i].Shape = c.withoutTimeRecords(field.Shape, inner)
		}
	}
	return &rest
}

func (c *checker) timeRecord(s *wiring.Shape, record rosmsg.Type) {
	for _, field := range s.Fields {
		t, err := record.Field(field.Name)
		if err == nil && field.Shape.Kind == wiring.ConstShape {
			err = t.Check(field.Shape.Value)
		}
		if err != nil {
			c.errorf(field.Pos, "%v", err)
		}
	}
}
