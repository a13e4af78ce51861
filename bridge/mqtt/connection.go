package mqtt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/term"
)

// maxUnconfirmed is how many messages may wait to be written or acknowledged.
const maxUnconfirmed = 50_000

var errEnded = errors.New("the connection has ended")

type connection struct {
	*transport
	receiver bridge.Receiver
	socket   *net.TCPConn
	client   paho.Client

	askedForCertificate, admitted bool // how far connecting got

	interest atomic.Pointer[interest]
	retained atomic.Int64

	running sync.WaitGroup
	endOnce sync.Once
	ended   chan struct{}
	wake    chan struct{}
	flushed chan struct{} // closed once it is closing and nothing is unconfirmed

	mutex         sync.Mutex
	queue         []outgoing
	unconfirmed   int
	closing, lost bool
}

type outgoing struct {
	ctx     context.Context
	message bridge.Message
	done    func(error)
}

func newConnection(t *transport, setup bridge.Setup, receiver bridge.Receiver) *connection {
	c := &connection{
		transport: t, receiver: receiver, wake: make(chan struct{}, 1),
		ended: make(chan struct{}), flushed: make(chan struct{}),
	}
	c.interest.Store(newInterest(setup, &interest{}))
	return c
}

func (c *connection) Send(ctx context.Context, message bridge.Message, done func(error)) {
	c.mutex.Lock()
	closing, full := c.closing, c.unconfirmed >= maxUnconfirmed
	if !closing && !full {
		c.enqueue(outgoing{ctx, message, done})
	}
	c.mutex.Unlock()
	switch {
	case closing:
		done(errEnded)
	case full:
		c.lose(fmt.Errorf("more than %d messages wait for the broker", maxUnconfirmed))
	}
}

func (c *connection) enqueue(out outgoing) {
	c.queue = append(c.queue, out)
	c.unconfirmed++
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *connection) statusMessage(state string) bridge.Message {
	options := term.Record(term.Field{Name: "retain", Value: term.Bool(true)})
	return bridge.Message{Topic: bridge.Topic{Name: c.status, Options: options}, Body: term.Text(state)}
}

func (c *connection) announce(state string) {
	if c.status != "" {
		c.Send(context.Background(), c.statusMessage(state), func(error) {})
	}
}

// write hands messages to paho, whose Publish can block.
func (c *connection) write() {
	for {
		select {
		case <-c.ended:
			return
		case <-c.wake:
		}
		c.mutex.Lock()
		batch := c.queue
		c.queue = nil
		c.mutex.Unlock()
		for _, out := range batch {
			c.publish(out)
		}
	}
}

func (c *connection) publish(out outgoing) {
	payload, err := encode(out.message)
	if out.ctx.Err() != nil {
		err = bridge.ErrWithdrawn
	}
	if err != nil {
		c.confirm(out, err)
		return
	}
	if c.isLost() {
		return
	}
	topic := out.message.Topic
	token := c.client.Publish(topic.Name, qos(topic), retain(topic), payload)
	finish := func() {
		// At QoS 0, paho reports success for a message that it drops while it disconnects.
		if err := c.await(token); err != nil || qos(topic) == 0 && !c.client.IsConnectionOpen() {
			c.lose(fmt.Errorf("a message was not acknowledged: %w", cmp.Or(err, errEnded)))
		} else {
			c.confirm(out, nil)
		}
	}
	// A broker may hold a message of QoS 2 until its handshake is over, and let the next pass it.
	if qos(topic) == 2 {
		finish()
	} else {
		c.running.Go(finish)
	}
}

func (c *connection) confirm(out outgoing, err error) {
	out.done(err)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.unconfirmed--; c.unconfirmed == 0 && c.closing {
		close(c.flushed)
	}
}

// await waits for the broker's answer. If the broker is dead, the keep-alive ends the connection sooner.
func (c *connection) await(token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-c.ended:
		return errEnded
	case <-time.After(3 * patience):
		return errors.New("the broker does not answer")
	}
}

func (c *connection) isLost() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.lost
}

// lose closes the socket before it tells the node, so that nothing goes out after the node has failed it.
func (c *connection) lose(cause error) {
	c.endOnce.Do(func() {
		c.mutex.Lock()
		c.lost = true
		c.mutex.Unlock()
		_ = c.socket.Close()
		c.receiver.Lost(fmt.Errorf("%s: %w", c.broker, cause))
		close(c.ended)
	})
}

func (c *connection) abort() {
	c.endOnce.Do(func() { close(c.ended) })
	if c.socket != nil {
		_ = c.socket.Close()
	}
	if c.client != nil {
		c.client.Disconnect(0)
	}
}

// Close says `offline` itself, as a broker sends no will for a client that takes its leave.
func (c *connection) Close(ctx context.Context) (err error) {
	c.mutex.Lock()
	if c.status != "" && !c.closing {
		c.enqueue(outgoing{context.Background(), c.statusMessage(offline), func(error) {}})
	}
	if c.unconfirmed == 0 && !c.closing {
		close(c.flushed)
	}
	c.closing = true
	c.mutex.Unlock()
	select {
	case <-c.flushed:
		c.endOnce.Do(func() { close(c.ended) })
		_ = c.socket.SetLinger(-1) // a last message of QoS 0 may still be in the kernel
		c.client.Disconnect(uint(quiet.Milliseconds()))
	case <-c.ended:
	case <-ctx.Done():
		err = fmt.Errorf("%s: not every message was delivered: %w", c.broker, ctx.Err())
	}
	c.abort()
	c.running.Wait()
	return err
}
