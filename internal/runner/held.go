package runner

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
)

// heldWork is the starts, publications and answers of one cycle.
type heldWork struct {
	cycle.Output
	commit uint64   // that it waits for
	heirs  []uint64 // its starts that took the place of one that never went

	latest time.Time // until when cleanup's starts wait; zero if it has none
}

// translate shows the core the outcomes of the calls that it knows.
func (k *keeper) translate(outcomes []cycle.Outcome) {
	for i := range outcomes {
		o := &outcomes[i]
		k.stirred = true
		for _, work := range k.starting {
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
	k.starting = append(k.starting, later) // already, as a core that halts may cancel a start in the same cycle
	for _, command := range out.Commands {
		switch {
		case command.Op != cycle.Start:
			if command.ID = l.recall(command.ID); command.ID != 0 {
				now.Commands = append(now.Commands, command)
			}
		case l.engine.Refuses(&command): // it fails now, and does not wait for the link to come back
			command.Replaces = k.drop(command.Replaces)
			now.Commands = append(now.Commands, command)
		default:
			k.supersede(&command, later)
			if f, wired := l.engine.Flight(&command); wired {
				k.flights[f.Number] = &flight{Flight: f}
				k.ledger.Launch(&f)
			}
			if later.Commands = append(later.Commands, command); command.Cleanup {
				later.latest = earlier(later.latest, time.Now().Add(cleanupPatience(l.agent, command.Action.Name)))
			}
		}
	}
	if later.commit, k.stirred = k.begun, true; k.ledger.Unsaved() {
		later.commit++
	}
	if len(later.Commands) == 0 {
		k.starting = k.starting[:len(k.starting)-1]
	}
	if len(later.Commands)+len(later.Published)+len(later.Finished) > 0 {
		k.held = append(k.held, later)
	}
	return now
}

// supersede drops the start that a new one replaces, if that still waits. But
// an heir whose commit is under way goes out, or a target that moves faster
// than the disk would never be sent at all.
func (k *keeper) supersede(start *cycle.Command, later *heldWork) {
	work, i := k.find(start.Replaces)
	if work == nil || work.commit <= k.begun && slices.Contains(work.heirs, start.Replaces) {
		return
	}
	start.Replaces, later.heirs = work.Commands[i].Replaces, append(later.heirs, start.ID)
	work.Commands = slices.Delete(work.Commands, i, i+1)
}

// find returns nil unless the call's start waits.
func (k *keeper) find(id uint64) (*heldWork, int) {
	if id == 0 {
		return nil, 0
	}
	for _, work := range k.starting {
		if i := slices.IndexFunc(work.Commands, func(start cycle.Command) bool { return start.ID == id }); i >= 0 {
			return work, i
		}
	}
	return nil, 0
}

// drop takes out a start that waits, with those that it was to replace and that
// wait too. It returns the call that the robot has in their place, or 0.
func (k *keeper) drop(id uint64) uint64 {
	for work, i := k.find(id); work != nil; work, i = k.find(id) {
		id = work.Commands[i].Replaces
		work.Commands = slices.Delete(work.Commands, i, i+1)
	}
	return id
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

// recall drops a start that is cancelled while it waits. It returns the call that needs a cancel, or 0.
func (l *loop) recall(id uint64) uint64 {
	k := l.keeper
	sent := k.drop(id)
	switch sent {
	case id:
	case 0:
		l.pending = append(l.pending, &cycle.Input{Outcomes: []cycle.Outcome{{ID: id, Status: cycle.Stopped}}})
	default:
		k.standIns[sent] = id
	}
	return sent
}
