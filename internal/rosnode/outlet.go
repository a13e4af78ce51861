package rosnode

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"

	"github.com/bluenviron/goroslib/v2/pkg/protocommon"
	"github.com/bluenviron/goroslib/v2/pkg/prototcp"

	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

var errHungUp = errors.New("its subscribers went away")

// outgoing is a message on its way to each subscriber.
type outgoing struct {
	data []byte

	// The publisher's, while the message waits.
	body  term.Value
	await bool
	late  bool

	mu      sync.Mutex
	ctx     context.Context
	release func() bool
	done    func(error) // nil once called
	claimed bool        // some subscriber gets it, so all do
	outlets int         // that may yet write it
}

func newOutgoing(ctx context.Context, data []byte, done func(error)) *outgoing {
	message := &outgoing{data: data, ctx: ctx, done: done}
	message.mu.Lock()
	defer message.mu.Unlock()
	message.release = context.AfterFunc(ctx, func() { message.withdrawn() })
	return message
}

// withdrawn reports whether the message was taken back in time.
func (m *outgoing) withdrawn() bool {
	m.mu.Lock()
	withdrawn := !m.claimed && m.ctx.Err() != nil
	m.mu.Unlock()
	if withdrawn {
		m.end(ErrWithdrawn)
	}
	return withdrawn
}

// claim reports whether the message may be written; it can then no longer be withdrawn.
func (m *outgoing) claim() bool {
	m.mu.Lock()
	m.claimed = m.claimed || m.ctx.Err() == nil
	m.mu.Unlock()
	return !m.withdrawn()
}

func (m *outgoing) share(outlets int) {
	m.mu.Lock()
	m.outlets = outlets
	m.mu.Unlock()
	if outlets == 0 {
		m.end(nil)
	}
}

// lose notes that one outlet will never write the message.
func (m *outgoing) lose() {
	m.mu.Lock()
	m.outlets--
	last := m.outlets == 0
	m.mu.Unlock()
	if last {
		m.end(errHungUp)
	}
}

func (m *outgoing) end(err error) {
	m.mu.Lock()
	done := m.done
	m.done = nil
	m.release()
	m.mu.Unlock()
	if done != nil {
		done(err)
	}
}

// outlet is the connection to one subscriber. Each has a queue of its own, so
// that one which does not read holds up no other.
type outlet struct {
	Peer
	wire *wire
	wake chan struct{}

	mu       sync.Mutex
	queue    []*outgoing
	ending   bool
	writing  bool
	written  int // bytes of the queue's first message, which push has begun to write
	overflow bool
}

// push writes what the socket takes at once, as a cancel should not wait for a goroutine to wake, and queues the rest.
func (o *outlet) push(message *outgoing) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.writing && len(o.queue) == 0 {
		if !message.claim() {
			return
		}
		written := o.wire.writeNow(message.data)
		if written == len(message.data) {
			message.end(nil)
			return
		}
		o.written = written
	}
	o.queue = append(o.queue, message)
	if len(o.queue) > maxWaiting && !o.overflow {
		o.overflow = true
		o.wire.close()
	}
	signal(o.wake)
}

// finish has the outlet hang up once its queue is written.
func (o *outlet) finish() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.ending = true
	signal(o.wake)
}

func (o *outlet) busy() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.writing || len(o.queue) > 0
}

func (o *outlet) pop() (message *outgoing, written int, ending bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.writing = len(o.queue) > 0; !o.writing {
		return nil, 0, o.ending
	}
	message, o.queue[0], o.queue = o.queue[0], nil, o.queue[1:]
	written, o.written = o.written, 0
	return message, written, false
}

func (o *outlet) write(gone <-chan struct{}) {
	for {
		switch message, written, ending := o.pop(); {
		case ending:
			_ = o.wire.CloseWrite()
			return
		case message == nil:
			select {
			case <-o.wake:
			case <-gone:
				return
			}
		case message.claim():
			if _, err := o.wire.Write(message.data[written:]); err != nil {
				message.lose()
				o.wire.close()
				return
			}
			message.end(nil)
		}
	}
}

func (n *Node) accept() {
	for {
		conn, err := n.listener.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			n.Warn(fmt.Errorf("cannot take a connection from a ROS peer: %w", err))
			pause(n.alive, retryPause)
			continue
		}
		if w := newWire(n.alive, conn); !n.Go(func() { n.greet(w) }) {
			w.close()
		}
	}
}

func (n *Node) greet(w *wire) {
	defer w.close()
	header, err := w.readHeader()
	if err != nil {
		return
	}
	if p := n.publisher(header["topic"]); p != nil {
		p.serve(w, header)
		return
	}
	_ = w.writeHeader(&prototcp.HeaderError{Error: n.Name + " does not publish " + header["topic"]})
}

func (p *Publisher) serve(w *wire, header protocommon.HeaderRaw) {
	name := header["callerid"]
	if sum := header["md5sum"]; sum != "*" && sum != p.md5 {
		problem := mismatch(p.topic, fmt.Sprintf("the subscriber %.200s wants", name), header)
		p.node.Warn(problem)
		_ = w.writeHeader(&prototcp.HeaderError{Error: problem.Error()})
		p.met(name, nil)
		return
	}
	if w.writeHeader(p.header()) != nil {
		return
	}
	o := &outlet{Peer: Peer{Name: name, Connection: p.node.nextConnection()}, wire: w, wake: make(chan struct{}, 1)}
	gone := make(chan struct{})
	var writing sync.WaitGroup
	writing.Go(func() { o.write(gone) })
	p.met(name, o)

	_, _ = io.Copy(io.Discard, w.in) // a subscriber says nothing more, until it hangs up
	p.part(o)
	w.close()
	close(gone)
	writing.Wait()
	for _, message := range o.queue {
		message.lose()
	}
	if o.overflow {
		p.node.Warn(fmt.Errorf("%s: hung up on %.200s, which was %d messages behind", p.name, name, maxWaiting))
	}
}

func (p *Publisher) header() *prototcp.HeaderPublisher {
	header := &prototcp.HeaderPublisher{
		Topic: p.name, Type: p.message.Name, Md5sum: p.md5, Callerid: p.node.Name,
		MessageDefinition: roswire.Definition(p.message),
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.latch {
		header.Latching = 1
	}
	return header
}

func mismatch(t topic, who string, header protocommon.HeaderRaw) error {
	if header["type"] == t.message.Name {
		return fmt.Errorf("wrong type on %s: %s another definition of %s (MD5 %.32s, and ours is %s)", t.name, who, t.message.Name, header["md5sum"], t.md5)
	}
	return fmt.Errorf("wrong type on %s: %s %.200s, and %s uses %s", t.name, who, header["type"], t.node.Name, t.message.Name)
}
