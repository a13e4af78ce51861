package beliefs

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// match compiles a fact pattern to a scan of the index on its known arguments.
func (c *compiler) match(cond *plan.Cond, alone bool) {
	if c.own != nil && slices.Contains(heldBy(c.own), cond.Relation) {
		c.unfold(cond)
		return
	}
	r := c.store.relations[cond.Relation.ID]
	scan := &op{kind: opScan, pos: cond.Pos, relation: r, traced: c.traced}
	scan.recursive = c.isRecursive(r)
	known, fresh, dependent := c.classify(cond.Args)
	if len(fresh) == 0 && !r.covers(known) && !alone && !c.counting && !c.traced && !scan.recursive {
		c.exists(cond) // or what follows would be joined with every fact, to no purpose
		return
	}
	for _, i := range known {
		scan.values = append(scan.values, c.expr(cond.Args[i]))
	}
	scan.probe.columns = known
	c.chooseIndex(scan, cond.Args, fresh)
	scan.listener = r.listen(known, c.query.level)
	for _, i := range fresh {
		scan.binds = append(scan.binds, column{i, c.bind(cond.Args[i].Slot)})
	}
	for _, i := range dependent {
		scan.binds = append(scan.binds, column{i, c.temporary()})
	}
	c.query.reads = append(c.query.reads, scan)
	c.emit(scan)
	for _, found := range scan.binds[len(fresh):] {
		c.unify(cond.Args[found.index], &expr{kind: exprSlot, slot: found.slot})
	}
}

// classify sorts a pattern's arguments into those known beforehand, those that
// bind a variable, and those that depend on a variable of this very pattern.
func (c *compiler) classify(args []*plan.Expr) (known, fresh, dependent []int) {
	var binding []int
	for i, arg := range args {
		depends := false
		plan.Visitor{Expr: func(e *plan.Expr) {
			depends = depends || e.Op == plan.Var && slices.Contains(binding, e.Slot)
		}}.WalkExprs(arg)
		switch {
		case arg.Op == plan.Wildcard:
		case depends:
			dependent = append(dependent, i)
		case c.binds(arg):
			fresh, binding = append(fresh, i), append(binding, arg.Slot)
		default:
			known = append(known, i)
		}
	}
	return known, fresh, dependent
}

// chooseIndex picks the index that gives a scan's facts in the order of the answers.
func (c *compiler) chooseIndex(scan *op, args []*plan.Expr, fresh []int) {
	if scan.relation.covers(scan.probe.columns) {
		return
	}
	place := func(column int) int {
		if i := slices.Index(c.toOrder, args[column].Slot); i >= 0 {
			return i
		}
		return len(c.toOrder)
	}
	columns := slices.SortedStableFunc(slices.Values(fresh), func(a, b int) int { return cmp.Compare(place(a), place(b)) })
	maximize := -1
	scan.inOrder = true
	for i, column := range columns {
		scan.inOrder = scan.inOrder && place(column) == i && i < len(c.toOrder)
		if args[column].Slot == c.greatest {
			maximize = column
		}
	}
	known := scan.probe.columns
	scan.probe.order = scan.relation.orderBy(slices.Concat(known, columns), len(known), maximize)
}

// unfold compiles a match on a belief of a plan that has not started. It has
// no assumptions yet, and its entailments are the distinct heads of its rules.
func (c *compiler) unfold(cond *plan.Cond) {
	heads := &expr{value: term.List()}
	for _, r := range c.own.Rules {
		if r.Head.Relation == cond.Relation {
			head := &plan.Expr{Op: plan.ListOf, Pos: r.Pos, Args: r.Head.Args}
			all := &plan.Expr{Op: plan.Collect, Pos: r.Pos, Cond: r.When, Args: []*plan.Expr{head}}
			heads = call("+", all, heads, c.expr(all))
		}
	}
	member := &op{kind: opMember, pos: cond.Pos, expr: heads, slot: c.temporary(), distinct: true}
	c.emit(member)
	c.destructure(cond.Args, member.slot)
}
