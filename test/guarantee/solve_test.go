package guarantee_test

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// row is the arguments of a fact, or the variables of a plan. It is never changed in place.
type row = []term.Value

func compareRows(a, b row) int { return slices.CompareFunc(a, b, term.Compare) }
func sameRow(a, b row) bool    { return compareRows(a, b) == 0 }

func hasRow(rows []row, r row) bool {
	return slices.ContainsFunc(rows, func(other row) bool { return sameRow(r, other) })
}

func project(frame row, slots []int) (values row) {
	for _, slot := range slots {
		values = append(values, frame[slot])
	}
	return values
}

func with(frame row, slot int, v term.Value) row {
	bound := make(row, max(len(frame), slot+1))
	copy(bound, frame)
	bound[slot] = v
	return bound
}

// answer is one way in which a condition holds.
type answer struct {
	frame row
	trail []*basis // the facts matched, the absences and the values of aggregates
}

func (a answer) resting(on ...*basis) answer { return answer{a.frame, slices.Concat(a.trail, on)} }

// solve lists every way in which c holds, by trying every fact.
func (v view) solve(c *plan.Cond, from answer) (answers []answer) {
	switch c.Op {
	case plan.And:
		answers = []answer{from}
		for _, part := range c.Parts {
			var next []answer
			for _, a := range answers {
				next = append(next, v.solve(part, a)...)
			}
			answers = next
		}
	case plan.Or:
		for _, side := range c.Parts {
			answers = append(answers, v.solve(side, from)...)
		}
	case plan.Once:
		for _, a := range v.solve(c.Parts[0], from) {
			answers = append(answers, answer{a.frame, from.trail})
		}
	case plan.Not:
		if !v.holds(c.Parts[0], from.frame) {
			answers = []answer{from.resting(v.leaf(func(v view) bool { return !v.holds(c.Parts[0], from.frame) }))}
		}
	case plan.Match:
		for _, args := range v.facts(c.Relation) {
			if frame, fits := v.unify(c.Args, args, from.frame); fits {
				answers = append(answers, answer{frame, from.trail}.resting(v.presence(c.Relation, args)))
			}
		}
	default:
		return v.compute(c, from.resting(v.aggregates(c.Args, from.frame)...))
	}
	return answers
}

func (v view) compute(c *plan.Cond, from answer) (answers []answer) {
	patterns, candidates := c.Args[:1], []row{}
	switch c.Op {
	case plan.Failure:
		if why := from.frame[c.Slot].Items(); len(why) == len(c.Args) {
			patterns, candidates = c.Args, []row{why}
		}
	case plan.Test:
		candidates = []row{{term.Bool(true)}}
	case plan.Assign:
		candidates = []row{{v.value(c.Args[1], from.frame)}}
	default:
		for _, item := range v.value(c.Args[1], from.frame).Items() {
			candidates = append(candidates, row{item})
		}
	}
	for _, values := range candidates {
		if frame, fits := v.unify(patterns, values, from.frame); fits && !values[0].IsZero() {
			answers = append(answers, answer{frame, from.trail})
		}
	}
	return answers
}

func (v view) unify(patterns []*plan.Expr, values, frame row) (bound row, fits bool) {
	for i, p := range patterns {
		switch {
		case p.Op == plan.Wildcard:
		case p.Op == plan.Var && p.Binds:
			frame = with(frame, p.Slot, values[i])
		case !term.Equal(v.value(p, frame), values[i]):
			return nil, false
		}
	}
	return frame, true
}

func (v view) answers(c *plan.Cond, frame row) []answer { return v.solve(c, answer{frame: frame}) }

// holds is true of a condition that is left out.
func (v view) holds(c *plan.Cond, frame row) bool { return c == nil || len(v.answers(c, frame)) > 0 }

// ranked returns the answers, best first.
func (v view) ranked(c *plan.Choice, frame row) []answer {
	answers, bound := v.answers(c.Cond, frame), c.Cond.Bound()
	slices.SortStableFunc(answers, func(a, b answer) int {
		if c.Rank != nil {
			if order := calc.CompareRanks(v.value(c.Rank, a.frame), v.value(c.Rank, b.frame), c.Maximize); order != 0 {
				return order
			}
		}
		return compareRows(project(a.frame, bound), project(b.frame, bound))
	})
	return answers
}

// value returns the zero Value for an expression that has none.
func (v view) value(e *plan.Expr, frame row) term.Value {
	switch {
	case e.Op == plan.Const:
		return e.Value
	case e.Op == plan.Var && e.Slot < len(frame):
		return frame[e.Slot]
	case e.IsAggregate():
		return v.aggregate(e, frame)
	}
	args, complete := v.values(e.Args, frame)
	switch {
	case complete && e.Op == plan.ListOf:
		return term.List(args...)
	case complete && e.Op == plan.Call:
		return apply(e.Name, args...)
	}
	return term.Value{}
}

func (v view) values(exprs []*plan.Expr, frame row) (values row, complete bool) {
	complete = true
	for i, e := range exprs {
		values = append(values, v.value(e, frame))
		complete = complete && (e.Op == plan.Wildcard || !values[i].IsZero())
	}
	return values, complete
}

func apply(name string, args ...term.Value) term.Value {
	if result, err := calc.Lookup(name).Call(args); err == nil {
		return result
	}
	return term.Value{}
}

func (v view) aggregate(e *plan.Expr, frame row) term.Value {
	answers := v.ranked(&plan.Choice{Cond: e.Cond}, frame)
	if e.Op == plan.Count {
		return term.Int(int64(len(answers)))
	}
	items, sum := row{}, term.Int(0)
	for i, a := range answers {
		items = append(items, v.value(e.Args[0], a.frame))
		sum = apply("+", sum, items[i])
	}
	switch {
	case e.Op == plan.Collect:
		return term.List(items...)
	case e.Op == plan.Sum:
		return sum
	case len(items) == 0:
		return term.Value{}
	case e.Op == plan.Min:
		return slices.MinFunc(items, term.Compare)
	}
	return slices.MaxFunc(items, term.Compare)
}

// aggregates returns, for each aggregate in the expressions, that it keeps its value.
func (v view) aggregates(exprs []*plan.Expr, frame row) (bases []*basis) {
	for _, e := range exprs {
		if !e.IsAggregate() {
			bases = append(bases, v.aggregates(e.Args, frame)...)
			continue
		}
		was := v.value(e, frame)
		bases = append(bases, v.leaf(func(v view) bool { return term.Equal(v.value(e, frame), was) }))
	}
	return bases
}

// alike reports whether two frames agree on the slots, give or take the choice's tolerances.
func alike(c *plan.Choice, slots []int, frame, inUse row) bool {
	return !slices.ContainsFunc(slots, func(slot int) bool {
		for _, t := range c.Tolerances {
			if t.Slot == slot {
				return !calc.Near(frame[slot], inUse[slot], t.Within, t.Period)
			}
		}
		return !term.Equal(frame[slot], inUse[slot])
	})
}

// except returns the answers that are like none of the frames.
func except(answers []answer, c *plan.Choice, slots []int, frames []row) []answer {
	return slices.DeleteFunc(answers, func(a answer) bool {
		return slices.ContainsFunc(frames, func(other row) bool { return alike(c, slots, a.frame, other) })
	})
}

// hasInputs is false if c needs a variable that a failed step of cleanup left unbound.
func hasInputs(c *plan.Cond, frame row) bool {
	own, complete := map[int]bool{}, true
	plan.Visitor{Expr: func(e *plan.Expr) {
		if e.Op == plan.Var {
			own[e.Slot] = own[e.Slot] || e.Binds
			complete = complete && (own[e.Slot] || !frame[e.Slot].IsZero())
		}
	}}.WalkCond(c)
	return complete
}
