package config

import (
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
)

// writtenRule is a rule whose head has been declared.
type writtenRule struct {
	source.Fields
	head    resolve.Term
	hasHead bool
	rule    *plan.Rule // once it is resolved
}

func (l *loader) declareRules(nodes []*source.Node) (rules []*writtenRule) {
	for _, node := range nodes {
		w := &writtenRule{Fields: node.Fields("a rule", "believe", "when", "for", "until")}
		head := w.Require("believe")
		if w.head, w.hasHead = resolve.OneTerm(head, "the fact to believe"); w.hasHead {
			l.declareImplied(w.head, plan.Entailment)
		} else {
			l.doubtNames(head)
		}
		rules = append(rules, w)
	}
	return rules
}

func (l *loader) loadRule(w *writtenRule, scope *resolve.Scope) *plan.Rule {
	if w.Flawed {
		scope.Lenient()
	}
	w.rule = &plan.Rule{Pos: w.Node.Pos, When: scope.RuleCond(w.Get("when"))}
	if w.hasHead {
		w.rule.Head = scope.Atom(w.head, false)
		l.requireKind(w.head, w.rule.Head.Relation, "believe", plan.Entailment)
	}
	return w.rule
}

func (l *loader) loadRootRules(rules []*writtenRule) {
	for _, w := range rules {
		scope := l.Names.NewScope().WithBeliefs(true)
		rule := l.loadRule(w, scope)
		rule.For = l.duration(w.Get("for"), 0)
		if until := w.Get("until"); until != nil {
			head := scope.Only(rule.Head.Args)
			if rule.Head.Relation == nil {
				head.Lenient()
			}
			rule.Until = head.RuleCond(until)
		}
		rule.Frame = scope.Frame()
		l.Agent.Rules = append(l.Agent.Rules, rule)
	}
	forEachRecursion(rules, l.checkRootRecursion)
}

func (l *loader) checkRootRecursion(w *writtenRule, read dependency) {
	if read.through != "" {
		l.diags.Errorf(source.Span{Pos: read.match.Pos}, "%s through %s, and so has no clear meaning", read.describe(w), read.through)
		return
	}
	for _, key := range []string{"for", "until"} {
		w.Key(key).Errorf("a recursive rule cannot have %q", key)
	}
}

func (l *loader) loadPlanRules(rules []*writtenRule, scope *resolve.Scope) (loaded []*plan.Rule) {
	for _, w := range rules {
		loaded = append(loaded, l.loadRule(w, scope.Child()))
		for _, key := range []string{"for", "until"} {
			w.Key(key).Errorf("a plan's rule cannot have %q; only a root rule can", key)
		}
	}
	forEachRecursion(rules, func(w *writtenRule, read dependency) {
		l.diags.Errorf(source.Span{Pos: read.match.Pos}, "a plan's rules cannot be recursive: %s", read.describe(w))
	})
	return loaded
}

// dependency is a rule's read of a relation.
type dependency struct {
	match   *plan.Cond
	through string // what makes it negative, or ""
}

func (d dependency) describe(w *writtenRule) string {
	if d.match.Relation == w.rule.Head.Relation {
		return `"` + w.head.Name + `" depends on itself`
	}
	return `"` + w.head.Name + `" depends on itself, by way of "` + d.match.Relation.Name + `",`
}

func dependencies(rule *plan.Rule) (reads []dependency) {
	collect := func(through string) plan.Visitor {
		return plan.Visitor{Cond: func(c *plan.Cond) bool {
			if c.Op == plan.Match {
				reads = append(reads, dependency{c, through})
			}
			return true
		}}
	}
	const inAggregate = "an aggregate"
	var walk func(c *plan.Cond)
	walk = func(c *plan.Cond) {
		switch c.Op {
		case plan.Not:
			collect(`"not"`).WalkCond(c)
			return
		case plan.Match:
			reads = append(reads, dependency{c, ""})
		default:
		}
		collect(inAggregate).WalkExprs(c.Args...)
		for _, part := range c.Parts {
			walk(part)
		}
	}
	walk(rule.When)
	collect(inAggregate).WalkExprs(rule.Head.Args...)
	collect(`"until"`).WalkCond(rule.Until)
	return reads
}

// forEachRecursion calls found for each read by which one of the rules depends on its own head.
func forEachRecursion(rules []*writtenRule, found func(*writtenRule, dependency)) {
	if len(rules) == 0 {
		return
	}
	heads := map[*plan.Relation]int{}
	for _, w := range rules {
		head := w.rule.Head.Relation
		if _, known := heads[head]; !known && head != nil && head.Kind == plan.Entailment {
			heads[head] = len(heads)
		}
	}
	each := func(visit func(w *writtenRule, read dependency, from, to int)) {
		for _, w := range rules {
			from, isHead := heads[w.rule.Head.Relation]
			for _, read := range dependencies(w.rule) {
				if to, ok := heads[read.match.Relation]; ok && isHead {
					visit(w, read, from, to)
				}
			}
		}
	}
	edges := make([][]int, len(heads))
	each(func(_ *writtenRule, _ dependency, from, to int) { edges[from] = append(edges[from], to) })
	group, _ := cycleGroups(edges)
	each(func(w *writtenRule, read dependency, from, to int) {
		if group[from] == group[to] {
			found(w, read)
		}
	})
}
