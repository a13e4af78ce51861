package ros2

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/rosbridge"
	"github.com/bdinode/bdinode/internal/rosmsg"
)

// The states of action_msgs/GoalStatus. A goal in one before goalSucceeded is active.
const (
	goalCanceling = 3
	goalSucceeded = 4
	goalCanceled  = 5
	goalAborted   = 6
)

const (
	reasonRejected   = "rejected"
	reasonServerLost = "server_lost"
)

// running is a goal that has been sent.
type running struct {
	*call
	server   *actionServer
	arrivals int // of the server, before it was sent
	accepted bool
	cancels  int
}

// sendGoal makes one attempt. It is Withdrawn if there was no server to hear it.
func (c *connection) sendGoal(k *call, request rosbridge.Request) (bridge.Progress, error) {
	server := c.server(k.Topic.Name)
	// Before 4.0, rosbridge sends a goal to nobody, and waits for ever for the result.
	if !server.heardWithin(c.question) && c.isGone(k.wanted, k.Topic.Name) {
		return bridge.Progress{State: bridge.Withdrawn}, nil
	}
	if !server.takeTurn(k.wanted, c.retry) {
		return bridge.Progress{State: bridge.Withdrawn}, nil
	}
	g := &running{call: k, server: server, arrivals: server.expect(k.ID)}
	defer server.forget(k.ID)
	if err := k.socket.Write(request); err != nil {
		return bridge.Progress{}, err
	}
	return c.follow(g)
}

func (c *connection) follow(g *running) (bridge.Progress, error) {
	asking, stopAsking := context.WithCancel(c.life)
	defer stopAsking()
	silent := time.NewTimer(c.silence)
	defer silent.Stop()
	verdicts := make(chan string)
	cancel, leaving, unwanted := g.cancel, c.leaving.Done(), g.wanted.Done()
	var again, abandoned <-chan time.Time
	for {
		select {
		case answer := <-g.answers:
			return g.outcome(answer), nil
		case <-g.fed:
			silent.Reset(c.silence)
			if !g.accepted {
				g.accepted = true
				g.report(bridge.Progress{State: bridge.Accepted})
				if again != nil {
					again = time.After(0)
				}
			}
		case <-cancel:
			cancel, again = nil, c.cancelGoal(g)
		case <-leaving:
			leaving, again = nil, c.cancelGoal(g)
		case <-again:
			again = c.cancelGoal(g)
		case <-silent.C:
			accepted := g.accepted
			c.running.Go(func() { c.askAfter(asking, g, accepted, verdicts) })
		case reason := <-verdicts:
			if reason != "" && len(g.answers) == 0 {
				c.cancelGoal(g) // in case it runs after all
				_ = g.socket.Confirm()
				g.doubted = g
				return bridge.Progress{State: bridge.Failed, Reason: reason}, nil
			}
			silent.Reset(c.silence)
		case <-unwanted:
			unwanted, abandoned = nil, time.After(c.abandon)
		case <-abandoned:
			return bridge.Progress{State: bridge.Failed, Reason: reasonServerLost}, nil
		case <-g.socket.Dead():
			if len(g.answers) == 0 {
				return bridge.Progress{}, g.socket.Err()
			}
		case <-c.life.Done():
			return bridge.Progress{}, errClosed
		}
	}
}

// askAfter gives the reason why a silent goal will never end, or "". rosbridge
// says nothing when a server goes, nor, before 4.0, when it rejects a goal.
func (c *connection) askAfter(ctx context.Context, g *running, accepted bool, verdicts chan<- string) {
	reason := ""
	// Twice, as rosbridge gives a server only a second to be discovered.
	if c.isGone(ctx, g.Topic.Name) && sleep(ctx, c.retry) && c.isGone(ctx, g.Topic.Name) {
		reason = reasonServerLost
	} else if !accepted && c.traits.showsStatus && g.server.heardWithin(c.question) && g.server.lacks(g.arrivals, c.question) {
		reason = reasonRejected
	}
	select {
	case verdicts <- reason:
	case <-ctx.Done():
	}
}

func (c *connection) feedback(k *call, frame rosbridge.Frame) {
	c.server(k.Topic.Name).hear()
	if topic := k.Topic.Name + feedbackTopic; c.subscribed[topic].Name != "" {
		c.deliver(topic, slices.Concat([]byte(`{"feedback":`), frame.Values, []byte("}")), frame.Size)
	}
	select {
	case k.fed <- struct{}{}:
	default:
	}
}

func (g *running) outcome(answer rosbridge.Frame) bridge.Progress {
	if !answer.Result && answer.Status < goalSucceeded {
		switch refusal := answer.Refusal(); refusal {
		case "No action server available":
			return bridge.Progress{State: bridge.Withdrawn}
		case "Action goal was rejected":
			return bridge.Progress{State: bridge.Failed, Reason: reasonRejected}
		default:
			return bridge.Progress{State: bridge.Failed, Reason: refusal}
		}
	}
	g.server.hear()
	end := g.succeeded(answer) // `result` is true of every goal that ran, however it ended
	switch answer.Status {
	case goalSucceeded:
	case goalCanceled:
		end.State, end.Reason = bridge.Stopped, ""
	case goalAborted:
		end.State, end.Reason = bridge.Failed, cmp.Or(rosmsg.TextAt(end.Body, "error_msg"), "aborted")
	default:
		end.State, end.Reason = bridge.Failed, fmt.Sprintf("the goal ended with status %d", answer.Status)
	}
	return end
}

func cancelOf(goal bridge.Call) rosbridge.Request {
	return rosbridge.Request{Op: rosbridge.CancelGoal, ID: goal.ID, Action: goal.Topic.Name}
}

// cancelGoal sends a cancel, and says when to send the next: up to 2.1,
// rosbridge drops one that comes before it has heard that the goal is accepted.
// It never says when that is, and even feedback may come first, so only the
// result ends them. The goal's own socket is heard only if goals run in threads,
// but before 3.0 rosbridge looks a goal up among those of all its clients.
func (c *connection) cancelGoal(g *running) (again <-chan time.Time) {
	if c.traits.goalThreads || !c.traits.known {
		_ = g.socket.Write(cancelOf(g.Call)) // a failure ends the socket
	}
	if !c.traits.goalThreads {
		c.post(cancelOf(g.Call))
	}
	g.cancels++
	return time.After(c.retry * time.Duration(min(g.cancels, 4)))
}

// Cancel implements bridge.Caller.
func (c *connection) Cancel(goal bridge.Call) {
	c.mu.Lock()
	k := c.calls[goal.ID]
	c.mu.Unlock()
	if k != nil {
		k.once.Do(func() { close(k.cancel) })
	} else if uuid, adopted := c.adopt(goal); adopted {
		c.cancelOrphan(goal, uuid)
	}
}
