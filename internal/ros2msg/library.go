// Package ros2msg finds ROS 2's type definitions, and converts values to and
// from the JSON that rosbridge makes of messages.
package ros2msg

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/rosmsg"
)

// The sorts of type, as they stand in the middle of a name.
const (
	Msg    = "msg"
	Srv    = "srv"
	Action = "action"
)

// FeedbackSuffix follows an action's type in that of its feedback topic.
const FeedbackSuffix = "_FeedbackMessage"

// Name is the name of a type.
type Name struct{ Package, Sort, Short string }

var nameSyntax = regexp.MustCompile(`^([A-Za-z]\w*)/(?:(msg|srv|action)/)?([A-Za-z]\w*)$`)

// ParseName reads "std_msgs/msg/String", or "std_msgs/String", as the name of a type of some sort.
func ParseName(text, sort string) (Name, error) {
	parts := nameSyntax.FindStringSubmatch(text)
	if parts == nil {
		return Name{}, fmt.Errorf("%.80q is not the name of a type, such as package/%s/Name", text, sort)
	}
	if sort == Msg && strings.HasSuffix(text, FeedbackSuffix) {
		sort = Action
	}
	if parts[2] != "" && parts[2] != sort {
		return Name{}, fmt.Errorf("this takes a type such as %s/%s/Name, and %s is not one", parts[1], sort, text)
	}
	return Name{parts[1], sort, parts[3]}, nil
}

func (n Name) String() string { return n.Package + "/" + n.Sort + "/" + n.Short }

// Key returns what the type is called in a Library. That of a service or an
// action ends in _, so that its parts get ROS 2's names, such as Spin_Goal,
// which no message can have.
func (n Name) Key() string {
	if n.Sort == Msg || strings.HasSuffix(n.Short, FeedbackSuffix) {
		return n.Package + "/" + n.Short
	}
	return n.Package + "/" + n.Short + "_"
}

// Library holds the ROS 2 types that are found on this machine.
type Library struct {
	*rosmsg.Library
	packages []rosmsg.Source
}

// essentials are the types that nearly all others need. The last two are never
// sent: rosmsg wraps the parts of every action in them.
var essentials = rosmsg.Texts{
	"std_msgs/Header.msg":             "time stamp\nstring frame_id",
	"builtin_interfaces/Time.msg":     "int32 sec\nuint32 nanosec",
	"builtin_interfaces/Duration.msg": "int32 sec\nuint32 nanosec",
	"actionlib_msgs/GoalID.msg":       "",
	"actionlib_msgs/GoalStatus.msg":   "",
}

// NewLibrary returns the types in the folders, and then those on AMENT_PREFIX_PATH.
func NewLibrary(folders ...string) *Library {
	var packages []rosmsg.Source
	for _, folder := range folders {
		packages = append(packages, translated{rosmsg.Workspace(folder)})
	}
	for _, prefix := range filepath.SplitList(os.Getenv("AMENT_PREFIX_PATH")) {
		if prefix != "" {
			packages = append(packages, translated{rosmsg.Share(filepath.Join(prefix, "share"))})
		}
	}
	sources := append(slices.Clone(packages), essentials)
	for _, folder := range folders {
		sources = append(sources, translated{rosmsg.Loose(folder)})
	}
	return &Library{rosmsg.NewLibrary(sources...), packages}
}

// Siblings returns the types of the same sort that were found in a name's package.
func (l *Library) Siblings(name Name) (siblings []string) {
	for _, source := range l.packages {
		for _, file := range source.List(name.Package) {
			short, fits := strings.CutSuffix(file, "."+name.Sort)
			if fits && strings.HasSuffix(name.Short, FeedbackSuffix) {
				short += FeedbackSuffix
			}
			if fits {
				siblings = append(siblings, Name{name.Package, name.Sort, short}.String())
			}
		}
	}
	return siblings
}

// translated gives ROS 2's definitions in the syntax that rosmsg reads, line for line.
type translated struct{ rosmsg.Source }

func (t translated) Open(pkg, name string) (rosmsg.File, error) {
	if action, isFeedback := strings.CutSuffix(name, FeedbackSuffix+".msg"); isFeedback {
		file, err := t.Source.Open(pkg, action+".action")
		file.Text = action + "_Feedback feedback"
		return file, err
	}
	file, err := t.Source.Open(pkg, strings.Replace(name, "_.", ".", 1))
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(file.Text), "\n")
	for i, line := range lines {
		lines[i] = translate(line)
	}
	file.Text = strings.Join(lines, "\n")
	return file, err
}

var (
	declaration = regexp.MustCompile(`^\s*([A-Za-z][\w/]*)(?:<=\d+)?(\[(?:<=)?\d*\])?\s+(\w+)(\s*=|\s|#|$)`)
	renamed     = map[string]string{
		"byte": "uint8", "wstring": "string",
		"builtin_interfaces/Time": "time", "builtin_interfaces/Duration": "duration",
	}
)

// translate drops constants, default values and upper bounds, which rosbridge sees to.
func translate(line string) string {
	parts := declaration.FindStringSubmatch(line)
	switch {
	case parts == nil:
		return line
	case strings.HasSuffix(parts[4], "="):
		return ""
	}
	item, list := strings.Replace(parts[1], "/msg/", "/", 1), parts[2]
	if other, differs := renamed[item]; differs {
		item = other
	}
	if strings.Contains(list, "<=") {
		list = "[]"
	}
	return item + list + " " + parts[3]
}
