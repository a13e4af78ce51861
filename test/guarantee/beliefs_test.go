package guarantee_test

import (
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// facts is never changed in place, so to keep one is to keep how things stood.
type facts map[*plan.Relation][]row

func fits(pattern, args row) bool {
	for i, v := range pattern {
		if !v.IsZero() && !term.Equal(v, args[i]) {
			return false
		}
	}
	return true
}

func (f facts) without(r *plan.Relation, pattern row) facts {
	changed := facts{}
	maps.Copy(changed, f)
	changed[r] = slices.DeleteFunc(slices.Clone(f[r]), func(args row) bool { return fits(pattern, args) })
	return changed
}

func (f facts) with(r *plan.Relation, args row) facts {
	changed := f.without(r, args[:r.Keys])
	changed[r] = append(changed[r], args)
	return changed
}

// root is the beliefs at the root.
type root struct {
	agent   *plan.Agent
	now     time.Duration
	stored  facts
	derived facts
	heard   map[string]time.Duration
	strata  [][]*plan.Rule
	steady  map[*plan.Rule]map[string]*steadied
}

// steadied is one head of a rule with `for` or `until`.
type steadied struct {
	args            row
	frame           row
	since           time.Duration
	given, believed bool
}

func newRoot(agent *plan.Agent) *root {
	return &root{agent: agent, heard: map[string]time.Duration{}, strata: strata(agent.Rules), steady: map[*plan.Rule]map[string]*steadied{}}
}

// strata groups rules that depend on each other, and puts each group after those that it reads.
func strata(rules []*plan.Rule) (groups [][]*plan.Rule) {
	reach := map[*plan.Rule][]*plan.Rule{}
	for _, start := range rules {
		found := []*plan.Rule{start}
		for i := 0; i < len(found); i++ {
			read := slices.Concat(found[i].When.Relations(), found[i].Until.Relations(), []*plan.Relation{found[i].Head.Relation})
			for _, r := range rules {
				if slices.Contains(read, r.Head.Relation) && !slices.Contains(found, r) {
					found = append(found, r)
				}
			}
		}
		reach[start] = found
	}
	for _, r := range slices.SortedStableFunc(slices.Values(rules), func(a, b *plan.Rule) int { return len(reach[a]) - len(reach[b]) }) {
		if i := slices.IndexFunc(groups, func(g []*plan.Rule) bool { return slices.Contains(reach[g[0]], r) }); i >= 0 {
			groups[i] = append(groups[i], r)
		} else {
			groups = append(groups, []*plan.Rule{r})
		}
	}
	return groups
}

func (b *root) relation(name string) *plan.Relation {
	return b.agent.Relations[slices.IndexFunc(b.agent.Relations, func(r *plan.Relation) bool { return r.Name == name })]
}

func (b *root) add(all []term.Fact) {
	for _, f := range all {
		b.stored, b.heard[f.String()] = b.stored.with(b.relation(f.Name), f.Args), b.now
	}
}

func (b *root) perceive(in *cycle.Input) {
	if b.now = in.At; b.derived == nil {
		b.add(b.agent.Facts)
	}
	for r, rows := range b.stored {
		for _, args := range rows {
			if r.Expires != plan.Never && b.now-b.heard[term.NewFact(r.Name, args...).String()] >= r.Expires {
				b.stored = b.stored.without(r, args)
			}
		}
	}
	for _, pattern := range in.Remove {
		b.stored = b.stored.without(b.relation(pattern.Name), pattern.Args)
	}
	b.add(in.Add)
	b.derive()
}

// derive works out every entailment from scratch.
func (b *root) derive() {
	b.derived = facts{}
	for _, group := range b.strata {
		for grew := true; grew; {
			grew = false
			for _, rule := range group {
				for _, args := range b.heads(rule) {
					if r := rule.Head.Relation; !hasRow(b.derived[r], args) {
						b.derived[r], grew = append(b.derived[r], args), true
					}
				}
			}
		}
	}
}

func (b *root) heads(rule *plan.Rule) (heads []row) {
	v := view{root: b}
	if rule.For == 0 && rule.Until == nil {
		return v.heads(rule, nil)
	}
	if b.steady[rule] == nil {
		b.steady[rule] = map[string]*steadied{}
	}
	states, given := b.steady[rule], map[string]bool{}
	for _, a := range v.answers(rule.When, nil) {
		args, _ := v.values(rule.Head.Args, a.frame)
		key := term.List(args...).String()
		if given[key] = true; states[key] == nil {
			states[key] = &steadied{args: args, frame: a.frame}
		}
	}
	for key, s := range states {
		if !s.given {
			s.since = b.now
		}
		s.given = given[key]
		s.believed = s.given && b.now-s.since >= rule.For || s.believed && !v.holds(rule.Until, s.frame)
		if s.believed {
			heads = append(heads, s.args)
		}
	}
	return heads
}

// scope is the beliefs of one plan. The nil scope is the root.
type scope struct {
	parent  *scope
	plan    *plan.Plan
	frame   row
	owns    map[*plan.Relation]bool
	assumed facts
}

func newScope(parent *scope, p *plan.Plan, frame row) *scope {
	s := &scope{parent: parent, plan: p, frame: frame, owns: map[*plan.Relation]bool{}}
	for _, rule := range p.Rules {
		s.owns[rule.Head.Relation] = true
	}
	p.WalkSteps(func(step *plan.Step) {
		if step.Kind == plan.Assume {
			s.owns[step.Relation] = true
		}
	})
	return s
}

// owner returns the scope whose facts of r are seen from s.
func (s *scope) owner(r *plan.Relation) *scope {
	for s != nil && !s.owns[r] {
		s = s.parent
	}
	return s
}

// view is what is seen from a scope, with the assumptions of some plans as they once were.
type view struct {
	root   *root
	scope  *scope
	frozen map[*scope]facts
}

func (v view) from(s *scope) view { return view{v.root, s, v.frozen} }

func (v view) facts(r *plan.Relation) (rows []row) {
	owner := v.scope.owner(r)
	switch {
	case owner == nil && r.Kind == plan.Entailment:
		return v.root.derived[r]
	case owner == nil:
		return v.root.stored[r]
	case r.Kind == plan.Assumption:
		if then, isFrozen := v.frozen[owner]; isFrozen {
			return then[r]
		}
		return owner.assumed[r]
	}
	for _, rule := range owner.plan.Rules {
		if rule.Head.Relation == r {
			rows = append(rows, v.from(owner).heads(rule, owner.frame)...)
		}
	}
	slices.SortFunc(rows, compareRows)
	return slices.CompactFunc(rows, sameRow)
}

func (v view) heads(rule *plan.Rule, frame row) (heads []row) {
	for _, a := range v.answers(rule.When, frame) {
		if args, complete := v.values(rule.Head.Args, a.frame); complete {
			heads = append(heads, args)
		}
	}
	return heads
}
