package mqtt

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/bridge"
)

const (
	markerPrefix = "bdinode/sync/"

	// quiet is how long no retained message must come before all count as in, if the marker does not come back.
	quiet = 500 * time.Millisecond

	// After this many connections in a row were closed on the marker, the broker is taken to forbid it.
	maxFatalMarkers = 3

	refusedSubscription = 0x80
)

// interest is what a connection listens to, from its start or from a reload.
type interest struct {
	filters []string
	before  []string // those of the last interest, whose retained messages have been heard
	once    sync.Once
	synced  chan struct{}
}

func newInterest(setup bridge.Setup, last *interest) *interest {
	in := &interest{before: last.filters, synced: make(chan struct{})}
	for _, topic := range setup.Subscriptions {
		in.filters = append(in.filters, topic.Name)
	}
	return in
}

// Resubscribe lets a reload change the topics and keep the link.
func (c *connection) Resubscribe(setup bridge.Setup) {
	in := newInterest(setup, c.interest.Load())
	c.interest.Store(in)
	c.running.Go(func() {
		err := c.subscribe(in)
		if stale := c.staleFilters(in); err == nil && len(stale) > 0 {
			err = c.await(c.client.Unsubscribe(stale...))
		}
		if err != nil {
			c.lose(err)
			return
		}
		c.synchronize(in)
	})
}

func (c *connection) staleFilters(in *interest) []string {
	wanted := c.subscriptions(in.filters)
	return slices.DeleteFunc(c.subscriptions(in.before), func(filter string) bool { return slices.Contains(wanted, filter) })
}

// subscriptions returns what to ask the broker for, in order to hear the filters and the status.
func (c *connection) subscriptions(filters []string) []string {
	needed := cover(filters)
	if c.status != "" && !takes(needed, c.status) {
		needed = append(needed, c.status)
	}
	return needed
}

func (c *connection) marker() string { return markerPrefix + c.clientID }

func (c *connection) usesMarker() bool { return c.fatalMarkers.Load() < maxFatalMarkers }

// subscribe asks for QoS 0. Within one connection of a clean session a higher
// one makes nothing safer, and puts messages through the broker's queue, which
// drops what does not fit: Mosquitto's holds 1,000.
func (c *connection) subscribe(in *interest) error {
	filters := map[string]byte{}
	for _, filter := range c.subscriptions(in.filters) {
		filters[filter] = 0
	}
	if len(filters) == 0 {
		return nil
	}
	token := c.client.SubscribeMultiple(filters, nil)
	if err := c.await(token); err != nil {
		return fmt.Errorf("cannot subscribe: %w", err)
	}
	granted, _ := token.(*paho.SubscribeToken)
	refused := slices.DeleteFunc(cover(in.filters), func(filter string) bool { return granted.Result()[filter] != refusedSubscription })
	if len(refused) > 0 {
		return fmt.Errorf("the broker refuses a subscription to %s", strings.Join(refused, ", "))
	}
	return nil
}

func (c *connection) receive(m paho.Message) {
	topic, in := m.Topic(), c.interest.Load()
	if m.Retained() {
		c.retained.Add(1)
	}
	if strings.HasPrefix(topic, markerPrefix) {
		if topic == c.marker() {
			in.once.Do(func() {
				c.receiver.Synced()
				close(in.synced)
			})
		}
		return
	}
	// The will of an earlier run can come after this one has said that it is online.
	if topic == c.status && !m.Retained() && string(m.Payload()) == offline {
		c.announce(online)
	}
	if takes(in.filters, topic) && (!m.Retained() || !takes(in.before, topic)) {
		heard := decode(m.Payload())
		heard.Topic.Name, heard.Retained, heard.Size = topic, m.Retained(), len(topic)+min(len(m.Payload()), maxPayloadBytes)
		c.receiver.Receive(heard)
	}
}

// synchronize finds out when the retained messages are in. MQTT does not say,
// but a marker that the node sends to itself comes after them.
func (c *connection) synchronize(in *interest) {
	if len(in.filters) == 0 {
		c.receiver.Synced()
		return
	}
	if c.usesMarker() {
		c.fatalMarkers.Add(1)
		defer func() {
			if !c.isLost() {
				c.fatalMarkers.Store(0)
			}
		}()
		if !takes(cover(in.filters), c.marker()) && c.await(c.client.Subscribe(c.marker(), 0, nil)) != nil {
			c.lose(errors.New("the broker does not answer a subscription to " + c.marker()))
			return
		}
		c.client.Publish(c.marker(), 0, false, "sync")
	}
	if c.awaitQuiet(in) {
		in.once.Do(func() {
			c.receiver.Warn(fmt.Errorf("nothing comes back on %s+, so the retained messages count as in after %v of quiet; "+
				"let this user read and write that topic", markerPrefix, quiet))
			c.receiver.Synced()
		})
	}
}

// awaitQuiet reports whether the retained messages stopped without the marker coming.
func (c *connection) awaitQuiet(in *interest) bool {
	for before := int64(-1); ; {
		select {
		case <-in.synced:
			return false
		case <-c.ended:
			return false
		case <-time.After(quiet):
		}
		count := c.retained.Load()
		if count == before {
			return true
		}
		before = count
		// An answer shows that the quiet is the broker's, and not that of a stalled network.
		if err := c.await(c.client.Unsubscribe(c.marker() + "/none")); err != nil {
			c.lose(err)
			return false
		}
	}
}
