package resolve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
)

// Term is a name with arguments, parsed but not yet resolved.
type Term struct {
	Text *source.Text
	*syntax.Node
}

// Pos returns the place of the term.
func (t Term) Pos() plan.Pos { return t.Text.Pos(t.Start) }

// Errorf reports an error at the term's name.
func (t Term) Errorf(format string, args ...any) { t.Text.Errorf(t.Start, t.NameEnd, format, args...) }

// Terms parses any number of terms, as in `a(X), b(Y)` or a list of them.
func Terms(node *source.Node) ([]Term, bool) {
	if node == nil || node.Kind == source.Null && node.Scalar == "" {
		return nil, true
	}
	text := node.Joined("a term such as free(X)")
	trees, ok := syntax.ParseTerms(text)
	terms := make([]Term, len(trees))
	for i, tree := range trees {
		terms[i] = Term{text, tree}
	}
	return terms, ok
}

// OneTerm parses exactly one term. what names it in an error, as in "an action".
func OneTerm(node *source.Node, what string) (Term, bool) {
	terms, ok := Terms(node)
	switch {
	case !ok:
	case len(terms) == 0:
		node.Errorf("expected %s, but there is nothing here", what)
	case len(terms) > 1:
		terms[1].Errorf("expected %s, and only one", what)
	default:
		return terms[0], true
	}
	return Term{}, false
}

// Signature parses `move(X, _)`: a name, and for each argument a variable of its own or "_". The names suit NewScope.
func Signature(node *source.Node, what string) (t Term, arguments []string, ok bool) {
	const mostArguments = 255
	if t, ok = OneTerm(node, what); !ok {
		return t, nil, false
	}
	if len(t.Args) > mostArguments {
		t.Errorf("%s may have at most %d arguments", what, mostArguments)
		return t, nil, false
	}
	for _, arg := range t.Args {
		name := "_"
		switch {
		case arg.Op == syntax.Wildcard:
		case arg.Op != syntax.Variable:
			t.Text.Errorf(arg.Start, arg.End, "an argument of %s must be a variable here, which starts with a capital letter", what)
		case slices.Contains(arguments, arg.Name):
			t.Text.Errorf(arg.Start, arg.End, "the argument %q is repeated", arg.Name)
		default:
			name = arg.Name
		}
		arguments = append(arguments, name)
	}
	return t, arguments, true
}

// Args resolves the arguments of a term. In a pattern they may be `_`.
func (s *Scope) Args(t Term, isPattern bool) []*plan.Expr {
	r := resolver{s, t.Text}
	if !isPattern {
		return r.exprs(t.Args)
	}
	var args []*plan.Expr
	for _, arg := range t.Args {
		args = append(args, r.pattern(arg))
	}
	return args
}

// Atom resolves a fact to be made, or a pattern. Its Relation is nil after an error.
func (s *Scope) Atom(t Term, isPattern bool) plan.Atom {
	return plan.Atom{Pos: t.Pos(), Relation: s.names.Relation(t), Args: s.Args(t, isPattern)}
}

// Atoms resolves a list of terms, as in `believe: a(X), b(Y)`, and leaves out
// those whose relation is unknown. The caller checks each relation's Kind.
func (s *Scope) Atoms(node *source.Node, arePatterns bool) (atoms []plan.Atom) {
	terms, _ := Terms(node)
	for _, t := range terms {
		if atom := s.Atom(t, arePatterns); atom.Relation != nil {
			atoms = append(atoms, atom)
		}
	}
	return atoms
}

// Into binds the variables of `into: [A, _]` or `into: once(A)`, with plan.Discard for `_`.
func (s *Scope) Into(node *source.Node) (slots []int, once, ok bool) {
	text := node.Joined("variables")
	tree, ok := syntax.ParseCond(text)
	if !ok {
		s.Doubt(node)
		return nil, false, false
	}
	r, targets := resolver{s, text}, listed(tree)
	var plain *syntax.Node
	for i := 0; i < len(targets); i++ {
		if n := targets[i]; n.Op == syntax.Apply && n.Name == "once" {
			once = true
			for _, inner := range listed(n.Args[0]) {
				slots = append(slots, r.target(inner))
			}
		} else if slots = append(slots, r.target(n)); n.Op != syntax.Wildcard {
			plain = n
		}
	}
	if once && plain != nil {
		r.errorf(plain, `"once" goes round all the results or none, as in once(A, B)`)
	}
	return slots, once, true
}

func listed(n *syntax.Node) []*syntax.Node {
	if n.Op == syntax.And || n.Op == syntax.List {
		return n.Args
	}
	return []*syntax.Node{n}
}

func (r resolver) target(n *syntax.Node) int {
	switch {
	case n.Op == syntax.Wildcard:
	case n.Op != syntax.Variable:
		r.errorf(n, `"into" takes variables, which start with a capital letter, or "_"`)
	case r.isUnbound(n):
		return r.bind(n).Slot
	case !r.lookup(n.Name).doubtful:
		r.errorf(n, `the variable %q is already bound; "into" needs a new one`, n.Name)
	}
	return plan.Discard
}

// Relation returns the relation of a term, or reports why there is none and returns nil.
func (n *Names) Relation(t Term) *plan.Relation {
	relation := n.Relations[t.Name]
	if relation != nil && relation.Arity == len(t.Args) {
		return relation
	}
	if relation == nil {
		n.unknown(t, "relation", cmp.Or(n.Relations.nearest(t), source.Nearest(t.Name, slices.Values([]string{"failure", "once", "has"}))))
	} else {
		n.wrongArity(t, "relation", relation.Arity, relation.Columns)
	}
	return nil
}

// Action returns the action of a term, or reports why there is none and returns nil.
func (n *Names) Action(t Term) *plan.Action {
	switch action := n.Actions[t.Name]; {
	case action == nil:
		n.unknown(t, "action", n.Actions.nearest(t))
	case action.Arity != len(t.Args):
		n.wrongArity(t, "action", action.Arity, action.Frame[:action.Arity])
	default:
		return action
	}
	return nil
}

// Goal returns the goal of a term, or reports why there is none and returns nil.
func (n *Names) Goal(t Term) *plan.Goal {
	switch goal := n.Goals[t.Name]; {
	case goal == nil:
		n.unknown(t, "goal", n.Goals.nearest(t))
	case goal.Arity != len(t.Args):
		n.wrongArity(t, "goal", goal.Arity, goal.Frame[:goal.Arity])
	default:
		return goal
	}
	return nil
}

func (n *Names) unknown(t Term, kind, nearest string) {
	hint := source.Suggestion(nearest)
	switch {
	case n.Flawed[t.Name] || n.Incomplete:
		return
	case kind == "goal" && n.Actions[t.Name] != nil:
		hint = `; it is an action, which a plan runs with "do"`
	case kind == "action" && n.Goals[t.Name] != nil:
		hint = `; it is a goal, which a plan pursues with "achieve"`
	}
	t.Errorf("no %s %q with %s%s", kind, t.Name, source.Count(len(t.Args), "argument"), hint)
}

func (n *Names) wrongArity(t Term, kind string, arity int, arguments []string) {
	if n.Flawed[t.Name] {
		return
	}
	form := ""
	if len(arguments) > 0 {
		form = ": " + t.Name + "(" + strings.Join(arguments, ", ") + ")"
	}
	t.Errorf("the %s %q has %s, not %d%s", kind, t.Name, source.Count(arity, "argument"), len(t.Args), form)
}
