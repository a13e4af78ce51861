package why

import (
	"context"
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// scene is a core just after one cycle, with what that cycle did.
type scene struct {
	journal.Moment
	run   *journal.Run
	agent *plan.Agent

	input         *cycle.Input // empty if the cycle itself is not in the journal
	events        []cycle.Event
	before, after *tree
	outlooks      map[uint64]intentions.Outlook
	root          beliefs.Viewpoint

	setbacks map[uint64]cycle.Event // by intention: its latest drop or failure, if it has started nothing since
	bequest  *journal.Entry         // the cycle in which the core took over from another, if it is in this segment
	writes   writes
	history  history
	proofs   proofs
}

// tree is an inspection that can be walked upwards.
type tree struct {
	*bdi.Inspection
	nodes   []*intentions.NodeState // from the top down
	byID    map[uint64]*intentions.NodeState
	parents map[uint64]*intentions.NodeState
}

func inspect(core *bdi.Core) *tree {
	t := &tree{Inspection: core.Inspect(), byID: map[uint64]*intentions.NodeState{}, parents: map[uint64]*intentions.NodeState{}}
	var visit func(n, parent *intentions.NodeState)
	visit = func(n, parent *intentions.NodeState) {
		t.nodes, t.byID[n.ID], t.parents[n.ID] = append(t.nodes, n), n, parent
		for _, child := range n.Children {
			visit(child, n)
		}
	}
	for _, in := range t.Intentions {
		visit(in.Root, nil)
	}
	return t
}

// path returns the nodes from an intention's root down to one.
func (t *tree) path(id uint64) (path []*intentions.NodeState) {
	for n := t.byID[id]; n != nil; n = t.parents[n.ID] {
		path = append(path, n)
	}
	slices.Reverse(path)
	return path
}

func (t *tree) intention(root *intentions.NodeState) *bdi.Intention {
	return &t.Intentions[slices.IndexFunc(t.Intentions, func(in bdi.Intention) bool { return in.Root == root })]
}

func newScene(ctx context.Context, run *journal.Run, number uint64) (*scene, error) {
	s := &scene{run: run, input: &cycle.Input{}, writes: writes{}, setbacks: map[uint64]cycle.Event{}}
	segment := run.SegmentOf(number)
	tracer := &writeTracer{writes: s.writes, open: map[uint64]write{}}
	p, err := segment.Restore(tracer)
	if err != nil {
		return nil, err
	}
	for entry, err := range segment.Entries() {
		if p.Cycle == number {
			break
		}
		if err == nil && entry.Input != nil {
			tracer.at = entry.At
			err = s.play(p, entry, entry.Cycle == number)
		}
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	s.Moment, s.agent, s.after, s.outlooks = p.Moment, p.Agent.Agent, inspect(p.Core), p.Core.Outlooks()
	if s.root = s.outlooks[0].Viewpoint; s.before == nil {
		s.before = s.after
	}
	return s, nil
}

func (s *scene) play(p *journal.Player, entry *journal.Entry, last bool) error {
	if last {
		s.before = inspect(p.Core)
	}
	if entry.Input.Legacy != nil {
		s.bequest = entry
	}
	out, err := p.Step(entry)
	if err != nil {
		return err
	}
	for i := range out.Events {
		switch e := &out.Events[i]; {
		case e.Kind == cycle.Dropped || e.Kind == cycle.PlanFailed:
			s.setbacks[e.Intention] = *e
		case e.Kind == cycle.Started && !last:
			delete(s.setbacks, e.Intention)
		}
	}
	if last {
		s.input, s.events = entry.Input, out.Events
	}
	return nil
}

// viewpoint returns that of a node, or of the nearest above it that this cycle has left.
func (s *scene) viewpoint(id uint64) beliefs.Viewpoint {
	if outlook, found := s.outlooks[id]; found {
		return outlook.Viewpoint
	}
	for _, n := range slices.Backward(s.before.path(id)) {
		if outlook, found := s.outlooks[n.ID]; found {
			return outlook.Viewpoint
		}
	}
	return s.root
}

// without returns a frame in which the slots are free.
func without(frame []term.Value, slots []int) []term.Value {
	frame = slices.Clone(frame)
	for _, slot := range slots {
		if slot < len(frame) {
			frame[slot] = term.Value{}
		}
	}
	return frame
}
