package intentions

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
)

// block runs a list of steps. It is a subtask (a plan, a branch or a round)
// unless it is the body of `atomic`, or lies in a step that changes assumptions.
type block struct {
	node
	run     *planRun
	subtask *block // itself, or the subtask around it
	atomic  *step  // the innermost atomic step around it, through subgoals too
	steps   []*stepCode
	next    int // the step that runs, or is to

	watched bool // false in `atomic` and cleanup
	again   bool // it has gone back to the next step
	undo    bool // and has yet to undo what was assumed since
	cut     bool // its cleanup was cut short
}

func (b *block) isPlan() bool     { return b == &b.run.block }
func (b *block) cleaningUp() bool { return b.isPlan() && b.run.phase >= phaseOnAbort }

func (b *block) locate() (*pursuit, *planRun) { return b.run.goal, b.run }

// newBlock starts one of a step's blocks.
func (s *step) newBlock(t *Tree, index int) *block {
	b := take(&t.spares.blocks)
	s.shapeBlock(b, index)
	t.attach(&b.node, b, &s.node, index)
	t.trace(cycle.Mark{Kind: cycle.BlockBegan, Step: s.code.Step, Block: index, Frame: b.run.frame}, &b.node)
	t.wake(&b.node)
	return b
}

func (s *step) shapeBlock(b *block, index int) {
	b.run, b.steps, b.atomic, b.watched = s.block.run, s.code.blocks[index], s.block.atomic, s.block.watched
	b.subtask = b
	if s.code.Kind == plan.Atomic {
		b.atomic, b.watched = s, false
	}
	if s.code.flat || s.code.Kind == plan.Atomic {
		b.subtask = s.block.subtask
	}
}

// site returns where a read made in the block goes, if it is watched at all.
// A starting read is what the block itself was begun on.
func (b *block) site(t *Tree, starting bool) (site reconsider.Site, watched bool) {
	owner, run := b.subtask, b.run
	site = reconsider.Site{Support: &owner.support, Step: owner.next, Scope: run.scope, Own: run.own, Frame: run.frame, Repeats: owner != b}
	if run.ledger != nil {
		site.Moment = len(run.ledger.entries)
	}
	if starting && owner == b {
		site.Step = reconsider.Starting
	}
	return site, b.watched && t.monitor.Counts(false)
}

func (b *block) advance(t *Tree) {
	switch {
	case b.undo:
		b.undo = false
		t.store.Undo(b.run.own, b.next)
		t.wake(&b.node)
	case b.next < len(b.steps):
		if t.count(&b.node, b.steps[b.next].Pos) {
			b.startStep(t)
		}
	case t.count(&b.node, b.source()):
		b.stepsDone(t)
	}
}

func (b *block) source() plan.Pos {
	if b.isPlan() {
		return b.run.code.Pos
	}
	return b.parent.task.(*step).code.Pos
}

func (b *block) stepsDone(t *Tree) {
	if b.isPlan() {
		b.run.stepsDone(t)
	} else {
		t.conclude(&b.node, outcome{status: succeeded})
	}
}

func (b *block) childEnded(t *Tree, child *node) {
	switch o := child.outcome; {
	case b.cut:
		b.run.nextCleanup(t)
	case o.status == aborted: // it is going back
		t.wake(&b.node)
	case o.status == dropped: // the subtask has its verdict
	case o.status == succeeded:
		b.stepOn(t)
	case b.cleaningUp():
		text := "a step of " + b.run.cleanupName() + " failed: " + o.failure.String()
		t.emit(&b.node, cycle.Event{Kind: cycle.Error, Source: o.failure.source, Text: text})
		b.stepOn(t)
	case b.isPlan():
		b.run.fail(t, o.failure)
	default:
		t.conclude(&b.node, o)
	}
}

func (b *block) stepOn(t *Tree) {
	b.again = false
	if b.next++; b.next < len(b.steps) {
		t.wake(&b.node)
	} else if b.verdict.status == undecided {
		b.stepsDone(t)
	}
}

func (b *block) fulfilled() bool { return false }

func (b *block) disturbance() disturbance {
	if !b.stopping && (b.verdict.status != undecided || b.deadline.expired || b.support.Lost() != nil || b.unjustified()) {
		return fromOutside
	}
	return undisturbed
}

func (b *block) react(t *Tree) {
	read := b.support.Lost()
	switch {
	case b.verdict.status != undecided:
		t.conclude(&b.node, b.verdict)
	case read == nil && b.unjustified():
		b.run.rejustify(t)
	case read == nil:
		b.run.timedOut(t)
	case read.Step == reconsider.Starting || !t.monitor.GoesBack():
		b.reportDrop(t, read.Source, read.Loss())
		t.conclude(&b.node, outcome{status: dropped})
	default:
		loss := read.Loss()
		loss.Back = true
		b.reportDrop(t, read.Source, loss)
		b.goBack(t, read.Step)
	}
}

func (b *block) reportDrop(t *Tree, source plan.Pos, loss *cycle.Loss) {
	b.run.goal.lastEnd = t.emit(&b.node, cycle.Event{Kind: cycle.Dropped, Source: source, Loss: loss})
	b.run.goal.setback(t, source)
}

func (b *block) goBack(t *Tree, step int) {
	b.next, b.again, b.undo = step, true, b.isPlan() && b.run.own != nil
	t.monitor.Truncate(&b.support, step)
	t.trace(cycle.Mark{Kind: cycle.WentBack, Step: b.steps[step].Step}, &b.node)
	if t.abortChildren(&b.node); len(b.children) == 0 {
		t.wake(&b.node)
	}
}

func (b *block) abort(t *Tree) {
	switch {
	case b.stopping || b.cleaningUp():
	case b.isPlan() && b.run.goal.outcome.status == succeeded:
		t.conclude(&b.node, outcome{status: succeeded})
	default:
		t.conclude(&b.node, outcome{status: aborted})
	}
}

func (b *block) halt(t *Tree) {
	if b.isPlan() {
		b.run.closeLedger(t)
	}
	t.cancelTimer(&b.deadline)
	t.monitor.Truncate(&b.support, reconsider.Starting)
}

func (b *block) stopped(t *Tree) {
	if b.isPlan() {
		b.run.nextCleanup(t)
	} else {
		t.finish(&b.node)
	}
}

func (b *block) release(t *Tree) {
	if b.isPlan() {
		t.store.Release(b.run.own)
	}
}
