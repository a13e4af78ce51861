package ros2

import (
	"context"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
)

// serverDefaults are the values that rosbridge takes for keys that a frame leaves out.
var serverDefaults = object{"compression": "none", "throttle_rate": 0.0, "queue_length": 0.0, "latch": false, "queue_size": 100.0}

// framesOfCalls leaves out what the transport asks for its own ends, and the ids, which each client makes up.
func framesOfCalls(t *testing.T, server *ros2test.Server, op string) (frames []object) {
	for _, frame := range server.Frames(op) {
		name, _ := frame["topic"].(string)
		if op == "call_service" && frame["service"] != "ask" || name == logTopic || strings.HasSuffix(name, statusTopic) {
			continue
		}
		if id, _ := frame["id"].(string); id == "" {
			t.Errorf("%v has no id", frame)
		}
		plain := object{}
		for key, value := range frame {
			if key != "id" && !reflect.DeepEqual(value, serverDefaults[key]) {
				plain[key] = value
			}
		}
		frames = append(frames, plain)
	}
	return slices.CompactFunc(frames, func(a, b object) bool { return reflect.DeepEqual(a, b) })
}

func playUntilCancelled(t *testing.T, action *ros2test.Action) {
	goal := take(t, action.Goals)
	goal.Accept()
	goal.Feedback(object{})
	take(t, goal.Cancelled.Done())
	goal.End(ros2test.Canceled, object{})
}

func TestFramesAreThoseOfRoslib(t *testing.T) {
	r := newRig(t, ros2test.Options{Threads: true}, usualWiring)
	theirs := ros2test.Start(t, ros2test.Options{Threads: true})
	for _, server := range []*ros2test.Server{r.server, theirs} {
		server.Serve("ask", func(object) object { return object{} })
	}
	if _, err := os.Stat("../../tools/roslib/node_modules/roslib"); err != nil {
		t.Fatal("roslib is not installed; run `make test`")
	}
	ctx, stop := context.WithTimeout(t.Context(), 2*peertest.Patience)
	defer stop()
	script := exec.CommandContext(ctx, peertest.Program(t, "node"), "../../tools/roslib/calls.js", "ws://"+theirs.Address())
	script.Stderr = os.Stderr
	action := theirs.Offer("go")
	if err := script.Start(); err != nil {
		t.Fatal(err)
	}
	playUntilCancelled(t, action)
	if err := script.Wait(); err != nil {
		t.Fatal(err)
	}

	action = r.server.Offer("go")
	r.connect()
	r.send(ctx, r.topic("drive"), `{"linear": {"x": 0.5}}`)
	if err := take(t, r.send(ctx, r.topic("say"), `{"data": "a \"b\" <é>"}`)); err != nil {
		t.Fatal(err)
	}
	r.start("a", "ask", `{"data": true}`).reports(bridge.Succeeded, "")
	call := r.start("b", "go", `{"behavior_tree": "plain"}`)
	go func() {
		<-call.news
		call.cancel()
	}()
	playUntilCancelled(t, action)

	for _, op := range []string{"subscribe", "advertise", "publish", "call_service", "send_action_goal", "cancel_action_goal"} {
		if got, want := framesOfCalls(t, r.server, op), framesOfCalls(t, theirs, op); len(want) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("we sent\n%v\nand roslib\n%v", got, want)
		}
	}
}
