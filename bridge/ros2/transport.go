package ros2

import (
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"sync"
	"syscall"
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
	warmUp    time.Duration // for a rosbridge that has just started to discover the other nodes
	retry     time.Duration // between two looks for a server, and before the first repeat of a cancel
	silence   time.Duration // of a goal or a required topic, before the node asks again
	abandon   time.Duration // for the end of a call that the agent has given up
	doubt     time.Duration // for a sign that a goal runs, after it was failed for its silence
}

var usualTiming = timing{
	patience: 5 * time.Second, question: 2 * time.Second, discovery: 500 * time.Millisecond, warmUp: 2 * time.Second,
	retry: 250 * time.Millisecond, silence: 5 * time.Second, abandon: 10 * time.Minute, doubt: time.Minute,
}

// Transport connects to one rosbridge server.
type Transport struct {
	*checked
	timing
	address *rosbridge.Address
	section *wiring.Section
	refused bool // nothing listened at the last attempt

	mu      sync.Mutex
	ended   []string               // the latest goals that need no cancel
	orphans map[string]bridge.Call // goals of earlier connections, until their cancel has been seen through
	uuids   map[string]string      // what ROS 2 calls the goals that may run, where that is known
}

// New returns the transport of a checked section. It does not connect.
func New(section *wiring.Section, settings config.RosbridgeSettings) (*Transport, error) {
	address, err := rosbridge.ParseAddress(settings.URL, settings.CAFile)
	if err != nil {
		return nil, err
	}
	return &Transport{
		checked: section.Checked.(*checked), timing: usualTiming,
		address: address, section: section, orphans: map[string]bridge.Call{}, uuids: map[string]string{},
	}, nil
}

// Connect implements bridge.Transport.
func (t *Transport) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	c := &connection{
		Transport: t, receiver: receiver, tag: rand.Text()[:10],
		subscribed: map[string]bridge.Topic{}, unheard: map[string]bool{}, calls: map[string]*call{}, servers: map[string]*actionServer{},
		outbox: outbox{wake: make(chan struct{}, 1), ready: map[string]time.Time{}},
	}
	c.life, c.end = context.WithCancel(context.Background())
	c.leaving, c.leave = context.WithCancel(c.life)
	for _, topic := range setup.Subscriptions {
		c.subscribed[topic.Name] = topic
	}
	for _, percept := range t.section.Percepts {
		if name := percept.Filter.String(); percept.Required && !strings.HasSuffix(name, feedbackTopic) {
			c.unheard[name] = true
		}
	}
	var err error
	if c.socket, err = t.address.Dial(ctx, t.patience, c.hear); err != nil {
		t.refused = errors.Is(err, syscall.ECONNREFUSED)
		c.end()
		return nil, err
	}
	if t.refused {
		// rosbridge fits a subscription to the publishers that it knows of, and so would miss what they have latched.
		t.refused = false
		if !sleep(ctx, t.warmUp) {
			c.hangUp()
			return nil, ctx.Err()
		}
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
