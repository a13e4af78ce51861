package viewer

import (
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
)

// segmentsBefore is how far back from the moment in view a run's history is read.
const segmentsBefore = 8

// run is a run of a journal, with what has been read of it. It may grow.
type run struct {
	*journal.Run
	player *journal.Player

	history *history
	from    uint64         // the first cycle that history covers
	to      journal.Moment // and the last
	segment string         // that reading goes on in
	entries int            // of it, that have been read
	whole   bool           // there is no more to read
}

// grow takes a newer outline of the same run.
func (r *run) grow(outline *journal.Run) { r.Run, r.whole = outline, false }

// play returns a core that is valid until the next call.
func (r *run) play(number uint64) (p *journal.Player, err error) {
	p, s := r.player, r.SegmentOf(number)
	if p != nil && s != nil && p.Cycle <= number && p.Segment.Name == s.Name {
		p.Segment = s
		err = p.PlayTo(number)
	} else {
		p, err = r.Play(number)
	}
	if r.player = p; err != nil {
		r.player = nil
	}
	return p, err
}

// historyAt keeps no more of a long run in memory than lies around one cycle.
func (r *run) historyAt(number uint64) *history {
	earliest := max(0, slices.Index(r.Segments, r.SegmentOf(number))-segmentsBefore)
	next := slices.IndexFunc(r.Segments, func(s *journal.Segment) bool { return s.Name == r.segment })
	if next < earliest || number < r.from {
		next, r.history, r.segment, r.whole = earliest, newHistory(), "", false
		r.from = r.Segments[next].Start.Cycle
	}
	h := r.history
	for ; !r.whole && !h.fullAfter(number); next++ {
		r.read(r.Segments[next], number)
		r.whole = next == len(r.Segments)-1 && !h.fullAfter(number)
	}
	if h.forgotten > 0 {
		r.from = min(number, h.events[0].cycle)
	}
	return h
}

// read adds what is new in a segment to the history, as far as there is room.
func (r *run) read(s *journal.Segment, around uint64) {
	h := r.history
	if s.Name != r.segment {
		if agent, err := s.Agent(); err == nil { // else reading it says why
			h.readAs(agent.Agent)
		}
		if r.segment == "" || s.Start.Cycle != r.to.Cycle {
			if p, err := s.Restore(nil); err == nil {
				h.resume(r.to.At, s.Start, p.Core.Inspect().Calls)
			}
		}
		r.segment, r.entries, r.to = s.Name, 0, s.Start
	}
	seen := 0
	for entry, err := range s.Entries() {
		switch seen++; {
		case seen <= r.entries:
			continue
		case h.fullAfter(around):
			return
		case err != nil:
			h.add(r.to.Cycle, []cycle.Event{{Kind: cycle.Error, At: r.to.At, Text: "the journal is damaged: " + err.Error()}})
		default:
			h.add(entry.Cycle, entry.Output.Events)
			r.to = entry.Moment
		}
		r.entries = seen
	}
}
