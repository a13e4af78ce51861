package lint

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/bdinode/bdinode/internal/plan"
)

// WriteSupport lists, for each `do`, the reads that guard it and where the loss
// of each would land under policy. A read is listed once, however many chains
// of goals lead from it to the step.
func WriteSupport(w io.Writer, agent *plan.Agent, policy plan.Policy) error {
	o := newOutline(agent, policy)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "Support under %s: each read, its place, and what its loss does.\n", policy)
	for _, s := range o.sites {
		if s.step.Kind == plan.Do {
			list := supportList{outline: o, out: table, listed: map[guard]bool{}, climbed: map[climb]bool{}}
			list.write(s)
		}
	}
	return table.Flush()
}

// supportList writes the reads of one step.
type supportList struct {
	*outline
	out     io.Writer
	heading string // written before the next read, if one comes
	listed  map[guard]bool
	climbed map[climb]bool
}

// guard is a read, and whether something atomic puts off its loss.
type guard struct {
	read     *read
	deferred bool
}

type climb struct {
	goal     *plan.Goal
	deferred bool
}

func (l *supportList) write(s *site) {
	action := s.step.Action
	l.printf("\n%s: do %s, in %s\n", s.step.Pos, plan.FormatTerm(action.Name, s.step.Args, nil), planName(s.plan))
	l.writeRead(new(block).add(nil, read{kind: interlock, cond: action.Allowed}), false)
	if action.Atomic {
		l.printf("    atomic: once the call is sent, all but allowed waits for its end\n")
	}
	queue := l.writeSite(s, false)
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if l.climbed[at] {
			continue
		}
		l.climbed[at] = true
		for _, desire := range l.desires[at.goal] {
			l.heading = fmt.Sprintf("  under the desire for %s (%s)\n", plan.FormatTerm(at.goal.Name, desire.Args, nil), desire.Pos)
			l.writeRead(desireRead(desire), at.deferred)
		}
		for _, caller := range l.callers[at.goal] {
			l.heading = fmt.Sprintf("  under %s (%s)\n", planName(caller.plan), caller.step.Pos)
			queue = append(queue, l.writeSite(caller, at.deferred)...)
		}
	}
	if len(l.listed) == 0 {
		l.printf("    no read guards it\n")
	}
}

// writeSite writes the reads within a step's plan, and returns the goal whose pursuers guard it too.
func (l *supportList) writeSite(s *site, deferred bool) []climb {
	for r := s.reads; r != nil; r = r.previous {
		l.writeRead(r, deferred || s.atomic && !r.atomic)
	}
	if s.cleanup {
		l.printf("%s    cleanup: nothing above interrupts it\n", l.heading)
		l.heading = ""
		return nil
	}
	return []climb{{s.plan.Goal, deferred || s.atomic}}
}

func (l *supportList) writeRead(r *read, deferred bool) {
	if r == nil || l.listed[guard{r, deferred}] {
		return
	}
	l.listed[guard{r, deferred}] = true
	landing := l.landing(r)
	if deferred && l.watched(r) {
		landing += ", once the atomic block is over"
	}
	l.printf("%s    %s\t%s%s\t%s\t%s\n", l.heading, r.keyword(), r.describe(), r.context(), r.pos, landing)
	l.heading = ""
	if r.kind == results {
		l.writeResults(r.step.Goal, map[*plan.Goal]bool{})
	}
}

// writeResults writes the reads that come along with a goal's results.
func (l *supportList) writeResults(goal *plan.Goal, seen map[*plan.Goal]bool) {
	if seen[goal] {
		return
	}
	seen[goal] = true
	for _, p := range goal.Plans {
		for r := l.final[p]; r != nil; r = r.previous {
			switch {
			case r.kind == results:
				l.writeResults(r.step.Goal, seen)
			case r.kind < dropIf && !r.readsOnlyOwnAssumptions():
				l.printf("      %s\t%s%s\t%s\tthe same\n", r.keyword(), r.describe(), r.context(), r.pos)
			}
		}
	}
}

// printf leaves errors to the table's Flush.
func (l *supportList) printf(format string, args ...any) { _, _ = fmt.Fprintf(l.out, format, args...) }

func planName(p *plan.Plan) string {
	args := make([]*plan.Expr, p.Goal.Arity)
	for slot := range args {
		args[slot] = &plan.Expr{Op: plan.Var, Slot: slot, Name: p.Frame[slot]}
	}
	return "plan " + p.Label() + " of " + plan.FormatTerm(p.Goal.Name, args, nil)
}
