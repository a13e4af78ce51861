package intentions

import (
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// pursuit is one attempt at a goal: it chooses plans until one succeeds or none is left.
// Its support holds that of the plan that succeeded, until the caller takes the results.
type pursuit struct {
	node
	code   *goalCode
	caller *step // nil at the root
	level  int   // how many goals deep it is
	scope  *beliefs.Scope
	frame  []term.Value // the arguments, then the failure slot

	achieved *beliefs.Watch
	awaited  []*beliefs.Watch // each plan, while it waits for one to apply
	spent    [][]term.Value   // by plan
	failure  *failure
	lastPlan *plan.Plan
	lastEnd  uint64 // the event that ended the last plan
	results  []term.Value

	setbacks    int
	justDropped bool
}

func goalFrame(args []term.Value) []term.Value {
	return append(slices.Clip(args), beliefs.NoFailure)
}

func (g *pursuit) fact() term.Fact {
	return term.Fact{Name: g.code.Name, Args: g.frame[:g.code.Arity:g.code.Arity]}
}

func (g *pursuit) locate() (*pursuit, *planRun) { return g, nil }

func (g *pursuit) begin(t *Tree, kind cycle.Kind, source plan.Pos) {
	g.deadline.owner = (*waiter)(&g.node)
	t.trace(cycle.Mark{Kind: cycle.GoalBegan, Goal: g.code.Goal, Frame: g.frame}, &g.node)
	t.emit(&g.node, cycle.Event{Kind: kind, Source: source})
	if g.code.achieved != nil {
		g.achieved = t.store.Watch(g.code.achieved.Query.Guard(g.scope, g.frame, term.Value{}), &g.node)
	}
	if g.fulfilled() {
		g.end(t, outcome{status: succeeded})
	} else {
		t.wake(&g.node)
	}
}

// advance chooses a plan.
func (g *pursuit) advance(t *Tree) {
	if !t.count(&g.node, g.code.Pos) {
		return
	}
	for _, p := range g.code.plans {
		if answer := t.store.Best(p.when.Query, g.scope, g.frame, g.spentAnswers(p)); answer != nil {
			g.stopWaiting(t)
			g.startPlan(t, p, answer)
			return
		}
	}
	switch {
	case g.failure != nil:
		g.end(t, outcome{failed, g.failure})
	case g.caller == nil:
		g.end(t, outcome{status: aborted})
	case !g.justDropped || g.deadline.expired:
		g.end(t, outcome{failed, &failure{what: g.code.Name, reason: reasonNoPlan, source: g.code.Pos}})
	case g.awaited == nil: // percepts lag each other, so a plan may yet come to apply
		g.awaited = t.watchPlans(g.code, g.scope, g.frame, (*waiter)(&g.node))
		t.setTimer(&g.deadline, g.code.Settle)
	}
}

func (g *pursuit) spentAnswers(p *planCode) term.Value {
	if g.spent == nil {
		return term.List()
	}
	return term.List(g.spent[p.Index]...)
}

func (g *pursuit) spend(run *planRun, f *failure) {
	if g.spent == nil {
		g.spent = make([][]term.Value, len(g.code.plans))
	}
	g.spent[run.code.Index] = run.code.spent.Add(g.spent[run.code.Index], run.frame)
	g.failure, g.frame[g.code.Arity] = f, f.value()
}

func (g *pursuit) stopWaiting(t *Tree) {
	for _, w := range g.awaited {
		t.store.Unwatch(w)
	}
	g.awaited = nil
	t.cancelTimer(&g.deadline)
}

func (g *pursuit) childEnded(t *Tree, child *node) {
	g.justDropped = child.outcome.status == dropped
	t.wake(&g.node)
}

func (g *pursuit) fulfilled() bool { return !g.stopping && g.achieved != nil && g.achieved.Holds() }

func (g *pursuit) doomed() bool { return g.caller == nil && g.intention.doom.Kind != "" }

func (g *pursuit) disturbance() disturbance {
	if !g.stopping && (g.fulfilled() || g.doomed() || g.verdict.status != undecided) {
		return fromOutside
	}
	return undisturbed
}

func (g *pursuit) react(t *Tree) {
	switch doom := &g.intention.doom; {
	case g.verdict.status != undecided:
		g.end(t, g.verdict)
	case g.fulfilled():
		g.end(t, outcome{status: succeeded})
	default:
		g.lastEnd = t.emit(&g.node, cycle.Event{Kind: doom.Kind, Source: doom.Source, Action: doom.Winner, Loss: doom.Loss, Text: doom.Text})
		if doom.Kind == cycle.Preempted {
			g.setback(t, doom.Source)
		}
		g.end(t, outcome{status: aborted})
	}
}

func (g *pursuit) abort(t *Tree) {
	switch {
	case g.stopping:
	case g.fulfilled():
		g.end(t, outcome{status: succeeded})
	default:
		g.end(t, outcome{status: aborted})
	}
}

func (g *pursuit) end(t *Tree, o outcome) {
	event := cycle.Event{Kind: cycle.Abandoned, Source: g.code.Pos, Plan: g.lastPlan, Follows: g.lastEnd}
	news := News{Intention: g.intention, Status: o.status.public(), Values: g.results, Setbacks: g.setbacks}
	switch {
	case o.status == succeeded:
		event.Kind, event.Follows = cycle.Achieved, 0
	case o.status == failed:
		event.Kind, event.Source, event.Text = cycle.GoalFailed, o.failure.source, o.failure.String()
		news.Reason, news.Runaway = event.Text, o.failure.runaway
	case g.caller == nil && !g.doomed():
		event.Text = "no plan applies, so it waits again"
	}
	t.emit(&g.node, event)
	if g.caller == nil {
		t.news = append(t.news, news)
	}
	t.conclude(&g.node, o)
}

func (g *pursuit) halt(t *Tree) {
	g.stopWaiting(t)
	t.store.Unwatch(g.achieved)
}

func (g *pursuit) stopped(t *Tree) {
	if s := g.caller; s != nil && g.outcome.status == succeeded && !s.stopping {
		s.takeResults(t, g)
	}
	t.finish(&g.node)
}

func (g *pursuit) release(*Tree) {}

// thrashingAfter is how many setbacks in a row are worth a warning.
const thrashingAfter = 5

func (g *pursuit) setback(t *Tree, source plan.Pos) {
	g.intention.troubled = true
	if g.setbacks++; g.setbacks == thrashingAfter {
		text := fmt.Sprintf("dropped or preempted %d times with no action succeeding, last at %s", thrashingAfter, source)
		t.emit(&g.node, cycle.Event{Kind: cycle.Thrashing, Source: source, Plan: g.lastPlan, Text: text})
	}
}

// progress clears the setbacks of the goals above an action that succeeded.
func (g *pursuit) progress() {
	if !g.intention.troubled {
		return
	}
	for g.setbacks = 0; g.caller != nil; g.setbacks = 0 {
		g = g.caller.block.run.goal
	}
}
