// Package eventlog writes the core's events as lines of text and as JSON.
package eventlog

import (
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
)

// Text tells the event in one printable line: "12.40s cancel move(4)".
func Text(e *cycle.Event) string {
	return strconv.FormatFloat(e.At.Seconds(), 'f', 2, 64) + "s " + e.Message()
}

// AppendJSON appends the event as one JSON object, with no newline. It always
// has at, event, goal, plan, source, cause and message. A call's event adds
// action, and id once the call has one.
func AppendJSON(out []byte, e *cycle.Event) []byte {
	out = AppendSeconds(append(out, `{"at":`...), e.At)
	out = appendField(out, "event", string(e.Kind))
	out = appendField(out, "goal", e.Goal.String())
	out = appendField(out, "plan", e.PlanLabel())
	out = appendField(out, "source", e.Source.String())
	out = appendField(out, "cause", e.Cause())
	out = appendField(out, "message", e.Message())
	if e.Action.Name != "" && e.Kind != cycle.Preempted {
		out = appendField(out, "action", e.Action.String())
	}
	if e.Call != 0 {
		out = strconv.AppendUint(append(out, `,"id":`...), e.Call, 10)
	}
	if e.Status != "" {
		out = appendField(out, "status", string(e.Status))
	}
	return append(out, '}')
}

func appendField(out []byte, key, text string) []byte {
	out = append(append(append(out, `,"`...), key...), `":`...)
	return AppendString(out, text)
}

// AppendSeconds appends a time that is not negative as a number of seconds, exact to the nanosecond.
func AppendSeconds(out []byte, d time.Duration) []byte {
	out = strconv.AppendInt(out, int64(d/time.Second), 10)
	rest := d % time.Second
	if rest > 0 {
		out = append(out, '.')
	}
	for unit := time.Second / 10; rest > 0; unit /= 10 {
		out = strconv.AppendInt(out, int64(rest/unit), 10)
		rest %= unit
	}
	return out
}
