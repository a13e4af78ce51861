package intentions

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// recovery pays the debts of a legacy. Each becomes an intention of its own,
// with no owner, once those of the plans that were under it are paid.
type recovery struct {
	waiting []cycle.Debt
	paying  []*Intention
	due     bool // one of those that wait may be able to begin
}

// Recovering reports whether some of a legacy's cleanup is still to run.
func (t *Tree) Recovering() bool { return len(t.recovery.waiting)+len(t.recovery.paying) > 0 }

// Paying returns the intentions that run a legacy's cleanup.
func (t *Tree) Paying() []*Intention { return t.recovery.paying }

// Goal returns what the intention pursues.
func (in *Intention) Goal() term.Fact { return in.root.fact() }

// Counts returns the last IDs that the tree gave out.
func (t *Tree) Counts() cycle.Counts {
	return cycle.Counts{Calls: t.lastCall, Nodes: t.lastNode, Events: t.lastEvent}
}

// Inherit takes over a legacy's calls and debts. It comes before all else that the tree does.
func (t *Tree) Inherit(legacy *cycle.Legacy) {
	t.lastCall, t.lastNode, t.lastEvent = legacy.Counts.Calls, legacy.Counts.Nodes, legacy.Counts.Events
	for _, orphan := range legacy.Stopping {
		t.awaitStop(orphan)
	}
	renumbered := map[uint64]uint64{}
	for _, debt := range legacy.Debts {
		t.lastNode++
		renumbered[debt.ID] = t.lastNode
	}
	for _, debt := range legacy.Debts {
		debt.ID, debt.Outer = renumbered[debt.ID], renumbered[debt.Outer]
		t.recovery.waiting = append(t.recovery.waiting, debt)
	}
	t.recovery.due, t.books.legacy = t.Recovering(), t.books.open
}

// awaitStop lets a cancelled call hold its resources. It never waits for good,
// as the robot may not have heard of the call, or have answered the node that died.
func (t *Tree) awaitStop(orphan cycle.Orphan) {
	i := slices.IndexFunc(t.actions, func(code *actionCode) bool { return code.Name == orphan.Action.Name })
	if i < 0 {
		return
	}
	c := &call{id: orphan.ID, action: t.actions[i], args: orphan.Action.Args, stopping: true}
	c.origin = cycle.Event{Source: c.action.Pos, Call: c.id, Action: orphan.Action}
	c.timer, t.inFlight[c.id] = timer{owner: c, order: callTimers + c.id}, c
	for _, id := range c.action.Uses {
		t.resources[id].user = c
	}
	if c.action.StopTimeout == plan.Never {
		t.setTimer(&c.timer, plan.DefaultCleanupTimeout)
	} else {
		t.setTimer(&c.timer, c.action.StopTimeout)
	}
}

// Recover begins to pay the debts that wait for no other, and reports whether it looked for any.
func (t *Tree) Recover() bool {
	r := &t.recovery
	if !r.due {
		return false
	}
	r.due, t.books.legacy = false, t.books.open
	awaiting := map[uint64]bool{}
	for _, in := range r.paying {
		awaiting[in.debt.Outer] = true
	}
	for _, debt := range r.waiting {
		awaiting[debt.Outer] = true
	}
	all := r.waiting
	r.waiting = nil
	for _, debt := range all {
		if awaiting[debt.ID] {
			r.waiting = append(r.waiting, debt)
		} else if err := t.pay(debt); err != nil {
			t.writeOff(debt, "cannot run the cleanup that is owed, as "+err.Error())
			r.due = true
		}
	}
	return true
}

func (t *Tree) writeOff(debt cycle.Debt, why string) {
	state := debt.Plans[len(debt.Plans)-1]
	t.Emit(cycle.Event{Kind: cycle.Error, Goal: state.Goal, Text: why + ": " + state.Cleanup})
}

func (t *Tree) pay(debt cycle.Debt) error {
	state := debt.Plans[len(debt.Plans)-1]
	code, err := t.findPlan(state)
	if err != nil {
		return err
	}
	steps := code.finally
	if !debt.Finally && len(code.onAbort) > 0 {
		steps = code.onAbort
	}
	if len(steps) == 0 {
		return errors.New("its plan no longer has any")
	}
	in := &Intention{debt: &debt, rank: Rank{Priority: term.Int(0), Order: debt.ID, Args: state.Goal.Args}}
	g := &pursuit{code: t.goals[code.Goal.ID], frame: goalFrame(state.Goal.Args), level: 1, lastPlan: code.Plan}
	in.root, g.intention, g.scope = g, in, t.reopenAbove(debt)
	t.attach(&g.node, g, nil, 0)
	t.intentions[g.id], t.recovery.paying = in, append(t.recovery.paying, in)
	t.trace(cycle.Mark{Kind: cycle.GoalBegan, Goal: g.code.Goal, Frame: g.frame}, &g.node)
	t.emit(&g.node, cycle.Event{Kind: cycle.Adopted, Source: code.Pos, Text: "only to run the cleanup that the last run still owed"})

	run := &planRun{code: code, goal: g, scope: g.scope, frame: code.frameFrom(state)}
	run.block = run.newBody()
	t.attachAs(debt.ID, &run.node, &run.block, &g.node, 0)
	t.trace(cycle.Mark{Kind: cycle.BlockBegan, Plan: code.Plan, Frame: run.frame}, &run.node)
	t.emit(&run.node, cycle.Event{Kind: cycle.Selected, Source: code.Pos})
	if run.own = t.reopen(g.scope, code, state); run.own != nil {
		run.scope = run.own
	}
	if debt.Finally {
		run.phase = phaseOnAbort // which is then over
	}
	t.emit(&g.node, cycle.Event{Kind: cycle.Abandoned, Source: g.code.Pos, Plan: code.Plan, Text: "the last run was interrupted"})
	g.outcome.status, g.stopping, run.outcome.status = aborted, true, aborted
	if debt.Succeeded {
		run.outcome.status = succeeded
	}
	run.nextCleanup(t)
	if done := len(debt.Done); done < len(steps) && slices.Equal(outlines(steps[:done]), debt.Done) {
		run.next = done
	}
	return nil
}

// paid ends an intention that paid a debt.
func (t *Tree) paid(in *Intention) {
	t.store.Release(in.root.scope)
	t.recovery.paying = slices.DeleteFunc(t.recovery.paying, func(other *Intention) bool { return other == in })
	t.recovery.due = true
}

// reopenAbove brings back the beliefs of the plans above the one that owes, as far as those still exist.
func (t *Tree) reopenAbove(debt cycle.Debt) (scope *beliefs.Scope) {
	for _, state := range debt.Plans[:len(debt.Plans)-1] {
		code, err := t.findPlan(state)
		if err != nil {
			t.Emit(cycle.Event{Kind: cycle.Warning, Goal: state.Goal, Text: "owed cleanup does not see this goal's assumptions, as " + err.Error()})
		} else if inner := t.reopen(scope, code, state); inner != nil {
			t.store.Release(scope) // the inner one holds it now
			scope = inner
		}
	}
	return scope
}

// reopen returns nil for a plan that holds no beliefs.
func (t *Tree) reopen(above *beliefs.Scope, code *planCode, state cycle.PlanState) *beliefs.Scope {
	assumable := map[string]*plan.Relation{}
	code.WalkSteps(func(step *plan.Step) {
		if step.Kind == plan.Assume {
			assumable[step.Relation.Name] = step.Relation
		}
	})
	var scope *beliefs.Scope
	if code.holder != nil {
		scope = t.store.OpenScope(above, code.holder, code.frameFrom(state))
	}
	for _, fact := range state.Assumptions {
		if r := assumable[fact.Name]; r != nil && r.Arity == len(fact.Args) {
			t.store.Assume(scope, r, fact.Args, beliefs.NoUndo)
		} else {
			text := fmt.Sprintf("owed cleanup does not see %s, as the plan no longer assumes it", fact)
			t.Emit(cycle.Event{Kind: cycle.Warning, Goal: state.Goal, Source: code.Pos, Text: text})
		}
	}
	t.store.Settle()
	return scope
}

// frameFrom fills the goal's arguments by position, and the other variables by name.
func (code *planCode) frameFrom(state cycle.PlanState) []term.Value {
	frame := make([]term.Value, max(len(code.Frame), code.FailureSlot()+1))
	copy(frame, state.Goal.Args)
	frame[code.FailureSlot()] = state.Failure
	left := slices.Clone(state.Bindings)
	for slot := code.FailureSlot() + 1; slot < len(code.Frame); slot++ {
		if i := slices.IndexFunc(left, func(b term.Field) bool { return b.Name == code.Frame[slot] }); i >= 0 {
			frame[slot] = left[i].Value
			left = slices.Delete(left, i, i+1)
		}
	}
	return frame
}

// findPlan knows a plan by its name. One that has none is known by its `when`
// and its cleanup, and by its place only where those leave a choice.
func (t *Tree) findPlan(state cycle.PlanState) (*planCode, error) {
	i := slices.IndexFunc(t.goals, func(g *goalCode) bool { return g.Name == state.Goal.Name && g.Arity == len(state.Goal.Args) })
	if i < 0 {
		return nil, errors.New("the agent no longer has that goal")
	}
	plans := t.goals[i].plans
	var best []*planCode
	bestLikeness := 2 // the same `when` is not enough by itself
	for _, code := range plans {
		if state.Name != "" && code.Name == state.Name {
			return code, nil
		}
		if likeness := code.likeness(state); likeness > bestLikeness {
			best, bestLikeness = []*planCode{code}, likeness
		} else if likeness == bestLikeness && best != nil {
			best = append(best, code)
		}
	}
	switch {
	case state.Name != "":
		return nil, fmt.Errorf("the goal no longer has a plan named %q", state.Name)
	case len(best) == 1:
		return best[0], nil
	}
	return nil, fmt.Errorf("plan #%d has changed, and has no name to be known by", state.Index+1)
}

func (code *planCode) likeness(state cycle.PlanState) (points int) {
	if code.cleanupText() == state.Cleanup {
		points += 4
	}
	if code.whenText() == state.When {
		points += 2
	}
	if code.Index == state.Index {
		points++
	}
	return points
}

// haltRecovery reports the debts that had not begun.
func (t *Tree) haltRecovery() {
	for _, debt := range t.recovery.waiting {
		t.writeOff(debt, "cleanup is still owed")
	}
	t.recovery = recovery{}
}

func (k *Checkpoint) recovery() {
	r := &k.tree.recovery
	codec.List(k.Codec, &r.waiting, k.Debt)
	codec.List(k.Codec, &r.paying, func(in **Intention) {
		debt := &cycle.Debt{}
		var above *beliefs.Scope
		if !k.Reading() {
			debt, above = (*in).debt, (*in).root.scope
		}
		k.Debt(debt)
		k.OwnScope(&above)
		if k.intention(in, nil, nil, above); k.Reading() {
			(*in).debt = debt
		}
	})
}
