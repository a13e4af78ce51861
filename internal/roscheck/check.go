// Package roscheck checks a wiring section against ROS's message definitions:
// every type that it names, and every field that it reads or writes.
package roscheck

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// The keys that a ROS section adds to those of every transport.
const (
	MessagesKey = "messages"
	LatchKey    = "latch"
)

// Rules are what differs from one version of ROS to another.
type Rules struct {
	Library   func(folders ...string) *rosmsg.Library
	CheckName func(name string) error
}

// Types is what Check learns of a section. The keys are types as the wiring writes them.
type Types struct {
	Messages map[string]*rosmsg.Message
	Services map[string]*rosmsg.Service
	Actions  map[string]*rosmsg.Action

	Reads
}

type checker struct {
	Rules
	library  *rosmsg.Library
	types    *Types
	first    map[nameKey]*wiring.Use
	problems []wiring.Problem
}

// nameKey tells names apart: topics, services and actions each have their own.
type nameKey struct{ what, name string }

// Check returns the section's types, and what is wrong with it.
func (r Rules) Check(section *wiring.Section) (*Types, []wiring.Problem) {
	c := &checker{Rules: r, first: map[nameKey]*wiring.Use{}, types: &Types{
		Messages: map[string]*rosmsg.Message{}, Services: map[string]*rosmsg.Service{},
		Actions: map[string]*rosmsg.Action{}, Reads: fieldsRead(section),
	}}
	c.library = r.Library(c.folders(section)...)
	for _, use := range section.Uses {
		c.use(use)
	}
	return c.types, c.problems
}

func (c *checker) errorf(pos plan.Pos, format string, args ...any) {
	c.problems = append(c.problems, wiring.Problem{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

func (c *checker) folders(section *wiring.Section) (folders []string) {
	for _, setting := range section.Settings {
		if setting.Key != MessagesKey {
			continue
		}
		items := setting.Value.Items()
		if setting.Value.Kind() != term.KindList && !setting.Value.IsZero() {
			items = []term.Value{setting.Value}
		}
		for _, item := range items {
			folder, isText := item.Text()
			if !filepath.IsAbs(folder) {
				folder = filepath.Join(filepath.Dir(setting.Pos.File), folder)
			}
			if !isText {
				c.errorf(setting.Pos, "messages is a list of folders, and %s is not one", item)
			} else if info, err := os.Stat(folder); err != nil || !info.IsDir() {
				c.errorf(setting.Pos, "no folder %q", folder)
			} else {
				folders = append(folders, folder)
			}
		}
	}
	return folders
}

func (c *checker) use(use *wiring.Use) {
	c.name(use)
	for _, option := range use.Options {
		if option.Key == LatchKey && option.Value.Kind() != term.KindBool {
			c.errorf(option.Pos, "latch is true or false, and not %s", option.Value)
		}
	}
	if use.Topic.Type == "" {
		return // the loader has said so
	}
	written, read, feedback, err := c.resolve(use)
	if err != nil {
		c.errorf(use.TypePos, "%v%s", err, hint(err))
		return
	}
	c.sameType(use)
	if use.Payload != nil && written != nil {
		c.shape(use.Payload, written.Type())
	}
	if use.Feedback != nil && feedback != nil {
		c.shape(use.Feedback, feedback.Type())
	}
	if read == nil {
		return
	}
	for _, r := range use.Reads {
		c.read(r, read.Type())
	}
}

func (c *checker) name(use *wiring.Use) {
	name := use.Topic.Name
	if !use.Constant && use.Role != wiring.Subscribes {
		name = strings.ReplaceAll(name, "+", "x")
	}
	if err := c.CheckName(name); err != nil {
		c.errorf(use.Pos, "%v", err)
	}
}

func (c *checker) resolve(use *wiring.Use) (written, read, feedback *rosmsg.Message, err error) {
	name := use.Topic.Type
	switch use.Role {
	case wiring.CallsService:
		c.types.Services[name], err = c.library.Service(name)
	case wiring.CallsAction, wiring.Serves:
		c.types.Actions[name], err = c.library.Action(name)
	default:
		c.types.Messages[name], err = c.library.Message(name)
	}
	if err == nil {
		written, read, feedback = c.types.parts(use)
	}
	return written, read, feedback, err
}

// parts returns the messages that a use writes and reads.
func (t *Types) parts(use *wiring.Use) (written, read, feedback *rosmsg.Message) {
	switch name := use.Topic.Type; use.Role {
	case wiring.Subscribes:
		return nil, t.Messages[name], nil
	case wiring.Sends:
		return t.Messages[name], nil, nil
	case wiring.CallsService:
		return t.Services[name].Request, t.Services[name].Response, nil
	case wiring.CallsAction:
		return t.Actions[name].Goal, t.Actions[name].Result, nil
	default:
		return t.Actions[name].Result, t.Actions[name].Goal, t.Actions[name].Feedback
	}
}

func hint(err error) string {
	var unknown *rosmsg.UnknownError
	if !errors.As(err, &unknown) {
		return ""
	}
	pkg, _, _ := strings.Cut(unknown.Name, "/")
	if len(unknown.Known) == 0 {
		return fmt.Sprintf("; found no %s types in a package %s: put its folder on ROS_PACKAGE_PATH, or under `messages`", unknown.What, pkg)
	}
	return source.DidYouMean(unknown.Name, unknown.Known)
}

func (c *checker) sameType(use *wiring.Use) {
	if !use.Constant {
		return
	}
	what := map[wiring.Role]string{wiring.CallsService: "service", wiring.CallsAction: "action", wiring.Serves: "action"}[use.Role]
	key := nameKey{cmp.Or(what, "topic"), use.Topic.Name}
	first := c.first[key]
	switch {
	case first == nil:
		c.first[key] = use
	case first.Topic.Type == use.Topic.Type:
	case what != "action" || c.types.Actions[first.Topic.Type].Name != c.types.Actions[use.Topic.Type].Name:
		c.errorf(use.TypePos, "the %s %s has the type %s at %s, and cannot have two", key.what, key.name, first.Topic.Type, first.TypePos)
	}
}

// CheckMessage says why a message, a request or a goal of a checked section cannot be sent.
func (r Rules) CheckMessage(section *wiring.Section, types *Types, m bridge.Message) error {
	// A message and an action may share a type's name, as GripperCommand does.
	var problem error
	for _, use := range section.Uses {
		sends := use.Role != wiring.Subscribes && use.Role != wiring.Serves
		if !sends || use.Topic.Type != m.Topic.Type || use.Constant && use.Topic.Name != m.Topic.Name {
			continue
		}
		if !use.Constant { // Check has seen the other names
			if err := r.CheckName(m.Topic.Name); err != nil {
				return err
			}
		}
		written, _, _ := types.parts(use)
		if problem = written.Type().Check(m.Body); problem == nil {
			break
		}
	}
	return problem
}
