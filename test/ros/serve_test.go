package ros_test

import (
	"fmt"
	"testing"

	"github.com/bdinode/bdinode/internal/rostest"
)

// The statuses of actionlib.
const (
	preempted = "2"
	succeeded = "3"
	aborted   = "4"
)

func visit(peer *rostest.Peer, id string, x, priority int) {
	goal := fmt.Sprintf(`{"target_pose": {"pose": {"position": {"x": %d, "z": %d}}}}`, x, priority)
	peer.Do("send_goal", "name", "visit", "type", moveBase, "id", id, "body", rostest.JSON(goal))
}

func TestAServedGoalIsADesireUntilItEnds(t *testing.T) {
	master, peer := graph(t)
	peer.Subscribe("drive", "std_msgs/Float64")
	peer.Advertise("at", "std_msgs/Int32")
	agent := run(t, master, "served")
	drives := func(to ...string) {
		t.Helper()
		for _, want := range to {
			is(t, peer.Next("drive"), "data", want)
		}
	}

	visit(peer, "low", 3, 0)
	drives("3")
	peer.Publish("at", `{"data": 1}`)
	is(t, peer.Next("low/feedback"), "base_position.pose.position.x", "1")
	visit(peer, "high", 5, 9)
	drives("-1", "5")
	peer.Publish("at", `{"data": 5}`)
	is(t, peer.Next("high"), "status", succeeded)
	drives("3")
	peer.Do("cancel_goal", "id", "low")
	is(t, peer.Next("low"), "status", preempted)
	drives("-1")

	visit(peer, "all", 7, 0)
	drives("7")
	peer.Do("cancel_all", "name", "visit")
	is(t, peer.Next("all"), "status", preempted)

	visit(peer, "last", 8, 0)
	drives("-1", "8")
	stop(t, agent)
	is(t, peer.Next("last"), "status", preempted)
	drives("-1")
}

func TestAServedGoalOfTheRobotsOwnTypeReturnsItsValues(t *testing.T) {
	master, peer := graph(t)
	peer.Do("define_action", "type", "job_msgs/Reach", "goal", "int32 target", "result", "uint8 twice", "feedback", "int32 level")
	run(t, master, "served")
	for id, target := range map[string]int{"fits": 21, "too large": 200} {
		peer.Do("send_goal", "name", "double", "type", "job_msgs/ReachAction", "id", id, "body", map[string]int{"target": target})
	}
	is(t, peer.Next("fits"), "result.twice", "42")
	is(t, peer.Until("too large", "400 does not fit uint8"), "status", aborted)
}
