package ros

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/wiring"
)

const rejoinPause = 200 * time.Millisecond

// connection is one spell of the link being up.
type connection struct {
	*Transport
	receiver     bridge.Receiver
	stopWatching context.CancelFunc
	watched      chan struct{}

	open    atomic.Int64 // goals, service calls and requests that are under way
	quietAt atomic.Int64 // by the node's clock
}

// watch takes the link down when the master goes, but not while the robot may
// be moving: its peers still hear the node, and it must be able to stop them.
func (c *connection) watch(ctx context.Context) {
	defer close(c.watched)
	for {
		cause := c.node.Stay(ctx)
		if ctx.Err() == nil && c.busy() {
			c.receiver.Warn(fmt.Errorf("%w; what is under way goes on without it", cause))
		}
		for joined := false; !joined; {
			if ctx.Err() != nil {
				return
			}
			if !c.busy() {
				c.receiver.Lost(cause)
				return
			}
			joined = c.node.Join(ctx) == nil
			select {
			case <-ctx.Done():
			case <-time.After(rejoinPause):
			}
		}
	}
}

func (c *connection) busy() bool {
	return c.open.Load() > 0 || c.node.Clock.Elapsed() < time.Duration(c.quietAt.Load())
}

func (c *connection) commanded() { c.quietAt.Store(int64(c.node.Clock.Elapsed() + c.quietFor)) }

// Send implements bridge.Connection.
func (c *connection) Send(ctx context.Context, m bridge.Message, done func(error)) {
	if m.Await {
		c.commanded()
	}
	p, err := c.publisher(m.Topic)
	if err == nil {
		err = p.Send(ctx, m.Body, m.Await, func(err error) {
			if errors.Is(err, rosnode.ErrWithdrawn) {
				err = bridge.ErrWithdrawn
			}
			done(err)
		})
	}
	if err != nil {
		done(err)
	}
}

// Call implements bridge.Caller.
func (c *connection) Call(ctx context.Context, call bridge.Call, report func(bridge.Progress)) {
	c.open.Add(1)
	counted := func(progress bridge.Progress) {
		c.count(progress)
		report(progress)
	}
	if call.Service {
		c.node.Go(func() { counted(c.callService(ctx, call)) })
	} else if client, err := c.client(call.Topic); err != nil {
		counted(bridge.Progress{State: bridge.Failed, Reason: err.Error()})
	} else {
		client.Send(ctx, call.ID, call.Body, counted)
	}
}

func (c *connection) count(progress bridge.Progress) {
	if progress.State != bridge.Accepted && progress.State != bridge.Feedback {
		c.commanded() // the plan's next command is about to come
		c.open.Add(-1)
	}
}

func (c *connection) callService(ctx context.Context, call bridge.Call) bridge.Progress {
	reply, err := c.node.Call(ctx, call.Topic.Name, c.types.Services[call.Topic.Type], call.Body, c.types.Replies[call.Topic.Type])
	switch {
	case errors.Is(err, rosnode.ErrWithdrawn):
		return bridge.Progress{State: bridge.Withdrawn}
	case err != nil:
		return bridge.Progress{State: bridge.Failed, Reason: err.Error()}
	}
	return bridge.Progress{State: bridge.Succeeded, Body: reply}
}

// Cancel implements bridge.Caller.
func (c *connection) Cancel(call bridge.Call) {
	if client, err := c.client(call.Topic); err != nil {
		c.receiver.Warn(fmt.Errorf("a goal of %s is out of reach: %w", call.Topic.Name, err))
	} else {
		client.Cancel(call.ID)
	}
}

// Answer implements bridge.Server.
func (c *connection) Answer(id string, progress bridge.Progress) {
	name, goal := splitRequest(id)
	if server := c.servers[name]; server != nil {
		c.count(progress)
		server.Answer(goal, progress)
	}
}

// Close implements bridge.Connection.
func (c *connection) Close(ctx context.Context) error {
	c.stopWatching()
	<-c.watched
	c.detach()
	c.node.Flush(ctx)
	return nil
}

// detach leaves no goal behind that nobody would look after.
func (c *connection) detach() {
	c.current.CompareAndSwap(c, nil)
	c.mu.Lock()
	clients := slices.Collect(maps.Values(c.clients))
	c.mu.Unlock()
	for _, client := range clients {
		client.CancelAll()
	}
	for _, server := range c.servers {
		server.FailAll(wiring.ReasonLinkDown)
	}
}
