package guarantee_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// The properties.
const (
	trueBeliefs   = "beliefs equal those derived from scratch"
	bestAnswer    = "each answer taken is the best"
	supportedCall = "no action starts on a lost read"
	noStaleWork   = "no work outlives its reasons"
	interlock     = "no call runs while it is not allowed"
	oneUser       = "no two calls hold one resource"
	justDrops     = "every drop names a read that is lost"
	wholeRanking  = "the intentions are those that the ranking gives"
	progress      = "all that can go on does"
	cleanShutdown = "nothing is left after a shutdown"
	sameBytes     = "the same inputs give the same bytes"
	noPanic       = "the core does not panic"
)

type violation struct{ property, detail string }

// spinning ends a case whose agent undoes its own reasons for ever. The core
// would stop it after a million steps, which the judge is too slow to follow.
type spinning struct{}

const maxMarks = 3000

// judge follows a core from outside. It is told how the tree moves, and works
// out beliefs, answers, support and the ranking for itself.
type judge struct {
	policy   plan.Policy
	root     *root
	nodes    map[uint64]*node
	calls    map[uint64]*call
	wants    []*want
	reviews  int
	shutdown bool
	met      map[string]int

	out         *cycle.Output // the core fills the same one in each cycle, which puts events in order with marks
	told, marks int
	mustAnswer  *node
}

type call struct {
	action    *plan.Action
	fact      term.Fact
	step      *node
	began     time.Duration
	cancelled bool
}

func (j *judge) fail(property, format string, args ...any) {
	panic(&violation{property, fmt.Sprintf(format, args...)})
}

func (j *judge) beginCycle(in *cycle.Input) {
	j.told, j.marks, j.shutdown = 0, 0, j.shutdown || in.Shutdown
	j.root.perceive(in)
	j.reviewWants()
}

// Mark makes the judge a cycle.Tracer.
func (j *judge) Mark(m cycle.Mark) {
	if j.marks++; j.marks > maxMarks || j.out == nil {
		panic(spinning{})
	}
	j.takeEvents()
	j.follow(m)
}

func (j *judge) takeEvents() {
	for ; j.told < len(j.out.Events); j.told++ {
		e := &j.out.Events[j.told]
		j.met["event "+string(e.Kind)]++
		switch n := j.nodes[e.Subtask]; e.Kind {
		case cycle.Adopted:
			j.adopted(n, e)
		case cycle.Achieved, cycle.GoalFailed, cycle.Abandoned:
			j.goalEnded(n, e.Kind)
		case cycle.Preempted, cycle.Withdrawn:
			if slices.Contains(j.chosen(), n.want) {
				j.fail(wholeRanking, "%s was %s, though the ranking gives it", n.want, e.Kind)
			}
		case cycle.PlanFailed:
			n.parent.spent[n.plan] = append(n.parent.spent[n.plan], n.frame)
			what, reason, _ := strings.Cut(e.Text, ": ")
			n.parent.failure = term.List(term.Text(what), term.Text(reason))
		case cycle.Dropped:
			j.checkDrop(n, e)
		case cycle.Started, cycle.TakenOver:
			j.started(n, e)
		case cycle.Cancelled:
			j.calls[e.Call].cancelled = true
		case cycle.Finished:
			delete(j.calls, e.Call)
		default:
		}
	}
}

func (j *judge) goalEnded(n *node, how cycle.Kind) {
	if how == cycle.Achieved && !j.view(n).holds(n.goal.Achieved, n.frame) {
		j.fail(bestAnswer, "%s succeeded, and is not achieved", n.fact())
	}
	if how == cycle.GoalFailed && j.canChoose(n) {
		j.fail(progress, "%s failed, though a plan applies", n.fact())
	}
	for _, run := range n.children {
		for _, r := range run.reads {
			n.kept = append(n.kept, r.ownedBy(run.scope))
		}
	}
	if n.parent == nil {
		j.intentionEnded(n.want, how)
	}
}

func (j *judge) checkDrop(n *node, e *cycle.Event) {
	cond := e.Loss.Read.Cond
	named := func(r read) bool {
		return r.cond == cond && e.Loss.Back == (j.policy == plan.Recheck && r.step != starting) && !j.surelyHolds(r)
	}
	lostWhile := func(s *node) bool {
		return s.step != nil && s.step.While == cond && s.parent.subtask == n && !j.view(s).holds(cond, s.frame)
	}
	if slices.ContainsFunc(n.reads, named) || n.some(lostWhile) {
		return
	}
	// Undoing assumptions leaves no mark, and can make `drop_if` hold.
	if n.undo(); !slices.ContainsFunc(n.reads, named) {
		j.fail(justDrops, "the judge finds nothing lost in: %s", e.Message())
	}
}

func (j *judge) started(n *node, e *cycle.Event) {
	c := &call{action: n.step.Action, fact: e.Action, step: n, began: j.root.now}
	if e.Kind == cycle.TakenOver {
		c.began = j.calls[e.Call].began
	}
	if args, _ := j.view(n).values(n.step.Args, n.frame); !sameRow(args, e.Action.Args) {
		j.fail(bestAnswer, "%s was started, and not with %v", c.fact, args)
	}
	for above := n; above != nil && !above.cleaning && !above.committed; above = above.parent {
		if reason := j.lapse(above); reason != "" {
			j.fail(supportedCall, "%s was started, though %s", c.fact, reason)
		}
	}
	for id, other := range j.calls {
		if id != e.Call && overlap(c.action.Uses, other.action.Uses) {
			j.fail(oneUser, "%s was started while %s has its resource", c.fact, other.fact)
		}
	}
	j.calls[e.Call] = c
	n.commit()
}

// lapse says why a node should not go on, or is "".
func (j *judge) lapse(n *node) string {
	for _, r := range n.reads {
		if j.surelyLost(r) {
			return fmt.Sprintf("the read of %s (%s) is lost", r.cond.Format(nil), r.cond.Pos)
		}
	}
	switch v := j.view(n); {
	case n.goal != nil && n.goal.Achieved != nil && v.holds(n.goal.Achieved, n.frame):
		return n.fact().String() + " is achieved"
	case n.step == nil || len(n.children) == 0 && n.step.Retry > 0 && j.callOf(n) == nil: // it may be between tries
	case !v.holds(n.step.While, n.frame):
		return "the while of " + n.step.Pos.String() + " is lost"
	case n.step.Until != nil && v.holds(n.step.Until, n.frame):
		return "the until of " + n.step.Pos.String() + " holds"
	}
	return ""
}

func (j *judge) callOf(n *node) *call {
	for _, c := range j.calls {
		if c.step == n && !c.cancelled {
			return c
		}
	}
	return nil
}

// protected reports whether something atomic is under way at or under n.
func (j *judge) protected(n *node) bool {
	return n.some(func(under *node) bool {
		c := j.callOf(under)
		return under.committed || c != nil && c.action.Atomic
	})
}

func (j *judge) endCycle(out *cycle.Output, believed func(*plan.Relation) []term.Fact) {
	if j.out != nil && j.out != out {
		j.fail(noPanic, "the judge needs the core to reuse its Output")
	}
	j.out = out
	j.takeEvents()
	j.checkBeliefs(believed)
	j.checkCalls()
	for _, id := range slices.Sorted(maps.Keys(j.nodes)) {
		if n := j.nodes[id]; len(n.children) == 0 {
			j.checkWork(n)
		}
	}
	j.checkIntentions()
}

func (j *judge) checkBeliefs(believed func(*plan.Relation) []term.Fact) {
	for _, r := range j.root.agent.Relations {
		got, want := believed(r), slices.SortedFunc(slices.Values(view{root: j.root}.facts(r)), compareRows)
		if !slices.EqualFunc(got, want, func(f term.Fact, args row) bool { return sameRow(f.Args, args) }) {
			j.fail(trueBeliefs, "the core believes %v, and the judge %s of %v", got, r.Name, want)
		}
	}
}

func (j *judge) checkCalls() {
	for _, c := range j.calls {
		switch {
		case c.cancelled:
		case !view{root: j.root}.holds(c.action.Allowed, c.fact.Args):
			j.fail(interlock, "%s runs", c.fact)
		case j.root.now-c.began >= c.action.Timeout:
			j.fail(noStaleWork, "%s outlives its timeout", c.fact)
		case !slices.Contains(c.step.parent.children, c.step):
			j.fail(noStaleWork, "%s runs, though its step is over", c.fact)
		}
	}
}

// checkWork checks the reasons for a node that waits, up to the cleanup or the atomic work that excuses it.
func (j *judge) checkWork(leaf *node) {
	for n := leaf; n != nil && !n.cleaning && !j.protected(n); n = n.parent {
		if reason := j.lapse(n); reason != "" {
			j.fail(noStaleWork, "work goes on, though %s", reason)
		}
	}
	if !j.mayBePutOff(leaf) {
		j.checkWaiting(leaf)
	}
}
