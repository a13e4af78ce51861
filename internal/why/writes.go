package why

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// maxWrites is how many of a relation's latest writes are sure to be kept.
const maxWrites = 1024

// writes holds the steps that changed memories and assumptions while a segment was played. No event tells of those.
type writes map[*plan.Relation][]write

type write struct {
	step  *plan.Step
	frame []term.Value
	at    time.Duration
}

type writeTracer struct {
	writes writes
	open   map[uint64]write
	at     time.Duration
}

func (t *writeTracer) Mark(m cycle.Mark) {
	if (m.Kind == cycle.StepBegan || m.Kind == cycle.Answered) && m.Step.Relation != nil {
		t.open[m.Node] = write{step: m.Step, frame: slices.Clone(m.Frame)}
	}
	w, found := t.open[m.Node]
	if !found || m.Kind != cycle.NodeEnded {
		return
	}
	if delete(t.open, m.Node); m.Status == cycle.Succeeded {
		w.at = t.at
		list := t.writes[w.step.Relation]
		if list = append(list, w); len(list) > 2*maxWrites {
			list = slices.Delete(list, 0, maxWrites)
		}
		t.writes[w.step.Relation] = list
	}
}

// lastWrite returns the latest step that wrote such a fact, or that forgot it, or nil.
func (s *scene) lastWrite(r *plan.Relation, pattern term.Fact, forgot bool) *write {
	for _, w := range slices.Backward(s.writes[r]) {
		if (w.step.Kind == plan.Forget) == forgot && matches(pattern, s.instance(s.root, r.Name, w.step.Args, w.frame)) {
			return &w
		}
	}
	return nil
}
