package ros2

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/ros2msg"
	"github.com/bdinode/bdinode/internal/rosbridge"
)

// noTimeout is long enough to leave the limit of a service call to the action's own `timeout`. It is in seconds.
const noTimeout = 7 * 24 * 60 * 60

var errClosed = errors.New("the connection is closed")

// call is a service call or a goal, with the socket that it has to itself.
type call struct {
	bridge.Call
	definition
	wanted  context.Context // ends when the call must no longer be sent
	report  func(bridge.Progress)
	socket  *rosbridge.Socket
	doubted *running // it was failed for its silence, and may yet run

	answers chan rosbridge.Frame
	fed     chan struct{} // there was feedback
	cancel  chan struct{} // closed when the goal is to be cancelled
	once    sync.Once
}

// Call implements bridge.Caller.
func (c *connection) Call(ctx context.Context, request bridge.Call, report func(bridge.Progress)) {
	sort := ros2msg.Action
	if request.Service {
		sort = ros2msg.Srv
	}
	wanted, unwant := context.WithCancel(ctx)
	k := &call{
		Call: request, definition: c.types[typeKey{sort, request.Topic.Type}], wanted: wanted, report: report,
		answers: make(chan rosbridge.Frame, 1), fed: make(chan struct{}, 1), cancel: make(chan struct{}),
	}
	c.mu.Lock()
	c.calls[k.ID] = k
	c.mu.Unlock()
	c.calling.Go(func() {
		defer unwant()
		defer context.AfterFunc(c.leaving, unwant)()
		end, err := c.carryOut(k)
		if err != nil {
			c.lose(err) // the call stays listed, so that its cancel is left to the next connection
			return
		}
		c.markEnded(k.ID)
		c.mu.Lock()
		delete(c.calls, k.ID)
		c.mu.Unlock()
		report(end)
	})
}

// carryOut returns how a call ended, or an error if the link failed first.
func (c *connection) carryOut(k *call) (bridge.Progress, error) {
	args, err := ros2msg.Encode(k.Body, k.written)
	if err != nil {
		return bridge.Progress{State: bridge.Failed, Reason: err.Error()}, nil
	}
	k.socket, err = c.address.Dial(k.wanted, c.patience, func(frame rosbridge.Frame) { c.hearOfCall(k, frame) })
	if err != nil && k.wanted.Err() != nil {
		return bridge.Progress{State: bridge.Withdrawn}, nil
	} else if err != nil {
		c.markEnded(k.ID)
		return bridge.Progress{}, err
	}
	defer func() {
		if k.doubted == nil {
			k.socket.Close()
		} else {
			c.running.Go(func() { c.watchDoubted(k.doubted) })
		}
	}()
	request := rosbridge.Request{Op: rosbridge.CallService, ID: k.ID, Service: k.Topic.Name, Args: args, Timeout: noTimeout}
	attempt := c.callService
	if !k.Service {
		request = rosbridge.Request{Op: rosbridge.SendGoal, ID: k.ID, Action: k.Topic.Name, ActionType: k.Topic.Type, Args: args, Feedback: true}
		attempt = c.sendGoal
	}
	for first := true; k.wanted.Err() == nil; first = false {
		if end, err := attempt(k, request); err != nil || end.State != bridge.Withdrawn {
			return end, err
		}
		if first && k.wanted.Err() == nil {
			c.receiver.Warn(errors.New("waiting for a server of " + k.Topic.Name))
		}
		sleep(k.wanted, c.retry)
	}
	return bridge.Progress{State: bridge.Withdrawn}, nil
}

func (c *connection) hearOfCall(k *call, frame rosbridge.Frame) {
	switch {
	case frame.ID != k.ID:
		c.complain(frame)
	case frame.Op == rosbridge.ActionFeedback:
		c.feedback(k, frame)
	case frame.Op == rosbridge.ActionResult || frame.Op == rosbridge.ServiceResponse || frame.Level == "error":
		if frame.Op == rosbridge.Status {
			frame.Values = frame.Msg
		}
		select {
		case k.answers <- frame:
		default:
		}
	}
}

// absent reports whether rosbridge refused a call before anything was sent to ROS, as it knows no such service.
func absent(answer rosbridge.Frame) bool {
	words := strings.Fields(answer.Refusal())
	return !answer.Result && len(words) == 5 && words[0] == "Service" && strings.Join(words[2:], " ") == "does not exist"
}

// callService makes one attempt. It is Withdrawn if there was no server to hear it.
func (c *connection) callService(k *call, request rosbridge.Request) (bridge.Progress, error) {
	if err := k.socket.Write(request); err != nil {
		return bridge.Progress{}, err
	}
	unwanted := k.wanted.Done()
	var abandoned <-chan time.Time
	for {
		select {
		case answer := <-k.answers:
			switch {
			case absent(answer):
				return bridge.Progress{State: bridge.Withdrawn}, nil
			case !answer.Result:
				return bridge.Progress{State: bridge.Failed, Reason: answer.Refusal()}, nil
			}
			return k.succeeded(answer), nil
		case <-unwanted:
			unwanted, abandoned = nil, time.After(c.abandon)
		case <-abandoned:
			return bridge.Progress{State: bridge.Failed, Reason: reasonServerLost}, nil
		case <-k.socket.Dead():
			if len(k.answers) == 0 {
				return bridge.Progress{}, k.socket.Err()
			}
		case <-c.life.Done():
			return bridge.Progress{}, errClosed
		}
	}
}

func (k *call) succeeded(answer rosbridge.Frame) bridge.Progress {
	if answer.Values == nil {
		return bridge.Progress{State: bridge.Succeeded}
	}
	body, err := ros2msg.Decode(answer.Values, k.read, nil)
	if err != nil {
		return bridge.Progress{State: bridge.Failed, Reason: err.Error()}
	}
	return bridge.Progress{State: bridge.Succeeded, Body: body}
}
