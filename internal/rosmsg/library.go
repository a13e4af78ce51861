package rosmsg

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxDepth bounds how deep messages nest.
const maxDepth = 64

// File is the text of a definition, with the name that errors call it by.
type File struct{ Path, Text string }

// Source is a place where definitions are kept.
type Source interface {
	// Open returns a package's file, such as "Pose.msg", or ErrNotFound.
	Open(pkg, file string) (File, error)
	// List returns the names of a package's files.
	List(pkg string) []string
}

// ErrNotFound says that a Source has no such file.
var ErrNotFound = errors.New("not found")

// UnknownError says that no source defines a type.
type UnknownError struct {
	What, Name string   // "message", and "geometry_msgs/Twsit"
	Known      []string // the types of that sort in the same package
}

func (e *UnknownError) Error() string { return fmt.Sprintf("no %s type %q", e.What, e.Name) }

// Library finds types in its sources, of which the first that has a file
// counts. It is not safe for concurrent use, though what it returns is.
type Library struct {
	sources  []Source
	messages map[string]*Message
	reading  []string
}

// NewLibrary returns a library of the types in sources.
func NewLibrary(sources ...Source) *Library {
	return &Library{sources: sources, messages: map[string]*Message{}}
}

// Message returns a message type, such as "geometry_msgs/Twist". The messages
// that ROS makes from an action, such as MoveBaseActionFeedback, are among them.
func (l *Library) Message(name string) (*Message, error) {
	if message, done := l.messages[name]; done {
		return message, nil
	}
	if slices.Contains(l.reading, name) {
		return nil, fmt.Errorf("%s contains itself", name)
	}
	if len(l.reading) == maxDepth {
		return nil, fmt.Errorf("messages nest more than %d deep", maxDepth)
	}
	l.reading = append(l.reading, name)
	defer func() { l.reading = l.reading[:len(l.reading)-1] }()

	text, err := l.messageText(name)
	if err != nil {
		return nil, l.explain(err, "message", name, ".msg")
	}
	message, err := parse(name, text, l.Message)
	if err == nil {
		l.messages[name] = message
	}
	return message, err
}

// actionParts are the messages made from an action X, by what follows X in their names.
var actionParts = []struct {
	suffix  string
	section int    // of the .action file, if
	wrapper string // this is empty
}{
	{suffix: "ActionGoal", wrapper: "Header header;actionlib_msgs/GoalID goal_id;*Goal goal"},
	{suffix: "ActionResult", wrapper: "Header header;actionlib_msgs/GoalStatus status;*Result result"},
	{suffix: "ActionFeedback", wrapper: "Header header;actionlib_msgs/GoalStatus status;*Feedback feedback"},
	{suffix: "Action", wrapper: "*ActionGoal action_goal;*ActionResult action_result;*ActionFeedback action_feedback"},
	{suffix: "Goal", section: 0},
	{suffix: "Result", section: 1},
	{suffix: "Feedback", section: 2},
}

// messageText asks each source for both forms, so that a user's .action file
// comes before the messages that were generated from another one.
func (l *Library) messageText(name string) (section, error) {
	for _, source := range l.sources {
		if text, err := messageTextIn(source, name); !errors.Is(err, ErrNotFound) {
			return text, err
		}
	}
	return section{}, ErrNotFound
}

func messageTextIn(source Source, name string) (section, error) {
	sections, err := read(source, name, ".msg", 1)
	if err == nil {
		return sections[0], nil
	}
	for _, part := range actionParts {
		action, fits := strings.CutSuffix(name, part.suffix)
		if !errors.Is(err, ErrNotFound) || !fits || strings.HasSuffix(action, "/") {
			continue
		}
		if sections, err = read(source, action, ".action", 3); err != nil {
			continue
		}
		if part.wrapper == "" {
			return sections[part.section], nil
		}
		lines := strings.Split(strings.ReplaceAll(part.wrapper, "*", action), ";")
		return section{file: name, first: 1, lines: lines}, nil
	}
	return section{}, err
}

func read(source Source, name, extension string, parts int) ([]section, error) {
	pkg, short, _ := strings.Cut(name, "/")
	if !identifier.MatchString(pkg) || !identifier.MatchString(short) {
		return nil, fmt.Errorf("%.80q is not the name of a type, such as geometry_msgs/Twist", name)
	}
	file, err := source.Open(pkg, short+extension)
	if err != nil {
		return nil, err
	}
	return split(file.Path, file.Text, parts)
}

// Service returns a service type, such as "std_srvs/Trigger".
func (l *Library) Service(name string) (*Service, error) {
	var sections []section
	err := ErrNotFound
	for i := 0; i < len(l.sources) && errors.Is(err, ErrNotFound); i++ {
		sections, err = read(l.sources[i], name, ".srv", 2)
	}
	if err != nil {
		return nil, l.explain(err, "service", name, ".srv")
	}
	service := &Service{Name: name}
	if service.Request, err = parse(name+"Request", sections[0], l.Message); err != nil {
		return nil, err
	}
	if service.Response, err = parse(name+"Response", sections[1], l.Message); err != nil {
		return nil, err
	}
	return service, nil
}

// Action returns an action type, such as "move_base_msgs/MoveBase". It may also
// be called MoveBaseAction, as client libraries do.
func (l *Library) Action(name string) (*Action, error) {
	base := name
	_, err := l.messageText(base + "ActionGoal")
	if errors.Is(err, ErrNotFound) && !strings.HasSuffix(name, "/Action") {
		base = strings.TrimSuffix(name, "Action")
		_, err = l.messageText(base + "ActionGoal")
	}
	if pkg, short, _ := strings.Cut(name, "/"); !identifier.MatchString(pkg) || !identifier.MatchString(short) {
		err = fmt.Errorf("%.80q is not the name of a type, such as move_base_msgs/MoveBase", name)
	}
	if err != nil {
		return nil, l.explain(err, "action", name, ".action")
	}
	var parts [6]*Message
	for i, suffix := range []string{"Goal", "Result", "Feedback", "ActionGoal", "ActionResult", "ActionFeedback"} {
		if parts[i], err = l.Message(base + suffix); err != nil {
			return nil, err
		}
	}
	return &Action{
		Name: base, Goal: parts[0], Result: parts[1], Feedback: parts[2],
		ActionGoal: parts[3], ActionResult: parts[4], ActionFeedback: parts[5],
	}, nil
}

// explain turns ErrNotFound into an error that lists what there is instead.
func (l *Library) explain(err error, what, name, extension string) error {
	if !errors.Is(err, ErrNotFound) {
		return err
	}
	pkg, _, _ := strings.Cut(name, "/")
	var known []string
	for _, source := range l.sources {
		for _, file := range source.List(pkg) {
			if short, fits := strings.CutSuffix(file, extension); fits {
				known = append(known, pkg+"/"+short)
			}
		}
	}
	slices.Sort(known)
	return &UnknownError{What: what, Name: name, Known: slices.Compact(known)}
}

// Texts is a Source in memory, with keys such as "geometry_msgs/Pose.msg".
type Texts map[string]string

// Open implements Source.
func (t Texts) Open(pkg, file string) (File, error) {
	text, found := t[pkg+"/"+file]
	if !found {
		return File{}, ErrNotFound
	}
	return File{Path: pkg + "/" + file, Text: text}, nil
}

// List implements Source.
func (t Texts) List(pkg string) (files []string) {
	for path := range t {
		if file, inside := strings.CutPrefix(path, pkg+"/"); inside {
			files = append(files, file)
		}
	}
	return files
}
