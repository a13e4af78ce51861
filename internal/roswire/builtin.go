package roswire

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/bluenviron/goroslib/v2/pkg/msgproc"

	"github.com/bdinode/bdinode/internal/rosmsg"
)

// shareFolders are where ROS 1 is installed. The other folders in /opt/ros are
// ROS 2's, whose types have the same names and other fields.
var shareFolders = []string{"/opt/ros/noetic/share", "/opt/ros/melodic/share", "/opt/ros/one/share", "/usr/local/share", "/usr/share"}

// NewLibrary returns the types in the given folders, on ROS_PACKAGE_PATH, in
// the system's share folders and built in, in that order.
func NewLibrary(folders ...string) *rosmsg.Library {
	var sources []rosmsg.Source
	for _, folder := range folders {
		sources = append(sources, rosmsg.Workspace(folder))
	}
	for _, folder := range filepath.SplitList(os.Getenv("ROS_PACKAGE_PATH")) {
		if slices.Contains(shareFolders, filepath.Clean(folder)) { // too large to crawl
			sources = append(sources, rosmsg.Share(folder))
		} else if folder != "" {
			sources = append(sources, rosmsg.Workspace(folder))
		}
	}
	for _, folder := range shareFolders {
		sources = append(sources, rosmsg.Share(folder))
	}
	sources = append(sources, Builtin())
	for _, folder := range folders {
		sources = append(sources, rosmsg.Loose(folder))
	}
	return rosmsg.NewLibrary(sources...)
}

// Builtin returns the common types, for a machine that has no ROS.
func Builtin() rosmsg.Source { return builtin() }

// MustMessage returns a message type that is known to be built in.
func MustMessage(name string) *rosmsg.Message {
	message, err := rosmsg.NewLibrary(Builtin()).Message(name)
	if err != nil {
		panic(err)
	}
	return message
}

// unlisted is what goroslib lacks.
var unlisted = rosmsg.Texts{
	"move_base_msgs/MoveBase.action": "geometry_msgs/PoseStamped target_pose\n---\n---\ngeometry_msgs/PoseStamped base_position\n",
	"move_base_msgs/RecoveryStatus.msg": "geometry_msgs/PoseStamped pose_stamped\nuint16 current_recovery_number\n" +
		"uint16 total_number_of_recoveries\nstring recovery_behavior_name\n",
}

var builtin = sync.OnceValue(func() rosmsg.Texts {
	texts := maps.Clone(unlisted)
	for _, message := range builtinMessages {
		texts[must(msgproc.Type(message))+".msg"] = ownText(message)
	}
	// goroslib forgets that the items of a list were declared as byte.
	const bytes = "std_msgs/ByteMultiArray.msg"
	texts[bytes] = strings.Replace(texts[bytes], "int8[]", "byte[]", 1)

	for _, service := range builtinServices {
		texts[must(msgproc.Type(service))+".srv"] = partsText(service)
	}
	for _, action := range builtinActions {
		texts[strings.TrimSuffix(must(msgproc.Type(action)), "Action")+".action"] = partsText(action)
	}
	return texts
})

// ownText is a message's definition without those of the messages inside it.
func ownText(message any) string {
	text, _, _ := strings.Cut(must(msgproc.Definition(message)), "\n====")
	return text
}

// partsText is the definition of a service or action, whose parts goroslib embeds.
func partsText(whole any) string {
	var parts []string
	for _, part := range reflect.ValueOf(whole).Fields() {
		if part.Kind() == reflect.Struct {
			parts = append(parts, ownText(part.Interface()))
		}
	}
	return strings.Join(parts, "\n---\n")
}

func must(text string, err error) string {
	if err != nil {
		panic(err)
	}
	return text
}
