package intentions

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// The limits that keep a cycle from running for ever.
const (
	MaxDepth = 1_000     // goals within goals
	MaxSteps = 1_000_000 // in one cycle
)

// count counts a step that n is about to take, and reports whether it may.
func (t *Tree) count(n *node, source plan.Pos) bool {
	if t.steps++; t.steps < MaxSteps {
		return true
	}
	t.runaway(n, source, fmt.Sprintf("one cycle took %d steps", MaxSteps))
	return false
}

// Exhaust makes the next step the cycle's last, as the cycle has done too much work.
func (t *Tree) Exhaust() {
	if t.steps < MaxSteps && t.ready.Len() > 0 {
		n := t.ready.First().ready.First()
		goal, _ := n.task.locate()
		t.steps = MaxSteps
		t.rest(n)
		t.runaway(n, goal.code.Pos, "one cycle visited too many facts")
	}
}

// runaway fails n's intention as a whole. No atomic block saves it. Cleanup
// still runs, except the cleanup that ran away, which is given up with all under it.
func (t *Tree) runaway(n *node, source plan.Pos, limit string) {
	root := n.intention.root
	t.Emit(about(n, cycle.Event{Kind: cycle.Error, Source: source, Text: limit + ", so " + root.fact().String() + " fails as a whole"}))
	n.intention.untold = false
	walk(&root.node, func(under *node) {
		if s, isStep := under.task.(*step); isStep && !s.inCleanup {
			t.uncommit(s)
		}
	})
	if !root.stopping {
		root.verdict = outcome{failed, &failure{what: root.code.Name, reason: limit, source: source, runaway: true}}
		t.alert(&root.node)
	}
	var outermost *planRun
	for above := n; above != nil; above = above.parent {
		if above.cleaningUp() {
			_, outermost = above.task.locate()
		}
	}
	if outermost != nil {
		t.discardChildren(&outermost.node)
		outermost.cutCleanup(t)
	}
}

// walk visits n and all under it, inner nodes first.
func walk(n *node, visit func(*node)) {
	for _, child := range n.inWrittenOrder() {
		walk(child, visit)
	}
	visit(n)
}

// discardChildren removes all under n with no cleanup.
func (t *Tree) discardChildren(n *node) {
	for _, child := range n.inWrittenOrder() {
		walk(child, t.discard)
	}
}

func (t *Tree) discard(n *node) {
	switch task := n.task.(type) {
	case *pursuit:
		if !n.stopping {
			t.emit(n, cycle.Event{Kind: cycle.Abandoned, Source: task.code.Pos})
		}
	case *block:
		if task.isPlan() {
			t.emit(n, cycle.Event{Kind: cycle.Ended, Source: task.run.code.Pos, Status: cycle.Stopped})
		}
	}
	n.outcome.status = aborted
	n.task.halt(t)
	t.detach(n)
}

func (t *Tree) inOrder() []*Intention {
	var all []*Intention
	for _, id := range slices.Sorted(maps.Keys(t.intentions)) {
		all = append(all, t.intentions[id])
	}
	return all
}

// Shutdown starts the clocks of cleanup that an interlock or a link holds back.
func (t *Tree) Shutdown() {
	t.shutdown = true
	for _, in := range t.inOrder() {
		walk(&in.root.node, func(n *node) {
			if _, run := n.task.locate(); n.cleaningUp() {
				run.syncClock(t)
			}
		})
	}
}

// Halt gives up every intention at once, and reports the cleanup that they still owe.
func (t *Tree) Halt() {
	for _, in := range t.inOrder() {
		walk(&in.root.node, func(n *node) {
			if b, isBlock := n.task.(*block); isBlock && b.isPlan() {
				b.run.reportOwed(t)
			}
		})
		walk(&in.root.node, t.discard)
	}
	clear(t.intentions)
	t.haltRecovery()
}

func (run *planRun) reportOwed(t *Tree) {
	owe := func(name string, steps []*stepCode) {
		if len(steps) > 0 {
			t.Emit(about(&run.node, cycle.Event{Kind: cycle.Error, Source: steps[0].Pos, Text: "cleanup is still owed: " + name}))
		}
	}
	switch {
	case run.cleaningUp():
		owe(run.cleanupName(), run.steps[run.next:])
	case run.outcome.status != succeeded:
		owe("on_abort", run.code.onAbort)
	}
	if run.phase != phaseFinally {
		owe("finally", run.code.finally)
	}
}
