package runner

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/state"
)

const (
	// diskPatience is how long one commit may take before the disk counts as failed.
	diskPatience = 30 * time.Second

	reasonNotSaved = "state_not_saved"
)

// keeper holds back what cycles decide until the state that led to it is on
// disk. It stands before the wiring's engine, so the engine's rules on links
// and cancels apply to a start from when it is let go. Commits run one at a
// time on a goroutine of their own, and each takes all that has gathered.
type keeper struct {
	store  state.Store
	ledger *state.Ledger

	begun, saved uint64 // commits
	result       chan error
	overdue      <-chan time.Time
	failure      error

	held     []*heldWork // oldest first
	starting []*heldWork // those of them that had starts, so that a flood of publications slows no search
	flights  map[uint64]*flight
	stirred  bool // some flight may have landed

	hurry   <-chan time.Time // when a start of cleanup's has waited long enough
	hurryAt time.Time
	slow    bool // one has, for the commit that is under way

	// standIns maps a call to the start that was to replace it, but was cancelled
	// before it went. The core knows only the second, and the robot only the first.
	standIns map[uint64]uint64
}

// flight is a call that is on record.
type flight struct {
	wiring.Flight
	live bool
}

func newKeeper(store state.Store, ledger *state.Ledger) *keeper {
	k := &keeper{store: store, ledger: ledger, result: make(chan error, 1), flights: map[uint64]*flight{}, standIns: map[uint64]uint64{}}
	for _, f := range ledger.Flights() {
		k.flights[f.Number], k.stirred = &flight{Flight: f}, true
	}
	return k
}

// traceparent gives a start the one that it got in its own cycle.
func (k *keeper) traceparent(first func(*cycle.Command) string) func(*cycle.Command) string {
	return func(start *cycle.Command) string {
		if f := k.flights[start.ID]; f != nil {
			return f.Traceparent
		}
		if first == nil {
			return ""
		}
		return first(start)
	}
}

// keep lets go what is on disk, and begins the next commit.
func (l *loop) keep() {
	k := l.keeper
	for len(k.held) > 0 && (k.held[0].commit <= k.saved || k.failure != nil) {
		work := k.held[0]
		k.held[0], k.held, k.stirred = nil, k.held[1:], true
		if len(k.starting) > 0 && k.starting[0] == work {
			k.starting[0], k.starting = nil, k.starting[1:]
		}
		if work.commit > k.saved {
			l.forgo(&work.Output)
		}
		l.now()
		l.carryOut(l.send(&work.Output))
	}
	if l.hurryCleanup(); k.stirred {
		k.land(l.engine)
	}
	if k.failure == nil && k.begun == k.saved && k.ledger.Unsaved() {
		changes := k.ledger.Take()
		k.begun, k.overdue = k.begun+1, time.After(diskPatience)
		go func() { k.result <- k.store.Commit(changes) }()
	}
}

// land takes the calls off the record that neither wait nor can be running.
func (k *keeper) land(engine *wiring.Engine) {
	k.stirred = false
	mark := func(id uint64) {
		if f := k.flights[id]; f != nil {
			f.live = true
		}
	}
	for id := range engine.InFlight() {
		mark(id)
	}
	for _, work := range k.starting {
		for i := range work.Commands {
			mark(work.Commands[i].ID)
		}
	}
	for id, f := range k.flights {
		if !f.live {
			k.ledger.Land(&f.Flight)
			delete(k.flights, id)
		}
		f.live = false
	}
}

// forgo leaves out of work that cannot be saved all but cleanup's starts: a
// stove must go off even so, and the debt on disk has the next node see to it again.
func (l *loop) forgo(work *cycle.Output) {
	var commands []cycle.Command
	failures := &cycle.Input{}
	for _, start := range work.Commands {
		if start.Cleanup {
			commands = append(commands, start)
			continue
		}
		failures.Outcomes = append(failures.Outcomes, cycle.Outcome{ID: start.ID, Status: cycle.Failed, Reason: reasonNotSaved})
		if start.Replaces != 0 {
			commands = slices.Insert(commands, 0, cycle.Command{Op: cycle.Cancel, ID: start.Replaces, Action: start.Action})
		}
	}
	if work.Commands, work.Published = commands, nil; len(failures.Outcomes) > 0 {
		l.pending = append(l.pending, failures)
	}
}

func (l *loop) committed(err error) {
	k := l.keeper
	if k.overdue, k.slow = nil, false; k.failure != nil {
		return
	}
	if err == nil {
		k.saved++
		return
	}
	k.failure = fmt.Errorf("cannot save the state: %w", err)
	l.note(slog.LevelError, k.failure.Error()+"; from now on only cleanup is started")
	l.beginShutdown()
}

// idle reports whether nothing waits for the disk.
func (k *keeper) idle() bool {
	return k == nil || len(k.held) == 0 && (k.failure != nil || k.begun == k.saved)
}

// news returns nil channels if there is no keeper.
func (k *keeper) news() (result <-chan error, overdue, hurry <-chan time.Time) {
	if k == nil {
		return nil, nil, nil
	}
	return k.result, k.overdue, k.hurry
}

func (k *keeper) err() error {
	if k == nil {
		return nil
	}
	return k.failure
}
