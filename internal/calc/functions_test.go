package calc_test

import (
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) {
	// Defaults only: the command line is parsed afterwards.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func call(name string, args ...term.Value) (term.Value, error) { return calc.Lookup(name).Call(args) }

func parse(t *testing.T, text string) (v term.Value) {
	t.Helper()
	if err := v.UnmarshalJSON([]byte(text)); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

// An example has its arguments in JSON, and what it wants as a value's text or a part of an error.
type example struct{ name, args, want string }

var results = []example{
	{"+", `1, 0.5`, `1.5`}, {"+", `"a", "b"`, `ab`}, {"+", `[1], [[2]]`, `[1, [2]]`},
	{"-", `1, 2.5`, `-1.5`}, {"*", `4, 0.25`, `1`}, {"/", `7, 2`, `3.5`},
	{"%", `-7, 3`, `2`}, {"%", `7, -3`, `-2`}, {"%", `-0.5, 360`, `359.5`}, {"%", `6, -3`, `0`},
	{calc.Negate, `-9223372036854775808`, `9223372036854775808`}, {calc.Negate, `0.5`, `-0.5`},
	{"==", `4, 4.0`, `true`}, {"==", `4, "4"`, `false`}, {"!=", `4, "4"`, `true`}, {"!=", `[1], [1]`, `false`},
	{"<", `1, 2`, `true`}, {"<", `2, 2`, `false`}, {"<=", `2, 2`, `true`}, {"<=", `3, 2`, `false`},
	{">", `"b", "a"`, `true`}, {">", `2, 2`, `false`}, {">=", `2, 2`, `true`}, {">=", `[1], [1, 0]`, `false`},
	{"in", `2.0, [1, 2]`, `true`}, {"in", `"2", [1, 2]`, `false`},
	{calc.Index, `["a", "b"], 1`, `b`}, {calc.Index, `{"x": 1}, "x"`, `1`}, {calc.Field, `{"x": false}, "x"`, `false`},
	{"abs", `-2.5`, `2.5`}, {"abs", `3`, `3`}, {"abs", `-9007199254740993`, `9007199254740993`},
	{"min", `3, 1, 2`, `1`}, {"min", `["b", "a"]`, `a`}, {"max", `3, 1`, `3`}, {"max", `[1, 2.5]`, `2.5`},
	{"round", `2.5`, `3`}, {"round", `-2.5`, `-3`}, {"round", `0.49999999999999994`, `0`},
	{"round", `9007199254740993`, `9007199254740993`},
	{"floor", `-1.5`, `-2`}, {"ceil", `-0.5`, `0`}, {"ceil", `1.25`, `2`},
	{"sqrt", `2.25`, `1.5`}, {"hypot", `-3, 4`, `5`}, {"hypot", `2, 3, 6`, `7`}, {"hypot", `0, 0`, `0`},
	{"hypot", `1e200, 0`, `1e+200`}, {"hypot", `0, 1e-200`, `1e-200`},
	{"sin", `1.5707963267948966`, `1`}, {"cos", `3.141592653589793`, `-1`}, {"atan2", `1, 0`, `1.5707963267948966`},
	{"degrees", `3.141592653589793`, `180`}, {"radians", `90`, `1.5707963267948966`},
	{"len", `"né棚"`, `3`}, {"len", `[1, [2, 3]]`, `2`}, {"len", `{"x": 1}`, `1`},
	{"text", `4.0`, `"4"`}, {"text", `"A b"`, `"A b"`}, {"text", `[1, "a"]`, `"[1, a]"`},
	{"has", `{"x": false}, "x"`, `true`}, {"has", `{"x": null}, "x"`, `false`},
	{"range", `-1, 2`, `[-1, 0, 1]`}, {"range", `2, 1`, `[]`},
	{"yaw", `{"x": 0, "y": 0, "z": 5, "w": 5}`, `1.5707963267948966`}, {"quaternion", `0`, `{w: 1, x: 0, y: 0, z: 0}`},
}

var faults = []example{
	{"+", `"a", 1`, `+ does not work on the text "a" and the number 1`}, {"+", `[1], 1`, `a list`},
	{"-", `"a", "b"`, `- does not work`}, {"*", `true, 1`, `the boolean true`},
	{"/", `1, 0`, `division by zero`}, {"/", `null, 1`, `null`}, {"%", `1, 0.0`, `division by zero`}, {"%", `1, "a"`, `% does not work`},
	{calc.Negate, `"a"`, `needs a number`}, {"<", `1, "a"`, `cannot compare`}, {"in", `1, "abc"`, `needs a list`},
	{calc.Index, `[1], 1`, `no item`}, {calc.Index, `[1], -1`, `no item`}, {calc.Index, `[1], 0.5`, `no item`},
	{calc.Index, `[null], 0`, `no item`}, {calc.Index, `"abc", 0`, `a list or a record`},
	{calc.Field, `{"x": 1}, "y"`, `no field "y"`}, {calc.Field, `1, "y"`, `no field "y"`}, {calc.Index, `{"x": 1}, 0`, `needs text`},
	{"abs", `"a"`, `needs a number`}, {"round", `"a"`, `needs a number`}, {"sqrt", `-1`, `not negative`},
	{"min", `[]`, `a list with items`}, {"max", `1, "a"`, `cannot compare`}, {"max", `[null]`, `cannot compare`},
	{"hypot", `1, "a"`, `needs numbers`}, {"atan2", `1, "a"`, `atan2`}, {"len", `1`, `len needs`},
	{"has", `[], "x"`, `a record`}, {"has", `{}, 1`, `a field's name`},
	{"range", `0.5, 2`, `whole`}, {"range", `0, 2.5`, `whole`},
	{"range", `-9223372036854775808, 9223372036854775807`, `at most`},
	{"yaw", `{"z": 1, "w": 1}`, `x, y, z and w`}, {"yaw", `{"x": 0, "y": 0, "z": 0, "w": 0}`, `all zero`},
	{"quaternion", `"a"`, `needs a number`},
}

func TestResults(t *testing.T) {
	for _, test := range results {
		got, err := call(test.name, parse(t, "["+test.args+"]").Items()...)
		if err != nil || got.String() != test.want {
			t.Errorf("%s(%s) = %s, %v; want %s", test.name, test.args, got, err, test.want)
		}
	}
	for _, name := range calc.Names() {
		if !slices.ContainsFunc(results, func(e example) bool { return e.name == name }) {
			t.Errorf("%s has no example", name)
		}
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	for _, test := range faults {
		got, err := call(test.name, parse(t, "["+test.args+"]").Items()...)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s(%s) = %s, %v; want an error with %q", test.name, test.args, got, err, test.want)
		}
	}
}

func TestNamesLeaveOutOperators(t *testing.T) {
	names := calc.Names()
	if !slices.IsSorted(names) || !slices.Contains(names, "hypot") {
		t.Errorf("got %v", names)
	}
	for _, operator := range []string{"in", "+", "==", calc.Negate, calc.Index, calc.Field} {
		if slices.Contains(names, operator) {
			t.Errorf("%s is listed", operator)
		}
	}
}

func TestNaNFailsEveryOrderingAndRanksLast(t *testing.T) {
	nan, one := term.Float(math.NaN()), term.Int(1)
	for _, args := range [][]term.Value{{nan, one}, {one, nan}, {nan, nan}} {
		for _, name := range []string{"<", "<=", ">", ">="} {
			if got, err := call(name, args...); err != nil || !term.Equal(got, term.Bool(false)) {
				t.Errorf("%s %s %s = %s, %v", args[0], name, args[1], got, err)
			}
		}
	}
	for _, maximize := range []bool{false, true} {
		if calc.CompareRanks(one, nan, maximize) >= 0 || calc.CompareRanks(nan, one, maximize) <= 0 {
			t.Errorf("maximize %t: NaN is not the worst", maximize)
		}
	}
}

func TestAValueCannotGrowPastTheLimits(t *testing.T) {
	list := term.List(make([]term.Value, calc.MaxListItems/2)...)
	text := term.Text(strings.Repeat("a", calc.MaxTextBytes/2))
	for _, half := range []term.Value{list, text} {
		full, err := call("+", half, half)
		if err != nil {
			t.Fatalf("a %s at the limit: %v", half.Kind(), err)
		}
		if _, err := call("+", full, half); err == nil {
			t.Errorf("a %s grew past the limit", half.Kind())
		}
	}
	if _, err := call("range", term.Int(0), term.Int(calc.MaxListItems+1)); err == nil {
		t.Error("range went past the limit")
	}
	// Shared parts make this one small in memory, and its text astronomical.
	nested := term.Text(strings.Repeat("a", 1<<16))
	for range 60 {
		nested = term.List(nested, record(nested))
	}
	if _, err := call("text", nested); err == nil {
		t.Error("text went past the limit")
	}
}

func record(v term.Value) term.Value { return term.Record(term.Field{Name: "x", Value: v}) }

func FuzzAFunctionGivesAValueOrAShortError(f *testing.F) {
	for _, test := range slices.Concat(results, faults) {
		f.Add(test.name, "["+test.args+"]")
	}
	f.Fuzz(func(t *testing.T, name, text string) {
		var args term.Value
		function := calc.Lookup(name)
		if function == nil || args.UnmarshalJSON([]byte(text)) != nil {
			return
		}
		if n := len(args.Items()); n < function.MinArgs || n > function.MaxArgs {
			return
		}
		before := args.String()
		got, err := function.Call(args.Items())
		switch {
		case err == nil && got.IsZero():
			t.Fatal("neither a value nor an error")
		case err != nil && (len(err.Error()) > 1000 || strings.Contains(err.Error(), "\n")):
			t.Fatalf("the error is no short line: %q", err)
		case args.String() != before:
			t.Fatalf("the arguments became %s", args)
		}
	})
}
