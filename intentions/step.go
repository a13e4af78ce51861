package intentions

import (
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// step is a running step, over all its tries. Its support holds only its `while`.
// This file has what any step can have; steps.go and loops.go have what each kind does.
type step struct {
	node
	code  *stepCode
	block *block
	state stepState
	tries int
	pause timer // `sleep` and `retry_delay`

	watch     *beliefs.Watch // `until`, or what `wait` waits for
	request   *request
	loop      *loop
	committed bool // it is an atomic block that has had an effect
}

type stepState uint8

const (
	stepTrying stepState = iota
	// A failure is taken in as a step of its own, so that reconsideration comes first.
	stepFailing
	stepPausing // between tries
)

func (s *step) locate() (*pursuit, *planRun) { return s.block.locate() }

func (b *block) startStep(t *Tree) {
	s := take(&t.spares.steps)
	s.code, s.block = b.steps[b.next], b
	t.attach(&s.node, s, &b.node, 0)
	s.pause = s.newPause()
	t.trace(cycle.Mark{Kind: cycle.StepBegan, Step: s.code.Step, Frame: b.run.frame}, &s.node)
	s.try(t)
}

func (s *step) newPause() timer { return timer{owner: (*waiter)(&s.node), order: 2*s.id + 1} }

func (s *step) guard(q *beliefs.Query) beliefs.Guard {
	return q.Guard(s.block.run.scope, s.block.run.frame, term.Value{})
}

func (s *step) try(t *Tree) {
	s.state, s.stopping, s.outcome = stepTrying, false, outcome{}
	s.tries++
	if s.inCleanup && !s.hasInputs() {
		s.fail(t, reasonNoValue)
		return
	}
	if while := s.code.while; while != nil && s.support.Empty() {
		if run := s.block.run; !t.store.Holds(while, run.scope, run.frame, term.Value{}) {
			s.fail(t, reasonNoAnswer)
			return
		}
		t.monitor.Guard(s.guard(while), &s.support)
	}
	t.setTimer(&s.deadline, s.code.Timeout)
	s.perform(t)
}

// hasInputs is false if an earlier step of cleanup failed to bind what this one's conditions need.
func (s *step) hasInputs() bool {
	queries := []*beliefs.Query{s.code.while, s.code.until}
	if s.code.choice != nil {
		queries = append(queries, s.code.choice.Query)
	}
	for _, q := range queries {
		if q != nil && !q.Ready(s.block.run.frame) {
			return false
		}
	}
	return true
}

func (s *step) succeed(t *Tree) { t.conclude(&s.node, outcome{status: succeeded}) }

// fail ends the try with a failure in the goal's name.
func (s *step) fail(t *Tree, reason string) { s.failAs(t, s.block.run.goal.code.Name, reason) }

func (s *step) failAs(t *Tree, what, reason string) {
	t.conclude(&s.node, outcome{failed, &failure{what: what, reason: reason, source: s.code.Pos}})
}

func (s *step) advance(t *Tree) {
	switch s.state {
	case stepFailing:
		s.takeFailure(t)
	case stepPausing:
		if t.count(&s.node, s.code.Pos) {
			s.try(t)
		}
	default:
		s.resume(t)
	}
}

func (s *step) takeFailure(t *Tree) {
	switch {
	case s.block.again && (s.code.Kind == plan.Find || s.code.Kind == plan.Assume):
		// Its old answer went and there is no other, which is the world's doing and not the plan's.
		t.emit(&s.block.node, cycle.Event{Kind: cycle.GaveUp, Source: s.code.Pos, Text: "the step that it went back to has no other answer"})
		s.dropSubtask(t)
	case s.tries <= s.code.Retry:
		s.state = stepPausing
		t.setTimer(&s.pause, s.code.RetryDelay)
	case s.code.Optional:
		s.succeed(t)
	default:
		t.finish(&s.node)
	}
}

// dropSubtask ends the step, and has the plan, branch or round around it dropped whole.
func (s *step) dropSubtask(t *Tree) {
	target, verdict := &s.block.subtask.node, outcome{status: dropped}
	if target.cleaningUp() { // nothing drops cleanup, so its step fails instead
		target = target.children[0]
		verdict = outcome{failed, &failure{what: s.block.run.goal.code.Name, reason: reasonNoAnswer, source: s.code.Pos}}
	}
	if target == &s.node {
		s.tries = s.code.Retry + 1
		t.monitor.Truncate(&s.support, reconsider.Starting)
		t.conclude(target, verdict)
		return
	}
	for n := s.parent; n != target.parent; n = n.parent {
		if around, isStep := n.task.(*step); isStep {
			t.uncommit(around)
		}
	}
	target.verdict = verdict
	t.alert(target)
	t.conclude(&s.node, outcome{status: dropped})
}

func (s *step) fulfilled() bool {
	return s.code.until != nil && !s.stopping && s.watch != nil && s.watch.Holds()
}

func (s *step) disturbance() disturbance {
	switch {
	case s.over():
		return undisturbed
	case s.verdict.status != undecided || s.deadline.expired || s.fulfilled():
		return fromWithin
	case s.support.Lost() != nil:
		return fromOutside
	}
	return undisturbed
}

// over reports whether the step is ending for good, whatever its `while` does.
func (s *step) over() bool { return s.outcome.status == aborted || s.outcome.status == dropped }

func (s *step) react(t *Tree) {
	switch read := s.support.Lost(); {
	case s.fulfilled():
		s.succeed(t)
	case read != nil:
		if !s.block.subtask.cleaningUp() {
			s.block.subtask.reportDrop(t, read.Source, read.Loss())
		}
		s.dropSubtask(t)
	case s.verdict.status != undecided:
		t.conclude(&s.node, s.verdict)
	case s.code.Kind == plan.Do:
		s.failAs(t, s.code.Action.Name, reasonTimeout)
	default:
		s.fail(t, reasonTimeout)
	}
}

// decide ends a step for what one of its branches did, once nothing atomic runs in the others.
func (s *step) decide(t *Tree, o outcome) {
	if s.verdict.status == undecided {
		s.verdict = o
	}
	if s.protectedFrom(fromWithin) {
		t.alert(&s.node)
	} else {
		t.conclude(&s.node, s.verdict)
	}
}

func (s *step) abort(t *Tree) { t.conclude(&s.node, outcome{status: aborted}) }

func (s *step) halt(t *Tree) {
	t.cancelTimer(&s.deadline)
	t.cancelTimer(&s.pause)
	t.store.Unwatch(s.watch)
	t.giveUp(s.request)
	if s.loop != nil {
		t.store.CloseSet(s.loop.answers)
	}
	s.watch, s.request, s.loop = nil, nil, nil
	t.uncommit(s)
}

func (s *step) stopped(t *Tree) {
	if s.outcome.status == failed {
		s.state = stepFailing
		t.wake(&s.node)
	} else {
		t.finish(&s.node)
	}
}

func (s *step) release(t *Tree) { t.cancelTimer(&s.pause) }
