package runner

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

const (
	haltPatience  = time.Second // for the last cancels to be delivered
	closePatience = time.Second // for the links to close, and the Go actions to return

	partingPatience = 700 * time.Millisecond // for a Resident's peers to read to the end
)

var errHalted = errors.New("halted before the shutdown was complete")

type phase uint8

const (
	running      phase = iota
	shuttingDown       // cleanup runs
	halting            // the last cancels are on their way
	stopped
)

// ending is how far the node has come in stopping.
type ending struct {
	phase    phase
	timeout  time.Duration
	deadline <-chan time.Time // of this phase, by the wall clock
	coreDone bool
	failure  error
}

// beginShutdown waits for a first decision only if the last run has left cleanup to do.
func (l *loop) beginShutdown() {
	if l.phase != running {
		return
	}
	l.phase, l.deadline = shuttingDown, time.After(l.timeout)
	if l.ready {
		l.pending = append(l.pending, &cycle.Input{Shutdown: true})
	}
	if l.ready || !l.over() {
		l.note(slog.LevelInfo, "shutting down")
	}
}

func (l *loop) beginHalt(cause error) {
	if l.phase >= halting {
		return
	}
	l.phase, l.deadline = halting, time.After(haltPatience)
	if l.ready {
		l.pending = append(l.pending, &cycle.Input{Halt: true})
	}
	if l.ready || !l.over() {
		l.note(slog.LevelInfo, "halting")
		l.failure = cause
	}
}

func (l *loop) missDeadline() {
	if l.phase == halting {
		l.phase = stopped
		return
	}
	l.beginHalt(fmt.Errorf("the shutdown was not complete after %s", l.timeout))
}

// over reports whether the links may close. A shutdown waits for a link that
// is down if a cancel is owed on it; a halt does not wait for the robot to confirm.
func (l *loop) over() bool {
	switch l.phase {
	case running:
		return false
	case stopped:
		return true
	default:
		done := l.coreDone || l.phase == halting || !l.ready && len(l.ledger.Owed()) == 0
		return done && len(l.pending) == 0 && l.engine.Flushed() && len(l.engine.Owed()) == 0 && l.keeper.idle()
	}
}

func (l *loop) close() error {
	l.clock.Alarm(plan.Never)
	l.mailbox.close()
	if !l.ready {
		l.note(slog.LevelInfo, "stopped before the first decision")
	}
	var undelivered, unpaid error
	if owed := l.ledger.Owed(); len(owed) > 0 {
		unpaid = fmt.Errorf("left to the next run: the cleanup of %s", strings.Join(owed, ", "))
	}
	if owed := l.engine.Owed(); len(owed) > 0 {
		undelivered = fmt.Errorf("could not deliver the cancel of %s", strings.Join(owed, ", "))
	}
	ctx, cancel := context.WithTimeout(context.Background(), closePatience)
	defer cancel()
	if err := l.links.Close(ctx); err != nil {
		l.note(slog.LevelWarn, "a link did not close in good order: "+err.Error())
	}
	stuck := l.calls.close(ctx)
	l.observers.close()
	return errors.Join(l.keeper.err(), l.failure, undelivered, unpaid, stuck)
}
