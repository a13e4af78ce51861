package why

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// examples is how many of a condition's answers are shown, where it has several.
const examples = 3

func first(v beliefs.Viewpoint, cond *plan.Cond, frame []term.Value) (answer []term.Value, found bool) {
	if answers := v.Answers(cond, frame, 1); len(answers) > 0 {
		return answers[0], true
	}
	return nil, false
}

// instance works out a term as far as the frame allows.
func (s *scene) instance(v beliefs.Viewpoint, name string, args []*plan.Expr, frame []term.Value) term.Fact {
	fact := term.Fact{Name: name, Args: make([]term.Value, len(args))}
	for i, arg := range args {
		switch {
		case arg.Op == plan.Const:
			fact.Args[i] = arg.Value
		case arg.Op == plan.Var && arg.Slot < len(frame):
			fact.Args[i] = frame[arg.Slot]
		case arg.Op != plan.Wildcard:
			fact.Args[i] = v.Value(arg, frame)
		}
	}
	return fact
}

// verdict returns whether a condition holds, and why or why not.
func (s *scene) verdict(v beliefs.Viewpoint, cond *plan.Cond, frame []term.Value) (reasons []*Node, holds bool) {
	answer, holds := first(v, cond, frame)
	if holds {
		reasons, _ = s.prove(v, cond, answer)
		return reasons, true
	}
	return s.disprove(v, cond, frame), false
}

// prove gives the reasons for one answer. They are not sound if one of them rests on the fact being proved.
func (s *scene) prove(v beliefs.Viewpoint, cond *plan.Cond, answer []term.Value) (reasons []*Node, sound bool) {
	switch cond.Op {
	case plan.And, plan.Once:
		for _, part := range cond.Parts {
			more, sound := s.prove(v, part, answer)
			if reasons = append(reasons, more...); !sound {
				return nil, false
			}
		}
		return reasons, true
	case plan.Or:
		for _, side := range cond.Parts {
			if own, found := first(v, side, answer); found {
				if reasons, sound = s.prove(v, side, own); sound {
					break
				}
			}
		}
		return reasons, sound
	case plan.Not:
		reasons = s.disprove(v, cond.Parts[0], answer)
		if parts := cond.Parts[0].Conjuncts(); len(parts) != 1 || parts[0].Op != plan.Match {
			reasons = []*Node{say(cond.Pos, "%s", cond.Format(answer)).add(reasons...)}
		}
		return reasons, true
	case plan.Match:
		for _, fact := range matching(v, cond.Relation, s.instance(v, cond.Relation.Name, cond.Args, answer), maxTries) {
			if reason := s.belief(v, cond.Relation, fact); reason != nil {
				return []*Node{reason}, true
			}
		}
		return nil, false
	case plan.Failure:
		return []*Node{say(cond.Pos, "%s: the latest plan failed so", cond.Format(answer))}, true
	default:
		return []*Node{s.test(v, cond, answer, "")}, true
	}
}

// disprove shows how far a condition gets, and the part at which its answers end.
func (s *scene) disprove(v beliefs.Viewpoint, cond *plan.Cond, frame []term.Value) (reasons []*Node) {
	parts, answers := nameWildcards(cond, frame).Conjuncts(), [][]term.Value{frame}
	for i, part := range parts {
		if more := v.Answers(&plan.Cond{Parts: parts[:i+1]}, frame, examples+1); len(more) > 0 {
			answers = more
			continue
		}
		if len(answers) == 1 {
			reasons, _ = s.prove(v, &plan.Cond{Parts: parts[:i]}, answers[0])
			return append(reasons, s.refute(v, part, answers[0])...)
		}
		for _, answer := range answers[:min(examples, len(answers))] {
			so := say(parts[0].Pos, "with %s", (&plan.Cond{Parts: parts[:i]}).Format(answer))
			reasons = append(reasons, so.add(s.refute(v, part, answer)...))
		}
		if len(answers) > examples {
			reasons = append(reasons, say(part.Pos, "and with every other answer, %s fails too", part.Format(frame)))
		}
		break
	}
	return reasons
}

// refute says why one part has no answer.
func (s *scene) refute(v beliefs.Viewpoint, part *plan.Cond, frame []term.Value) (reasons []*Node) {
	switch part.Op {
	case plan.Once, plan.Or:
		for _, side := range part.Parts {
			reasons = append(reasons, s.disprove(v, side, frame)...)
		}
		return reasons
	case plan.Not:
		reasons, _ = s.verdict(v, part.Parts[0], frame)
		return []*Node{say(part.Pos, "%s is false", part.Format(frame)).add(reasons...)}
	case plan.Match:
		return []*Node{s.absence(v, part.Relation, s.instance(v, part.Relation.Name, part.Args, frame))}
	case plan.Failure:
		return []*Node{say(part.Pos, "no %s: no plan has just failed so", part.Format(frame))}
	default:
		return []*Node{s.test(v, part, frame, " is false")}
	}
}

// test shows a comparison as written and as worked out, with what its aggregates range over.
func (s *scene) test(v beliefs.Viewpoint, cond *plan.Cond, frame []term.Value, verdict string) *Node {
	node := say(cond.Pos, "%s%s", cond.Format(nil), verdict)
	if worked := cond.Format(frame); worked != cond.Format(nil) {
		node.Text += ": " + worked
	}
	plan.Visitor{Cond: func(*plan.Cond) bool { return false }, Expr: func(e *plan.Expr) {
		if e.IsAggregate() {
			node.add(s.aggregate(v, e, frame))
		}
	}}.WalkExprs(cond.Args...)
	return node
}

func (s *scene) aggregate(v beliefs.Viewpoint, e *plan.Expr, frame []term.Value) *Node {
	node := say(e.Pos, "%s has no value", e.Format(frame))
	if value := v.Value(e, frame); !value.IsZero() {
		node = say(e.Pos, "%s is %s", e.Format(frame), value)
	}
	cond := nameWildcards(e.Cond, frame)
	answers := v.Answers(cond, frame, examples+1)
	for _, answer := range answers[:min(examples, len(answers))] {
		reasons, _ := s.prove(v, cond, answer)
		node.add(reasons...)
	}
	switch {
	case len(answers) == 0:
		node.add(s.disprove(v, e.Cond, frame)...)
	case len(answers) > examples:
		node.add(remark("and more"))
	}
	return node
}

// read explains a condition that was answered earlier, with the values in frame.
func (s *scene) read(v beliefs.Viewpoint, word string, choice *plan.Choice, frame []term.Value) *Node {
	cond := choice.Cond
	if len(cond.Conjuncts()) == 0 {
		return nil
	}
	node := say(cond.Pos, "%s %s", word, cond.Format(frame))
	if choice.Rank != nil {
		node.Text += ", with the " + map[bool]string{false: "least ", true: "greatest "}[choice.Maximize] + choice.Rank.Format(nil)
	}
	held := func(slot int) bool {
		return slices.Contains(choice.Used, slot) && !slices.ContainsFunc(choice.Tolerances, func(t plan.Tolerance) bool { return t.Slot == slot })
	}
	for i, pins := range [][]term.Value{frame, without(frame, slices.DeleteFunc(cond.Bound(), held))} {
		if answer, found := first(v, cond, pins); found {
			if reasons, _ := s.prove(v, cond, answer); i == 0 {
				return node.add(reasons...)
			} else if !slices.ContainsFunc(cond.Conjuncts(), func(part *plan.Cond) bool { return part.Op == plan.Once }) {
				node.Text += "; it now holds with other values"
				return node.add(reasons...)
			}
		}
	}
	node.Text += "; this held when it was read"
	for _, part := range cond.Conjuncts() {
		reasons, _ := s.verdict(v, part, frame)
		node.add(reasons...)
	}
	return node
}

// nameWildcards gives each `_` of a condition's own matches a slot, so that an answer tells which fact it matched.
func nameWildcards(cond *plan.Cond, frame []term.Value) *plan.Cond {
	free := len(frame)
	plan.Visitor{
		Cond: func(part *plan.Cond) bool { free = max(free, part.Slot+1); return true },
		Expr: func(e *plan.Expr) { free = max(free, e.Slot+1) },
	}.WalkCond(cond)
	named := &plan.Cond{Pos: cond.Pos}
	for _, part := range cond.Conjuncts() {
		if part.Op == plan.Match {
			match := *part
			part, match.Args = &match, slices.Clone(part.Args)
			for i, arg := range match.Args {
				if arg.Op == plan.Wildcard {
					match.Args[i], free = &plan.Expr{Op: plan.Var, Pos: arg.Pos, Name: "_", Slot: free, Binds: true}, free+1
				}
			}
		}
		named.Parts = append(named.Parts, part)
	}
	return named
}

// loosen returns a condition that can be asked although some slots of frame,
// below limit, have no value: a match binds them, and a part that needs them first is left out.
func loosen(cond *plan.Cond, frame []term.Value, limit int) (loose *plan.Cond, whole bool) {
	unknown := map[int]bool{}
	for slot := range limit {
		unknown[slot] = slot >= len(frame) || frame[slot].IsZero()
	}
	loose, whole = &plan.Cond{Pos: cond.Pos}, true
	for _, part := range cond.Conjuncts() {
		bound := part.Bound()
		if part.Op == plan.Match {
			part = bindUnknown(part, unknown)
		}
		needs := false
		plan.Visitor{Expr: func(e *plan.Expr) { needs = needs || e.Op == plan.Var && !e.Binds && unknown[e.Slot] }}.WalkCond(part)
		if !needs {
			loose.Parts, bound = append(loose.Parts, part), part.Bound()
		}
		whole = whole && !needs
		for _, slot := range bound {
			unknown[slot] = needs
		}
	}
	return loose, whole
}

func bindUnknown(match *plan.Cond, unknown map[int]bool) *plan.Cond {
	loose := *match
	loose.Args = slices.Clone(match.Args)
	for i, arg := range loose.Args {
		if arg.Op == plan.Var && unknown[arg.Slot] && !slices.Contains(loose.Bound(), arg.Slot) {
			binding := *arg
			binding.Binds, loose.Args[i] = true, &binding
		}
	}
	return &loose
}
