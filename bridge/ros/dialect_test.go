package ros

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
)

const testAgent = `percepts: {seen: {key: [x]}}
actions: {act(X): {}}
goals: {job(X): {plans: [{steps: [do: act(X)]}]}}
ros:
`

func load(t *testing.T, section string) (*config.Loaded, *source.Diagnostics) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"agent.yaml":           testAgent + "  " + section + "\n",
		"own/msg/Good.msg":     "uint8 level\n",
		"own/msg/Bad.msg":      "uint8 level\nuint8\n",
		"own/srv/Ask.srv":      "Good question\n---\nbool yes\n",
		"own/action/Do.action": "int8 how\n---\nint8 done\n---\nint8 far\n",
	} {
		path := filepath.Join(dir, name)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
			t.Fatal(path)
		}
	}
	return config.Load([]string{filepath.Join(dir, "agent.yaml")}, config.Options{Dialects: []*wiring.Dialect{Dialect()}})
}

// In each case, ^ marks the place of the only error.
func TestCheckPlacesEveryWrongTypeAndField(t *testing.T) {
	percept := func(typ, rest string) string { return "{percepts: [{topic: t, type: " + typ + ", " + rest + "}]}" }
	action := func(entry string) string { return "{messages: [own], actions: {act(X): {" + entry + "}}}" }
	start := func(typ, payload string) string {
		return action("start: {topic: t, type: " + typ + ", payload: " + payload + "}")
	}
	serve := func(rest string) string { return "{messages: ., serve: [{name: s, type: own/Do, " + rest + "}]}" }
	for section, want := range map[string]string{
		percept("^geometry_msgs/Twsit", "believe: seen(1)"):                        `did you mean "geometry_msgs/Twist"?`,
		percept("^Twist", "believe: seen(1)"):                                      "is not the name of a type",
		percept("^mine/Thing", "believe: seen(1)"):                                 "put its folder on ROS_PACKAGE_PATH",
		percept("sensor_msgs/BatteryState", "believe: seen(msg.^percentge)"):       `did you mean "percentage"?`,
		percept("nav_msgs/Path", "when: P in msg.poses, believe: seen(P.pose.^x)"): "it has position, orientation",
		percept("nav_msgs/Path", "believe: seen(msg.poses.^pose)"):                 "is a list",
		percept("std_msgs/Header", "believe: seen(msg.stamp.^secs)"):               "a number of seconds",
		percept("std_msgs/Int8", `believe: "seen(msg.data[^0])"`):                  "int8 is not a list",
		"{percepts: [{topic: ^my-topic, type: std_msgs/Empty, believe: seen(1)}]}": "is not a ROS name",
		"{messages: ^nowhere}":                                                                 "no folder",
		start("^own/Bad", "{}"):                                                                `Bad.msg:2: expected "type name"`,
		start("own/Good", "{level: ^256}"):                                                     "256 does not fit uint8",
		start("own/Good", `{level: ^"a ${X}"}`):                                                "takes a number, and this is text",
		start("std_msgs/String", "^hello"):                                                     "write {data: ...}",
		start("geometry_msgs/Twist", "{linear: {^w: 1}}"):                                      `no field "w"`,
		start("geometry_msgs/PoseWithCovariance", `{covariance: ^["${X}"]}`):                   "exactly 36 items",
		start("std_msgs/Empty", "{}, latch: ^1"):                                               "latch is true or false",
		action("service: {name: s, type: own/Ask, payload: {question: {^levl: 1}}}"):           `did you mean "level"?`,
		action("service: {name: s, type: own/Ask}, result: {succeeded: msg.^no}"):              "it has yes",
		action("service: {name: s, type: ^std_msgs/Empty}"):                                    "no service type",
		action("action: {name: a, type: move_base_msgs/MoveBase, payload: {^at: 1}}"):          "it has target_pose",
		action("action: {name: a, type: ^move_base_msgs/MoveBas}"):                             `did you mean "move_base_msgs/MoveBase"?`,
		serve("goal: job(msg.^done)"):                                                          "it has how",
		serve("goal: job(msg.how), values: {^how: 1}"):                                         "it has done",
		serve("goal: job(msg.how), feedback: {far: ^1.5}"):                                     "1.5 does not fit int8",
		action("start: {topic: t, type: own/Good}, cancel: {topic: t, type: ^std_msgs/Empty}"): "cannot have two",
	} {
		_, diags := load(t, strings.Replace(section, "^", "", 1))
		all := diags.All()
		column := strings.Index(section, "^") + 3
		if len(all) != 1 || !strings.Contains(all[0].String(), want) || all[0].Pos.Line != 5 || all[0].Pos.Col != column {
			t.Errorf("%s\nwant %q at column %d, got:\n%s", section, want, column, diags)
		}
	}
}

func TestOnlyTheFieldsThatAreReadAreSelected(t *testing.T) {
	for entry, want := range map[string]string{
		"believe: seen(1)": "{}",
		"valid: msg.width > 0, believe: seen(msg.header.seq)":       "{header{seq*}width*}",
		"when: H = msg.header, believe: seen(H.seq)":                "{header*}",
		`believe: "seen(count(B in msg.data) + len(msg.encoding))"`: "{data*encoding*}",
		"believe: seen(msg)": "*",
		`when: "M = msg, msg.width > 0", believe: seen(M.step)`: "*",
		`when: "has(msg, step)", believe: seen(msg.width)`:      "{step*width*}",
		`believe: 'seen(msg["header"].seq + msg.data[0])'`:      "{data*header{seq*}}",
		`believe: "seen(msg.data[msg.step])"`:                   "{data*step*}",
		`believe: "seen(msg.header[msg.encoding])"`:             "{encoding*header*}",
	} {
		loaded, diags := load(t, "percepts: [{topic: camera/image, type: sensor_msgs/Image, "+entry+"}]")
		if diags.HasErrors() {
			t.Fatal(diags)
		}
		if got := describe(typesOf(loaded.Wiring.Sections[0]).Read["camera/image"]); got != want {
			t.Errorf("%s: got %s, want %s", entry, got, want)
		}
	}
}

func TestRepliesResultsAndGoalsAreSelectedToo(t *testing.T) {
	loaded, diags := load(t, `{messages: [own],
    percepts: [{topic: path, type: nav_msgs/Path, believe: "seen(msg.poses[0].pose.position.x)"}],
    actions: {act(X): {action: {name: map, type: nav_msgs/GetMap}, result: {succeeded: msg.map.info.width > 0}}},
    serve: [{name: s, type: control_msgs/GripperCommand, goal: job(msg.command.position), values: {effort: "${msg.command.max_effort}"}}]}`)
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	types := typesOf(loaded.Wiring.Sections[0])
	got := describe(types.Read["path"]) + " " + describe(types.Results["nav_msgs/GetMap"]) + " " + describe(types.Goals["s"])
	if want := "{poses{pose{position{x*}}}} {map{info{width*}}} {command{max_effort*position*}}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func describe(selected fields.Selection) string {
	if selected == nil {
		return "*"
	}
	text := "{"
	for _, name := range slices.Sorted(maps.Keys(selected)) {
		text += name + describe(selected[name])
	}
	return text + "}"
}

func TestANameThatIsMadeAtRunTimeIsChecked(t *testing.T) {
	loaded, diags := load(t, `actions: {act(X): {start: {topic: "to/${X}", type: std_msgs/Empty}}}`)
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	for name, good := range map[string]bool{"to/arm": true, "to/my-arm": false} {
		err := Dialect().CheckMessage(loaded.Wiring.Sections[0], bridge.Message{Topic: bridge.Topic{Name: name, Type: "std_msgs/Empty"}})
		if (err == nil) != good {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
