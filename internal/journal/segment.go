package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"sync"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// Segment is one file of a journal. It holds the cycles after Start, up to Last.
type Segment struct {
	Header
	Name string
	Last Moment

	journal *Journal
	end     *ending // nil unless it is known to have one
}

// reading is a segment that is open, and read as far as its header.
type reading struct {
	scanner
	io.Closer
	header Header
}

func openSegment(from store, name string) (*reading, error) {
	file, err := from.open(name)
	if err != nil {
		return nil, err
	}
	r := &reading{scanner: scanner{in: bufio.NewReaderSize(file, 32<<10)}, Closer: file}
	if err := r.readHeader(); err != nil {
		_ = file.Close()
		return nil, err
	}
	return r, nil
}

func (r *reading) readHeader() error {
	if err := r.readMagic(); err != nil {
		return err
	}
	var version uint64
	if err := r.expect(kindVersion, func(c *codec.Codec) { codec.Uint(c, &version) }); err != nil {
		return err
	}
	if version != formatVersion {
		return fmt.Errorf("it has version %d of the format, and this program reads only version %d", version, formatVersion)
	}
	return r.expect(kindHeader, r.header.describe)
}

// preamble reads the source, still encoded, and the checkpoint.
func (r *reading) preamble() (source, checkpoint string, err error) {
	if err = r.expect(kindSource, func(c *codec.Codec) { codec.Text(c, &source) }); err == nil {
		err = r.expect(kindCheckpoint, func(c *codec.Codec) { codec.Text(c, &checkpoint) })
	}
	return source, checkpoint, err
}

// agents loads each distinct source once.
type agents struct {
	mutex  sync.Mutex
	loaded map[string]*Agent
}

func (a *agents) load(encoded string) (*Agent, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if agent := a.loaded[encoded]; agent != nil {
		return agent, nil
	}
	var s source
	if err := codec.Decode([]byte(encoded), s.describe); err != nil {
		return nil, fmt.Errorf("the recorded agent cannot be read: %w", err)
	}
	agent, err := s.load()
	if err == nil {
		a.loaded[encoded] = agent
	}
	return agent, err
}

func (s *Segment) failure(err error) error { return fmt.Errorf("%s: %w", s.Name, err) }

// open reads the segment as far as its first entry.
func (s *Segment) open() (r *reading, agent *Agent, checkpoint string, err error) {
	if r, err = openSegment(s.journal.store, s.Name); err != nil {
		return nil, nil, "", s.failure(err)
	}
	source, checkpoint, err := r.preamble()
	if err == nil {
		agent, err = s.journal.agents.load(source)
	}
	if err != nil {
		_ = r.Close()
		return nil, nil, "", s.failure(err)
	}
	return r, agent, checkpoint, nil
}

// Agent returns the recorded agent; its Files are the sources. Segments of one journal with the same source share one.
func (s *Segment) Agent() (*Agent, error) {
	r, agent, _, err := s.open()
	if err == nil {
		_ = r.Close()
	}
	return agent, err
}

// Entries gives the segment's entries in order, as far as Last. An error ends them.
func (s *Segment) Entries() iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		r, agent, _, err := s.open()
		if err != nil {
			yield(nil, err)
			return
		}
		defer r.Close()
		for last := s.Start.Cycle; ; {
			entry, err := r.entry(agent.Agent, last)
			switch {
			case err == nil && entry.Cycle <= s.Last.Cycle:
				if last = entry.Cycle; yield(entry, nil) {
					continue
				}
			case err == nil, last == s.Last.Cycle: // what follows Last came later, or is among the journal's Faults
			case errors.Is(err, io.EOF), errors.Is(err, errCut):
				yield(nil, s.failure(fmt.Errorf("it ends after cycle %d, but the next segment follows cycle %d", last, s.Last.Cycle)))
			default:
				yield(nil, s.failure(err))
			}
			return
		}
	}
}

func (r *reading) entry(agent *plan.Agent, last uint64) (*Entry, error) {
	for {
		k, body, err := r.record()
		if err != nil {
			return nil, err
		}
		entry := &Entry{Output: &cycle.Output{Wake: plan.Never}}
		switch {
		case k == kindEnd || k >= firstOptional:
			continue
		case k == kindCycle:
			entry.Input, last = &cycle.Input{}, last+1
		case k != kindNotes:
			return nil, r.damaged("it is out of place")
		}
		if err := r.decode(body, func(c *codec.Codec) { entry.describe(c, agent) }); err != nil {
			return nil, err
		}
		if entry.Cycle != last {
			return nil, r.damaged("it is out of order")
		}
		if entry.Output.At = entry.At; entry.Input != nil {
			entry.Input.At = entry.At
		}
		return entry, nil
	}
}

// measure finds Last by reading to the end. It needs no agent.
func (s *Segment) measure() error {
	r, err := openSegment(s.journal.store, s.Name)
	if err != nil {
		return err
	}
	defer r.Close()
	if _, _, err = r.preamble(); err != nil {
		return err
	}
	for s.Last = s.Start; ; {
		k, body, err := r.record()
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, errCut):
			return nil
		case err == nil && k == kindEnd:
			s.end = &ending{}
			err = r.decode(body, s.end.describe)
		case err == nil && k == kindCycle:
			var moment Moment
			_ = codec.Decode(body, moment.describe) // the rest is left over
			if moment.Cycle != s.Last.Cycle+1 {
				err = r.damaged("it is out of order")
				break
			}
			s.Last = moment
		}
		if err != nil {
			s.journal.Faults = append(s.journal.Faults, s.failure(err))
			return nil
		}
	}
}
