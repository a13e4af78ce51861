package config

import (
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

// listedName is one of a list of names.
type listedName struct {
	text string
	span source.Span
}

// nameList reads `a`, `a, b` or `[a, b]`. what is the kind of name, as in "resource".
func (l *loader) nameList(node *source.Node, what string) (names []listedName) {
	if len(node.List()) == 0 {
		return nil
	}
	text := node.Joined("the name of a " + what)
	if text == nil {
		return nil
	}
	offset, seen := 0, map[string]bool{}
	for part := range strings.SplitSeq(text.String, ",") {
		bare := strings.TrimSpace(part)
		start := offset + strings.Index(part, bare)
		offset += len(part) + len(",")
		name := listedName{norm.NFC.String(bare), text.Span(start, start+len(bare))}
		if bare == "" || strings.ContainsFunc(bare, isNotInName) {
			l.diags.Errorf(name.span, "%q is not the name of a %s; write several as [a, b]", bare, what)
		} else if seen[name.text] {
			l.diags.Errorf(name.span, "the %s %q is repeated", what, bare)
		}
		names, seen[name.text] = append(names, name), true
	}
	return names
}

func isNotInName(r rune) bool {
	return !unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.Join_Control) && !strings.ContainsRune("_-./", r)
}

func nameTexts(names []listedName) (texts []string) {
	for _, name := range names {
		texts = append(texts, name.text)
	}
	return texts
}

// resourceList reads `uses`. Resources are not declared: the first mention makes one.
func (l *loader) resourceList(node *source.Node) (ids []int) {
	for _, name := range l.nameList(node, "resource") {
		id, ok := l.resources[name.text]
		if !ok {
			id = len(l.Agent.Resources)
			l.resources[name.text], l.Agent.Resources = id, append(l.Agent.Resources, name.text)
		}
		ids = append(ids, id)
	}
	slices.Sort(ids)
	return ids
}

// constant works out an expression that sees only params. After an error it returns the zero Value.
func (l *loader) constant(node *source.Node) term.Value {
	mark, scope := l.diags.Mark(), l.Names.NewScope()
	e := scope.Expr(node)
	if l.diags.Mark() != mark {
		return term.Value{}
	}
	return l.evaluate(e, scope.Frame())
}

// evaluate works out an expression that was resolved without error, and reads no beliefs.
func (l *loader) evaluate(e *plan.Expr, frame plan.Frame) term.Value {
	if e.Op == plan.Const || e.Op == plan.Wildcard {
		return e.Value
	}
	sound := true
	plan.Visitor{Expr: func(part *plan.Expr) {
		sound = sound && (part.Op != plan.Const || !part.Value.IsZero())
	}}.WalkExprs(e)
	if !sound {
		return term.Value{} // it reads a param whose own error has been reported
	}
	values, found, fault := beliefs.NewFormula(&plan.Query{Frame: frame, Cond: &plan.Cond{}, Outputs: []*plan.Expr{e}}).Best(nil)
	switch {
	case fault != nil:
		l.diags.Errorf(source.Span{Pos: e.Pos}, "this has no value: %v", fault)
	case !found:
		l.diags.Errorf(source.Span{Pos: e.Pos}, "this has no value")
	default:
		return values[0]
	}
	return term.Value{}
}

func readsParams(node *source.Node) bool {
	return node != nil && (strings.Contains(node.Scalar, "params.") || strings.Contains(node.Scalar, "params["))
}

// duration reads a duration, which may come from params.
func (l *loader) duration(node *source.Node, otherwise time.Duration) time.Duration {
	if !readsParams(node) {
		return node.Duration(otherwise)
	}
	return durationOf(node, l.constant(node), otherwise)
}

func durationOf(node *source.Node, value term.Value, otherwise time.Duration) time.Duration {
	duration, err := calc.Duration(value)
	if err == nil {
		return duration
	}
	if !value.IsZero() {
		node.Errorf("%v", err)
	}
	return otherwise
}

// limit reads a duration that may be `never`.
func (l *loader) limit(node *source.Node, otherwise time.Duration) time.Duration {
	switch {
	case node != nil && node.Scalar == "never":
		return plan.Never
	case !readsParams(node):
		return node.Duration(otherwise)
	}
	value := l.constant(node)
	if term.Equal(value, term.Text("never")) {
		return plan.Never
	}
	return durationOf(node, value, otherwise)
}

// requiredTimeout reads the timeout of something atomic, which nothing else could end.
func (l *loader) requiredTimeout(fields source.Fields, what string) time.Duration {
	node := fields.Get("timeout")
	if node == nil {
		if !fields.Flawed {
			fields.Key("atomic").Errorf(`%s needs a "timeout", as all else waits for it`, what)
		}
		return plan.Never
	}
	timeout := l.limit(node, 0)
	if timeout == plan.Never {
		node.Errorf(`the "timeout" of %s cannot be never, as all else waits for it`, what)
	}
	return timeout
}

func (l *loader) flag(node *source.Node, otherwise bool) bool {
	if !readsParams(node) {
		return node.Bool(otherwise)
	}
	value := l.constant(node)
	flag, ok := value.Bool()
	if !ok && !value.IsZero() {
		node.Errorf("expected true or false, not %s", calc.Describe(value))
	}
	return flag
}

// amount reads a number that is finite and not negative.
func (l *loader) amount(node *source.Node, what string) (float64, bool) {
	if node == nil {
		return 0, false
	}
	value := l.constant(node)
	number, ok := value.Float()
	if ok && number >= 0 && !math.IsInf(number, 0) {
		return number, true
	}
	if !value.IsZero() {
		node.Errorf("%s must be a number that is not negative, not %s", what, calc.Describe(value))
	}
	return 0, false
}
