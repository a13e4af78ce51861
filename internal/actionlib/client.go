package actionlib

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/term"
)

const (
	// Silence is how long a server may say nothing of a goal before it is lost.
	Silence = 5 * time.Second
	// resultTimeout is how long a result may lag behind the status that announced it.
	resultTimeout = time.Second
	clientTick    = 20 * time.Millisecond
)

// Client sends goals to one action server.
type Client struct {
	node             *rosnode.Node
	name             string
	loop             *loop
	goal, cancel     *rosnode.Publisher
	statuses, result *rosnode.Subscription

	servers map[rosnode.Peer]moment // when each last sent its status
	goals   []*sentGoal             // oldest first
	used    bool                    // it has been given a goal
}

// moment is a time by both clocks.
type moment struct {
	wall time.Time
	ros  time.Duration
}

type sentGoal struct {
	id     string
	body   term.Value
	ctx    context.Context
	report func(bridge.Progress)

	server    rosnode.Peer // zero while the goal waits for one
	written   bool
	cancelled bool
	accepted  bool
	listed    bool // some status has had it
	heard     moment
	ending    term.Value // its final status, while the result is awaited
	endingAt  time.Time
}

// NewClient returns a client, which works until the node closes. It reports the selected fields of results.
func NewClient(node *rosnode.Node, name string, action *rosmsg.Action, selected fields.Selection) (*Client, error) {
	if err := rosnode.CheckName(name); err != nil {
		return nil, err
	}
	c := &Client{node: node, name: node.Resolve(name), loop: newLoop(), servers: map[rosnode.Peer]moment{}}
	node.Go(func() { c.loop.run(node, clientTick, c.review, func() bool { return len(c.goals) > 0 }) })
	var errs [4]error
	c.goal, errs[0] = node.Advertise(c.name+"/goal", action.ActionGoal, false)
	c.cancel, errs[1] = node.Advertise(c.name+"/cancel", goalIDType(), false)
	c.statuses, errs[2] = node.Subscribe(c.name+"/status", statusType(), fields.Select("status_list"), c.loop.hear(node, c.hearStatus))
	c.result, errs[3] = node.Subscribe(c.name+"/result", action.ActionResult, fields.Selection{"status": nil, "result": selected}, c.loop.hear(node, c.hearResult))
	return c, cmp.Or(errs[:]...)
}

// Send waits for the server and sends it a goal, as bridge.Caller's Call does.
func (c *Client) Send(ctx context.Context, id string, body term.Value, report func(bridge.Progress)) {
	c.loop.post(func() {
		c.goals, c.used = append(c.goals, &sentGoal{id: id, body: body, ctx: ctx, report: report}), true
		c.review()
	})
}

// Cancel asks the server to stop a goal, unless that is over. Until this client
// has a goal of its own, the goal is taken to be one that an earlier process sent.
func (c *Client) Cancel(id string) {
	c.loop.hurry(func() {
		if g := c.find(id); g != nil {
			c.recall(g)
		} else if !c.used {
			c.sendCancel(&sentGoal{id: id})
		}
	})
}

// CancelAll cancels every goal, and returns when the cancels are queued.
func (c *Client) CancelAll() {
	c.loop.wait(c.node, func() {
		for _, g := range slices.Clone(c.goals) {
			if !g.cancelled {
				c.recall(g)
			}
		}
	})
}

func (c *Client) recall(g *sentGoal) {
	g.cancelled = true
	if g.written {
		c.sendCancel(g)
	} else if g.server == (rosnode.Peer{}) {
		c.end(g, bridge.Progress{State: bridge.Withdrawn})
	}
}

// sendCancel gives no stamp, which would cancel the earlier goals of every client too.
// It waits for a server whose connection has dropped, as it can harm no other goal.
func (c *Client) sendCancel(g *sentGoal) {
	if err := c.cancel.Send(context.Background(), rosmsg.Record("id", g.id), true, func(error) {}); err != nil {
		c.node.Warn(fmt.Errorf("cannot cancel a goal of %s: %w", c.name, err))
	}
}

func (c *Client) find(id string) *sentGoal {
	if i := slices.IndexFunc(c.goals, func(g *sentGoal) bool { return g.id == id }); i >= 0 {
		return c.goals[i]
	}
	return nil
}

func (c *Client) end(g *sentGoal, progress bridge.Progress) {
	if i := slices.Index(c.goals, g); i >= 0 {
		c.goals = slices.Delete(c.goals, i, i+1)
		g.report(progress)
	}
}

func (c *Client) now() moment { return moment{time.Now(), c.node.Clock.Elapsed()} }

// silent needs both clocks to agree while the server is connected, as a server
// sends its status by ROS time, which may be paused or may race.
func (c *Client) silent(server rosnode.Peer, since moment) bool {
	return time.Since(since.wall) >= Silence &&
		(c.node.Clock.Elapsed()-since.ros >= Silence || !slices.Contains(c.statuses.Publishers(), server))
}

// ready returns a server that is heard, and that has every connection that a goal needs.
func (c *Client) ready() (rosnode.Peer, bool) {
	for _, server := range c.statuses.Publishers() {
		heard, known := c.servers[server]
		same := func(peer rosnode.Peer) bool { return peer.Name == server.Name }
		if known && !c.silent(server, heard) && slices.ContainsFunc(c.result.Publishers(), same) &&
			slices.ContainsFunc(c.goal.Subscribers(), same) && slices.ContainsFunc(c.cancel.Subscribers(), same) {
			return server, true
		}
	}
	return rosnode.Peer{}, false
}

func (c *Client) review() {
	for _, g := range slices.Clone(c.goals) {
		switch waiting := g.server == (rosnode.Peer{}); {
		case waiting && g.ctx.Err() != nil:
			c.end(g, bridge.Progress{State: bridge.Withdrawn})
		case waiting:
			if server, ready := c.ready(); ready {
				c.send(g, server)
			}
		case !g.ending.IsZero():
			if time.Since(g.endingAt) >= resultTimeout {
				c.end(g, outcome(g.ending, term.Value{}))
			}
		case c.silent(g.server, g.heard):
			c.sendCancel(g) // it may only have stalled
			c.end(g, bridge.Progress{State: bridge.Failed, Reason: rosnode.ErrServerLost.Error()})
		}
	}
}

func (c *Client) send(g *sentGoal, server rosnode.Peer) {
	g.server, g.heard = server, c.now()
	goal := rosmsg.Record("goal_id", rosmsg.Record("id", g.id, "stamp", c.node.Clock.Seconds()), "goal", g.body)
	if err := c.goal.Send(g.ctx, goal, false, func(err error) { c.loop.post(func() { c.sent(g, err) }) }); err != nil {
		c.sent(g, err)
	}
}

func (c *Client) sent(g *sentGoal, err error) {
	switch {
	case errors.Is(err, rosnode.ErrWithdrawn):
		c.end(g, bridge.Progress{State: bridge.Withdrawn})
	case err != nil:
		c.end(g, bridge.Progress{State: bridge.Failed, Reason: err.Error()})
	default:
		if g.written = true; g.cancelled && c.find(g.id) != nil {
			c.sendCancel(g)
		}
	}
}

func (c *Client) hearStatus(delivery rosnode.Delivery) {
	if delivery.Err != nil {
		c.node.Warn(fmt.Errorf("%s/status: %w", c.name, delivery.Err))
		return
	}
	for server, heard := range c.servers {
		if c.silent(server, heard) {
			delete(c.servers, server)
		}
	}
	now := c.now()
	c.servers[delivery.From] = now
	for _, status := range rosmsg.At(delivery.Body, "status_list").Items() {
		if g := c.find(rosmsg.TextAt(status, "goal_id.id")); g != nil {
			g.listed, g.heard, g.server = true, now, delivery.From
			c.follow(g, status)
		}
	}
	for _, g := range c.goals {
		if !g.listed && g.server == delivery.From {
			g.heard = now
		}
	}
	c.review()
}

func (c *Client) follow(g *sentGoal, status term.Value) {
	switch int(rosmsg.NumberAt(status, "status")) {
	case pending, recalling:
	case active, preempting:
		if !g.accepted {
			g.accepted = true
			g.report(bridge.Progress{State: bridge.Accepted})
		}
	default:
		if g.ending.IsZero() {
			g.ending, g.endingAt = status, time.Now()
		}
	}
}

func (c *Client) hearResult(delivery rosnode.Delivery) {
	if delivery.Err != nil {
		c.node.Warn(fmt.Errorf("%s/result: %w", c.name, delivery.Err))
		return
	}
	status := rosmsg.At(delivery.Body, "status")
	if g := c.find(rosmsg.TextAt(status, "goal_id.id")); g != nil {
		c.end(g, outcome(status, rosmsg.At(delivery.Body, "result")))
	}
}

func outcome(status, result term.Value) bridge.Progress {
	progress := bridge.Progress{State: bridge.Failed, Body: result, Reason: rosmsg.TextAt(status, "text")}
	switch int(rosmsg.NumberAt(status, "status")) {
	case succeeded:
		progress.State, progress.Reason = bridge.Succeeded, ""
	case preempted, recalled:
		progress.State = bridge.Stopped
	case aborted:
		progress.Reason = cmp.Or(progress.Reason, "aborted")
	case rejected:
		progress.Reason = cmp.Or(progress.Reason, "rejected")
	case lost:
		progress.Reason = cmp.Or(progress.Reason, rosnode.ErrServerLost.Error())
	}
	return progress
}
