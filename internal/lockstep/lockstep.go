// Package lockstep drives a core in lock step with another program, on virtual
// time: one JSON line in, one cycle, one JSON line out.
package lockstep

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Core runs cycles. An error means bad input, and that nothing changed.
type Core interface {
	Step(*cycle.Input) (*cycle.Output, error)
}

// QueryParser reads the condition of an `ask`.
type QueryParser func(text string) (*plan.Query, error)

// Bounds on the parsed questions that are kept for later lines.
const (
	maxKeptQueries    = 1024
	maxKeptQueryBytes = 1 << 20
)

// Serve answers each line of in with one write to out, until in ends. A bad
// line is answered with its error. Serve itself fails if a stream does, or if
// the core gave up on the way.
func Serve(core Core, parse QueryParser, in io.Reader, out io.Writer) error {
	s := session{core: core, parse: parse, at: term.Int(0), wake: plan.Never, queries: map[string]*plan.Query{}}
	lines := bufio.NewReaderSize(in, 64<<10)
	var reply []byte
	for {
		switch line, err := readLine(lines); {
		case err == nil:
			reply = s.answer(reply[:0], line)
		case errors.Is(err, errLineTooLong):
			reply = appendError(reply[:0], err)
		case errors.Is(err, io.EOF):
			return s.fatal
		default:
			return fmt.Errorf("reading a line: %w", err)
		}
		if _, err := out.Write(reply); err != nil {
			return fmt.Errorf("writing a reply: %w", err)
		}
	}
}

type session struct {
	core  Core
	parse QueryParser

	at        term.Value // as the other program last wrote it
	now, wake time.Duration
	fatal     error

	queries    map[string]*plan.Query
	queryBytes int
}

func (s *session) answer(reply, line []byte) []byte {
	output, err := s.step(line)
	if err != nil {
		return appendError(reply, err)
	}
	return appendReply(reply, s.at, output)
}

func (s *session) step(line []byte) (*cycle.Output, error) {
	r, err := parseRequest(line)
	if err != nil {
		return nil, err
	}
	if r.at.IsZero() {
		r.at = s.at
	}
	if r.input.At, err = s.time(r.at); err != nil {
		return nil, fmt.Errorf("at: %w", err)
	}
	for i, text := range r.ask {
		query, err := s.query(text)
		if err != nil {
			return nil, fmt.Errorf("ask: item %d: %w", i+1, err)
		}
		r.input.Ask = append(r.input.Ask, cycle.Question{Query: query})
	}
	output, err := s.core.Step(&r.input)
	if err != nil {
		return nil, err
	}
	s.at, s.now, s.wake, s.fatal = r.at, r.input.At, output.Wake, output.Fatal
	return output, nil
}

func (s *session) time(at term.Value) (time.Duration, error) {
	if term.Equal(at, s.at) {
		return s.now, nil
	}
	now, err := calc.Duration(at)
	if err != nil {
		return 0, fmt.Errorf("%s is not a number of seconds from 0 to 100 years", at)
	}
	// A float64 cannot hold the nanoseconds of a large time, and a program that
	// sends a wake back must still reach that timer.
	if (s.wake - now).Abs() < time.Microsecond {
		wake, _ := strconv.ParseFloat(string(eventlog.AppendSeconds(nil, s.wake)), 64)
		if seconds, _ := at.Float(); seconds == wake {
			now = s.wake
		}
	}
	if now < s.now {
		return 0, fmt.Errorf("time never goes back, and %s is before %s", at, s.at)
	}
	return now, nil
}

func (s *session) query(text string) (*plan.Query, error) {
	if query, kept := s.queries[text]; kept {
		return query, nil
	}
	query, err := s.parse(text)
	if err != nil {
		return nil, err
	}
	if len(s.queries) == maxKeptQueries || s.queryBytes > maxKeptQueryBytes {
		clear(s.queries)
		s.queryBytes = 0
	}
	s.queries[text] = query
	s.queryBytes += len(text)
	return query, nil
}
