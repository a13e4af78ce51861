package why

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/term"
)

// logGrain is what the log rounds its times to.
const logGrain = 10 * time.Millisecond

// Locate finds the last recorded moment up to a time: one on the agent's clock
// ("12.4", "1m30s"), on the wall clock ("14:02", "2026-03-01T14:02:31Z"), or
// a cycle ("#120"). With no time, that is the end. A run of 0 is any.
func Locate(j *journal.Journal, run int, at string) (*journal.Run, journal.Moment, error) {
	runs := j.Runs
	if run < 0 || run > len(runs) {
		return nil, journal.Moment{}, badQuestion("there is no run %d; the journal holds runs 1 to %d", run, len(runs))
	} else if run > 0 {
		runs = runs[run-1 : run]
	}
	last := runs[len(runs)-1]
	if at = strings.TrimSpace(at); at == "" {
		return last, last.Last, nil
	}
	if number, found := strings.CutPrefix(at, "#"); found {
		m, err := locateCycle(last, number)
		return last, m, err
	}
	if d, ok := agentTime(at); ok {
		if d%logGrain == 0 {
			d += logGrain / 2 // so that a time copied from the log includes its own line
		}
		m, err := last.At(d)
		if err == nil {
			err = checkHeld(last, at, m, func(m journal.Moment) bool { return m.At <= d })
		}
		return last, m, err
	}
	return locateWall(runs, at)
}

func agentTime(text string) (time.Duration, bool) {
	value := term.Text(text)
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		value = term.Float(number)
	}
	d, err := calc.Duration(value)
	return d, err == nil
}

func locateCycle(run *journal.Run, text string) (journal.Moment, error) {
	number, err := strconv.ParseUint(text, 10, 64)
	s := run.SegmentOf(number)
	if err != nil || s == nil {
		return journal.Moment{}, badQuestion("run %d holds no cycle %q", run.Number, text)
	}
	for entry, err := range s.Entries() {
		if err != nil {
			return journal.Moment{}, err
		}
		if entry.Input != nil && entry.Cycle == number {
			return entry.Moment, nil
		}
	}
	return s.Start, nil
}

func locateWall(runs []*journal.Run, at string) (*journal.Run, journal.Moment, error) {
	wall, ok := wallTime(at, runs)
	if !ok {
		return nil, journal.Moment{}, badQuestion("%q is no time; write one on the agent's clock, such as 12.4 or 1m30s, "+
			"or on the wall clock, such as 14:02, 14:02:31 or 2026-03-01T14:02:31Z", at)
	}
	early := func(m journal.Moment) bool { return !m.Wall.After(wall) }
	run := runs[0]
	for _, later := range runs {
		if early(later.First) {
			run = later
		}
	}
	m, err := run.AtWall(wall)
	if err == nil {
		err = checkHeld(run, at, m, early)
	}
	return run, m, err
}

// checkHeld refuses a time of which the journal knows nothing, so that no older state passes for it.
func checkHeld(run *journal.Run, at string, found journal.Moment, early func(journal.Moment) bool) error {
	if !early(run.First) {
		return badQuestion("%s is before the journal: run %d is kept from %s", at, run.Number, Stamp(run.First))
	}
	for _, gap := range run.Gaps {
		if gap.From.Cycle == found.Cycle && !early(gap.To) {
			return badQuestion("%s is in a gap of the journal, from %s to %s: %s", at, Stamp(gap.From), Stamp(gap.To), gap.Cause)
		}
	}
	return nil
}

// wallTime returns the end of what the text names: 14:02 is the whole minute.
func wallTime(text string, runs []*journal.Run) (time.Time, bool) {
	text = strings.ToUpper(strings.Replace(text, " ", "T", 1))
	for _, date := range []string{"2006-01-02T", ""} {
		for clock, span := range map[string]time.Duration{"15:04": time.Minute, "15:04:05": time.Second} {
			for _, zone := range []string{"", "Z07:00", "Z0700"} {
				t, err := time.ParseInLocation(date+clock+zone, text, time.Local)
				if err != nil {
					continue
				}
				if strings.ContainsAny(text, ".,") {
					span = time.Millisecond
				}
				if date == "" {
					t = onLatestDay(t, span, zone != "", runs)
				}
				return t.Add(span - 1), true
			}
		}
	}
	return time.Time{}, false
}

// onLatestDay dates a time of day: the last time that it came within a run, or else on the journal's last day.
func onLatestDay(t time.Time, span time.Duration, zoned bool, runs []*journal.Run) time.Time {
	place := time.Local
	if _, offset := t.Zone(); zoned {
		place = time.FixedZone("", offset)
	}
	on := func(day time.Time, back int) time.Time {
		year, month, date := day.In(place).Date()
		return time.Date(year, month, date-back, t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), place)
	}
	for _, run := range slices.Backward(runs) {
		for back := range 2 {
			if dated := on(run.Last.Wall, back); !dated.After(run.Last.Wall) && dated.Add(span).After(run.First.Wall) {
				return dated
			}
		}
	}
	return on(runs[len(runs)-1].Last.Wall, 0)
}
