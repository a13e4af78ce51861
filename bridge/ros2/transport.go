package ros2

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/rosbridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

// timing holds every wait of the transport, by the wall clock.
type timing struct {
	patience  time.Duration // for a handshake, a write or a ping
	question  time.Duration // for an answer that the node can do without
	discovery time.Duration // for ROS 2 to match a new publisher or subscription with its peers
	retry     time.Duration // between two looks for a server, and before the first repeat of a cancel
	silence   time.Duration // of a goal, before the node asks what became of it
	abandon   time.Duration // for the end of a call that the agent has given up
	quiet     time.Duration // after one warning, until the node logs another
}

var usualTiming = timing{
	patience: 5 * time.Second, question: 2 * time.Second, discovery: 500 * time.Millisecond,
	retry: 250 * time.Millisecond, silence: 5 * time.Second, abandon: 10 * time.Minute, quiet: 11 * time.Second,
}

// Transport connects to one rosbridge server.
type Transport struct {
	*checked
	timing
	address *rosbridge.Address
	uses    []*wiring.Use

	mu      sync.Mutex
	ended   []string               // the latest goals that need no cancel
	orphans map[string]bridge.Call // goals of earlier connections, until their cancel has been seen through
	warned  time.Time
}

// New returns the transport of a checked section. It does not connect.
func New(section *wiring.Section, settings config.RosbridgeSettings) (*Transport, error) {
	address, err := rosbridge.ParseAddress(settings.URL, settings.CAFile)
	if err != nil {
		return nil, err
	}
	return &Transport{
		checked: section.Checked.(*checked), timing: usualTiming,
		address: address, uses: section.Uses, orphans: map[string]bridge.Call{},
	}, nil
}

// Connect implements bridge.Transport.
func (t *Transport) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	c := &connection{
		Transport: t, receiver: receiver, tag: rand.Text()[:10],
		subscribed: map[string]bridge.Topic{}, calls: map[string]*call{}, servers: map[string]*actionServer{},
		outbox: outbox{wake: make(chan struct{}, 1), ready: map[string]time.Time{}},
	}
	c.life, c.end = context.WithCancel(context.Background())
	c.leaving, c.leave = context.WithCancel(c.life)
	for _, topic := range setup.Subscriptions {
		c.subscribed[topic.Name] = topic
	}
	for _, topic := range setup.Actions {
		c.servers[topic.Name] = &actionServer{}
	}
	var err error
	if c.socket, err = t.address.Dial(ctx, t.patience, c.hear); err != nil {
		c.end()
		return nil, err
	}
	if err := c.open(ctx, setup); err != nil {
		c.hangUp()
		return nil, err
	}
	return c, nil
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
