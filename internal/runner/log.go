package runner

import (
	"io"
	"log/slog"
	"strconv"
	"strings"
	"unicode"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
)

// Status is the kind of event in which the node tells of itself and its links.
const Status cycle.Kind = "status"

// Until its first decision, a node's Status begins with WaitingFor. Then it is Ready.
const (
	WaitingFor = "waiting for "
	Ready      = "ready"
)

// Events returns the record as events, whichever kind of record it is.
func (r *Record) Events() []cycle.Event {
	if r.Output != nil {
		return r.Output.Events
	}
	if r.Missed > 0 {
		text := "this reader fell behind, and misses the events of " + strconv.Itoa(r.Missed) + " cycles or notes here"
		return []cycle.Event{{Kind: cycle.Warning, At: r.At, Text: text}}
	}
	events := make([]cycle.Event, len(r.Notes))
	for i, note := range r.Notes {
		events[i] = cycle.Event{Kind: Status, At: r.At, Text: note.Text}
		if note.Level >= slog.LevelError {
			events[i].Kind = cycle.Error
		} else if note.Level >= slog.LevelWarn {
			events[i].Kind = cycle.Warning
		}
	}
	return events
}

// Message is the event's own Message, for a Status too.
func Message(e *cycle.Event) string {
	if e.Kind != Status {
		return e.Message()
	}
	if strings.ContainsFunc(e.Text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.QuoteToGraphic(e.Text)
	}
	return e.Text
}

// IsMinor reports whether a log can leave the event out and still tell what the agent did, and why.
func IsMinor(e *cycle.Event) bool {
	switch e.Kind {
	case cycle.Pursued, cycle.Ended, cycle.TakenOver, cycle.Abandoned:
		return true
	case cycle.Selected:
		return e.Parent != e.Intention
	case cycle.Achieved:
		return e.Subtask != e.Intention
	case cycle.Finished:
		return e.Status != cycle.Failed
	default:
		return false
	}
}

// TextLog writes a line for each event; for minor ones only if verbose.
func TextLog(w io.Writer, verbose bool) Observer {
	return logTo(w, func(out []byte, e *cycle.Event) []byte {
		switch {
		case e.Kind == Status:
			out = strconv.AppendFloat(out, e.At.Seconds(), 'f', 2, 64)
			return append(out, "s "+Message(e)+"\n"...)
		case verbose || !IsMinor(e):
			return append(out, eventlog.Text(e)+"\n"...)
		}
		return out
	})
}

// JSONLog writes a JSON object on a line for every event.
func JSONLog(w io.Writer) Observer {
	return logTo(w, func(out []byte, e *cycle.Event) []byte {
		if e.Kind != Status {
			return append(eventlog.AppendJSON(out, e), '\n')
		}
		out = eventlog.AppendSeconds(append(out, `{"at":`...), e.At)
		out = append(out, `,"event":"status","goal":"","plan":"","source":"","cause":"","message":`...)
		return append(eventlog.AppendString(out, Message(e)), "}\n"...)
	})
}

func logTo(w io.Writer, appendLine func([]byte, *cycle.Event) []byte) Observer {
	var lines []byte
	return Observer{EventsOnly: true, Observe: func(r *Record) {
		lines = lines[:0]
		events := r.Events()
		for i := range events {
			lines = appendLine(lines, &events[i])
		}
		if len(lines) > 0 {
			_, _ = w.Write(lines) // the robot goes on without its log
		}
	}}
}
