package journal

import (
	"fmt"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
)

// Player is a core that was restored from a segment, and is fed its inputs.
type Player struct {
	Moment  // the last cycle played
	Core    *bdi.Core
	Agent   *Agent
	Segment *Segment
}

// Play returns a core as it was just after a cycle.
func (r *Run) Play(cycle uint64) (*Player, error) {
	s := r.SegmentOf(cycle)
	if s == nil {
		return nil, fmt.Errorf("the journal does not hold cycle %d of run %d", cycle, r.Number)
	}
	p, err := s.Restore(nil)
	if err == nil {
		err = p.PlayTo(cycle)
	}
	return p, err
}

// Restore returns a core as it was at the segment's start. The tracer may be nil.
func (s *Segment) Restore(tracer cycle.Tracer) (*Player, error) {
	r, agent, checkpoint, err := s.open()
	if err != nil {
		return nil, err
	}
	_ = r.Close()
	options := agent.Options()
	options.Tracer = tracer
	core, err := bdi.Restore(agent.Agent, options, []byte(checkpoint))
	if err != nil {
		return nil, s.failure(err)
	}
	return &Player{Moment: s.Start, Core: core, Agent: agent, Segment: s}, nil
}

// PlayTo goes on to a later cycle of the same segment.
func (p *Player) PlayTo(cycle uint64) error {
	if cycle < p.Cycle || cycle > p.Segment.Last.Cycle {
		return fmt.Errorf("cycle %d does not follow cycle %d in %s", cycle, p.Cycle, p.Segment.Name)
	}
	if cycle == p.Cycle {
		return nil
	}
	for entry, err := range p.Segment.Entries() {
		if err == nil && entry.Input != nil && entry.Cycle > p.Cycle {
			_, err = p.Step(entry)
		}
		if err != nil || p.Cycle == cycle {
			return err
		}
	}
	return nil
}

// Step plays the next cycle. The output is valid until the one after.
func (p *Player) Step(entry *Entry) (out *cycle.Output, err error) {
	defer func() {
		// A checkpoint is checked for its form, and not for whether a core could ever be in that state.
		if problem := recover(); problem != nil {
			err = fmt.Errorf("the checkpoint does not fit the agent: %v", problem)
		}
		if err != nil {
			err = p.Segment.failure(fmt.Errorf("cycle %d: %w", entry.Cycle, err))
		}
	}()
	if out, err = p.Core.Step(entry.Input); err == nil {
		p.Moment = entry.Moment
	}
	return out, err
}
