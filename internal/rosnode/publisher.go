package rosnode

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

const (
	maxPublishers = 1000
	maxWaiting    = 10_000
	// A node that has just started makes its connections one by one. A message
	// that waited for it waits this much longer, so that its answer is heard,
	// and is not taken for one that was latched before.
	newcomerGrace = latchTimeout + 100*time.Millisecond
	// lingerTimeout is how long a subscriber has to read to the end and hang up.
	lingerTimeout = 500 * time.Millisecond
)

// Publisher sends the messages of one topic, in order.
type Publisher struct {
	topic
	registered atomic.Bool

	mu        sync.Mutex
	latch     bool
	latched   []byte
	outlets   []*outlet
	waiting   []*outgoing
	expected  []string  // subscribers that the master listed, and that have not connected
	meetBy    time.Time // zero until the master has listed them
	inUse     bool      // it had subscribers before the node joined again; a cancel for them must not wait
	notBefore time.Time
	timer     *time.Timer
	closed    bool
}

// Advertise returns the publisher of a topic, which it makes if there is none.
// With latch, each new subscriber gets the last message.
func (n *Node) Advertise(name string, message *rosmsg.Message, latch bool) (*Publisher, error) {
	p, err := n.addPublisher(name, message)
	if err == nil && latch {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.latch = true
	}
	return p, err
}

func (n *Node) addPublisher(name string, message *rosmsg.Message) (*Publisher, error) {
	if p := n.publisher(n.Resolve(name)); p != nil && p.message == message { // spares each message a checksum
		return p, nil
	}
	t, err := n.newTopic(name, message)
	if err != nil {
		return nil, err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	switch p := n.publishers[t.name]; {
	case n.closing:
		return nil, ErrClosed
	case p != nil:
		return p, p.sameType(t)
	case len(n.publishers) >= maxPublishers:
		return nil, fmt.Errorf("cannot publish %s: a node publishes at most %d topics", t.name, maxPublishers)
	}
	n.publishers[t.name] = &Publisher{topic: t}
	signal(n.added)
	return n.publishers[t.name], nil
}

func (n *Node) publisher(name string) *Publisher {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.publishers[name]
}

// Publish sends a message to whoever listens, and warns if it cannot.
func (p *Publisher) Publish(body term.Value) {
	if err := p.Send(context.Background(), body, false, func(error) {}); err != nil && !errors.Is(err, ErrClosed) {
		p.node.Warn(fmt.Errorf("cannot publish on %s: %w", p.name, err))
	}
}

// Send queues a message, or says why it cannot. It then calls done once, with
// nil as soon as the message is written to one subscriber. If there is none, a
// message with await waits for one, and any other is done. If ctx ends first,
// the error is ErrWithdrawn. done must neither block nor use the publisher.
func (p *Publisher) Send(ctx context.Context, body term.Value, await bool, done func(error)) error {
	data, err := p.encode(body)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.closed:
		return ErrClosed
	case len(p.waiting) >= maxWaiting:
		return fmt.Errorf("%d messages already wait for a subscriber of %s", maxWaiting, p.name)
	}
	message := newOutgoing(ctx, data, done)
	message.body, message.await = body, await
	p.waiting = append(p.waiting, message)
	p.dispatch()
	message.late = true
	return nil
}

func (p *Publisher) encode(body term.Value) ([]byte, error) {
	data, err := roswire.Encode(p.message, body, p.node.Clock.Seconds())
	return frame(data), err
}

// dispatch hands on the messages that need not wait. The lock is held.
func (p *Publisher) dispatch() {
	if len(p.waiting) == 0 || p.closed {
		return
	}
	held := p.heldFor()
	if held > 0 {
		p.dispatchAfter(held)
	}
	p.waiting = slices.DeleteFunc(p.waiting, func(message *outgoing) bool {
		if message.withdrawn() {
			return true
		}
		if held > 0 || message.await && len(p.outlets) == 0 {
			return false
		}
		p.handOn(message)
		return true
	})
}

func (p *Publisher) handOn(message *outgoing) {
	if message.late { // stamp it afresh
		if data, err := p.encode(message.body); err == nil {
			message.data = data
		}
	}
	if p.latch || len(p.outlets) == 0 {
		if !message.claim() {
			return
		}
		if p.latch {
			p.latched = message.data
		}
	}
	message.share(len(p.outlets))
	for _, o := range p.outlets {
		o.push(message)
	}
}

// heldFor returns how much longer, at most, messages wait for subscribers that are on their way.
func (p *Publisher) heldFor() time.Duration {
	switch {
	case p.meetBy.IsZero():
		return meetTimeout
	case p.expecting() && !p.inUse:
		return time.Until(p.meetBy)
	}
	return time.Until(p.notBefore)
}

func (p *Publisher) expecting() bool { return len(p.expected) > 0 && time.Now().Before(p.meetBy) }

func (p *Publisher) dispatchAfter(d time.Duration) {
	if p.timer != nil {
		p.timer.Reset(d)
		return
	}
	p.timer = time.AfterFunc(d, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.dispatch()
	})
}

func (p *Publisher) meeting() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.expecting() || p.heldFor() > 0
}

func (p *Publisher) expect(subscribers []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.inUse = !p.meetBy.IsZero() && len(p.outlets) > 0
	p.meetBy = time.Now().Add(meetTimeout)
	p.expected = slices.DeleteFunc(slices.Clone(subscribers), func(name string) bool {
		return slices.ContainsFunc(p.outlets, func(o *outlet) bool { return o.Name == name })
	})
	p.dispatch()
}

// met notes that a subscriber has come, whether or not it could be served.
func (p *Publisher) met(name string, o *outlet) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if o != nil {
		if len(p.outlets) == 0 && len(p.waiting) > 0 && p.heldFor() <= 0 {
			p.notBefore = time.Now().Add(newcomerGrace)
		}
		p.outlets = append(p.outlets, o)
		if p.latched != nil {
			o.push(newOutgoing(context.Background(), p.latched, func(error) {}))
		}
		if p.closed {
			o.finish()
		}
	}
	p.expected = slices.DeleteFunc(p.expected, func(other string) bool { return other == name })
	p.dispatch()
}

func (p *Publisher) part(o *outlet) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outlets = slices.DeleteFunc(p.outlets, func(other *outlet) bool { return other == o })
}

// Subscribers returns the nodes that are connected.
func (p *Publisher) Subscribers() (peers []Peer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, o := range p.outlets {
		peers = append(peers, o.Peer)
	}
	return peers
}

// flushed reports whether all that has someone to go to is written.
func (p *Publisher) flushed() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.dispatch()
	onTheirWay := len(p.waiting) > 0 && !p.meetBy.IsZero() && p.heldFor() > 0
	return !onTheirWay && !slices.ContainsFunc(p.outlets, (*outlet).busy)
}

func (p *Publisher) close(ctx context.Context) {
	p.mu.Lock()
	p.closed = true
	if p.timer != nil {
		p.timer.Stop()
	}
	for _, message := range p.waiting {
		message.end(ErrClosed)
	}
	outlets := slices.Clone(p.outlets)
	p.mu.Unlock()

	for _, o := range outlets {
		o.finish()
	}
	await(ctx, lingerTimeout, func() bool { return len(p.Subscribers()) == 0 })
}

// Registered reports whether a master has been told of the topic. Until then,
// what is sent waits, so a message that is repeated anyway is better left out.
func (p *Publisher) Registered() bool { return p.registered.Load() }
