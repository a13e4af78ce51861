package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/replay"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/why"
	"github.com/bdinode/bdinode/term"
)

// replayReport prints what the replay of each run found.
type replayReport struct {
	out              io.Writer
	now              string // what to call the agent that is run
	cycles, commands int
	differs, damaged bool
}

func (r *replayReport) line(format string, args ...any) {
	_, _ = fmt.Fprintf(r.out, format+"\n", args...)
}

func (r *replayReport) faults(faults []error) {
	for _, fault := range faults {
		r.damaged = true
		r.line("cannot replay %v", fault)
	}
}

func (r *replayReport) run(run *journal.Run) {
	r.line("run %d: from %s to %s", run.Number, why.Stamp(run.First), why.Stamp(run.Last))
	if run.First.Cycle > 0 {
		r.line("  its first %s are no longer kept", source.Count(int(run.First.Cycle), "cycle"))
	}
	for _, gap := range run.Gaps {
		r.line("  a gap of %s, from %.2fs to %.2fs: %s",
			source.Count(int(gap.To.Cycle-gap.From.Cycle), "cycle"), gap.From.At.Seconds(), gap.To.At.Seconds(), gap.Cause)
	}
	if !run.Stopped {
		r.line("  it was cut off, or still runs: it is read up to its last whole record")
	}
}

// part tells of one agent of a run.
func (r *replayReport) part(part *journal.Run, result *replay.Result) {
	if first := part.Segments[0]; first.Opening == journal.Replaced {
		r.line("  reloaded at %s", why.Stamp(first.Start))
	}
	for _, note := range result.Notes {
		r.line("  %s", note)
	}
	r.faults(result.Faults)
	r.cycles, r.commands = r.cycles+result.Cycles, r.commands+result.Commands
	if d := result.Difference; d != nil {
		r.differs = true
		r.line("  it first differs at %s, after %s", why.Stamp(d.Moment), source.Count(result.Commands, "command"))
		r.line("    input:    %s", why.Input(d.Input))
		r.side("recorded", d.Was)
		r.side(r.now, d.Now)
	}
}

func (r *replayReport) side(name string, out *cycle.Output) {
	const most = 20
	commands := []string{}
	for _, command := range out.Commands[:min(most, len(out.Commands))] {
		text := string(command.Op) + " " + command.Action.String()
		if command.Given.Found {
			text += " given " + term.List(command.Given.Values...).String()
		}
		if command.Replaces != 0 {
			text += fmt.Sprintf(" in place of call %d", command.Replaces)
		}
		commands = append(commands, text)
	}
	if len(commands) == 0 {
		commands = append(commands, "no commands")
	} else if len(out.Commands) > most {
		commands = append(commands, fmt.Sprintf("and %d more", len(out.Commands)-most))
	}
	r.line("    %-9s %s", name+":", strings.Join(commands, ", "))
	shown := 0
	for i := range out.Events {
		if e := &out.Events[i]; shown < most && !runner.IsMinor(e) && e.Kind != cycle.Started && e.Kind != cycle.Cancelled {
			shown++
			r.line("              %s", e.Message())
		}
	}
}

func (r *replayReport) end() error {
	switch {
	case r.differs:
		r.line("the commands differ")
	case r.damaged:
		r.line("the journal is damaged; in what could be read, the commands are the same: %d in %s", r.commands, source.Count(r.cycles, "cycle"))
	default:
		r.line("every command is the same: %d in %s", r.commands, source.Count(r.cycles, "cycle"))
		return nil
	}
	return errReported
}
