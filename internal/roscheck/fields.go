package roscheck

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// shape checks a payload template, as far as it is known before the run.
func (c *checker) shape(s *wiring.Shape, t rosmsg.Type) {
	var err error
	switch s.Kind {
	case wiring.AnyShape:
	case wiring.ConstShape:
		err = t.Check(s.Value)
	case wiring.TextShape:
		err = t.CheckKind(term.KindText)
	case wiring.ListShape:
		if err = t.CheckKind(term.KindList); err != nil {
			break
		}
		err = t.CheckLength(len(s.Items))
		for _, item := range s.Items {
			c.shape(item, t.Item())
		}
	case wiring.RecordShape:
		if err = t.CheckKind(term.KindRecord); err != nil {
			break
		}
		for _, field := range s.Fields {
			if inner, found := c.field(t, field.Name, field.Pos); found {
				c.shape(field.Shape, inner)
			}
		}
	}
	if err != nil {
		c.errorf(s.Pos, "%v%s", err, bareHint(s, t))
	}
}

// bareHint helps with `payload: hello` for std_msgs/String, as MQTT would have it.
func bareHint(s *wiring.Shape, t rosmsg.Type) string {
	if t.ValueKind() != term.KindRecord || len(t.Message.Fields) == 0 || s.Value.Kind() == term.KindRecord {
		return ""
	}
	return fmt.Sprintf("; write {%s: ...}", t.Message.Fields[0].Name)
}

// read checks a path into a message.
func (c *checker) read(r wiring.Read, t rosmsg.Type) {
	for _, step := range r.Path {
		known := true
		switch kind := t.ValueKind(); {
		case step.Field != "":
			t, known = c.field(t, step.Field, step.Pos)
		case kind == term.KindList:
			t = t.Item()
		case kind == term.KindNumber || kind == term.KindBool:
			c.errorf(step.Pos, "%s is not a list", t)
			return
		default: // which field it is shows only at run time
			return
		}
		if !known {
			return
		}
	}
}

func (c *checker) field(t rosmsg.Type, name string, pos plan.Pos) (rosmsg.Type, bool) {
	inner, err := t.Field(name)
	if err == nil {
		return inner, true
	}
	problem := wiring.Problem{Pos: pos, Message: err.Error()}
	if missing := (*rosmsg.NoFieldError)(nil); errors.As(err, &missing) {
		if guess := source.DidYouMean(name, missing.Message.FieldNames()); guess != "" {
			problem.Message = fmt.Sprintf("%s has no field %q%s", t, name, guess)
		}
	}
	if !slices.Contains(c.problems, problem) { // many paths may go through one slip
		c.problems = append(c.problems, problem)
	}
	return inner, false
}
