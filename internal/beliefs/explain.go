package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Viewpoint asks any condition of the beliefs that one scope sees. That adds
// indexes and spends the store's limits, so it is for a core that will not run on.
type Viewpoint struct {
	store *Store
	scope *Scope
}

// Viewpoint returns that of a scope, which is nil for the root.
func (s *Store) Viewpoint(scope *Scope) Viewpoint { return Viewpoint{s, scope} }

// Holder returns the plan whose own facts of a relation are seen from here,
// with its viewpoint and the frame of its rules. The plan is nil for the root.
func (v Viewpoint) Holder(r *plan.Relation) (*plan.Plan, Viewpoint, []term.Value) {
	for scope := v.scope; scope != nil; scope = scope.parent {
		if scope.own(v.store.relations[r.ID]) != nil {
			return scope.holder.plan, Viewpoint{v.store, scope}, scope.frame
		}
	}
	return nil, Viewpoint{store: v.store}, nil
}

// Answers returns a frame for each of the least answers, up to most. A variable that has a value in frame keeps it.
func (v Viewpoint) Answers(cond *plan.Cond, frame []term.Value, most int) (frames [][]term.Value) {
	frame, pinned := fit(frame, cond, nil)
	q := compile(v.store, Spec{Cond: cond, Pinned: pinned}, v.store.watchLevel(), nil)
	var answers []*Answer
	if most > 1 {
		answers = v.store.All(q, v.scope, frame)
	} else if best := v.store.Best(q, v.scope, frame, term.Value{}); best != nil {
		answers = append(answers, best)
	}
	for _, answer := range answers[:min(most, len(answers))] {
		frames = append(frames, slices.Clone(frame))
		answer.Bind(frames[len(frames)-1])
	}
	return frames
}

// Value returns the zero Value for an expression that has none.
func (v Viewpoint) Value(e *plan.Expr, frame []term.Value) term.Value {
	frame, pinned := fit(frame, nil, e)
	q := compile(v.store, Spec{Outputs: []*plan.Expr{e}, Pinned: pinned}, v.store.watchLevel(), nil)
	if !q.Ready(frame) {
		return term.Value{}
	}
	if answer := v.store.Best(q, v.scope, frame, term.Value{}); answer != nil {
		return answer.Outputs()[0]
	}
	return term.Value{}
}

// Err is set once a question has passed a limit, after which answers mean nothing.
func (v Viewpoint) Err() error {
	if fault := v.store.Overflow(); fault != nil {
		return fault
	}
	return nil
}

// fit returns a copy of frame with a slot for all that is read, and the variables that have values.
func fit(frame []term.Value, cond *plan.Cond, e *plan.Expr) (fitted []term.Value, pinned []int) {
	fitted = slices.Clone(frame)
	known := func(slot int) bool {
		fitted = append(fitted, make([]term.Value, max(0, slot+1-len(fitted)))...)
		return !fitted[slot].IsZero()
	}
	visitor := plan.Visitor{Cond: func(part *plan.Cond) bool {
		if part.Op == plan.Failure && !known(part.Slot) {
			fitted[part.Slot] = NoFailure
		}
		return true
	}, Expr: func(e *plan.Expr) {
		if e.Op == plan.Var && known(e.Slot) {
			pinned = append(pinned, e.Slot)
		}
	}}
	visitor.WalkCond(cond)
	visitor.WalkExprs(e)
	return fitted, pinned
}
