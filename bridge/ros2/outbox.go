package ros2

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/ros2msg"
	"github.com/bdinode/bdinode/internal/rosbridge"
)

// outbox holds what is to be written to the main socket.
type outbox struct {
	wake chan struct{}

	mu      sync.Mutex
	letters []letter
	ready   map[string]time.Time // when each topic that is advertised can be published on
	pending int                  // letters that have not been reported on
}

type letter struct {
	ctx     context.Context
	request rosbridge.Request
	due     time.Time
	done    func(error)
}

// Send implements bridge.Connection. rosbridge does not tell of subscribers, so it cannot wait for one.
func (c *connection) Send(ctx context.Context, m bridge.Message, done func(error)) {
	payload, err := ros2msg.Encode(m.Body, c.message(m.Topic).written)
	if err != nil {
		done(err)
		return
	}
	c.outbox.mu.Lock()
	due, advertised := c.outbox.ready[m.Topic.Name]
	if !advertised {
		due = time.Now().Add(c.discovery)
		c.outbox.ready[m.Topic.Name] = due
	}
	c.outbox.mu.Unlock()
	if !advertised {
		c.post(c.advertisement(m.Topic))
	}
	request := rosbridge.Request{Op: rosbridge.Publish, ID: c.id(rosbridge.Publish, m.Topic.Name), Topic: m.Topic.Name, Msg: payload}
	c.outbox.put(letter{ctx, request, due, done})
}

// post queues a frame that belongs to no message.
func (c *connection) post(request rosbridge.Request) {
	c.outbox.put(letter{ctx: c.life, request: request, done: func(error) {}})
}

func (o *outbox) put(l letter) {
	o.mu.Lock()
	o.letters, o.pending = append(o.letters, l), o.pending+1
	o.mu.Unlock()
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

// take returns the letters that are due, and a channel that says when the next is.
func (o *outbox) take() (due []letter, next <-chan time.Time) {
	o.mu.Lock()
	defer o.mu.Unlock()
	now := time.Now()
	o.letters = slices.DeleteFunc(o.letters, func(l letter) bool {
		if !l.due.After(now) {
			due = append(due, l)
		}
		return !l.due.After(now)
	})
	if len(o.letters) > 0 {
		next = time.After(slices.MinFunc(o.letters, func(a, b letter) int { return a.due.Compare(b.due) }).due.Sub(now))
	}
	return due, next
}

func (o *outbox) report(l letter, err error) {
	l.done(err)
	o.mu.Lock()
	defer o.mu.Unlock()
	o.pending--
}

func (c *connection) writeAll() {
	for {
		due, next := c.outbox.take()
		if err := c.write(due); err != nil {
			c.lose(err)
			return
		}
		select {
		case <-c.outbox.wake:
		case <-next:
		case <-c.socket.Dead():
			c.lose(c.socket.Err())
			return
		}
	}
}

// write counts letters as delivered only when a ping that follows them is
// answered. So a cancel that went into a dead link is still owed, and while the
// link stalls, later commands stay here, where they can be taken back.
func (c *connection) write(letters []letter) error {
	var written []letter
	for _, l := range letters {
		if l.ctx.Err() != nil {
			c.outbox.report(l, bridge.ErrWithdrawn)
			continue
		}
		if err := c.socket.Write(l.request); err != nil {
			return err
		}
		written = append(written, l)
	}
	if len(written) == 0 {
		return nil
	}
	if err := c.socket.Confirm(); err != nil {
		return err
	}
	for _, l := range written {
		c.outbox.report(l, nil)
	}
	return nil
}

// flush reports whether all that was queued was delivered or withdrawn.
func (c *connection) flush(ctx context.Context) bool {
	for {
		c.outbox.mu.Lock()
		pending := c.outbox.pending
		c.outbox.mu.Unlock()
		if pending == 0 {
			return true
		}
		if c.lost.Load() || !sleep(ctx, time.Millisecond) {
			return false
		}
	}
}
