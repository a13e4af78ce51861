package bdi

import (
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// desire turns the answers of a `when` into wants.
type desire struct {
	*plan.Desire
	class *class
	wants tuple.Map[*want] // by the goal's arguments

	// answers gives the goal's arguments, and then the priority. If `when` has a
	// `once`, it gives the kept variables instead, and held gives the priority.
	answers *beliefs.Query
	kept    []int
	held    *beliefs.Query
}

// latch is a reading of a desire's `once`, which counts as holding for as long as its goal is wanted.
type latch struct {
	want       *want
	values     []term.Value // of the kept variables
	set        *beliefs.Set
	priorities priorities
	fresh      bool // the `once` does hold
}

func (c *Core) compileDesire(declared *plan.Desire) *desire {
	d := &desire{Desire: declared, class: c.classOf(declared.Uses)}
	outputs := slices.Clone(declared.Args)
	watched, once := declared.When.SplitOnce()
	if len(once.Parts) == 0 {
		d.answers = c.store.Compile(beliefs.Spec{Cond: declared.When, Outputs: append(outputs, declared.Priority), Eager: true})
		return d
	}
	d.kept = keptVariables(declared, watched, once)
	for _, slot := range d.kept {
		outputs = append(outputs, &plan.Expr{Op: plan.Var, Pos: declared.Pos, Slot: slot})
	}
	d.answers = c.store.Compile(beliefs.Spec{Cond: declared.When, Outputs: outputs, Eager: true})
	for i, arg := range declared.Args { // the goal's arguments follow the desire's frame
		given := &plan.Expr{Op: plan.Var, Pos: arg.Pos, Slot: len(declared.Frame) + i}
		watched.Parts = append(watched.Parts, &plan.Cond{Op: plan.Assign, Pos: arg.Pos, Args: []*plan.Expr{given, arg}})
	}
	d.held = c.store.Compile(beliefs.Spec{Cond: watched, Pinned: d.kept, Outputs: []*plan.Expr{declared.Priority}, Eager: true})
	return d
}

// keptVariables returns those that are arguments of the goal, and those that
// tie a fact read inside `once` to the rest of the desire.
func keptVariables(d *plan.Desire, watched, once *plan.Cond) []int {
	collect := func(slots map[int]bool) plan.Visitor {
		return plan.Visitor{Expr: func(e *plan.Expr) { slots[e.Slot] = slots[e.Slot] || e.Op == plan.Var }}
	}
	inside, outside := map[int]bool{}, map[int]bool{}
	for _, slot := range once.Bound() {
		inside[slot] = true
	}
	plan.Visitor{Cond: func(part *plan.Cond) bool {
		if part.Op == plan.Match {
			collect(inside).WalkExprs(part.Args...)
		}
		return true
	}}.WalkCond(once)
	collect(outside).WalkCond(watched)
	collect(outside).WalkExprs(append(slices.Clone(d.Args), d.Priority)...)
	return slices.DeleteFunc(d.When.Bound(), func(slot int) bool {
		isArg := slices.ContainsFunc(d.Args, func(arg *plan.Expr) bool { return arg.Op == plan.Var && arg.Slot == slot })
		return !isArg && (!inside[slot] || !outside[slot])
	})
}

func (c *Core) takeReport(report *beliefs.Report) {
	switch owner := report.Owner.(type) {
	case publication:
		c.out.Published = append(c.out.Published, cycle.Publication{Query: int(owner), Values: report.Values, Gone: !report.Present})
	case *desire:
		arity := owner.Goal.Arity
		w := c.wantOf(owner, report.Values[:arity:arity])
		if owner.held == nil {
			c.changePriority(w, report.Values[arity], report)
		} else {
			c.refreshLatch(w, report.Values[arity:], report.Present)
		}
	case *latch:
		owner.priorities.change(c.changePriority(owner.want, report.Values[0], report), report.Present)
		owner.want.lapsing = append(owner.want.lapsing, owner)
	}
}

func (c *Core) wantOf(d *desire, args []term.Value) *want {
	w, found := d.wants.Get(args)
	if !found {
		w = c.newWant(d.Goal, args, d.class)
		w.desire, w.rank.Order = d, uint64(d.Index)
		d.wants.Add(args, w)
	}
	return w
}

// changePriority counts an answer that came or went, and returns the priority that it counts as.
func (c *Core) changePriority(w *want, priority term.Value, report *beliefs.Report) term.Value {
	if priority.Kind() != term.KindNumber {
		// By standard order, text would outrank every emergency.
		c.store.Fault(w.desire.Priority.Pos, fmt.Errorf("a priority is a number, so %s counts as 0", calc.Describe(priority)))
		priority = term.Int(0)
	}
	w.priorities.change(priority, report.Present)
	if report.Cause != nil {
		w.cause = report.Cause
	}
	c.touch(w)
	return priority
}

func (c *Core) refreshLatch(w *want, values []term.Value, fresh bool) {
	l, found := w.latches.Get(values)
	if !found {
		l = c.openLatch(w, values)
	}
	l.fresh = fresh
	w.lapsing = append(w.lapsing, l)
	c.touch(w)
}

func (c *Core) openLatch(w *want, values []term.Value) *latch {
	d, l := w.desire, &latch{want: w, values: values}
	frame := append(make([]term.Value, len(d.Frame)), w.rank.Args...)
	for i, slot := range d.kept {
		frame[slot] = values[i]
	}
	l.set = c.store.Collect(d.held.Guard(nil, frame, term.Value{}), l)
	w.latches.Add(values, l)
	return l
}

// pruneLatches ends the latches whose `once` no longer holds: those with no answer left, or else all.
func (c *Core) pruneLatches(w *want, all bool) {
	for _, l := range w.lapsing {
		switch {
		case l.set == nil || l.fresh:
		case all || len(l.priorities) == 0:
			for _, priority := range l.priorities {
				w.priorities.change(priority, false)
			}
			c.store.CloseSet(l.set)
			l.set = nil
			w.latches.Delete(l.values)
		default:
			w.hasStale = true
		}
	}
	w.lapsing = nil
	if all && w.hasStale {
		w.lapsing, w.hasStale = w.latches.Values(), false
		c.pruneLatches(w, true)
	}
}

// priorities is what the answers for one goal give, highest last.
type priorities []term.Value

func (p *priorities) change(priority term.Value, present bool) {
	i, _ := slices.BinarySearchFunc(*p, priority, func(a, b term.Value) int { return calc.CompareRanks(b, a, true) })
	if present {
		*p = slices.Insert(*p, i, priority)
	} else {
		*p = slices.Delete(*p, i, i+1)
	}
}
