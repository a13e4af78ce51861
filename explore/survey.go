package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// place is where a value can stand: an argument of a relation, goal or action,
// a result, or a slot in the frame of its owner.
type place struct {
	owner any
	index int
}

// resultsOf owns the results of an action or a goal.
type resultsOf struct{ owner any }

// survey finds the values that matter to an agent. Places between which a
// variable carries values are joined, and share what is known of any of them.
type survey struct {
	agent     *plan.Agent
	constants beliefs.Viewpoint
	joined    map[place]place
	clues     []clue
	reasons   []string // that `failure` is matched with
}

func surveyAgent(agent *plan.Agent) *survey {
	s := &survey{agent: agent, constants: beliefs.New(agent, true).Viewpoint(nil), joined: map[place]place{}}
	for _, rule := range agent.Rules {
		s.rule(rule, rule)
	}
	for _, action := range agent.Actions {
		s.cond(action, action.Allowed)
	}
	for _, goal := range agent.Goals {
		s.cond(goal, goal.Achieved)
		for _, p := range goal.Plans {
			s.plan(p)
		}
	}
	for _, desire := range agent.Desires {
		s.cond(desire, desire.When, desire.Priority)
		s.pass(desire, desire.Args, desire.Goal, named)
	}
	for _, never := range agent.Never {
		s.cond(never, never.Query.Cond)
		for _, asked := range never.Doing {
			if asked.Goal != nil {
				s.pass(never, asked.Args, asked.Goal, named)
			} else {
				s.pass(never, asked.Args, asked.Action, named)
			}
		}
	}
	return s
}

func (s *survey) find(p place) place {
	next, ok := s.joined[p]
	if !ok {
		return p
	}
	s.joined[p] = s.find(next)
	return s.joined[p]
}

func (s *survey) join(a, b place) {
	if a, b = s.find(a), s.find(b); a != b {
		s.joined[a] = b
	}
}

func (s *survey) rule(owner any, rule *plan.Rule) {
	s.cond(owner, rule.When, rule.Head.Args...)
	s.cond(owner, rule.Until)
	s.pass(owner, rule.Head.Args, rule.Head.Relation, coined)
}

func (s *survey) plan(p *plan.Plan) {
	for i := range p.Goal.Arity {
		s.join(place{p, i}, place{p.Goal, i})
	}
	s.results(p, p.Returns, p.Goal)
	s.cond(p, p.When.Cond, p.When.Rank)
	s.cond(p, p.DropIf)
	for _, rule := range p.Rules {
		s.rule(p, rule)
	}
	p.WalkSteps(func(step *plan.Step) {
		s.cond(p, step.While, step.Args...)
		s.cond(p, step.Until)
		if step.Choice != nil {
			s.cond(p, step.Choice.Cond, step.Choice.Rank)
		}
		switch {
		case step.Action != nil:
			s.pass(p, step.Args, step.Action, named)
			s.results(p, step.Into, step.Action)
		case step.Goal != nil:
			s.pass(p, step.Args, step.Goal, named)
			s.results(p, step.Into, step.Goal)
		case step.Relation != nil:
			s.pass(p, step.Args, step.Relation, named)
		}
	})
}

func (s *survey) results(p *plan.Plan, slots []int, of any) {
	for i, slot := range slots {
		if slot != plan.Discard {
			s.join(place{p, slot}, place{resultsOf{of}, i})
		}
	}
}

// pass notes that the arguments, read in owner's frame, stand in the places of to.
func (s *survey) pass(owner any, args []*plan.Expr, to any, role role) {
	for i, arg := range args {
		if value := s.constant(arg); !value.IsZero() {
			s.clues = append(s.clues, clue{place: place{to, i}, role: role, value: value})
		} else if slot, ok := s.carried(arg); ok {
			s.join(place{owner, slot}, place{to, i})
		}
	}
}

func (s *survey) cond(owner any, cond *plan.Cond, exprs ...*plan.Expr) {
	visitor := plan.Visitor{
		Cond: func(c *plan.Cond) bool {
			s.condPart(owner, c)
			return true
		},
		Expr: func(e *plan.Expr) {
			if e.Op == plan.Call && len(e.Args) == 2 {
				s.operator(owner, e.Name, e.Args[0], e.Args[1])
			}
		},
	}
	visitor.WalkCond(cond)
	visitor.WalkExprs(exprs...)
}

func (s *survey) condPart(owner any, c *plan.Cond) {
	switch c.Op {
	case plan.Match:
		role := named
		if c.Relation.Kind == plan.Percept {
			role = given
		}
		s.pass(owner, c.Args, c.Relation, role)
	case plan.Assign:
		s.operator(owner, "==", c.Args[0], c.Args[1])
	case plan.Member:
		s.operator(owner, "in", c.Args[0], c.Args[1])
	case plan.Test:
		s.compared(owner, c.Args[0], named, term.Bool(true))
	case plan.Failure:
		if reason, ok := s.constant(c.Args[1]).Text(); ok {
			s.reasons = append(s.reasons, reason)
		}
	default:
	}
}

// roles says what a constant on the right of a comparison is to the left side, and one on the left to the right side.
var roles = map[string][2]role{
	"==": {named, named}, "!=": {named, named},
	"<": {firstAbove, lastBelow}, ">=": {firstAbove, lastBelow}, ">": {lastBelow, firstAbove}, "<=": {lastBelow, firstAbove},
}

func (s *survey) operator(owner any, name string, left, right *plan.Expr) {
	role, compares := roles[name]
	a, carriesA := s.carried(left)
	b, carriesB := s.carried(right)
	switch {
	case name == "in":
		for _, item := range s.constant(right).Items() {
			s.compared(owner, left, named, item)
		}
	case carriesA && carriesB && (compares || name == "-"):
		s.join(place{owner, a}, place{owner, b})
		if compares && role[0] != named {
			s.clues = append(s.clues, clue{place: place{owner, a}, role: ordered})
		}
	case compares:
		s.compared(owner, left, role[0], s.constant(right))
		s.compared(owner, right, role[1], s.constant(left))
	}
}

// compared notes a constant that a variable, its size or a field of it is compared with.
func (s *survey) compared(owner any, e *plan.Expr, role role, value term.Value) {
	found := clue{role: role, value: value}
	if e.Op == plan.Call && e.Name == "abs" {
		e = e.Args[0]
	}
	if e.Op == plan.Call && e.Name == calc.Field {
		found.field, _ = e.Args[1].Value.Text()
		e = e.Args[0]
	}
	if e.Op == plan.Var && !value.IsZero() {
		found.place = place{owner, e.Slot}
		s.clues = append(s.clues, found)
	}
}

// carried returns the variable whose value an expression has, give or take a constant.
func (s *survey) carried(e *plan.Expr) (slot int, ok bool) {
	if e.Op == plan.Call && (e.Name == "+" || e.Name == "-") && len(e.Args) == 2 && e.Args[1].Op == plan.Const {
		return s.carried(e.Args[0])
	}
	return e.Slot, e.Op == plan.Var
}

// constant returns the zero Value for an expression that is not constant.
func (s *survey) constant(e *plan.Expr) term.Value {
	var none *plan.Cond
	if e.Op == plan.Const || e.Op == plan.Wildcard || len(none.Slots(e)) > 0 || len(none.Relations(e)) > 0 {
		return e.Value
	}
	return s.constants.Value(e, nil)
}

func (s *survey) addFacts(facts []term.Fact) {
	relations := map[string]*plan.Relation{}
	for _, r := range s.agent.Relations {
		relations[r.Name] = r
	}
	for _, fact := range facts {
		s.addRow(relations[fact.Name], fact.Args)
	}
}

func (s *survey) addResults(byAction map[string][][]term.Value) {
	for _, action := range s.agent.Actions {
		for _, values := range byAction[action.Name] {
			s.addRow(resultsOf{action}, values)
		}
	}
}

func (s *survey) addRow(owner any, values []term.Value) {
	for i, value := range values {
		s.clues = append(s.clues, clue{place: place{owner, i}, role: given, value: value})
	}
}

// domains returns one for each of an owner's first places.
func (s *survey) domains(owner any, count int, random *rand.Rand) (domains []*domain) {
	for i := range count {
		root := s.find(place{owner, i})
		clues := slices.DeleteFunc(slices.Clone(s.clues), func(c clue) bool { return s.find(c.place) != root })
		domains = append(domains, newDomain(clues, random))
	}
	return domains
}
