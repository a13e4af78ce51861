package syntax

import (
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/source"
)

func inline(text string) (*source.Text, *source.Diagnostics) {
	diags := &source.Diagnostics{}
	return source.Inline("text", text, diags).Text("text"), diags
}

// prefixForm writes a tree with every grouping shown.
func prefixForm(n *Node) string {
	if n.Op == Literal {
		return n.Value.String()
	}
	parts := []string{n.Name + map[Op]string{And: "and", Or: "or", Not: "not", Wildcard: "_", List: "list", Record: "record", Aggregate: "-for"}[n.Op]}
	for _, arg := range n.Args {
		parts = append(parts, prefixForm(arg))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var groupings = map[string]string{
	"a, b or c and not d":                        "(and a (or b (and c (not d))))",
	"not (a, b) or not X in L":                   "(or (not (and a b)) (not (in X L)))",
	"X = 1 - 2 - 3 * -Y.z[0] % 4":                "(= X (- (- 1 2) (% (* 3 (-x ([] (. Y z) 0))) 4)))",
	"sum(X for p(X, _), q) > 1e-3":               "(> (sum-for X (and (p X _) q)) 0.001)",
	"once(a, count(b, c) == 0x1e-1)":             "(once (and a (== (count (and b c)) (- 30 1))))",
	"[X for X in [1, .5,]] != {a: 1}":            "(!= (-for X (in X (list 1 0.5))) (record 1))",
	`p('it\'s', "\u00e9\n", in, q())`:            `(p "it's" "é\n" in q)`,
	"p(-9223372036854775808, 010, -.inf, M.not)": `(p -9223372036854775808 10 -Inf (. M "not"))`,
}

func TestGrouping(t *testing.T) {
	for written, want := range groupings {
		text, diags := inline(written)
		if tree, ok := ParseCond(text); !ok {
			t.Error(diags)
		} else if got := prefixForm(tree); got != want {
			t.Errorf("%s is %s, want %s", written, got, want)
		}
	}
}

func TestNestingIsLimited(t *testing.T) {
	for _, unit := range []string{"(", "[", "{a:", "f(", "not ", "-", "1+", "X[", "count(", "[1 for "} {
		text, diags := inline(strings.Repeat(unit, 2*MaxDepth))
		if _, ok := ParseCond(text); ok || !strings.Contains(diags.String(), "may nest at most") {
			t.Errorf("%q over and over gives %s", unit, diags)
		}
	}
}

func FuzzParse(f *testing.F) {
	for written := range groupings {
		f.Add(written)
	}
	f.Add("at ${X} and ${ {a: '}'} }")
	f.Add("start move(1), cancel look")
	f.Fuzz(func(t *testing.T, written string) {
		for _, parses := range []func(*source.Text) bool{
			func(text *source.Text) bool { _, ok := ParseCond(text); return ok },
			func(text *source.Text) bool { _, ok := ParseExpr(text); return ok },
			func(text *source.Text) bool { _, ok := ParseTerms(text); return ok },
			func(text *source.Text) bool { _, ok := ParseCommands(text); return ok },
			func(text *source.Text) bool { _, ok := ParseTemplate(text); return ok },
		} {
			text, diags := inline(written)
			if ok := parses(text); ok != (diags.String() == "") || len(diags.All()) > 1 {
				t.Fatalf("want a tree or one error, got %v and\n%s", ok, diags)
			}
		}
	})
}
