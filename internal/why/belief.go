package why

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Limits that keep an explanation quick, and short enough to read.
const (
	maxListed      = 20  // facts, goals or steps that match one question
	maxTries       = 100 // answers tried for a proof that does not go round in a circle
	maxRuleDepth   = 12
	maxDerivations = 500
)

// proofs keeps the derivations of one explanation from repeating or going round.
type proofs struct {
	depth, count int
	open         map[claim]bool // being derived, or found to rest on one that is
	done         map[claim]bool
	order        []claim // of done, so that an abandoned proof can take its own back
}

type claim struct {
	holder beliefs.Viewpoint
	text   string
}

// matching returns the least facts that fit a pattern.
func matching(v beliefs.Viewpoint, r *plan.Relation, pattern term.Fact, most int) (facts []term.Fact) {
	match := &plan.Cond{Op: plan.Match, Relation: r}
	for slot := range r.Arity {
		match.Args = append(match.Args, &plan.Expr{Op: plan.Var, Slot: slot, Binds: true})
	}
	for _, args := range v.Answers(match, pattern.Args, most) {
		facts = append(facts, term.Fact{Name: r.Name, Args: args})
	}
	return facts
}

// belief explains a fact that holds, or returns nil if every reason for it rests on a fact that is being proved.
func (s *scene) belief(v beliefs.Viewpoint, r *plan.Relation, fact term.Fact) *Node {
	switch r.Kind {
	case plan.Percept:
		return s.later(r, fact, true, remark("%s: a percept", fact))
	case plan.Entailment:
		return s.derive(claim{text: fact.String()}, v, r, fact, s.derivation)
	case plan.Constant:
		return say(r.Pos, "%s: a constant fact", fact)
	}
	verb := map[plan.RelationKind]string{plan.Memory: "remembered", plan.Assumption: "assumed"}[r.Kind]
	if w := s.lastWrite(r, fact, false); w != nil {
		return say(w.step.Pos, "%s: %s at %s", fact, verb, seconds(w.at))
	}
	if origin := s.inherited(fact); origin != "" {
		return say(r.Pos, "%s: %s", fact, origin)
	}
	if slices.ContainsFunc(s.agent.Facts, fact.Equal) {
		return say(r.Pos, "%s: an initial fact", fact)
	}
	return say(r.Pos, "%s: %s earlier", fact, verb)
}

// absence explains why no fact fits a pattern.
func (s *scene) absence(v beliefs.Viewpoint, r *plan.Relation, pattern term.Fact) *Node {
	switch r.Kind {
	case plan.Percept:
		return s.later(r, pattern, false, remark("no %s: an absent percept", pattern)).add(s.instead(v, r, pattern))
	case plan.Entailment:
		if node := s.derive(claim{text: "no " + pattern.String()}, v, r, pattern, s.nonDerivation); node != nil {
			return node
		}
		return remark("no %s: that is what is asked above", pattern)
	case plan.Constant:
		return say(r.Pos, "no %s: it is not among the constant facts", pattern)
	}
	if other := s.instead(v, r, pattern); other != nil {
		return say(r.Pos, "no %s", pattern).add(other)
	}
	if w := s.lastWrite(r, pattern, true); w != nil {
		return say(w.step.Pos, "no %s: forgotten at %s", pattern, seconds(w.at))
	}
	if r.Kind == plan.Assumption {
		return say(r.Pos, "no %s: no plan here assumes it", pattern)
	}
	return say(r.Pos, "no %s: it is not in memory", pattern)
}

// instead explains the fact that has the pattern's keys, if there is one.
func (s *scene) instead(v beliefs.Viewpoint, r *plan.Relation, pattern term.Fact) *Node {
	keys := pattern.Args[:r.Keys]
	if slices.ContainsFunc(keys, term.Value.IsZero) {
		return nil
	}
	for _, fact := range matching(v, r, term.Fact{Args: keys}, 1) {
		node := s.belief(v, r, fact)
		node.Text = "in its place is " + node.Text
		return node
	}
	return nil
}

// rules are those that give a relation's facts in one place.
type rules struct {
	beliefs.Viewpoint
	list  []*plan.Rule
	frame []term.Value
}

func (s *scene) derive(c claim, v beliefs.Viewpoint, r *plan.Relation, fact term.Fact, how func(rules, term.Fact) *Node) *Node {
	holder, v, frame := v.Holder(r)
	from, p := rules{v, s.agent.Rules, frame}, &s.proofs
	if c.holder = v; holder != nil {
		from.list = holder.Rules
	}
	from.list = slices.DeleteFunc(slices.Clone(from.list), func(rule *plan.Rule) bool { return rule.Head.Relation != r })
	switch {
	case p.done[c]:
		return remark("%s: see above", c.text)
	case p.open[c]:
		return nil
	case p.depth >= maxRuleDepth || p.count >= maxDerivations:
		return say(r.Pos, "%s: by the rules; ask about it for more", c.text)
	case p.done == nil:
		p.open, p.done = map[claim]bool{}, map[claim]bool{}
	}
	p.open[c], p.depth, p.count = true, p.depth+1, p.count+1
	node := how(from, fact)
	delete(p.open, c)
	if p.depth--; node != nil {
		p.done[c], p.order = true, append(p.order, c)
	}
	return node
}

// aim returns a condition and a frame whose answers give only terms that fit a pattern, or nil if none could.
func aim(cond *plan.Cond, args []*plan.Expr, pattern term.Fact, frame []term.Value) (*plan.Cond, []term.Value) {
	aimed, frame := &plan.Cond{Pos: cond.Pos, Parts: []*plan.Cond{cond}}, slices.Clone(frame)
	for i, arg := range args {
		want := pattern.Args[i]
		if arg.Op == plan.Var {
			frame = append(frame, make([]term.Value, max(0, arg.Slot+1-len(frame)))...)
		}
		switch {
		case want.IsZero():
		case arg.Op == plan.Const:
			if !term.Equal(arg.Value, want) {
				return nil, nil
			}
		case arg.Op == plan.Var && frame[arg.Slot].IsZero():
			frame[arg.Slot] = want
		default:
			equal := &plan.Expr{Op: plan.Call, Pos: arg.Pos, Name: "==", Args: []*plan.Expr{arg, {Value: want}}}
			aimed.Parts = append(aimed.Parts, &plan.Cond{Op: plan.Test, Pos: arg.Pos, Args: []*plan.Expr{equal}})
		}
	}
	return aimed, frame
}

func (s *scene) derivation(from rules, fact term.Fact) *Node {
	var kept *plan.Rule
	for _, rule := range from.list {
		cond, frame := aim(rule.When, rule.Head.Args, fact, from.frame)
		if cond == nil {
			continue
		}
		if rule.Until != nil {
			kept = rule
		}
		for _, answer := range from.Answers(cond, frame, maxTries) {
			mark := len(s.proofs.order)
			if reasons, sound := s.prove(from.Viewpoint, rule.When, answer); sound {
				return say(rule.Pos, "%s: by the rule", fact).add(reasons...)
			}
			for _, c := range s.proofs.order[mark:] {
				delete(s.proofs.done, c)
			}
		}
	}
	if kept == nil {
		return nil
	}
	_, frame := aim(kept.When, kept.Head.Args, fact, nil)
	node := say(kept.Pos, "%s: by the rule, which keeps it until %s", fact, kept.Until.Format(nil))
	return node.add(s.disprove(from.Viewpoint, kept.Until, frame)...)
}

func (s *scene) nonDerivation(from rules, pattern term.Fact) *Node {
	node := remark("no %s: no rule gives it", pattern)
	for _, rule := range from.list {
		cond, frame := aim(rule.When, rule.Head.Args, pattern, from.frame)
		if cond == nil {
			continue
		}
		reasons, holds := s.verdict(from.Viewpoint, cond, frame)
		attempt := say(rule.Pos, "the rule needs %s", rule.When.Format(frame))
		if holds {
			attempt.Text += ", which has not yet held for " + rule.For.String()
		}
		node.add(attempt.add(reasons...))
	}
	if len(node.Because) == 1 {
		only := node.Because[0]
		only.Text = "no " + pattern.String() + ": " + only.Text
		return only
	}
	return node
}

// explainBelief looks at the root, and in every plan that holds the relation.
func (s *scene) explainBelief(r *plan.Relation, pattern term.Fact) *Node {
	node := remark("%s is believed at %s", pattern, Stamp(s.Moment))
	list := func(under *Node, v beliefs.Viewpoint) {
		for i, fact := range matching(v, r, pattern, maxListed+1) {
			if i == maxListed {
				under.add(remark("and more; name more arguments to see those"))
			} else if reason := s.belief(v, r, fact); reason != nil {
				under.add(reason)
			} else {
				under.add(say(r.Pos, "%s: by the rules", fact))
			}
		}
	}
	list(node, s.root)
	absent := remark("%s is not believed at %s", pattern, Stamp(s.Moment))
	seen := map[beliefs.Viewpoint]bool{}
	for _, n := range s.after.nodes {
		holder, v, _ := s.viewpoint(n.ID).Holder(r)
		if holder == nil || seen[v] || len(seen) >= maxListed {
			continue
		}
		seen[v] = true
		within := say(holder.Pos, "in plan %s of %s", holder.Label(), n.Goal)
		if list(within, v); len(within.Because) > 0 {
			node.add(within)
		} else {
			absent.add(within.add(s.absence(v, r, pattern)))
		}
	}
	switch {
	case len(node.Because) > 0:
		return node
	case len(absent.Because) > 0:
		return absent
	}
	return absent.add(s.absence(s.root, r, pattern))
}
