package manual

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/node"
)

// test/conformance runs the examples' own tests, which leave out the wiring. These run that.

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, files ...string) *node.Agent {
	t.Helper()
	for i, file := range files {
		files[i] = filepath.Join(root, "examples", file)
	}
	agent, err := node.Load(node.Source{Files: files})
	must(t, err)
	return agent
}

func run(t *testing.T, n *node.Node) {
	ended := make(chan error)
	go func() { ended <- n.Run(t.Context()) }()
	t.Cleanup(func() { must(t, <-ended) })
}

func start(t *testing.T, example, wiring string, options node.Options) {
	options.Watch = func(e node.Event) { t.Log(e) }
	n, err := node.New(load(t, example+"/agent.yaml", example+"/"+wiring), options)
	must(t, err)
	run(t, n)
}

func take[T any](t *testing.T, from <-chan T) (item T) {
	t.Helper()
	select {
	case item = <-from:
	case <-time.After(peertest.Patience):
		t.Fatalf("no %T came", item)
	}
	return item
}

func TestExamplesGiveNoWarnings(t *testing.T) {
	agents := [][]string{
		{"warehouse/agent.yaml", "warehouse/mqtt.yaml"},
		{"tending/agent.yaml", "tending/mqtt.yaml"},
		{"navigation/agent.yaml"}, // its wiring warns unless Nav2's types are installed
		{"tutorial/5-priorities.yaml", "tutorial/6-mqtt.yaml"},
	}
	for _, pattern := range []string{"tutorial/[1-4]*.yaml", "recipes/*.yaml"} {
		files, _ := filepath.Glob(root + "/examples/" + pattern)
		for _, file := range files {
			agents = append(agents, []string{strings.TrimPrefix(file, root+"/examples/")})
		}
	}
	for _, files := range agents {
		if warnings := load(t, files...).Warnings(); len(warnings) > 0 {
			t.Error(warnings)
		}
	}
}

func TestExploringBreaksNoNeverOfTheExamples(t *testing.T) {
	for _, example := range []string{"warehouse", "tending", "navigation"} {
		if _, err := bdinode(t, "explore", "--budget", "5000", root+"/examples/"+example+"/agent.yaml"); err != nil {
			t.Error(err)
		}
	}
}

// controller plays a robot behind a real broker.
type controller struct {
	t      *testing.T
	broker *peertest.Mosquitto
	client paho.Client
}

func newController(t *testing.T) *controller {
	c := &controller{t: t, broker: peertest.StartMosquitto(t, "set_tcp_nodelay true")}
	c.client = paho.NewClient(paho.NewClientOptions().AddBroker(c.broker.URL()).SetAutoReconnect(false))
	c.await(c.client.Connect())
	t.Cleanup(func() { c.client.Disconnect(1000) })
	return c
}

func (c *controller) await(token paho.Token) {
	c.t.Helper()
	if !token.WaitTimeout(peertest.Patience) || token.Error() != nil {
		c.t.Fatalf("the broker did not answer: %v", token.Error())
	}
}

func (c *controller) retain(topic, payload string) {
	c.await(c.client.Publish(topic, 1, true, payload))
}

func (c *controller) listen(topic string) <-chan []byte {
	payloads := make(chan []byte, 1000)
	c.await(c.client.Subscribe(topic, 1, func(_ paho.Client, m paho.Message) { payloads <- m.Payload() }))
	return payloads
}

// beat sends a signal that expires, until the test ends.
func (c *controller) beat(topic, payload string) {
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
			c.client.Publish(topic, 0, false, payload)
		}
	}()
	c.t.Cleanup(func() {
		stop()
		<-stopped
	})
}

// turn is a command, and the retained message that shows its effect.
type turn struct{ command, topic, payload string }

// obey takes exactly these commands. On a stalled machine a beat may be missed, so one may be cancelled and sent again.
func (c *controller) obey(commands <-chan []byte, results string, turns []turn) {
	var done []string
	for len(turns) > 0 {
		var got struct{ ID, Op, To, Tote string }
		must(c.t, json.Unmarshal(take(c.t, commands), &got))
		switch command := strings.TrimSpace(got.Op + " " + got.To + got.Tote); {
		case got.Op == "cancel":
			continue
		case command == turns[0].command:
			if turns[0].topic != "" {
				c.retain(turns[0].topic, turns[0].payload)
			}
			done, turns = append(done, command), turns[1:]
		case !slices.Contains(done[max(len(done)-1, 0):], command):
			c.t.Fatalf("after %q came %q, want %q", done, command, turns[0].command)
		}
		c.await(c.client.Publish(results, 1, false, fmt.Sprintf(`{"id": %q, "status": "done"}`, got.ID)))
	}
}

func TestTheWarehouseRobotDeliversAndCharges(t *testing.T) {
	c := newController(t)
	const state = "robots/r1/state"
	commands, closed := c.listen("robots/r1/command"), c.listen("robots/r1/closed")
	c.retain(state, `{"battery": 30, "totes": []}`)
	c.retain("robots/r1/docks", `[{"name": "d1", "metres": 9}, {"name": "d2", "metres": 4}]`)
	c.retain("robots/r1/orders/o1", `{"from": "a3", "to": "pack", "urgency": 1}`)
	c.beat("robots/r1/estop", "released")
	start(t, "warehouse", "mqtt.yaml", node.Options{MQTT: node.MQTT{Broker: c.broker.URL()}})
	c.obey(commands, "robots/r1/result", []turn{
		{command: "drive a3"},
		{"load o1", state, `{"battery": 27, "totes": ["o1"]}`},
		{"drive pack", state, `{"battery": 24, "totes": ["o1"]}`},
		{"unload", state, `{"battery": 23, "totes": []}`},
		{command: "drive d2"},
		{command: "charge"},
	})
	if got := string(take(t, closed)); got != `{"order":"o1","outcome":"delivered"}` {
		t.Errorf("it reports %s", got)
	}
}

func TestTheArmLoadsTheLathe(t *testing.T) {
	c := newController(t)
	const machine, arm = "cell/machine/state", "cell/arm/state"
	commands := c.listen("cell/+/command")
	c.retain(machine, `{"state": "idle", "door": "closed", "part": "nothing"}`)
	c.retain(arm, `{"where": "outside", "part": "nothing"}`)
	c.retain("cell/trays", `{"blanks": ["in1"], "room": []}`)
	c.beat("cell/zone", "clear")
	start(t, "tending", "mqtt.yaml", node.Options{MQTT: node.MQTT{Broker: c.broker.URL()}})
	c.obey(commands, "cell/arm/result", []turn{
		{command: "move in1"},
		{"gripper closed", arm, `{"where": "outside", "part": "blank"}`},
		{"door open", machine, `{"state": "idle", "door": "open", "part": "nothing"}`},
		{"move chuck", arm, `{"where": "inside", "part": "blank"}`},
		{"chuck closed", machine, `{"state": "idle", "door": "open", "part": "blank"}`},
		{"gripper open", arm, `{"where": "inside", "part": "nothing"}`},
		{"move home", arm, `{"where": "outside", "part": "nothing"}`},
		{"door closed", machine, `{"state": "idle", "door": "closed", "part": "blank"}`},
		{"start", machine, `{"state": "running", "door": "closed", "part": "blank"}`},
	})
}

func TestNavigationRecoversByNav2sErrorCodes(t *testing.T) {
	type object = ros2test.Object
	server := ros2test.Start(t, ros2test.Options{})
	planner, follower, spinner := server.Offer("compute_path_to_pose"), server.Offer("follow_path"), server.Offer("spin")
	for _, service := range []string{"local_costmap/clear_entirely_local_costmap", "global_costmap/clear_entirely_global_costmap"} {
		server.Serve(service, func(object) object { return object{} })
	}
	server.Publish("goal_pose", object{"pose": object{"position": object{"x": 2}}}, true)
	start(t, "navigation", "ros2.yaml", node.Options{Rosbridge: node.Rosbridge{URL: server.Address()}})
	answer := func(action *ros2test.Action, want string, status int, result object) {
		t.Helper()
		goal := take(t, action.Goals)
		if got, _ := json.Marshal(goal.Args); string(got) != want {
			t.Errorf("the goal is %s, want %s", got, want)
		}
		goal.Accept()
		goal.End(status, result)
	}
	const toPose = `{"goal":{"pose":{"position":{"x":2}}},"planner_id":"GridBased"}`
	for range 4 {
		answer(planner, toPose, ros2test.Aborted, object{"error_code": 208, "error_msg": "no valid path"})
	}
	answer(spinner, `{"target_yaw":1.57}`, ros2test.Succeeded, object{})
	answer(planner, toPose, ros2test.Succeeded, object{"path": object{"poses": []int{1, 2}}})
	answer(follower, `{"controller_id":"FollowPath","path":{"poses":[1,2]}}`, ros2test.Succeeded, object{})
}
