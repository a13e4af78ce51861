package ros

import (
	"log/slog"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

const (
	reportEvery = time.Second
	// problemLasts is how long a warning or an error colours the report.
	problemLasts = 10 * time.Second
)

// The levels of diagnostic_msgs/DiagnosticStatus.
const (
	levelOK = iota
	levelWarn
	levelError
)

// health is what the node reports on /diagnostics.
type health struct {
	mu       sync.Mutex
	waiting  string // for what, before the first decision
	latest   string
	problems [levelError + 1]problem
}

// problem is the latest line of one level.
type problem struct {
	text  string
	at    time.Time
	count int
}

// Log sends a line to /rosout, and counts it for /diagnostics.
func (t *Transport) Log(level slog.Level, text string) {
	t.node.Log(level, text)
	h := &t.health
	h.mu.Lock()
	defer h.mu.Unlock()
	h.latest = text
	if level >= slog.LevelWarn {
		p := &h.problems[levelWarn]
		if level >= slog.LevelError {
			p = &h.problems[levelError]
		}
		*p = problem{text: text, at: time.Now(), count: p.count + 1}
	}
}

// SetWaiting says why the agent cannot decide yet, or with "" that it runs.
func (t *Transport) SetWaiting(why string) {
	t.health.mu.Lock()
	defer t.health.mu.Unlock()
	t.health.waiting = why
}

func (t *Transport) startReporting() error {
	diagnostics, err := t.node.Advertise("/diagnostics", roswire.MustMessage("diagnostic_msgs/DiagnosticArray"), false)
	if err != nil {
		return err
	}
	t.node.Go(func() {
		ticker := time.NewTicker(reportEvery)
		defer ticker.Stop()
		for {
			select {
			case <-t.node.Context().Done():
				return
			case <-ticker.C:
			}
			if diagnostics.Registered() {
				diagnostics.Publish(rosmsg.Record("status", term.List(t.health.status(t.node))))
			}
		}
	})
	return nil
}

func (h *health) status(node *rosnode.Node) term.Value {
	h.mu.Lock()
	defer h.mu.Unlock()
	level, message, clock := levelOK, "running", "wall"
	if simulated, heard := node.Clock.Simulated(); simulated && heard {
		clock = "simulated"
	} else if simulated {
		level, message, clock = levelWarn, errNoClock.Error(), "simulated"
	}
	if h.waiting != "" {
		level, message = levelWarn, h.waiting
	}
	for severity, p := range h.problems {
		if p.count > 0 && time.Since(p.at) < problemLasts && severity > level {
			level, message = severity, p.text
		}
	}
	pair := func(key, value string) term.Value { return rosmsg.Record("key", key, "value", value) }
	return rosmsg.Record(
		"level", level, "name", strings.TrimPrefix(node.Name, "/")+": agent", "message", message, "hardware_id", "none",
		"values", term.List(
			pair("clock", clock), pair("latest event", h.latest),
			pair("warnings", strconv.Itoa(h.problems[levelWarn].count)), pair("errors", strconv.Itoa(h.problems[levelError].count)),
		),
	)
}
