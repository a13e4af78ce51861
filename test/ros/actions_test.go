package ros_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/term"
)

func job(peer *rostest.Peer, name string) { peer.Publish("job", `{"data": "`+name+`"}`) }

func TestTheSpotFillsAndTheNextGoalWaitsForTheCancelToBeConfirmed(t *testing.T) {
	master, peer := graph(t)
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	peer.Latch("odom", "nav_msgs/Odometry", `{"pose": {"pose": {"position": {"x": 1.5}}}}`)
	peer.Latch("battery", "sensor_msgs/BatteryState", `{"percentage": 0.8}`)
	peer.Advertise("obstacles", "nav_msgs/GridCells")
	peer.Latch("orders", text, `{"data": "cup"}`)
	agent := bdinode(t, master, "run", "../../examples/delivery/agent.yaml", "../../examples/delivery/ros.yaml", "testdata/holding.yaml")

	first := accept(t, peer, "move_base")
	is(t, first, "goal.target_pose.pose.position", "{x: 2, y: 2, z: 0}")
	is(t, first, "goal.target_pose.header.frame_id", "map")
	if stamp := rosmsg.NumberAt(first, "goal.target_pose.header.stamp"); stamp < 1e9 {
		t.Errorf("the stamp is %v", stamp)
	}
	peer.Publish("obstacles", `{"cells": [{"x": 2.1, "y": 2}]}`)
	cancel := peer.Until("move_base", "cancel")
	is(t, cancel, "id", rosmsg.TextAt(first, "id"))
	silent(t, peer, "move_base", "a goal was sent before the cancel was confirmed")
	end(peer, first, "canceled")
	is(t, accept(t, peer, "move_base"), "goal.target_pose.pose.position", "{x: 0, y: 2, z: 0}")
	agent.Says("dropped put_down(cup)", "taken(desk)")
	if strings.Contains(agent.Output(), "error") {
		t.Error("the agent reported an error")
	}
}

func TestEachEndOfAGoalReachesThePlan(t *testing.T) {
	master, peer := graph(t)
	peer.Advertise("job", text)
	agent := run(t, master, "jobs")
	job(peer, "go") // the goal waits for its server
	agent.Says("start go(1)")
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	end(peer, accept(t, peer, "move_base"), "aborted", "text", "no path")
	agent.Says("go failed: no path.")

	for how, words := range map[string]string{"rejected": "go failed: rejected.", "succeeded": "arrived"} {
		job(peer, "none")
		job(peer, "go")
		goal := peer.Next("move_base")
		if how == "succeeded" {
			end(peer, goal, "accepted")
		}
		end(peer, goal, how)
		agent.Says(words)
	}
	stop(t, agent)
}

func TestAGripperOfABuiltInTypeReturnsItsResult(t *testing.T) {
	master, peer := graph(t)
	peer.Do("define_action", "type", "control_msgs/GripperCommand",
		"goal", "GripperCommand command", "result", gripperState, "feedback", gripperState,
		"inner", map[string]string{"control_msgs/GripperCommand": "float64 position\nfloat64 max_effort"})
	peer.Do("action_server", "name", "gripper", "type", "control_msgs/GripperCommandAction")
	peer.Latch("job", text, `{"data": "squeeze"}`)
	agent := run(t, master, "jobs")
	goal := accept(t, peer, "gripper")
	is(t, goal, "goal.command.max_effort", "5")
	end(peer, goal, "succeeded", "body", rostest.JSON(`{"position": 0.03}`))
	agent.Says("width 0.03")
}

const gripperState = "float64 position\nfloat64 effort\nbool stalled\nbool reached_goal"

func TestTwoHundredGoalsGivenUpAtOnceAreAllConfirmed(t *testing.T) {
	master, peer := graph(t)
	peer.Do("endless_server", "name", "move_base", "type", moveBase)
	peer.Subscribe("said", text)
	peer.Subscribe("move_base/result", moveBase+"Result")
	peer.Latch("job", text, `{"data": "dither"}`)
	agent := run(t, master, "jobs", "--log-format=json")
	for n := range 200 { // with stop_timeout: never, each needs its confirmation
		is(t, peer.Next("said"), "data", "gave up "+strconv.Itoa(n))
	}
	is(t, peer.Next("said"), "data", "dithered")
	stop(t, agent)
	// A goal that is given up before it is written never reaches the server.
	for _, result := range append([]term.Value{peer.Next("move_base/result")}, peer.Pending("move_base/result")...) {
		const preempted, recalled = 2, 8
		if status := rosmsg.NumberAt(result, "status.status"); status != preempted && status != recalled {
			t.Errorf("the server ended a goal with the status %v", status)
		}
	}
	log := agent.Output()
	sent, stopped := strings.Count(log, `"message":"start go(`), strings.Count(log, `"status":"stopped"`)
	if sent != 200 || stopped != sent || strings.Contains(log, `"status":"failed"`) {
		t.Errorf("of %d goals, %d stopped", sent, stopped)
	}
}

func TestAServerKilledInMidGoalFailsTheAction(t *testing.T) {
	master, server := graph(t)
	server.Do("action_server", "name", "move_base", "type", moveBase)
	server.Latch("job", text, `{"data": "go"}`)
	agent := run(t, master, "jobs")
	accept(t, server, "move_base")
	server.Kill()
	agent.Says("go failed: server_lost.")
}

func TestTheNextNodeCancelsTheGoalOfOneThatWasKilled(t *testing.T) {
	master, peer := graph(t)
	peer.Advertise("job", text)
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	folder := t.TempDir()
	killed := run(t, master, "jobs", "--state", folder)
	job(peer, "go")
	goal := accept(t, peer, "move_base")
	killed.Kill()

	run(t, master, "jobs", "--state", folder).Says("cancelling go(1), which the last run left in flight")
	is(t, peer.Until("move_base", "cancel"), "id", rosmsg.TextAt(goal, "id"))
}

func TestASlowServiceIsCalledOnce(t *testing.T) {
	master, peer := graph(t)
	// Longer than any timeout of the node's, or of goroslib's.
	peer.Do("service", "name", "ask", "type", "std_srvs/Trigger", "delay", 11, "reply", rostest.JSON(`{"success": true, "message": "yes"}`))
	peer.Latch("job", text, `{"data": "ask"}`)
	agent := run(t, master, "jobs")
	agent.Says("answer yes")
	if calls := len(peer.Pending("ask")); calls != 1 {
		t.Errorf("%d calls", calls)
	}
}

func TestAServiceThatFailsGivesItsReason(t *testing.T) {
	master, peer := graph(t)
	peer.Latch("job", text, `{"data": "ask"}`)
	peer.Do("service", "name", "no", "type", "std_srvs/Trigger", "reply", rostest.JSON(`{"message": "jammed"}`))
	peer.Do("service", "name", "raises", "type", "std_srvs/Trigger", "error", "on fire")
	peer.Do("service", "name", "other", "type", "std_srvs/SetBool")
	peer.Do("service", "name", "hangs", "type", "std_srvs/Trigger", "delay", 3600)
	for service, reason := range map[string]string{"no": "ask failed: jammed.", "raises": "on fire", "other": "refused a call of type std_srvs/Trigger"} {
		run(t, master, "jobs", "ask:="+service, "__name:=asks_"+service).Says(reason)
	}
	agent := run(t, master, "jobs", "ask:=hangs")
	peer.Next("hangs")
	peer.Kill()
	agent.Says("ask failed: server_lost.")
}

func TestTheFirstCommandArrivesAndANumberThatDoesNotFitFails(t *testing.T) {
	master, peer := graph(t)
	second := master.Peer(t, "/")
	second.Subscribe("count", "std_msgs/Int8")
	peer.Subscribe("count", "std_msgs/Int8")
	peer.Subscribe("other", text)
	peer.Latch("job", text, `{"data": "count"}`)
	agent := run(t, master, "jobs")
	is(t, peer.Next("count"), "data", "127")
	is(t, second.Next("count"), "data", "127")
	agent.Says("128 does not fit int8", "count failed")
	silent(t, peer, "count", "the number was cut")

	job(peer, "say") // on a topic whose name was not known before
	is(t, peer.Next("other"), "data", "hello")
}

func TestOrdersComeFromMQTTAndMotionGoesOverROS(t *testing.T) {
	master, peer := graph(t)
	broker := peertest.StartMosquitto(t)
	mosquitto := func(tool string, args ...string) *rostest.Process {
		return rostest.Start(t, exec.Command(peertest.Program(t, tool), append(args, "-h", "127.0.0.1", "-p", strconv.Itoa(broker.Port()))...))
	}
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	agent := run(t, master, "orders", "--mqtt-broker", broker.URL())
	mosquitto("mosquitto_pub", "-r", "-t", "orders", "-m", `{"x": 4}`).Wait()
	goal := accept(t, peer, "move_base")
	mosquitto("mosquitto_pub", "-t", "orders", "-m", `{"x": 5}`).Wait()
	peer.Until("move_base", "cancel")
	end(peer, goal, "canceled")
	end(peer, accept(t, peer, "move_base"), "succeeded")
	mosquitto("mosquitto_sub", "-t", "done", "-C", "1").Says(`{"x":5}`)
	stop(t, agent)
}

func TestFeedbackIsAPerceptAndAReplyIsDecodedOnlyAsFarAsItIsRead(t *testing.T) {
	master, peer := graph(t)
	peer.Do("action_server", "name", "move_base", "type", moveBase)
	peer.Do("service", "name", "static_map", "type", "nav_msgs/GetMap", // more cells than may be decoded
		"reply", rostest.JSON(`{"map": {"info": {"width": 2100}, "data": {"times": 4410000, "item": 0}}}`))
	agent := run(t, master, "progress")
	goal := accept(t, peer, "move_base")
	end(peer, goal, "feedback", "body", rostest.JSON(`{"base_position": {"pose": {"position": {"x": 1.5}}}}`))
	agent.Says("now at 1.5")
	end(peer, goal, "succeeded")
	agent.Says("the map is 2100 wide")
	stop(t, agent)
}
