// Package ros2 runs the Nav2 example against the scripted rosbridge.
package ros2

import (
	"context"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/node"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type object = ros2test.Object

func take[T any](t *testing.T, from <-chan T) (item T) {
	t.Helper()
	select {
	case item = <-from:
	case <-time.After(peertest.Patience):
		t.Fatalf("no %T came", item)
	}
	return item
}

// expect accepts the next goal, and checks one part of it.
func expect(t *testing.T, action *ros2test.Action, want string, path ...string) *ros2test.Goal {
	t.Helper()
	goal := take(t, action.Goals)
	goal.Accept()
	var part any = goal.Args
	for _, name := range path {
		part = part.(object)[name]
	}
	if got, _ := json.Marshal(part); string(got) != want {
		t.Fatalf("the goal is %v, want %s", goal.Args, want)
	}
	return goal
}

func run(t *testing.T, address string, malformed chan<- node.Event) (stop func()) {
	agent, err := node.Load(node.Source{Files: []string{"../../examples/delivery/agent.yaml", "../../examples/nav2/ros2.yaml"}})
	if err != nil {
		t.Fatal(err)
	}
	watch := func(e node.Event) {
		if t.Log(e); strings.Contains(e.String(), "malformed") {
			malformed <- e
		}
	}
	n, err := node.New(agent, node.Options{Rosbridge: node.Rosbridge{URL: address}, Watch: watch})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- n.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return stop
}

func TestTheDeliveryAgentDrivesNav2(t *testing.T) {
	server := ros2test.Start(t, ros2test.Options{})
	navigator, gripper := server.Offer("navigate_to_pose"), server.Offer("gripper_controller/gripper_cmd")
	velocities, delivered := make(chan object, 1000), make(chan object, 1)
	server.Listen("cmd_vel", func(m object) { velocities <- m })
	server.Listen("delivered", func(m object) { delivered <- m })
	at := func(x, y float64) {
		server.Publish("amcl_pose", object{"pose": object{"pose": object{"position": object{"x": x, "y": y}}}}, true)
	}
	goesTo := func(position string) *ros2test.Goal {
		return expect(t, navigator, position, "pose", "pose", "position")
	}
	at(0, 0)
	server.Publish("battery_state", object{"percentage": 0.8, "temperature": nil}, true)
	server.Publish("orders", object{"data": "cup"}, true)
	malformed := make(chan node.Event, 10)
	stop := run(t, server.Address(), malformed)

	goal := goesTo(`{"x":2,"y":0}`)
	at(2, 0)
	// A result has its own socket, and could overtake the pose. The warning shows that the pose is in.
	server.Publish("battery_state", object{"percentage": nil}, false)
	take(t, malformed)
	goal.End(ros2test.Succeeded, object{})
	expect(t, gripper, "0", "command", "position").End(ros2test.Succeeded, object{})
	if first := take(t, velocities); first["linear"].(object)["x"] != -0.2 {
		t.Errorf("it backs away with %v", first)
	}
	at(1.6, 0)
	for zero := false; !zero; {
		zero = len(take(t, velocities)) == 0
	}

	goal = goesTo(`{"x":2,"y":2}`)
	server.Publish("obstacles", object{"cells": []object{{"x": 2.1, "y": 2}}}, false)
	take(t, goal.Cancelled.Done())
	goal.End(ros2test.Canceled, object{})
	goesTo(`{"x":0,"y":2}`).End(ros2test.Succeeded, object{})
	expect(t, gripper, "0.08", "command", "position").End(ros2test.Succeeded, object{})
	if got := take(t, delivered)["data"]; got != "cup is on the sill" {
		t.Errorf("it says %q", got)
	}

	server.Publish("orders", object{"data": "tea"}, false)
	goal = goesTo(`{"x":2,"y":-1}`)
	stop()
	take(t, goal.Cancelled.Done())
	goal.End(ros2test.Canceled, object{})
}
