package ros2

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/ros2msg"
	"github.com/bdinode/bdinode/internal/rosbridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

// syncService does not exist, so rosbridge answers at once, which shows that it
// has dealt with all before it. No services_glob shuts out a name under /rosapi.
const syncService = "/rosapi/bdinode_sync"

// connection is one spell of the link being up.
//
// rosbridge may deal with a client's frames one at a time, so that a goal would
// hold up every later command until it ended. So socket carries only what is
// dealt with at once, and each goal and service call has a socket of its own.
type connection struct {
	*Transport
	receiver   bridge.Receiver
	socket     *rosbridge.Socket
	tag        string                  // in the id of each frame
	subscribed map[string]bridge.Topic // does not change
	traits     traits
	outbox     outbox

	life, leaving context.Context // leaving ends when Close begins
	end, leave    context.CancelFunc
	running       sync.WaitGroup
	calling       sync.WaitGroup
	up, lost      atomic.Bool
	synced        atomic.Pointer[chan struct{}]

	mu      sync.Mutex
	calls   map[string]*call
	servers map[string]*actionServer
	unheard map[string]bool // the required topics that have had no message
}

func (c *connection) id(op, name string) string { return op + ":" + name + ":" + c.tag }

func (c *connection) open(ctx context.Context, setup bridge.Setup) error {
	c.traits = c.inspect(ctx)
	for _, request := range c.openingRequests(setup) {
		if err := c.socket.Write(request); err != nil {
			return err
		}
	}
	c.sync(ctx)
	// Nothing says when ROS 2 has matched them. Until then commands are lost, and latched messages still to come.
	if !sleep(ctx, c.discovery) {
		return ctx.Err()
	}
	if err := c.socket.Confirm(); err != nil {
		return err
	}
	c.up.Store(true)
	c.receiver.Synced()
	c.running.Go(c.writeAll)
	c.running.Go(c.renewUnheard)
	c.resumeOrphans()
	return nil
}

func (c *connection) openingRequests(setup bridge.Setup) (requests []rosbridge.Request) {
	watch := func(name, typeName string) {
		if _, wired := c.subscribed[name]; !wired && c.traits.known {
			requests = append(requests, c.subscription(bridge.Topic{Name: name, Type: typeName}))
		}
	}
	watch(logTopic, "rcl_interfaces/msg/Log")
	for _, topic := range setup.Actions {
		watch(topic.Name+statusTopic, "action_msgs/msg/GoalStatusArray")
	}
	for _, topic := range setup.Subscriptions {
		if !strings.HasSuffix(topic.Name, feedbackTopic) {
			requests = append(requests, c.subscription(topic))
		}
	}
	for _, topic := range setup.Publications {
		topic.Options = topicOptions(c.section.Uses, wiring.Sends, topic.Name)
		requests = append(requests, c.advertisement(topic))
		c.outbox.ready[topic.Name] = time.Time{}
	}
	return requests
}

func (c *connection) message(topic bridge.Topic) definition {
	return c.types[typeKey{ros2msg.Msg, topic.Type}]
}

func (c *connection) advertisement(topic bridge.Topic) rosbridge.Request {
	qos := profile(topic.Options)
	depth, _ := qos["depth"].(int64)
	return rosbridge.Request{
		Op: rosbridge.Advertise, ID: c.id(rosbridge.Advertise, topic.Name), Topic: topic.Name,
		Type: topic.Type, Latch: latches(topic.Options), QueueSize: depth, QoS: qos,
	}
}

// sync waits until rosbridge has dealt with all that was written.
func (c *connection) sync(ctx context.Context) {
	synced := make(chan struct{})
	c.synced.Store(&synced)
	if c.socket.Write(rosbridge.Request{Op: rosbridge.CallService, ID: "sync", Service: syncService, Args: json.RawMessage("{}")}) != nil {
		return
	}
	select {
	case <-synced:
	case <-c.socket.Dead():
	case <-ctx.Done():
	case <-time.After(c.question):
	}
}

func (c *connection) hear(frame rosbridge.Frame) {
	switch frame.Op {
	case rosbridge.Publish:
		c.watchGraph(frame)
		c.deliver(frame.Topic, frame.Msg, frame.Size)
	case rosbridge.ServiceResponse:
		if synced := c.synced.Swap(nil); synced != nil {
			close(*synced)
		}
	default:
		c.complain(frame)
	}
}

func (c *connection) complain(frame rosbridge.Frame) {
	if frame.Err != nil {
		c.receiver.Warn(frame.Err)
	} else if frame.Op == rosbridge.Status && (frame.Level == "error" || frame.Level == "warning") {
		c.receiver.Warn(fmt.Errorf("rosbridge says %.300s", frame.Msg))
	}
}

func (c *connection) deliver(name string, data json.RawMessage, size int) {
	topic, wired := c.subscribed[name]
	if !wired {
		return
	}
	// rosbridge does not say which messages are replayed, and none from before the link was up answers a new call.
	m := bridge.Message{Topic: bridge.Topic{Name: name}, Retained: !c.up.Load(), Size: size}
	c.mu.Lock()
	delete(c.unheard, name)
	c.mu.Unlock()
	m.Body, m.Err = ros2msg.Decode(data, c.message(topic).read, c.read[name])
	c.receiver.Receive(m)
}

// lose takes the link down, when any of its sockets has failed.
func (c *connection) lose(cause error) {
	if c.life.Err() == nil && !c.lost.Swap(true) {
		c.receiver.Lost(cause)
	}
}

// Close implements bridge.Connection. It cancels the goals that still run, as rosbridge would let them go on.
func (c *connection) Close(ctx context.Context) error {
	defer c.hangUp()
	limit := c.question
	if c.lost.Load() {
		limit = c.retry
	}
	c.leave()
	calls, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	settled := make(chan struct{})
	c.running.Go(func() {
		c.calling.Wait()
		close(settled)
	})
	select {
	case <-settled:
	case <-calls.Done():
	}
	if c.lost.Load() {
		return nil
	}
	if !c.flush(ctx) {
		return errors.New("ros2: the last messages were not delivered")
	}
	c.sync(ctx) // rosbridge drops the frames of a client that has gone
	return nil
}

func (c *connection) hangUp() {
	c.end()
	c.socket.Close()
	c.calling.Wait()
	c.running.Wait()
}
