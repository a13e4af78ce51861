package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// Journal is a journal as it stood when it was opened. It holds no file open,
// and is safe for concurrent use.
type Journal struct {
	Runs []*Run // oldest first; never empty

	// Faults is the damage that opening came upon, and read around. Damage in
	// the middle of a run shows only when that part is read.
	Faults []error

	store  store
	agents agents
}

// Run is what is kept of one start of a node. The agent's clock counts within a run.
type Run struct {
	Number   int // from 1, among those that are kept
	Segments []*Segment
	Gaps     []Gap
	First    Moment // the first checkpoint. Its Cycle is 0 unless the start of the run is gone
	Last     Moment
	Stopped  bool // the node closed the journal; otherwise it still runs, or was cut off
}

// Gap is the cycles after From, up to To, that were not recorded.
type Gap struct {
	From, To Moment
	Cause    string
}

// Open reads the outline of a journal's folder, or of a single segment.
func Open(path string) (*Journal, error) {
	info, err := os.Stat(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read the journal %s: %w", path, failure.Err)
	}
	from, names := folder(filepath.Dir(path)), []string{filepath.Base(path)}
	if err == nil && info.IsDir() {
		from = folder(path)
		names, err = from.list()
	}
	var j *Journal
	if err == nil {
		j, err = open(from, names)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the journal %s: %w", path, err)
	}
	return j, nil
}

func open(from store, names []string) (*Journal, error) {
	j := &Journal{store: from, agents: agents{loaded: map[string]*Agent{}}}
	var segments []*Segment
	var next *Segment
	for _, name := range slices.Backward(names) {
		switch s, err := j.outline(name, next); {
		case err == nil:
			segments, next = append(segments, s), s
		case errors.Is(err, errCut), errors.Is(err, fs.ErrNotExist): // it had no cycle yet, or has just made room
			next = nil
		default:
			j.Faults, next = append(j.Faults, fmt.Errorf("%s: %w", name, err)), nil
		}
	}
	slices.Reverse(j.Faults)
	for _, s := range slices.Backward(segments) {
		j.add(s)
	}
	if len(j.Runs) == 0 {
		return nil, cmp.Or(errors.Join(j.Faults...), errors.New("it holds no whole segment"))
	}
	return j, nil
}

// outline reads no more than the header of a segment that the next one continues.
func (j *Journal) outline(name string, next *Segment) (*Segment, error) {
	r, err := openSegment(j.store, name)
	if err != nil {
		return nil, err
	}
	_ = r.Close()
	s := &Segment{Header: r.header, Name: name, journal: j}
	if next != nil && next.RunID == s.RunID && next.Opening == Continued && segmentNumber(next.Name) == segmentNumber(name)+1 {
		s.Last = next.Start
		return s, nil
	}
	return s, s.measure()
}

func (j *Journal) add(s *Segment) {
	if len(j.Runs) == 0 || j.Latest().Segments[0].RunID != s.RunID || s.Start.Cycle < j.Latest().Last.Cycle {
		j.Runs = append(j.Runs, &Run{Number: len(j.Runs) + 1, First: s.Start, Last: s.Start})
	}
	r := j.Latest()
	if s.Start.Cycle > r.Last.Cycle {
		r.Gaps = append(r.Gaps, Gap{r.Last, s.Start, cmp.Or(s.Cause, "a part of the journal is damaged or missing")})
	}
	r.Segments, r.Last, r.Stopped = append(r.Segments, s), s.Last, s.end != nil
	if s.end != nil && s.end.Cycle > s.Last.Cycle {
		r.Gaps = append(r.Gaps, Gap{s.Last, s.end.Moment, s.end.cause})
	}
}

// Latest returns the last run.
func (j *Journal) Latest() *Run { return j.Runs[len(j.Runs)-1] }

// Entries gives the run's entries, from those of a cycle on. After an error they go on with the next segment.
func (r *Run) Entries(from uint64) iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		for _, s := range r.Segments {
			if s.Last.Cycle < from {
				continue
			}
			for entry, err := range s.Entries() {
				if (err != nil || entry.Cycle >= from) && !yield(entry, err) {
					return
				}
			}
		}
	}
}

// At returns the last recorded moment that is not after a time on the agent's clock, or else First.
func (r *Run) At(at time.Duration) (Moment, error) {
	return r.lastMoment(func(m Moment) bool { return m.At <= at })
}

// AtWall is At for the wall clock.
func (r *Run) AtWall(wall time.Time) (Moment, error) {
	return r.lastMoment(func(m Moment) bool { return !m.Wall.After(wall) })
}

func (r *Run) lastMoment(early func(Moment) bool) (Moment, error) {
	for _, s := range slices.Backward(r.Segments) {
		switch {
		case early(s.Last):
			return s.Last, nil
		case !early(s.Start):
			continue
		}
		last := s.Start
		for entry, err := range s.Entries() {
			if err != nil {
				return last, err
			}
			if entry.Input != nil && early(entry.Moment) {
				last = entry.Moment
			}
		}
		return last, nil
	}
	return r.First, nil
}

// SegmentOf returns the segment that holds a cycle, or else the one that starts from it, or nil.
func (r *Run) SegmentOf(cycle uint64) *Segment {
	for _, s := range r.Segments {
		if s.Start.Cycle <= cycle && cycle <= s.Last.Cycle {
			return s
		}
	}
	return nil
}
