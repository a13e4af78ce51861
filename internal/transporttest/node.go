package transporttest

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/wiring"
)

// wholeNode runs a transport under a real core, on clocks that only the test moves.
type wholeNode struct {
	clock heldClock
	skew  atomic.Int64 // of the time of day

	mutex    sync.Mutex
	commands []string // that the peer has heard
	faults   []string // that the core has reported
}

func startNode(t *testing.T, world World, agent, section string) *wholeNode {
	n := &wholeNode{}
	world.Listen("cmd", func(text string) { n.add(&n.commands, text) })
	loaded := load(t, world, agent, section)
	observe := func(record *runner.Record) {
		for i := 0; record.Output != nil && i < len(record.Output.Events); i++ {
			if event := &record.Output.Events[i]; event.Kind == cycle.Error {
				n.add(&n.faults, event.Text)
			}
		}
	}
	node, err := runner.New(runner.Options{
		Agent: loaded.Agent, Wiring: loaded.Wiring, Transports: []bridge.Transport{world.Transport(loaded.Wiring.Sections[0])},
		Clock: &n.clock, Observers: []runner.Observer{{Observe: observe, Inline: true}}, ShutdownTimeout: peertest.Patience,
		Engine: wiring.Options{Wall: func() time.Time { return time.Now().Round(0).Add(time.Duration(n.skew.Load())) }},
	})
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- node.Run(context.Background()) }()
	t.Cleanup(func() {
		if node.Shutdown(); t.Failed() {
			node.Halt()
		}
		if err := <-ended; err != nil {
			t.Errorf("the node ended with: %v", err)
		}
	})
	return n
}

func (n *wholeNode) add(list *[]string, text string) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	*list = append(*list, text)
}

// next takes the oldest text of the list, which must start with want, and returns its other words.
func (n *wholeNode) next(t *testing.T, list *[]string, want string) []string {
	t.Helper()
	var got string
	peertest.Eventually(t, want, func() bool {
		n.mutex.Lock()
		defer n.mutex.Unlock()
		if len(*list) == 0 {
			return false
		}
		got, *list = (*list)[0], slices.Clone((*list)[1:])
		return true
	})
	rest, ok := strings.CutPrefix(got, want)
	if !ok {
		t.Fatalf("got %q, want %q", got, want)
	}
	return strings.Fields(rest)
}

// heldClock stands still until it is told to pass.
type heldClock struct {
	mutex   sync.Mutex
	now, at time.Duration
	alarm   chan time.Time
}

func (c *heldClock) Now() time.Duration {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.now
}

func (c *heldClock) Alarm(at time.Duration) <-chan time.Time {
	alarm := make(chan time.Time, 1)
	c.mutex.Lock()
	c.at, c.alarm = at, alarm
	c.mutex.Unlock()
	c.pass(0)
	return alarm
}

func (c *heldClock) pass(d time.Duration) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.now += d; c.alarm != nil && c.now >= c.at {
		c.alarm <- time.Time{}
		c.at = plan.Never
	}
}
