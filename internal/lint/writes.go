package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// checkWrite warns of a `remember` or `forget` that falsifies a read which is
// still watched after it, in its own plan or in one above.
func (c *checker) checkWrite(s *site) {
	w, writes := writeOf(s.step)
	if !writes {
		return
	}
	search := writeSearch{outline: c.outline, visited: map[arrival]bool{}}
	if r := search.falsified(w, s, true); r != nil {
		c.warn(s.step.Pos, "this %s falsifies a read that is still watched: %s (%s), so the work after it is dropped; read it with once(...), or write it last",
			s.step.Kind, r.describe(), r.pos)
	}
}

type writeSearch struct {
	*outline
	visited map[arrival]bool
}

// arrival is a step above the write, and whether the write completes it.
type arrival struct {
	site      *site
	completes bool
}

// falsified returns the nearest read that w falsifies when made at or under s.
func (search *writeSearch) falsified(w write, s *site, completes bool) *read {
	if s.cleanup || search.visited[arrival{s, completes}] {
		return nil
	}
	search.visited[arrival{s, completes}] = true

	ends := search.endsAfter(w, s, completes)
	for r := s.reads; r != nil; r = r.previous {
		if r.depth < ends && r.kind != loopUntil && r.kind != goalAchieved && search.loses(r, w) {
			return r
		}
	}

	goal, goalEnds := s.plan.Goal, ends <= planDepth
	for _, caller := range search.callers[goal] {
		if r := search.falsified(w.through(caller.step.Args), caller, goalEnds); r != nil {
			return r
		}
	}
	for _, desire := range search.desires[goal] {
		if r := desireRead(desire); r != nil && !goalEnds && search.loses(r, w.through(desire.Args)) {
			return r
		}
	}
	return nil
}

// endsAfter returns the depth from which everything is over once w is made:
// what it is the last of, and the loops and the goal that it is meant to end.
func (search *writeSearch) endsAfter(w write, s *site, completes bool) int {
	const nothing = 1 << 30
	ends := nothing
	if completes || s.atomic {
		ends = s.ends
	}
	for r := s.reads; r != nil; r = r.previous {
		switch {
		case r.kind == loopUntil && search.dependsOn(r.cond, w.relation):
			ends = min(ends, r.ends)
		case r.kind == goalAchieved && completes && search.dependsOn(r.cond, w.relation):
			ends = planDepth
		}
	}
	return ends
}

func (o *outline) loses(r *read, w write) bool {
	if !o.watched(r) || r.kind == rivalWhen && (readsFailure(r.plan.When.Cond) || r.rival.DropIf != nil) {
		return false // such a rival may well be spent, or not apply
	}
	return slices.ContainsFunc(o.literals(r), w.changes)
}

// through gives the write as the caller of its goal sees it.
func (w write) through(args []*plan.Expr) write {
	caller := argumentScope(args, nil)
	w.args = slices.Clone(w.args)
	for i, arg := range w.args {
		w.args[i] = caller.carry(arg)
	}
	return w
}

// dependsOn reports whether c reads the relation, itself or through root rules.
func (o *outline) dependsOn(c *plan.Cond, relation *plan.Relation) bool {
	seen := map[*plan.Relation]bool{}
	for queue := c.Relations(); len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; !seen[next] {
			seen[next] = true
			for _, rule := range o.rules[next] {
				queue = append(queue, rule.When.Relations()...)
			}
		}
	}
	return seen[relation]
}

func readsFailure(c *plan.Cond) (reads bool) {
	plan.Visitor{Cond: func(part *plan.Cond) bool {
		reads = reads || part.Op == plan.Failure
		return true
	}}.WalkCond(c)
	return reads
}
