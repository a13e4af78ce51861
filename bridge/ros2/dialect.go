// Package ros2 is the transport of a wiring's `ros2` section: a client of
// rosbridge. It is not part of the Go API.
package ros2

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/ros2msg"
	"github.com/bdinode/bdinode/internal/roscheck"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// What follows an action's name in those of its own topics and services.
const (
	feedbackTopic = "/_action/feedback"
	statusTopic   = "/_action/status"
	cancelService = "/_action/cancel_goal"
)

// Dialect describes the `ros2` section to the loader.
func Dialect() *wiring.Dialect {
	return &wiring.Dialect{
		Name: "ros2", Typed: true, Calls: true,
		SectionKeys:   []string{roscheck.MessagesKey},
		SubscribeKeys: []string{qosKey},
		SendKeys:      []string{roscheck.LatchKey, qosKey},
		Check:         check,
		CheckMessage:  checkMessage,
	}
}

// definition is a type of the wiring. Its messages are nil if its file was not found.
type definition struct {
	name          ros2msg.Name
	written, read *rosmsg.Message
}

type typeKey struct{ sort, written string }

// checked is what check learns of a section.
type checked struct {
	types map[typeKey]definition
	read  map[string]fields.Selection // of each topic
}

func sortOf(role wiring.Role) string {
	switch role {
	case wiring.CallsService:
		return ros2msg.Srv
	case wiring.CallsAction:
		return ros2msg.Action
	}
	return ros2msg.Msg
}

type checker struct {
	checked
	library  *ros2msg.Library
	problems []wiring.Problem
	unfound  []*wiring.Use // the first use of each type that has no definition
}

func (c *checker) errorf(pos plan.Pos, format string, args ...any) {
	c.problems = append(c.problems, wiring.Problem{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// check leaves names and fields to roscheck, which sees only the types that were found.
func check(section *wiring.Section) []wiring.Problem {
	c := &checker{checked: checked{types: map[typeKey]definition{}}, library: ros2msg.NewLibrary(roscheck.Folders(section)...)}
	found := *section
	found.Uses = nil
	for i, use := range section.Uses {
		known := *use
		known.Topic.Type = ""
		if d := c.define(use); d.read != nil && c.sameType(use, section.Uses[:i]) {
			known.Topic.Type = d.name.Key()
			if use.Payload != nil {
				known.Payload = c.withoutTimeRecords(use.Payload, d.written.Type())
			}
		} else if d.read == nil {
			c.untyped(use, section.Uses[:i])
		}
		found.Uses = append(found.Uses, &known)
		c.feedback(use, section)
		c.qos(use, section.Uses[:i])
	}
	c.warnOfUnfound()
	rules := roscheck.Rules{Library: func(...string) *rosmsg.Library { return c.library.Library }, CheckName: checkName}
	types, problems := rules.Check(&found)
	c.read, section.Checked = types.Read, &c.checked
	return append(c.problems, problems...)
}

func (c *checker) typeOf(use *wiring.Use) definition {
	return c.types[typeKey{sortOf(use.Role), use.Topic.Type}]
}

// define looks for a type at its first use.
func (c *checker) define(use *wiring.Use) definition {
	key := typeKey{sortOf(use.Role), use.Topic.Type}
	d, done := c.types[key]
	if done || key.written == "" { // the loader reports a type that is left out
		return d
	}
	name, err := ros2msg.ParseName(key.written, key.sort)
	if err == nil {
		d, err = c.find(name, key.sort)
	}
	c.types[key] = d
	unknown, missing := errors.AsType[*rosmsg.UnknownError](err)
	switch siblings := c.library.Siblings(name); {
	case err == nil:
	case !missing:
		c.errorf(use.TypePos, "%v", err)
	case unknown.Name == name.Key() && len(siblings) > 0:
		c.errorf(use.TypePos, "no type %q%s", name, source.DidYouMean(name.String(), siblings))
	case unknown.Name == name.Key():
		c.unfound = append(c.unfound, use)
	default:
		c.warnUnchecked(use, name.String(), "its part "+unknown.Name)
	}
	return d
}

// warnOfUnfound warns once, as where ROS 2 is not installed every type is missing for the same reason.
func (c *checker) warnOfUnfound() {
	var names []string
	for _, use := range c.unfound {
		names = append(names, c.typeOf(use).name.String())
	}
	slices.Sort(names)
	names = slices.Compact(names)
	switch last := len(names) - 1; {
	case last == 0:
		c.warnUnchecked(c.unfound[0], names[0], "it")
	case last > 0:
		c.warnUnchecked(c.unfound[0], strings.Join(names[:last], ", ")+" and "+names[last], "them")
	}
}

func (c *checker) warnUnchecked(at *wiring.Use, types, lacking string) {
	c.problems = append(c.problems, wiring.Problem{Pos: at.TypePos, Warning: true, Message: fmt.Sprintf(
		"the fields of %s are not checked: there is no definition of %s on AMENT_PREFIX_PATH or under `messages`", types, lacking)})
}

func (c *checker) find(name ros2msg.Name, sort string) (definition, error) {
	switch sort {
	case ros2msg.Srv:
		service, err := c.library.Service(name.Key())
		if err != nil {
			return definition{name: name}, err
		}
		return definition{name, service.Request, service.Response}, nil
	case ros2msg.Action:
		action, err := c.library.Action(name.Key())
		if err != nil {
			return definition{name: name}, err
		}
		return definition{name, action.Goal, action.Result}, nil
	}
	message, err := c.library.Message(name.Key())
	if err != nil {
		return definition{name: name}, err
	}
	return definition{name, message, message}, nil
}

func (c *checker) sameType(use *wiring.Use, earlier []*wiring.Use) bool {
	for _, first := range earlier {
		mine, other := c.typeOf(use).name, c.typeOf(first).name
		if use.Constant && first.Topic.Name == use.Topic.Name && mine.Sort == other.Sort && mine != other {
			c.errorf(use.TypePos, "%s has the type %s at %s, and cannot have two", use.Topic.Name, other, first.TypePos)
			return false
		}
	}
	return true
}

// untyped checks what holds of every type.
func (c *checker) untyped(use *wiring.Use, earlier []*wiring.Use) {
	c.sameType(use, earlier)
	if p := use.Payload; p != nil && p.Kind != wiring.RecordShape && p.Kind != wiring.AnyShape && p.Value.Kind() != term.KindRecord {
		c.errorf(p.Pos, "a payload is a record of the message's fields, such as {data: ...}")
	}
}

// feedback refuses a feedback topic on which nothing could come: before 3.0.1
// rosbridge cannot subscribe to one, and passes on only the feedback of a client's own goals.
func (c *checker) feedback(use *wiring.Use, section *wiring.Section) {
	action, isFeedback := strings.CutSuffix(use.Topic.Name, feedbackTopic)
	if sortOf(use.Role) != ros2msg.Msg || !isFeedback && c.typeOf(use).name.Sort != ros2msg.Action {
		return
	}
	i := slices.IndexFunc(section.Uses, func(u *wiring.Use) bool { return u.Role == wiring.CallsAction && u.Topic.Name == action })
	if i < 0 || !isFeedback || use.Role != wiring.Subscribes {
		c.errorf(use.Pos, "feedback is heard only of this section's own goals, on NAME%s, with NAME as their `action` entry has it", feedbackTopic)
		return
	}
	want, got := c.define(section.Uses[i]).name, c.typeOf(use).name
	if want.Short += ros2msg.FeedbackSuffix; got != want && got.Sort != "" && want.Sort != "" {
		c.errorf(use.TypePos, "the feedback of %s has the type %s", action, want)
	}
}

var nameSyntax = regexp.MustCompile(`^(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*$`)

func checkName(name string) error {
	if !nameSyntax.MatchString(name) {
		return fmt.Errorf("%.80q is not a ROS 2 name: that is letters, digits and _ between single slashes, and no part starts with a digit", name)
	}
	return nil
}

func checkMessage(section *wiring.Section, m bridge.Message) error {
	if err := checkName(m.Topic.Name); err != nil {
		return err
	}
	// A message and an action may share a short name, as GripperCommand does.
	var problem error
	for _, use := range section.Uses {
		if use.Role == wiring.Subscribes || use.Topic.Type != m.Topic.Type || use.Constant && use.Topic.Name != m.Topic.Name {
			continue
		}
		d := section.Checked.(*checked).types[typeKey{sortOf(use.Role), use.Topic.Type}]
		if _, problem = ros2msg.Encode(m.Body, d.written); problem == nil {
			break
		}
	}
	return problem
}
