package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// compileLive gives a query a second chain of ops for views, if that spares them work.
//
// In `task(T), battery(L), L > 20`, each new level would undo and redo the match
// of every task. A view needs no order of answers, so it checks such a part once,
// ahead of the rest, and only its passing or not reaches the tasks. An aggregate
// that depends on nothing before it goes ahead too.
func (c *compiler) compileLive(spec Spec, variables []int) {
	q := c.query
	q.live = q.first
	if c.store == nil || spec.counting || len(q.reads) < 2 || spec.Unless != nil && len(spec.Own.Rules) > 0 {
		return
	}
	needed := spec.Unless.Slots(append(slices.Clone(spec.Outputs), spec.Rank)...)
	for _, tolerance := range spec.Near {
		needed = append(needed, tolerance.Slot)
	}
	if spec.Except != nil {
		needed = append(needed, spec.Except.slots...)
	}
	ahead, rest := q.cond.Split(spec.Pinned, func(group *plan.Cond) bool {
		own := slices.DeleteFunc(group.Bound(), func(slot int) bool { return c.inputs[slot] })
		return !containsAny(own, needed) && c.isLookup(group, own)
	})
	totals := closedAggregates(rest, variables)
	if len(totals) == 0 && (len(ahead.Relations()) == 0 || c.isLookup(rest, variables)) {
		return
	}
	c.context = context{tails: []**op{&q.live}, bound: map[int]bool{}, greatest: -1}
	c.orderBy(variables, spec) // so that it asks for the indexes that are there already
	if len(ahead.Parts) > 0 {
		c.exists(ahead)
	}
	c.toOrder = slices.DeleteFunc(c.toOrder, func(slot int) bool { return slices.Contains(ahead.Bound(), slot) })
	c.totals = map[*plan.Expr]int{}
	for _, total := range totals {
		c.totals[total] = c.aggregate(total)
	}
	c.cond(rest, !spec.Eager)
	c.finish(spec, variables)
}

func containsAny(slots, wanted []int) bool {
	return slices.ContainsFunc(slots, func(slot int) bool { return slices.Contains(wanted, slot) })
}

// isLookup reports whether cond finds each of its facts by a key that is known beforehand, outside the rule's own recursion.
func (c *compiler) isLookup(cond *plan.Cond, own []int) bool {
	lookup := true
	plan.Visitor{Cond: func(part *plan.Cond) bool {
		if part.Op == plan.Match {
			lookup = lookup && !c.isRecursive(c.store.relations[part.Relation.ID])
			plan.Visitor{Expr: func(key *plan.Expr) {
				free := key.Op == plan.Var && (!c.inputs[key.Slot] || slices.Contains(own, key.Slot))
				lookup = lookup && key.Op != plan.Wildcard && !free
			}}.WalkExprs(part.Args[:part.Relation.Keys]...)
		}
		return true
	}}.WalkCond(cond)
	return lookup
}

func (c *compiler) isRecursive(r *relation) bool {
	return c.head != nil && c.head.recursive && c.head.component == r.component
}

// closedAggregates returns the aggregates that every answer needs, that follow a
// part which reads beliefs, and that mention none of the variables.
func closedAggregates(cond *plan.Cond, variables []int) (closed []*plan.Expr) {
	var visit func(e *plan.Expr)
	visit = func(e *plan.Expr) {
		if !e.IsAggregate() {
			for _, arg := range e.Args {
				visit(arg)
			}
		} else if !containsAny(e.Cond.Slots(e.Args...), variables) {
			closed = append(closed, e)
		}
	}
	follows := false
	for _, part := range cond.Parts {
		if follows && (part.Op == plan.Test || part.Op == plan.Assign) {
			for _, arg := range part.Args {
				visit(arg)
			}
		}
		follows = follows || len(part.Relations()) > 0
	}
	return closed
}
