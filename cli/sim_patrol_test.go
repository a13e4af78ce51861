package cli

import (
	"context"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

// besideTest runs a command until the test ends.
func besideTest(t *testing.T, args ...string) *simProcess {
	ctx, stop := context.WithCancel(context.Background())
	p := &simProcess{t: t, stop: stop, exited: make(chan struct{})}
	go func() {
		defer close(p.exited)
		p.status = Main(ctx, args, nil, p, p)
	}()
	t.Cleanup(func() {
		stop()
		<-p.exited
	})
	return p
}

func TestTwoNodesFlyThePatrolThroughMosquitto(t *testing.T) {
	broker := peertest.StartMosquitto(t).URL()
	sim := besideTest(t, "sim", "patrol", "--mqtt-broker", broker, "--speed", "4", "--prefix", "bay/7")
	node := func(drone string) *simProcess {
		return besideTest(t, "run", "../examples/patrol/agent.yaml", "../examples/patrol/mqtt.yaml",
			"--mqtt-broker", broker, "--set", "prefix=bay/7", "--set", "drone="+drone)
	}
	lead, wing := node("alpha"), node("bravo")
	wing.says("start steer(lead, ")
	sim.says("alpha photographs c")
	lead.says("start stow")
	sim.stop()
	sim.exits(0, "commands of the lead: ")
}
