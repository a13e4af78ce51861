package rosbridge

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
)

// The operations that a client sends, and those that a server does. Publish is both.
const (
	Advertise   = "advertise"
	Subscribe   = "subscribe"
	Unsubscribe = "unsubscribe"
	Publish     = "publish"
	CallService = "call_service"
	SendGoal    = "send_action_goal"
	CancelGoal  = "cancel_action_goal"

	ServiceResponse = "service_response"
	ActionFeedback  = "action_feedback"
	ActionResult    = "action_result"
	Status          = "status"
	fragment        = "fragment"
)

// Request is a frame for the server.
type Request struct {
	Op         string          `json:"op"`
	ID         string          `json:"id"`
	Topic      string          `json:"topic,omitempty"`
	Type       string          `json:"type,omitempty"`
	Latch      bool            `json:"latch,omitempty"`
	QueueSize  int64           `json:"queue_size,omitempty"`
	QoS        map[string]any  `json:"qos,omitempty"`
	Msg        json.RawMessage `json:"msg,omitempty"`
	Service    string          `json:"service,omitempty"`
	Timeout    float64         `json:"timeout,omitempty"` // in seconds
	Action     string          `json:"action,omitempty"`
	ActionType string          `json:"action_type,omitempty"`
	Feedback   bool            `json:"feedback,omitempty"`
	Args       json.RawMessage `json:"args,omitempty"`
}

// Frame is a frame from the server.
type Frame struct {
	Op     string          `json:"op"`
	ID     any             `json:"id"` // a fragment's may be a number
	Topic  string          `json:"topic"`
	Msg    json.RawMessage `json:"msg"`
	Values json.RawMessage `json:"values"`
	Result bool            `json:"result"`
	Status int             `json:"status"` // of a goal
	Level  string          `json:"level"`

	Data  string  `json:"data"`
	Num   int     `json:"num"`
	Total float64 `json:"total"` // the server divides without rounding down

	Size int   `json:"-"`
	Err  error `json:"-"` // why the frame could not be read; nothing else is then set
}

// Refusal returns why a call or a goal failed, if Result is false.
func (f *Frame) Refusal() string {
	var text string
	if json.Unmarshal(f.Values, &text) != nil || text == "" {
		return "failed"
	}
	return text
}

// maxFrameBytes limits a frame, and all the fragments that are being put together.
const maxFrameBytes = 64 << 20

var errTooLarge = fmt.Errorf("a message is larger than the limit of %d MiB", maxFrameBytes>>20)

func parseFrame(data []byte) Frame {
	f := Frame{Size: len(data)}
	err := json.Unmarshal(data, &f)
	if _, bad := errors.AsType[*json.SyntaxError](err); bad {
		err = json.Unmarshal(replaceNonFinite(data), &f)
	}
	if err != nil {
		return Frame{Err: fmt.Errorf("a frame is not in rosbridge's JSON: %w", err)}
	}
	return f
}

// replaceNonFinite makes JSON of the NaN and Infinity that the server lets through in arrays of a fixed length.
func replaceNonFinite(data []byte) []byte {
	out, quoted := make([]byte, 0, len(data)), false
	for i := 0; i < len(data); i++ {
		switch rest := data[i:]; {
		case quoted && rest[0] == '\\' && len(rest) > 1:
			out, i = append(out, rest[:2]...), i+1
		case !quoted && bytes.HasPrefix(rest, []byte("NaN")):
			out, i = append(out, "null"...), i+len("NaN")-1
		case !quoted && bytes.HasPrefix(rest, []byte("Infinity")):
			out, i = append(out, "1e999"...), i+len("Infinity")-1
		default:
			out, quoted = append(out, rest[0]), quoted != (rest[0] == '"')
		}
	}
	return out
}

// assembler puts fragments together. The server sends those of one message in
// order, and gives all messages of topics the same id.
type assembler struct {
	partial map[string]*partial
	size    int
}

type partial struct {
	data []byte
	next int
}

const maxPartial = 64

// take returns a frame unless f is a fragment that others must follow.
func (a *assembler) take(f Frame) (whole Frame, done bool) {
	if f.Op != fragment {
		return f, true
	}
	id := fmt.Sprint(f.ID)
	p := a.partial[id]
	if f.Num == 0 && p == nil {
		p = &partial{}
	}
	switch {
	case p == nil || p.next != f.Num:
		*a = assembler{}
		if f.Num == 0 {
			return a.take(f)
		}
		return Frame{Err: errors.New("the fragments of a message are out of order")}, true
	case a.size+len(f.Data) > maxFrameBytes || len(a.partial) > maxPartial:
		*a = assembler{}
		return Frame{Err: errTooLarge}, true
	case a.partial == nil:
		a.partial = map[string]*partial{}
	}
	p.data, p.next, a.size, a.partial[id] = append(p.data, f.Data...), p.next+1, a.size+len(f.Data), p
	if float64(p.next) < math.Floor(f.Total) {
		return Frame{}, false
	}
	delete(a.partial, id)
	a.size -= len(p.data)
	return parseFrame(p.data), true
}
