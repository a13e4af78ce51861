package scenario

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Failure tells of the item at which a test went wrong.
type Failure struct {
	Item               int // from 1
	Pos                plan.Pos
	Expected, Happened string
	Story              []string // the latest items and events, oldest first
	Breach             *Breach  // nil unless a `never` was broken
}

// String returns the report, in lines that each end in a newline.
func (f *Failure) String() string {
	return fmt.Sprintf("  %s: item %d\n    expected: %s\n    happened: %s\n  what led there:\n    %s\n",
		f.Pos, f.Item, f.Expected, f.Happened, strings.Join(f.Story, "\n    "))
}

// entry is the start of an item, or else an event.
type entry struct {
	item   *config.TestItem
	number int
	event  cycle.Event
}

func (e *entry) String() string {
	if e.item != nil {
		return fmt.Sprintf("item %d (%s)", e.number, e.item.Pos)
	}
	return "  " + eventlog.Text(&e.event)
}

// story keeps the latest entries of a run.
type story struct {
	trace  func(line string)
	latest [60]entry // a ring
	total  int
}

func (s *story) add(e entry) {
	next := &s.latest[s.total%len(s.latest)]
	*next = e
	s.total++
	if s.trace != nil {
		s.trace(next.String())
	}
}

func (s *story) lines() (lines []string) {
	first := max(s.total-len(s.latest), 0)
	if first > 0 {
		lines = append(lines, fmt.Sprintf("(%d earlier lines; --verbose shows all)", first))
	}
	for i := first; i < s.total; i++ {
		lines = append(lines, s.latest[i%len(s.latest)].String())
	}
	return lines
}

// explain names the first part of a `holds` that has no answer, with the facts
// that this part reads. The run is over, so the cycles that ask do no harm.
func (p *Player) explain(query *plan.Query) string {
	parts := query.Cond.Conjuncts()
	for i, part := range parts {
		if _, found := p.ask(&plan.Query{Frame: query.Frame, Cond: &plan.Cond{Parts: parts[:i+1]}}); found {
			continue
		}
		text := part.Format(nil) + " does not"
		for _, relation := range (&plan.Cond{Parts: parts[:i+1]}).Relations() {
			if facts := p.facts(relation); len(facts) > 0 {
				text += "; believed: " + formatSome(facts)
			} else {
				text += "; no " + relation.Name + " is believed"
			}
		}
		return text
	}
	return "it does not"
}

// facts asks for [[A, B, ...] for relation(A, B, ...)].
func (p *Player) facts(relation *plan.Relation) (facts []term.Fact) {
	match, row := &plan.Cond{Op: plan.Match, Relation: relation}, &plan.Expr{Op: plan.ListOf}
	for slot := range relation.Arity {
		match.Args = append(match.Args, &plan.Expr{Op: plan.Var, Slot: slot, Binds: true})
		row.Args = append(row.Args, &plan.Expr{Op: plan.Var, Slot: slot})
	}
	rows := &plan.Expr{Op: plan.Collect, Cond: match, Args: []*plan.Expr{row}}
	if values, found := p.ask(&plan.Query{Frame: make(plan.Frame, relation.Arity), Cond: &plan.Cond{}, Outputs: []*plan.Expr{rows}}); found {
		for _, args := range values[0].Items() {
			facts = append(facts, term.NewFact(relation.Name, args.Items()...))
		}
	}
	return facts
}

func (p *Player) ask(query *plan.Query) (values []term.Value, found bool) {
	output, err := p.core.Step(&cycle.Input{At: p.now, Ask: []cycle.Question{{Query: query}}})
	if err != nil {
		return nil, false
	}
	return output.Answers[0].Values, output.Answers[0].Found
}
