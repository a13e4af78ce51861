// Package inprocess joins a node to a simulated robot in the same process,
// with the messages that would go through an MQTT broker, and no broker. It is
// not part of the Go API.
package inprocess

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bdinode/bdinode/bridge"
)

// Link is a bridge.Transport with one robot at its far end. Set its fields before the node runs.
type Link struct {
	CommandTopic, StateTopic string

	// Command takes each command as JSON, and must not block. An error fails the message.
	Command func(payload []byte) error

	mu       sync.Mutex
	receiver bridge.Receiver // nil while no node listens
	state    *bridge.Message
}

// Publish tells the node the robot's state, given as JSON, and retains it.
func (l *Link) Publish(state []byte) {
	message := bridge.Message{Topic: bridge.Topic{Name: l.StateTopic}, Size: len(state)}
	message.Err = message.Body.UnmarshalJSON(state)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.state = &message
	if l.receiver != nil {
		l.receiver.Receive(message)
	}
}

// Connect subscribes a node to the robot's state, if its wiring asks for that.
func (l *Link) Connect(_ context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if slices.ContainsFunc(setup.Subscriptions, func(topic bridge.Topic) bool { return topic.Name == l.StateTopic }) {
		l.receiver = receiver
	}
	if l.receiver != nil && l.state != nil {
		retained := *l.state
		retained.Retained = true
		receiver.Receive(retained)
	}
	receiver.Synced()
	return connection{l}, nil
}

type connection struct{ link *Link }

func (c connection) Send(ctx context.Context, message bridge.Message, done func(error)) {
	switch {
	case ctx.Err() != nil:
		done(bridge.ErrWithdrawn)
	case message.Topic.Name != c.link.CommandTopic:
		done(nil) // no one listens
	default:
		done(c.command(&message))
	}
}

func (c connection) command(message *bridge.Message) error {
	payload, err := message.Body.MarshalJSON()
	if err == nil {
		err = c.link.Command(payload)
	}
	if err != nil {
		return fmt.Errorf("the robot refuses the command: %w", err)
	}
	return nil
}

func (c connection) Close(context.Context) error {
	c.link.mu.Lock()
	defer c.link.mu.Unlock()
	c.link.receiver = nil
	return nil
}
