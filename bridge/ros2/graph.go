package ros2

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/rosbridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

const (
	logTopic   = "/rosout"
	levelError = 40

	// parameterService is rosbridge's own, whatever its node is called.
	parameterService = "~/get_parameters"

	threadsParameter = "send_action_goals_in_new_thread"

	// noGoal is a UUID that no goal has, in base64. All zeros would mean every goal.
	noGoal = "YmRpbm9kZSBpcyBoZXJlLg=="
)

// traits are what rosbridge's parameters tell of it.
type traits struct {
	known       bool // it answered, so it has actions, and can be asked about their servers
	goalThreads bool // it reads on from a client whose goal runs
	showsStatus bool // no setting keeps the status of an action's goals from its clients
}

type parameter struct {
	Bool bool   `json:"bool_value"`
	Text string `json:"string_value"`
	Type int    `json:"type"` // 0 if there is no such parameter
}

func (c *connection) inspect(ctx context.Context) traits {
	threads, answered := c.parameter(ctx, threadsParameter)
	if !answered {
		return traits{}
	}
	glob, answered := c.parameter(ctx, "topics_glob")
	newGlob, answeredToo := c.parameter(ctx, "topics_sub_glob") // which came after 4.1
	uses := func(is func(*wiring.Use) bool) bool { return slices.ContainsFunc(c.section.Uses, is) }
	switch {
	case threads.Bool || !uses(func(u *wiring.Use) bool { return u.Role == wiring.CallsAction }):
	case threads.Type == 0:
		c.receiver.Warn(errors.New("this rosbridge seems to be older than 2.0, and to have no actions"))
	default:
		c.receiver.Warn(errors.New("rosbridge has " + threadsParameter + " off; turn it on, as a release after 2.1 may otherwise hear no cancel"))
	}
	if answeredToo && newGlob.Type == 0 && uses(func(u *wiring.Use) bool { return !qosOf(u.Topic.Options).IsZero() }) {
		c.receiver.Warn(errors.New("this rosbridge seems to be 4.1 or older, which ignores qos, but for the depth of what is sent"))
	}
	return traits{known: true, goalThreads: threads.Bool, showsStatus: threads.Type != 0 && answered && answeredToo && glob.Text+newGlob.Text == ""}
}

// parameter asks for one at a time, as one that is not declared empties the whole answer.
func (c *connection) parameter(ctx context.Context, name string) (p parameter, answered bool) {
	answer, _ := c.ask(ctx, parameterService, `{"names":["`+name+`"]}`)
	var reply struct{ Values []parameter }
	if !answer.Result || json.Unmarshal(answer.Values, &reply) != nil || reply.Values == nil {
		return p, false
	}
	if len(reply.Values) > 0 {
		p = reply.Values[0]
	}
	return p, true
}

// ask calls a service for the transport's own ends, on a socket that may hang without harm.
func (c *connection) ask(ctx context.Context, service, args string) (answer rosbridge.Frame, answered bool) {
	ctx, cancel := context.WithTimeout(ctx, c.question)
	defer cancel()
	answers := make(chan rosbridge.Frame, 1)
	socket, err := c.address.Dial(ctx, c.patience, func(frame rosbridge.Frame) {
		if frame.Op == rosbridge.ServiceResponse && len(answers) == 0 {
			answers <- frame
		}
	})
	if err != nil {
		return answer, false
	}
	defer socket.Close()
	// A failure ends the socket.
	_ = socket.Write(rosbridge.Request{Op: rosbridge.CallService, ID: "question", Service: service, Args: json.RawMessage(args), Timeout: c.question.Seconds()})
	select {
	case answer = <-answers:
		return answer, true
	case <-socket.Dead():
	case <-ctx.Done():
	}
	return answer, false
}

// askToCancel goes to the action's server itself, past rosbridge's own list of goals.
func (c *connection) askToCancel(ctx context.Context, action, uuid string) (answer rosbridge.Frame, answered bool) {
	quoted, _ := json.Marshal(uuid)
	return c.ask(ctx, action+cancelService, `{"goal_info":{"goal_id":{"uuid":`+string(quoted)+`}}}`)
}

// isGone reports whether rosbridge finds no server of an action. One that is too busy to answer is not gone.
func (c *connection) isGone(ctx context.Context, action string) bool {
	if !c.traits.known {
		return false
	}
	answer, answered := c.askToCancel(ctx, action, noGoal)
	if answer.Result {
		c.server(action).hear()
	}
	return answered && absent(answer)
}

// watchGraph takes the status of actions, and the errors that rosbridge logs of our frames, which it never sends.
func (c *connection) watchGraph(frame rosbridge.Frame) {
	if action, isStatus := strings.CutSuffix(frame.Topic, statusTopic); isStatus {
		if id, uuid := c.server(action).setStatus(frame.Msg, c.question); id != "" {
			c.identify(id, uuid)
		}
	}
	var entry struct {
		Level int
		Msg   string
	}
	if frame.Topic != logTopic || json.Unmarshal(frame.Msg, &entry) != nil || entry.Level < levelError {
		return
	}
	if before, problem, ours := strings.Cut(entry.Msg, ":"+c.tag+"] "); ours {
		c.receiver.Warn(fmt.Errorf("rosbridge refused a frame for %s: %.300s", before[strings.LastIndex(before, ":")+1:], problem))
	} else if lost := unwritable.FindStringSubmatch(entry.Msg); lost != nil && c.subscribed[lost[1]].Name != "" {
		c.receiver.Warn(fmt.Errorf("rosbridge dropped a message on %s, which it cannot write as JSON; 2.1 does so with a byte[] that is not empty", lost[1]))
	}
}

var unwritable = regexp.MustCompile(`Unable to serialize message '\{'op': 'publish', 'topic': '([^']+)'`)

func (c *connection) server(action string) *actionServer {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.servers[action] == nil {
		c.servers[action] = &actionServer{}
	}
	return c.servers[action]
}
