package ros_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/rostest"
)

// roslaunch starts a master of its own, as it does for a user who has none.
func roslaunch(t *testing.T, args ...string) (*rostest.Master, *rostest.Process) {
	t.Helper()
	t.Parallel()
	master := rostest.NewMaster(t)
	cmd := master.Command(t, "roslaunch", append([]string{"-p", master.Port(), "--skip-log-check"}, args...)...)
	cmd.Env = append(cmd.Env, "ROS_PACKAGE_PATH="+checkout, "GORACE=atexit_sleep_ms=0")
	launch := watched(t, rostest.Start(t, cmd))
	t.Cleanup(func() { // its children have sessions of their own, so only it can end them
		launch.Signal(os.Interrupt)
		launch.Wait()
	})
	return master, launch
}

func ctrlC(t *testing.T, launch *rostest.Process) {
	t.Helper()
	stop(t, launch)
	if output := launch.Output(); strings.Contains(output, "escalating") || strings.Contains(output, "has died") {
		t.Error("a node did not end in good order")
	}
}

func TestBlocksLaunchBuildsTheTower(t *testing.T) {
	_, launch := roslaunch(t, "bdinode", "blocks.launch", "sim_args:=--action-time=20ms")
	launch.Says("cancel down", ":b3,b2,b1")
	ctrlC(t, launch)
	launch.Says("the tower stands;", "irrational: 0")
}

func TestCtrlCInMidActionLetsTheAgentStopItsSimulatedRobot(t *testing.T) {
	_, launch := roslaunch(t, "bdinode", "blocks.launch", "policy:=dhj", "sim_args:=--action-time=1h")
	launch.Says("s start ")
	ctrlC(t, launch)
	launch.Says("s cancel ", "the tower does not stand")
	if strings.Contains(launch.Output(), "could not deliver") {
		t.Error("the robot left before its agent")
	}
}

func TestDeliveryLaunchFindsAnotherSpot(t *testing.T) {
	master, launch := roslaunch(t, "bdinode", "delivery.launch", "sim_args:=--speed=10")
	launch.Says("cancel reverse", "someone puts a box at (2.00, 2.00)", "move_base stopped", "released at (0.00, 2.00)")
	peer := master.Peer(t, "/")
	peer.Subscribe("delivered", text)
	is(t, peer.Next("delivered"), "data", "cup is on the sill")
	ctrlC(t, launch)
}

func TestTwoRobotsKeepToTheirNamespaces(t *testing.T) {
	master, launch := roslaunch(t, "bdinode", "two_robots.launch", "sim_args:=--speed=10")
	launch.Says("ready")
	peer := master.Peer(t, "/")
	for topic, want := range map[string]string{"/robot1/delivered": "cup is on the sill", "/robot2/delivered": "tea is on the desk"} {
		peer.Subscribe(topic, text)
		is(t, peer.Next(topic), "data", want)
	}
	ctrlC(t, launch)
}

func TestAfterCtrlCTheLastVelocityIsZeroAndCleanupHasRun(t *testing.T) {
	file, err := filepath.Abs("testdata/spin.launch")
	if err != nil {
		t.Fatal(err)
	}
	master, launch := roslaunch(t, file)
	launch.Says("process[spinner-", "ready")
	peer := master.Peer(t, "/")
	peer.Subscribe("cmd_vel", twist)
	peer.Subscribe("said", text)
	peer.Latch("job", text, `{"data": "spin"}`)
	is(t, peer.Next("cmd_vel"), "angular.z", "0.5")
	ctrlC(t, launch)
	lastVelocityIsZero(t, peer)
	is(t, peer.Next("said"), "data", "parked")
}
