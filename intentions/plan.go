package intentions

import (
	"fmt"
	"time"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// planRun is a running plan: a block that has variables and beliefs, and that runs its cleanup after its steps.
type planRun struct {
	block
	code   *planCode
	goal   *pursuit
	frame  []term.Value
	scope  *beliefs.Scope // what its steps see
	own    *beliefs.Scope // scope, if the plan holds beliefs itself
	phase  phase
	ledger *ledger // under aj, while the plan runs its steps

	// Cleanup's clock stands still while any of its actions is held back.
	heldBack int
	timeLeft time.Duration
}

type phase uint8

const (
	phaseSteps    phase = iota
	phaseSettling       // waiting for `achieved`
	phaseOnAbort
	phaseFinally
)

func (g *pursuit) startPlan(t *Tree, code *planCode, answer *beliefs.Answer) {
	run := &planRun{code: code, goal: g, scope: g.scope, frame: make([]term.Value, max(len(code.Frame), len(g.frame)))}
	copy(run.frame, g.frame)
	answer.Bind(run.frame)
	run.block = run.newBody()
	t.attach(&run.node, &run.block, &g.node, 0)
	t.trace(cycle.Mark{Kind: cycle.BlockBegan, Plan: code.Plan, Frame: run.frame}, &run.node)
	t.emit(&run.node, cycle.Event{Kind: cycle.Selected, Source: code.Pos, Follows: g.lastEnd})
	g.lastPlan = code.Plan

	if t.monitor.Counts(true) {
		site := reconsider.Site{Support: &run.support, Step: reconsider.Starting, Scope: g.scope, Frame: run.frame}
		t.monitor.Answered(code.when, answer, &site)
		for _, rival := range g.code.plans[:code.Index] {
			t.monitor.Outranks(rival.Plan, rival.when.Query, g.spentAnswers(rival), &site)
		}
	}
	if code.holder != nil {
		run.own = t.store.OpenScope(g.scope, code.holder, run.frame)
		if run.scope = run.own; t.monitor.Justifies() {
			run.ledger = &ledger{}
		}
	}
	if code.dropIf != nil {
		guard := code.dropIf.Guard(run.scope, run.frame, term.Value{})
		guard.Absent = true
		t.monitor.Guard(guard, &run.support)
	}
	t.wake(&run.node)
}

func (run *planRun) newBody() block {
	body := block{run: run, subtask: &run.block, steps: run.code.steps, watched: true}
	if caller := run.goal.caller; caller != nil {
		body.atomic = caller.block.atomic
	}
	return body
}

// stepsDone goes on after the last step of the plan, or of a part of its cleanup.
func (run *planRun) stepsDone(t *Tree) {
	g := run.goal
	switch {
	case run.phase != phaseSteps:
		run.nextCleanup(t)
	case g.achieved == nil || g.fulfilled():
		for _, slot := range run.code.Returns {
			g.results = append(g.results, run.frame[slot])
		}
		if g.caller != nil && g.caller.takesSupport(t) {
			t.monitor.Keep(&run.support, &g.support, run.own)
			run.keepJustifications(t)
		}
		g.end(t, outcome{status: succeeded})
	default:
		run.phase = phaseSettling
		t.monitor.Truncate(&run.support, 0)
		run.closeLedger(t)
		t.setTimer(&run.deadline, g.code.Settle)
	}
}

func (run *planRun) fail(t *Tree, f *failure) {
	// The lists of spent answers change in place, so nothing may still watch them.
	t.monitor.Truncate(&run.support, reconsider.Starting)
	run.goal.spend(run, f)
	run.frame[run.code.FailureSlot()] = f.value()
	run.goal.lastEnd = t.emit(&run.node, cycle.Event{Kind: cycle.PlanFailed, Source: f.source, Text: f.String()})
	t.conclude(&run.node, outcome{failed, f})
}

// timedOut takes in the end of `settle`, or of `cleanup_timeout`.
func (run *planRun) timedOut(t *Tree) {
	if run.phase == phaseSettling {
		run.fail(t, &failure{what: run.goal.code.Name, reason: reasonNotAchieved, source: run.code.Pos})
		return
	}
	source := run.steps[min(run.next, len(run.steps)-1)].Pos
	text := fmt.Sprintf("%s was cut short after %s", run.cleanupName(), run.code.CleanupTimeout)
	t.emit(&run.node, cycle.Event{Kind: cycle.Error, Source: source, Text: text})
	run.cutCleanup(t)
}

func (run *planRun) cleanupName() string {
	if run.phase == phaseOnAbort {
		return "on_abort"
	}
	return "finally"
}

// cutCleanup gives up the rest of on_abort or finally.
func (run *planRun) cutCleanup(t *Tree) {
	run.next, run.cut = len(run.steps), true
	t.abortChildren(&run.node)
	t.cancelTimer(&run.deadline)
	if len(run.children) == 0 {
		run.nextCleanup(t)
	}
}

// nextCleanup begins the next part of cleanup that has steps, or else ends the plan.
func (run *planRun) nextCleanup(t *Tree) {
	t.rest(&run.node)
	t.undefer(&run.node)
	switch {
	case run.phase < phaseOnAbort && run.outcome.status != succeeded && len(run.code.onAbort) > 0:
		run.phase, run.steps = phaseOnAbort, run.code.onAbort
	case run.phase < phaseFinally && len(run.code.finally) > 0:
		run.phase, run.steps = phaseFinally, run.code.finally
	default:
		t.emit(&run.node, cycle.Event{Kind: cycle.Ended, Source: run.code.Pos, Status: run.outcome.status.public()})
		t.finish(&run.node)
		return
	}
	run.stopping, run.inCleanup, run.watched = false, true, false
	run.next, run.again, run.undo, run.cut, run.atomic = 0, false, false, false, nil
	t.trace(cycle.Mark{Kind: cycle.CleanupBegan, Plan: run.code.Plan, Frame: run.frame}, &run.node)
	t.setTimer(&run.deadline, run.code.CleanupTimeout)
	t.wake(&run.node)
}

// holdClocks counts an action that is held back, or no longer is, in each cleanup that it is part of.
func (t *Tree) holdClocks(s *step, change int) {
	for s != nil && s.inCleanup {
		run := s.block.run
		if run.cleaningUp() {
			run.heldBack += change
			run.syncClock(t)
		}
		s = run.goal.caller
	}
}

func (run *planRun) syncClock(t *Tree) {
	ticking, standsStill := run.deadline.place != 0, run.heldBack > 0 && !t.shutdown
	switch {
	case standsStill && ticking:
		run.timeLeft = run.deadline.due - t.now
		t.cancelTimer(&run.deadline)
	case !standsStill && run.timeLeft > 0:
		t.setTimer(&run.deadline, run.timeLeft)
		run.timeLeft = 0
	}
}
