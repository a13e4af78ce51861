package ros_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/term"
)

func write(t *testing.T, path, text string) string {
	t.Helper()
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
		t.Fatal("cannot write", path)
	}
	return path
}

// rospy takes a connection only if its MD5 is ours, so this tries that too.
func TestEveryInstalledTypeGoesThereAndBackUnchanged(t *testing.T) {
	master, peer := graph(t)
	types := rostest.Installed(t, "msg")
	var percepts, publish strings.Builder
	for i, name := range types {
		fmt.Fprintf(&percepts, "    - {topic: there%d, type: %s, believe: \"got(%[1]d, msg)\"}\n", i, name)
		fmt.Fprintf(&publish, "    - {topic: back%d, type: %s, when: \"got(%[1]d, M)\", latch: true, payload: \"${M}\"}\n", i, name)
	}
	agent := bdinode(t, master, "run", write(t, filepath.Join(t.TempDir(), "echo.yaml"),
		"percepts: {got: {key: [n], fields: [message]}}\nros:\n  percepts:\n"+percepts.String()+"  publish:\n"+publish.String()))
	agent.Says("ready")
	sent := make([]term.Value, len(types))
	for i, name := range types {
		sent[i] = rosmsg.At(peer.Do("describe", "type", name), "body")
		peer.Do("advertise", "topic", fmt.Sprint("there", i), "type", name, "latch", true)
		peer.Do("publish", "topic", fmt.Sprint("there", i), "body", sent[i], "subscribers", 0)
		peer.Subscribe(fmt.Sprint("back", i), name)
	}
	for i, name := range types {
		if got := peer.Next(fmt.Sprint("back", i)); !term.Equal(got, sent[i]) {
			t.Errorf("%s: sent %s, and got %s", name, sent[i], got)
		}
	}
}

func TestHugeAndNaNFilledMessagesGiveAnErrorOrASaneBelief(t *testing.T) {
	master, peer := graph(t)
	agent := run(t, master, "sensors")
	for _, c := range []struct{ topic, typ, body, want string }{
		{"image", "sensor_msgs/Image", `{"width": 4096, "data": {"times": 50000000, "item": 9}}`, "width is 4096."},
		{"map", "sensor_msgs/Image", `{"data": {"times": 5000000, "item": 9}}`, "more than 4194304 values"},
		{"map", "", `{"data": {"times": 4194303, "item": 9}}`, "cells is 4194303."},
		{"scan", "sensor_msgs/LaserScan", `{"ranges": ["nan", 0.2, "inf", "nan", 0.3, 4]}`, "near is 2."},
		{"battery", "sensor_msgs/BatteryState", `{"percentage": "nan"}`, "charge is NaN."},
		{"battery", "", `{"percentage": 0.2}`, "charge is 20."},
		{"pose", "geometry_msgs/Pose", `{}`, "not all zero"},
		{"pose", "", `{"orientation": {"z": 1, "w": 1}}`, "heading is 90."},
	} {
		if c.typ != "" {
			peer.Advertise(c.topic, c.typ)
		}
		peer.Publish(c.topic, c.body)
		agent.Says(c.want)
	}
	stop(t, agent)
}

func TestCheckNeedsNoMasterAndRefusesWhatItCannotSpeak(t *testing.T) {
	t.Parallel()
	master, dir := rostest.NewMaster(t), t.TempDir()
	example := func(name string) []string {
		return []string{"../../examples/" + name + "/agent.yaml", "../../examples/" + name + "/ros.yaml"}
	}
	bdinode(t, master, append([]string{"test"}, example("delivery")...)...).Says("passed, 0 failed")
	for _, files := range [][]string{example("blocks"), example("delivery"), {"testdata/served.yaml"}} {
		if check := bdinode(t, master, append([]string{"check"}, files...)...); check.Wait() != 0 || strings.Contains(check.Output(), "warning:") {
			t.Errorf("%s does not pass", files)
		}
	}
	write(t, filepath.Join(dir, "mine/msg/Text.msg"), "# from ROS 2\nwstring text\n")
	check := bdinode(t, master, "check", write(t, filepath.Join(dir, "agent.yaml"),
		"ros:\n  messages: [mine]\n  on_connect: [{topic: t, type: mine/Text}]\n"))
	check.Says("agent.yaml:3:33:", `Text.msg:2: no message type "mine/wstring"`)
	if status := check.Wait(); status != 1 {
		t.Errorf("exit status %d", status)
	}
}
