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

	held    []*heldWork // oldest first
	flights map[uint64]*flight
	stirred bool // some flight may have landed

	// standIns maps a call to the start that was to replace it, but was cancelled
	// before it went. The core knows only the second, and the robot only the first.
	standIns map[uint64]uint64
}

// heldWork is the starts, publications and answers of one cycle.
type heldWork struct {
	cycle.Output
	commit uint64 // that it waits for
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

// translate shows the core the outcomes of the calls that it knows.
func (k *keeper) translate(outcomes []cycle.Outcome) {
	for i := range outcomes {
		o := &outcomes[i]
		k.stirred = true
		for _, work := range k.held {
			for j := range work.Commands {
				if start := &work.Commands[j]; start.Replaces == o.ID {
					start.Replaces = 0
				}
			}
		}
		if known, stands := k.standIns[o.ID]; stands {
			delete(k.standIns, o.ID)
			*o = cycle.Outcome{ID: known, Status: cycle.Stopped}
		}
	}
}

// hold keeps what must wait for the disk, and returns the rest of a cycle's output.
func (l *loop) hold(out *cycle.Output) *cycle.Output {
	k := l.keeper
	k.ledger.Note(l.core.TakeChanges())
	if len(out.Commands)+len(out.Over)+len(out.Published)+len(out.Finished) == 0 {
		return out
	}
	now := &cycle.Output{Over: k.asTheRobotKnows(out.Over)}
	later := &heldWork{Output: cycle.Output{Published: slices.Clone(out.Published), Finished: slices.Clone(out.Finished)}}
	for _, command := range out.Commands {
		if command.Op == cycle.Start {
			if f, wired := l.engine.Flight(&command); wired {
				k.flights[f.Number] = &flight{Flight: f}
				k.ledger.Launch(&f)
			}
			later.Commands = append(later.Commands, command)
		} else if command.ID = l.recall(command.ID); command.ID != 0 {
			now.Commands = append(now.Commands, command)
		}
	}
	if later.commit, k.stirred = k.begun, true; k.ledger.Unsaved() {
		later.commit++
	}
	if len(later.Commands)+len(later.Published)+len(later.Finished) > 0 {
		k.held = append(k.held, later)
	}
	return now
}

func (k *keeper) asTheRobotKnows(calls []uint64) []uint64 {
	calls = slices.Clone(calls)
	for sent, known := range k.standIns {
		if i := slices.Index(calls, known); i >= 0 {
			calls[i] = sent
			delete(k.standIns, sent)
		}
	}
	return calls
}

// recall drops a start that is cancelled while it waits, with those that it was
// to replace and that wait too. It returns the call that needs a cancel, or 0.
func (l *loop) recall(id uint64) uint64 {
	k, sent := l.keeper, id
	for _, work := range slices.Backward(k.held) {
		if i := slices.IndexFunc(work.Commands, func(start cycle.Command) bool { return start.ID == sent }); i >= 0 {
			sent = work.Commands[i].Replaces
			work.Commands = slices.Delete(work.Commands, i, i+1)
		}
	}
	switch sent {
	case id:
	case 0:
		l.pending = append(l.pending, &cycle.Input{Outcomes: []cycle.Outcome{{ID: id, Status: cycle.Stopped}}})
	default:
		k.standIns[sent] = id
	}
	return sent
}

// keep lets go what is on disk, and begins the next commit.
func (l *loop) keep() {
	k := l.keeper
	for len(k.held) > 0 && (k.held[0].commit <= k.saved || k.failure != nil) {
		work := k.held[0]
		k.held[0], k.held, k.stirred = nil, k.held[1:], true
		if work.commit > k.saved {
			l.forgo(&work.Output)
		}
		l.now()
		l.carryOut(l.send(&work.Output))
	}
	if k.stirred {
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
	for _, work := range k.held {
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
	if k.overdue = nil; k.failure != nil {
		return
	}
	if err == nil {
		k.saved++
		return
	}
	k.failure = fmt.Errorf("cannot save the state: %w", err)
	l.note(slog.LevelError, k.failure.Error()+"; from now on only cleanup is started")
	if l.ready { // or else once it is, as there may be cleanup to run
		l.beginShutdown()
	}
}

// idle reports whether nothing waits for the disk.
func (k *keeper) idle() bool {
	return k == nil || len(k.held) == 0 && (k.failure != nil || k.begun == k.saved)
}

// news returns nil channels if there is no keeper.
func (k *keeper) news() (result <-chan error, overdue <-chan time.Time) {
	if k == nil {
		return nil, nil
	}
	return k.result, k.overdue
}

func (k *keeper) err() error {
	if k == nil {
		return nil
	}
	return k.failure
}
