package ros_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

const (
	rounds          = 7
	samplesPerRound = 500
	// settle lets each side finish its logging and fall asleep, as it would between two readings.
	settle = time.Millisecond

	tooNear  = 0.5 // as in testdata/wary.yaml
	cruising = "{angular: {x: 0, y: 0, z: 0}, linear: {x: 0.25, y: 0, z: 0}}"
	standing = "{angular: {x: 0, y: 0, z: 0}, linear: {x: 0, y: 0, z: 0}}"
)

// side is the robot's end of one of the two programs that are compared.
type side struct {
	b        *testing.B
	ranges   *rosnode.Publisher
	cmdVel   *rosnode.Subscription
	commands chan command
}

type command struct {
	twist term.Value
	heard time.Time
}

// startSides runs the agent and the relay, each as a process, and returns when both are connected.
func startSides(b *testing.B) (ours, bare *side) {
	b.Helper()
	dir := b.TempDir()
	relay := filepath.Join(dir, "relay")
	if output, err := exec.Command("go", "build", "-C", "relay", "-buildvcs=false", "-o", relay).CombinedOutput(); err != nil {
		b.Fatalf("cannot build the relay: %v\n%s", err, output)
	}
	log, err := os.Create(filepath.Join(dir, "log")) // not a pipe, whose reader would disturb the timing
	if err != nil {
		b.Fatal(err)
	}
	defer log.Close()

	master := rostest.StartMaster(b)
	config, err := rosnode.Configure("robot", nil, master.Getenv)
	if err != nil {
		b.Fatal(err)
	}
	robot, err := rosnode.New(config, rosnode.Hooks{})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { robot.Close(context.Background()) })
	ours, bare = newSide(b, robot, "/ours"), newSide(b, robot, "/bare")
	if err := robot.Join(b.Context()); err != nil {
		b.Fatal(err)
	}
	for _, cmd := range []*exec.Cmd{exec.Command(binary, "run", "testdata/wary.yaml", "__ns:=/ours"), exec.Command(relay, config.Master)} {
		cmd.Env, cmd.Stdout, cmd.Stderr = master.Env(), log, log
		rostest.Start(b, cmd)
	}
	for _, s := range []*side{ours, bare} {
		peertest.Eventually(b, "both topics to connect", func() bool {
			return len(s.ranges.Subscribers()) > 0 && len(s.cmdVel.Publishers()) > 0
		})
	}
	time.Sleep(time.Second) // goroslib loses what is written just after a subscriber has come
	return ours, bare
}

func newSide(b *testing.B, robot *rosnode.Node, namespace string) *side {
	b.Helper()
	s := &side{b: b, commands: make(chan command, 100)}
	var err error
	if s.ranges, err = robot.Advertise(namespace+"/range", roswire.MustMessage("sensor_msgs/Range"), false); err != nil {
		b.Fatal(err)
	}
	hear := func(d rosnode.Delivery) { s.commands <- command{d.Body, time.Now()} }
	if s.cmdVel, err = robot.Subscribe(namespace+"/cmd_vel", roswire.MustMessage(twist), nil, hear); err != nil {
		b.Fatal(err)
	}
	return s
}

// react sends a reading, checks the command that it leads to, and returns how long that took.
func (s *side) react(metres float64, want string) time.Duration {
	reading, patience := rosmsg.Record("range", metres), time.NewTimer(peertest.Patience)
	defer patience.Stop()
	time.Sleep(settle)
	sent := time.Now()
	s.ranges.Publish(reading)
	select {
	case got := <-s.commands:
		if got.twist.String() != want {
			s.b.Fatalf("a range of %v led to %s, and not %s", metres, got.twist, want)
		}
		return got.heard.Sub(sent)
	case <-patience.C:
		s.b.Fatalf("a range of %v led to no command", metres)
		return 0
	}
}

// sample sets the robot moving, and times its stop.
func (s *side) sample() time.Duration {
	s.react(2, cruising)
	return s.react(0.3, standing)
}

// agree holds both sides to the same commands, also with readings that must lead to none.
func agree(sides ...*side) {
	for _, s := range sides {
		for range 20 {
			s.ranges.Publish(rosmsg.Record("range", tooNear))
			s.react(0.6, cruising)
			s.ranges.Publish(rosmsg.Record("range", 3))
			s.react(tooNear, standing)
		}
	}
}

func percentile[T time.Duration | float64](values []T, percent int) float64 {
	return float64(slices.Sorted(slices.Values(values))[(len(values)*percent+99)/100-1])
}

// BenchmarkPerceptToCancel times a range that is too near, from its sending to the arrival of the zero velocity.
// A ratio is ours to the relay's: the median of the rounds, with the least and the greatest.
func BenchmarkPerceptToCancel(b *testing.B) {
	ours, bare := startSides(b)
	agree(ours, bare)
	sides := [2]*side{ours, bare}
	var all [2][]time.Duration
	ratios := map[int][]float64{50: nil, 99: nil}
	for b.Loop() {
		for range rounds {
			var round [2][]time.Duration
			for i := range samplesPerRound {
				for _, which := range []int{i % 2, 1 - i%2} { // each goes first half the time
					round[which] = append(round[which], sides[which].sample())
				}
			}
			for percent := range ratios {
				ratios[percent] = append(ratios[percent], percentile(round[0], percent)/percentile(round[1], percent))
			}
			all[0], all[1] = append(all[0], round[0]...), append(all[1], round[1]...)
		}
	}
	b.ReportMetric(0, "ns/op")
	for percent, each := range ratios {
		name := fmt.Sprint("p", percent)
		b.ReportMetric(percentile(all[0], percent)/1e3, name+"-ours-µs")
		b.ReportMetric(percentile(all[1], percent)/1e3, name+"-relay-µs")
		b.ReportMetric(percentile(each, 50), name+"-ratio")
		b.ReportMetric(slices.Min(each), name+"-ratio-min")
		b.ReportMetric(slices.Max(each), name+"-ratio-max")
	}
}
