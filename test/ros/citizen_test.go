package ros_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
)

const point = "geometry_msgs/PointStamped"

func TestNamesRemapsAndPrivateParameters(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("/cell/moved", point)
	peer.Latch("/cell/boss/in", text, `{"data": "psst"}`)
	peer.Do("set_param", "name", "/cell/boss", "value", rostest.JSON(`{"speed": 9, "label": "007", "route": [1, {"x": 2}], "fixed": 2, "alien": 1}`))
	agent := run(t, master, "citizen", "__ns:=/cell", "__name:=boss", "/cell/out:=moved", "_speed:=2.5", "_sped:=1", "--set", "fixed=3")
	is(t, peer.Next("/cell/moved"), "header.frame_id", `{fixed: 3, label: "007", route: [1, {x: 2}], speed: 2.5}`)
	agent.Says("heard psst", `no param "sped"; did you mean "speed"?`)
	if speed := peer.Do("get_param", "name", "/cell/boss/speed"); speed.String() != "2.5" {
		t.Errorf("the master has the speed %s", speed)
	}
	if wrong := run(t, master, "citizen", "__name:=a/b"); wrong.Wait() != 2 {
		t.Error("a bad name is not a wrong call")
	}
}

func TestTheToolsWorkOnIt(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("/rosout", "rosgraph_msgs/Log")
	peer.Subscribe("/diagnostics", "diagnostic_msgs/DiagnosticArray")
	peer.Subscribe("said", text)
	peer.Latch("job", text, `{"data": "spin"}`)
	agent := run(t, master, "jobs")
	master.Tool(t, "rostopic", "echo", "-n", "1", "/cmd_vel/angular").Says("z: 0.5")

	line := peer.Until("/rosout", "start spin")
	is(t, line, "name", "/bdinode")
	is(t, line, "level", "2")
	peer.Until("/diagnostics", "bdinode: agent", "running", "level: 0")

	info := master.Run(t, "rosnode", "info", "/bdinode")
	for _, want := range []string{"/cmd_vel [geometry_msgs/Twist]", "/job [std_msgs/String]", "Pid: ", "direction: inbound", "direction: outbound"} {
		if !strings.Contains(info, want) {
			t.Errorf("rosnode info lacks %q", want)
		}
	}

	peer.Subscribe("cmd_vel", twist)
	peer.Next("cmd_vel")
	master.Run(t, "rosnode", "kill", "/bdinode")
	if status := agent.Wait(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	is(t, peer.Next("said"), "data", "parked")
	lastVelocityIsZero(t, peer)
	if nodes := master.Run(t, "rosnode", "list"); strings.Contains(nodes, "bdinode") {
		t.Errorf("the master still lists it: %s", nodes)
	}
}

func lastVelocityIsZero(t *testing.T, peer *rostest.Peer) {
	t.Helper()
	peer.Until("cmd_vel", "angular: {x: 0, y: 0, z: 0}")
	silent(t, peer, "cmd_vel", "a velocity came after the zero")
}

func TestAPausedClockPausesItsTimers(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("out", point) // first, as the peer itself must keep to the wall clock
	peer.Do("set_param", "name", "/use_sim_time", "value", true)
	peer.Latch("/clock", "rosgraph_msgs/Clock", `{"clock": 1000}`)
	agent := run(t, master, "citizen")
	is(t, peer.Next("out"), "header.stamp", "1000")
	peer.Publish("/clock", `{"clock": 1000.5}`)
	time.Sleep(time.Second)
	silent(t, peer, "out", "a sleep of 1s ended after half a second of simulated time")
	peer.Publish("/clock", `{"clock": 1001}`)
	awake := peer.Next("out")
	is(t, awake, "header.frame_id", "awake")
	is(t, awake, "header.stamp", "1001")
	stop(t, agent)
}

func TestItWaitsForAMasterAndRegistersWithTheNext(t *testing.T) {
	t.Parallel()
	master := rostest.NewMaster(t)
	for _, name := range []string{"jobs", "citizen"} { // the second has params to look up
		impatient := run(t, master, name)
		impatient.Says("no ROS master at")
		stop(t, impatient)
	}
	agent := run(t, master, "jobs")
	agent.Says("no ROS master at")
	for round := range 2 {
		master.Start()
		peer := master.Peer(t, "/")
		peer.Subscribe("other", text)
		peer.Subscribe("hello", "std_msgs/Empty")
		peer.Advertise("job", text)
		peer.Next("hello")
		job(peer, "none")
		job(peer, "say")
		is(t, peer.Next("other"), "data", "hello")
		if round == 0 {
			master.Kill()
			peer.Kill()
			agent.Says("the link is down", "offline now")
		}
	}
	stop(t, agent)
}

func TestARobotThatMovesCanBeStoppedWithoutAMaster(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("cmd_vel", twist)
	peer.Latch("job", text, `{"data": "spin"}`)
	agent := run(t, master, "jobs")
	peer.Next("cmd_vel")
	master.Kill()
	agent.Says("what is under way goes on")
	job(peer, "none")
	lastVelocityIsZero(t, peer)
	agent.Says("the link is down")
}

func TestAPeerOfTheWrongTypeIsReported(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("/rosout", "rosgraph_msgs/Log")
	peer.Latch("job", "std_msgs/Int32", `{"data": 1}`)
	peer.Subscribe("count", text)
	run(t, master, "jobs").Says(
		"wrong type on /job: the publisher /peer", "sends std_msgs/Int32, and /bdinode uses std_msgs/String",
		"wrong type on /count: the subscriber /peer", "wants std_msgs/String, and /bdinode uses std_msgs/Int8")
	if level := rosmsg.NumberAt(peer.Until("/rosout", "wrong type"), "level"); level < 4 {
		t.Errorf("it was logged at level %v", level)
	}
}

func TestDiagnosticsSayWhatItWaitsForAndWhatWentWrong(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("/diagnostics", "diagnostic_msgs/DiagnosticArray")
	peer.Advertise("charge", "std_msgs/Int8")
	agent := bdinode(t, master, "run", write(t, filepath.Join(t.TempDir(), "agent.yaml"), `
percepts: {charge: {fields: [percent]}}
ros:
  percepts: [{topic: charge, type: std_msgs/Int8, valid: msg.data >= 0, believe: charge(msg.data), required: true}]
`))
	peer.Until("/diagnostics", "level: 1", `message: "waiting for`, "charge")
	peer.Publish("charge", `{"data": 50}`)
	peer.Until("/diagnostics", "level: 0", "running")
	peer.Publish("charge", `{"data": -1}`)
	peer.Until("/diagnostics", "level: 1", "malformed")
	stop(t, agent)
}

func TestAShutdownEndsThoughItsPeersAndTheMasterHang(t *testing.T) {
	master, peer := graph(t)
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	peer.Latch("job", text, `{"data": "go"}`)
	agent := run(t, master, "jobs", "--shutdown-timeout=100ms")
	accept(t, peer, "move_base")
	peer.Freeze()
	master.Freeze()
	agent.Signal(os.Interrupt)
	agent.Says("cancel go(1)", "not complete after 100ms")
	if status := agent.Wait(); status != 1 {
		t.Errorf("exit status %d", status)
	}
}
