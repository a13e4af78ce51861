package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/reconsider"
	"github.com/bdinode/bdinode/term"
)

// ledger is every change that a plan has made to its assumptions, under aj.
// What the plan believes is what the entries that still stand give, in order.
// So an assumption that was replaced comes back when its successor goes, and
// one that was made twice stays until both are lost.
type ledger struct {
	entries  []*justification
	latest   tuple.Map[*justification] // by relation and key
	suspects []*justification
}

// justification is one `assume` or `forget`, and why it was done.
type justification struct {
	run     *planRun
	code    *stepCode
	index   int32
	frame   []term.Value // to take the step again; nil if its reads are not watched
	args    []term.Value
	support reconsider.Support

	// context is the paper's cached set: the entries whose reads this one rests
	// on, itself and those of the assumptions that it used. It is what makes aj quadratic.
	context   []int32
	retracted bool
}

func (l *ledger) suspect(j *justification) {
	if !slices.Contains(l.suspects, j) {
		l.suspects = append(l.suspects, j)
	}
}

// unjustified reports whether b is a plan with an assumption whose context is lost.
func (b *block) unjustified() bool {
	l := b.run.ledger
	if l == nil || !b.isPlan() {
		return false
	}
	l.suspects = slices.DeleteFunc(l.suspects, func(j *justification) bool { return j.support.Lost() == nil })
	return len(l.suspects) > 0
}

func (l *ledger) add(run *planRun, j *justification) {
	j.run, j.index, j.support.Owner = run, int32(len(l.entries)), j
	l.entries = append(l.entries, j)
}

// enter records a change that a step is about to make. answer is that of its `given`, if it has one.
func (run *planRun) enter(t *Tree, s *step, answer *beliefs.Answer, args []term.Value) {
	j := &justification{code: s.code, args: args}
	run.ledger.add(run, j)
	if answer != nil && s.block.watched {
		j.frame = slices.Clone(run.frame)
		j.justify(t, answer)
	}
	j.noteLatest()
}

func (j *justification) justify(t *Tree, answer *beliefs.Answer) {
	run := j.run
	site := reconsider.Site{Support: &j.support, Scope: run.scope, Own: run.own, Frame: j.frame}
	t.monitor.Answered(j.code.choice, answer, &site)
	j.context = nil
	for _, read := range j.support.Reads() {
		for _, key := range read.Used(run.own) {
			if used, found := run.ledger.latest.Get(key); found {
				j.context = union(j.context, used.context)
			}
		}
	}
	j.context = append(j.context, j.index)
}

// union merges two ascending lists into a new one, with room for one more.
func union(a, b []int32) []int32 {
	merged := make([]int32, 0, len(a)+len(b)+1)
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		merged = append(merged, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(merged, a...), b...)
}

func (j *justification) noteLatest() {
	if j.code.Kind == plan.Assume {
		key := beliefs.Key(j.code.Relation, j.args)
		j.run.ledger.latest.Delete(key)
		j.run.ledger.latest.Add(key, j)
	}
}

// rejustify plays the ledger again. An entry whose context is lost is retracted
// and its step taken again, on the assumptions as they were in its place. A read
// is lost if what it saw of them is so neither in its own place nor at the end.
func (run *planRun) rejustify(t *Tree) {
	l := run.ledger
	losses := make([]*reconsider.Read, len(l.entries))
	explained := make([]*cycle.Loss, len(l.entries))
	first := int32(len(l.entries))
	for _, j := range l.suspects {
		losses[j.index], first = j.support.Lost(), min(first, j.index)
		explained[j.index] = losses[j.index].Loss()
	}
	l.suspects, l.latest = nil, tuple.Map[*justification]{}
	readers, doubted := run.readers(), []*reconsider.Read(nil)
	t.store.ForgetAll(run.own)
	for _, j := range l.entries {
		t.store.Settle()
		for ; len(readers) > 0 && readers[0].Moment <= int(j.index); readers = readers[1:] {
			if !t.monitor.Confirm(readers[0], run.own) {
				doubted = append(doubted, readers[0])
			}
		}
		if lost := j.lostWith(t, losses, first); lost >= 0 {
			j.retry(t, losses[lost].Source, explained[lost])
		}
		j.apply(t)
	}
	t.store.Settle()
	for _, read := range append(doubted, readers...) {
		if !t.monitor.Confirm(read, run.own) {
			t.alert(read.Revoke(explained[first].Cause).(*node))
		}
	}
}

// readers returns the reads of the plan's subtasks that saw its assumptions, oldest first.
func (run *planRun) readers() (reads []*reconsider.Read) {
	var visit func(n *node)
	visit = func(n *node) {
		if _, isGoal := n.task.(*pursuit); isGoal {
			return
		}
		for _, read := range n.support.Reads() {
			if read.Assumes() {
				reads = append(reads, read)
			}
		}
		for _, child := range n.inWrittenOrder() {
			visit(child)
		}
	}
	visit(&run.node)
	slices.SortStableFunc(reads, func(a, b *reconsider.Read) int { return a.Moment - b.Moment })
	return reads
}

// lostWith returns the entry whose lost read takes this one with it, or -1.
func (j *justification) lostWith(t *Tree, losses []*reconsider.Read, first int32) int32 {
	if j.retracted || j.index < first {
		return -1
	}
	for _, index := range j.context {
		if losses[index] != nil {
			return index
		}
	}
	for _, read := range j.support.Reads() {
		if !t.monitor.Confirm(read, j.run.own) { // an absence or an aggregate of assumptions
			return first
		}
	}
	return -1
}

func (j *justification) retry(t *Tree, source plan.Pos, loss *cycle.Loss) {
	run := j.run
	assumption := term.Fact{Name: j.code.Relation.Name, Args: j.args}
	t.emit(&run.node, cycle.Event{Kind: cycle.Retracted, Source: source, Loss: loss, Action: assumption})
	t.monitor.Truncate(&j.support, reconsider.Starting)
	j.retracted, j.context = true, nil
	answer := t.store.Best(j.code.choice.Query, run.scope, j.frame, term.Value{})
	if answer == nil {
		return
	}
	answer.Bind(j.frame)
	answer = answer.Clone()
	if args, ok := j.code.arguments(t, run.scope, j.frame); ok {
		j.retracted, j.args = false, args
		j.justify(t, answer)
	}
}

func (j *justification) apply(t *Tree) {
	switch {
	case j.retracted:
	case j.code.Kind == plan.Assume:
		t.store.Assume(j.run.own, j.code.Relation, j.args, beliefs.NoUndo)
		j.noteLatest()
	default:
		t.store.Forget(j.run.own, j.code.Relation, j.args, beliefs.NoUndo)
	}
}

// keepJustifications adds the context of the plan's assumptions to the support of its results.
func (run *planRun) keepJustifications(t *Tree) {
	if run.ledger != nil {
		for _, j := range run.ledger.entries {
			t.monitor.Keep(&j.support, &run.goal.support, run.own)
		}
	}
}

func (run *planRun) closeLedger(t *Tree) {
	if run.ledger != nil {
		for _, j := range run.ledger.entries {
			t.monitor.Truncate(&j.support, reconsider.Starting)
		}
		run.ledger = nil
	}
}
