package reconsider

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// ReadState is a copy of one read of a support set.
type ReadState struct {
	Source  plan.Pos
	Step    int // of the subtask's own list, or Starting
	Reading cycle.Reading
	Written bool // a `while` or `drop_if`
	Lost    bool // and something atomic holds the drop off
}

// Inspect copies the reads, in order. It changes nothing.
func (s *Support) Inspect() (reads []ReadState) {
	for _, r := range s.reads {
		reads = append(reads, ReadState{Source: r.Source, Step: r.Step, Reading: r.Reading(), Written: r.written, Lost: r.lost()})
	}
	return reads
}
