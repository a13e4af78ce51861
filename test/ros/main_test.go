// Package ros_test runs the real binary against Debian's ROS 1, with peers written on rospy and actionlib.
package ros_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/term"
)

const (
	text     = "std_msgs/String"
	twist    = "geometry_msgs/Twist"
	moveBase = "move_base_msgs/MoveBaseAction"

	// aWhile is how long a test watches for something that must not happen.
	aWhile = 500 * time.Millisecond
)

// checkout is the repository as a ROS package, with the binary where the manual builds it.
var checkout, binary string

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "4") // they mostly wait; the command line still comes first
	dir, err := os.MkdirTemp("", "bdinode-ros")
	if err != nil {
		panic(err)
	}
	checkout = filepath.Join(dir, "a checkout")
	binary = filepath.Join(checkout, "bdinode")
	status := 1
	if output, err := build(); err != nil {
		fmt.Printf("cannot build bdinode: %v\n%s", err, output)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

func build() ([]byte, error) {
	if err := os.Mkdir(checkout, 0o700); err != nil {
		return nil, err
	}
	if output, err := exec.Command("cp", "-R", "../../package.xml", "../../launch", "../../examples", checkout).CombinedOutput(); err != nil {
		return output, err
	}
	args := []string{"build", "-buildvcs=false", "-o", binary}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	return exec.Command("go", append(args, "../../cmd/bdinode")...).CombinedOutput()
}

// graph starts a master and a rospy node for a test that runs beside others.
func graph(t *testing.T) (*rostest.Master, *rostest.Peer) {
	t.Helper()
	t.Parallel()
	master := rostest.StartMaster(t)
	return master, master.Peer(t, "/")
}

func bdinode(t *testing.T, master *rostest.Master, args ...string) *rostest.Process {
	t.Helper()
	cmd := exec.Command(binary, args...)
	cmd.Env = master.Env("GORACE=atexit_sleep_ms=0")
	return watched(t, rostest.Start(t, cmd))
}

func watched(t *testing.T, p *rostest.Process) *rostest.Process {
	t.Cleanup(func() {
		if output := p.Output(); strings.Contains(output, "DATA RACE") || strings.Contains(output, "goroutine ") {
			t.Error("the program crashed or raced")
		}
	})
	return p
}

// run starts an agent of testdata.
func run(t *testing.T, master *rostest.Master, agent string, args ...string) *rostest.Process {
	t.Helper()
	return bdinode(t, master, append([]string{"run", "testdata/" + agent + ".yaml"}, args...)...)
}

func stop(t *testing.T, p *rostest.Process) {
	t.Helper()
	p.Signal(os.Interrupt)
	if status := p.Wait(); status != 0 {
		t.Errorf("exit status %d", status)
	}
}

// is checks a part of a message against its text.
func is(t *testing.T, message term.Value, path, want string) {
	t.Helper()
	if got := rosmsg.At(message, path); got.String() != want && rosmsg.TextAt(message, path) != want {
		t.Errorf("%s is %s, and should be %s, in %s", path, got, want, message)
	}
}

func silent(t *testing.T, peer *rostest.Peer, event, why string) {
	t.Helper()
	time.Sleep(aWhile)
	if pending := peer.Pending(event); len(pending) > 0 {
		t.Fatalf("%s: %s", why, pending)
	}
}

func end(peer *rostest.Peer, goal term.Value, how string, more ...any) {
	peer.Do("goal", append([]any{"id", rosmsg.At(goal, "id"), "op", how}, more...)...)
}

// accept waits for the next thing that an action server hears, which must be a goal.
func accept(t *testing.T, peer *rostest.Peer, server string) term.Value {
	t.Helper()
	goal := peer.Next(server)
	is(t, goal, "op", "goal")
	end(peer, goal, "accepted")
	return goal
}
