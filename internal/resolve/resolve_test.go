package resolve

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

var testNames = &Names{
	Params:    term.Record(term.Field{Name: "robot", Value: term.Text("r1")}),
	Relations: Table[*plan.Relation]{"p": {Name: "p", Arity: 1}, "q": {Name: "q", Arity: 2}, "r": {Name: "r"}},
}

func inline(t interface {
	Cleanup(func())
	Error(...any)
}, text string,
) *source.Node {
	diags := &source.Diagnostics{}
	t.Cleanup(func() {
		if diags.HasErrors() {
			t.Error(diags)
		}
	})
	return source.Inline("text", text, diags)
}

// slots lists each occurrence of a variable with its slot, and "!" where it binds.
func slots(c *plan.Cond) string {
	var found []string
	plan.Visitor{Expr: func(e *plan.Expr) {
		if e.Op == plan.Var {
			found = append(found, fmt.Sprint(e.Name, e.Slot, map[bool]string{true: "!"}[e.Binds]))
		}
	}}.WalkCond(c)
	return strings.Join(found, " ")
}

func TestVariablesGetTheirSlots(t *testing.T) {
	for text, want := range map[string]string{
		"q(X, X), q(Y, Y + X)":                     "X0! X0 Y1! Y1 X0",
		"not p(X), p(X)":                           "X0! X1!",
		"q(X, Y) or q(Z, X) and X > 1, p(X), p(Y)": "X0! Y1! Z2! X0! X0 X0 Y4!",
		"p(X) or not p(X) and p(X)":                "X0! X1! X0!",
		"N = sum(N for p(N)), N = 1, N in [N]":     "N1! N0! N0 N1 N1 N1",
		"once(p(X)), Y in [X]":                     "X0! Y1! X0",
	} {
		if got := slots(testNames.NewScope().WithBeliefs(true).Cond(inline(t, text))); got != want {
			t.Errorf("%s has %s, want %s", text, got, want)
		}
	}
}

func TestQueriesShareAPrefix(t *testing.T) {
	prefix := testNames.NewScope("msg", "_", "X")
	prefix.Cond(inline(t, "Y in msg.items, has(msg, msg)"))
	first, second := prefix.Child(), prefix.Child()
	first.Cond(inline(t, "Z = X + Y"))
	second.Cond(inline(t, "msg"))
	for want, query := range map[string]*plan.Query{
		`(Y in msg.items, has(msg, "msg")), Z = X + Y -> Z`: first.Query(first.Expr(inline(t, "Z"))),
		`(Y in msg.items, has(msg, "msg")), msg -> "call"`:  second.Query(second.Expr(inline(t, "call"))),
	} {
		if got := query.Cond.Format(nil) + " -> " + query.Outputs[0].Format(nil); got != want || query.Inputs != 3 {
			t.Errorf("got %s with %d inputs, want %s", got, query.Inputs, want)
		}
	}
	if len(first.Variables()) != 4 || len(second.Variables()) != 3 {
		t.Error("a child's variables must be its own")
	}
}

func TestTemplatesTellLiteralsFromParams(t *testing.T) {
	var got []string
	for _, piece := range testNames.NewScope("X").Template(inline(t, "$a/${params.robot}${X}}")) {
		got = append(got, fmt.Sprint(piece.Expr.Format(nil), " ", piece.Literal, " ", piece.Span.Pos.Col))
	}
	if want := `["$a/" true 1 r1 false 4 X false 19 "}" true 23]`; fmt.Sprint(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestVariablesAreLimited(t *testing.T) {
	var text strings.Builder
	for i := range maxVariables + 10 {
		fmt.Fprintf(&text, "p(V%d), ", i)
	}
	var diags source.Diagnostics
	testNames.NewScope().WithBeliefs(true).Cond(source.Inline("text", text.String()+"r", &diags))
	if len(diags.All()) != 1 || !strings.Contains(diags.String(), "at most 5000 variables") {
		t.Error(&diags)
	}
}

// generate fills in one of the forms, in which E stands for an expression and C for a condition.
func generate(t *rapid.T, kind rune, depth int) string {
	forms := map[rune][]string{
		'E': {
			"X", "1", "-2.5", "1e30", "dock", `"a\"b\n"`, `"or"`, "true", "params.robot",
			"(E + E)", "(E - E)", "(E * E)", "(E % E)", "(E < E)", "(E in E)", "(-X)", "(-(X + E))", "X[E]", "(X + E).y", "[E, E]",
			`{a: E, "b c": E}`, "max(E, E)", "count(C)", "sum(E for C)", "[E for C]",
		},
		'C': {"r", "p(_)", "p(Y)", "X.ok", "q(Y, Y)", "q(E, Z)", "(C, C)", "(C or C)", "(C and C)", "not C", "E >= E", "W = E", "V in X + E"},
	}[kind]
	if depth == 0 {
		forms = forms[:5]
	}
	var out strings.Builder
	for _, r := range rapid.SampledFrom(forms).Draw(t, "form") {
		if r == 'E' || r == 'C' {
			out.WriteString(generate(t, r, depth-1))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func shape(c *plan.Cond) string {
	var out strings.Builder
	plan.Visitor{
		Cond: func(c *plan.Cond) bool { fmt.Fprint(&out, "c", c.Op, len(c.Parts), c.Relation); return true },
		Expr: func(e *plan.Expr) { fmt.Fprint(&out, "e", e.Op, e.Name, e.Value, e.Slot, e.Binds, len(e.Args), e.Keys) },
	}.WalkCond(c)
	return out.String()
}

func TestFormatReadsBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := testNames.NewScope("X").WithBeliefs(true).Cond(inline(t, generate(t, 'C', 4)))
		second := testNames.NewScope("X").WithBeliefs(true).Cond(inline(t, first.Format(nil)))
		if shape(first) != shape(second) {
			t.Fatalf("%s reads back as %s", first.Format(nil), second.Format(nil))
		}
	})
}
