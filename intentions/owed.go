package intentions

import (
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// books note what changes of the state that outlasts a crash. They decide nothing, and are in no checkpoint.
type books struct {
	open    bool
	memory  []cycle.MemoryChange
	changed []*Intention
	legacy  bool // the debts of the legacy have changed

	// Cleanup that runs out of time in a shutdown, as when its link is down, stays owed.
	cleaning map[uint64]timedDebt // by the debt's ID; nil until a shutdown
	cut      []cycle.Debt
}

type timedDebt struct {
	cycle.Debt
	due time.Duration
	cut bool
}

// KeepBooks has the tree note what TakeChanges gives.
func (t *Tree) KeepBooks() { t.books.open = true }

func (t *Tree) noteChange(in *Intention) {
	switch {
	case !t.books.open || in.changed:
	case in.debt != nil:
		t.books.legacy = true
	default:
		in.changed = true
		t.books.changed = append(t.books.changed, in)
	}
}

// noteMemory comes before the step's change is made.
func (t *Tree) noteMemory(code *stepCode, args []term.Value) {
	switch {
	case !t.books.open || code.Relation.Kind != plan.Memory:
	case code.Kind == plan.Remember:
		t.books.memory = append(t.books.memory, cycle.MemoryChange{Fact: term.Fact{Name: code.Relation.Name, Args: args}})
	default:
		for _, fact := range t.store.Matching(code.Relation, args) {
			t.books.memory = append(t.books.memory, cycle.MemoryChange{Fact: fact, Forgotten: true})
		}
	}
}

// TakeChanges returns what has changed since the last call. An account may be among them and be as it was.
func (t *Tree) TakeChanges() cycle.Changes {
	b := &t.books
	if t.shutdown && b.open {
		t.noteCutShort()
	}
	changes := cycle.Changes{Memory: b.memory}
	if b.legacy {
		changes.Accounts = append(changes.Accounts, cycle.Account{Debts: t.unpaid()})
	}
	for _, in := range b.changed {
		in.changed = false
		changes.Accounts = append(changes.Accounts, cycle.Account{Intention: in.root.id, Debts: t.debtsOf(in, nil)})
	}
	clear(b.changed)
	b.memory, b.changed, b.legacy = nil, b.changed[:0], false
	return changes
}

// noteCutShort looks at the latest cycle, so in a shutdown TakeChanges must follow each.
func (t *Tree) noteCutShort() {
	b := &t.books
	if b.cleaning == nil {
		b.cleaning = map[uint64]timedDebt{}
		for _, in := range t.inOrder() {
			t.noteChange(in)
		}
	}
	for i := range t.out.Events {
		e := &t.out.Events[i]
		if was, known := b.cleaning[e.Subtask]; known && e.Kind == cycle.Error && !was.cut && was.due <= t.now {
			b.cleaning[e.Subtask], b.cut, b.legacy = timedDebt{cut: true}, append(b.cut, was.Debt), true
		}
	}
}

// unpaid returns the debts that no intention of this run answers for.
func (t *Tree) unpaid() []cycle.Debt {
	var debts []cycle.Debt
	for _, in := range t.recovery.paying {
		debts = t.debtsOf(in, debts)
	}
	return slices.Concat(debts, t.recovery.waiting, t.books.cut)
}

func (t *Tree) debtsOf(in *Intention, debts []cycle.Debt) []cycle.Debt {
	if in.root.gone {
		return debts
	}
	walk(&in.root.node, func(n *node) {
		b, isBlock := n.task.(*block)
		if !isBlock || !b.isPlan() || !b.run.owes() || t.books.cleaning[b.id].cut {
			return
		}
		debt := t.debtOf(b.run)
		if debts = append(debts, debt); t.books.cleaning != nil && b.cleaningUp() {
			t.books.cleaning[b.id] = timedDebt{Debt: debt, due: b.deadline.due}
		}
	})
	return debts
}

func (run *planRun) onlyFinally() bool {
	return run.phase == phaseFinally || run.outcome.status == succeeded
}

func (run *planRun) owes() bool {
	return len(run.code.finally) > 0 || len(run.code.onAbort) > 0 && !run.onlyFinally()
}

func (run *planRun) outer() *planRun {
	if caller := run.goal.caller; caller != nil {
		return caller.block.run
	}
	return nil
}

func (t *Tree) debtOf(run *planRun) cycle.Debt {
	debt := cycle.Debt{
		ID: run.id, Plans: []cycle.PlanState{t.stateOf(run)},
		Finally: run.onlyFinally(), Succeeded: run.outcome.status == succeeded,
	}
	if run.cleaningUp() {
		debt.Done = outlines(run.steps[:run.next])
	}
	for above := run.outer(); above != nil; above = above.outer() {
		if debt.Outer == 0 && above.owes() {
			debt.Outer = above.id
		}
		if above.own != nil {
			debt.Plans = append(debt.Plans, t.stateOf(above))
		}
	}
	slices.Reverse(debt.Plans)
	if inherited := run.intention.debt; inherited != nil {
		debt.Plans = slices.Concat(inherited.Plans[:len(inherited.Plans)-1], debt.Plans)
		if debt.Outer == 0 {
			debt.Outer = inherited.Outer
		}
	}
	return debt
}

func (t *Tree) stateOf(run *planRun) cycle.PlanState {
	code := run.code
	state := cycle.PlanState{
		Goal: run.goal.fact(), Name: code.Name, Index: code.Index, When: code.whenText(), Cleanup: code.cleanupText(),
		Failure: run.frame[code.FailureSlot()], Assumptions: t.store.Assumptions(run.own),
	}
	// What the steps bind is of no use to cleanup, and would have the record change with each of them.
	seen := code.When.Cond.Bound()
	for slot := code.FailureSlot() + 1; slot < len(code.Frame); slot++ {
		binding := term.Field{Name: code.Frame[slot]}
		if run.cleaningUp() || slices.Contains(seen, slot) {
			binding.Value = run.frame[slot]
		}
		state.Bindings = append(state.Bindings, binding)
	}
	return state
}

func (code *planCode) whenText() string { return code.When.Cond.Format(nil) }

func (code *planCode) cleanupText() string {
	return strings.Join(slices.Concat(outlines(code.onAbort), outlines(code.finally)), "; ")
}

// outlines name steps in a way that outlasts most edits of their file, as "do stove_off".
func outlines(steps []*stepCode) []string {
	var all []string
	for _, code := range steps {
		var words []string
		plan.WalkSteps([]*plan.Step{code.Step}, func(step *plan.Step) {
			switch words = append(words, step.Kind.String()); {
			case step.Action != nil:
				words = append(words, step.Action.Name)
			case step.Goal != nil:
				words = append(words, step.Goal.Name)
			case step.Relation != nil:
				words = append(words, step.Relation.Name)
			}
		})
		all = append(all, strings.Join(words, " "))
	}
	return all
}
