package term_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/bdinode/bdinode/term"
)

func TestString(t *testing.T) {
	for want, v := range map[string]fmt.Stringer{
		"_":                    term.Value{},
		"true":                 term.Bool(true),
		"4":                    term.Float(4),
		"-0.25":                term.Float(-0.25),
		"1234567.5":            term.Float(1234567.5),
		"1e-07":                term.Float(1e-7),
		"1e+20":                term.Float(1e20),
		"18446744073709551615": term.Uint(math.MaxUint64),
		"NaN":                  term.Float(math.NaN()),
		"dock_2":               term.Text("dock_2"),
		"棚":                    term.Text("棚"),
		`""`:                   term.Text(""),
		`"4"`:                  term.Text("4"),
		`"Dock"`:               term.Text("Dock"),
		`"_"`:                  term.Text("_"),
		`"true"`:               term.Text("true"),
		`"not"`:                term.Text("not"),
		`"a\nb"`:               term.Text("a\nb"),
		"[1, [], {}]":          term.List(term.Int(1), term.List(), term.Record()),
		`{"a b": c}`:           record("a b", term.Text("c")),
		"release":              term.NewFact("release"),
		`at(b1, "Bay 2", _)`:   term.NewFact("at", term.Text("b1"), term.Text("Bay 2"), term.Value{}),
	} {
		if got := v.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzTextPrintsOnOneLineAndLosesNothing(f *testing.F) {
	for _, seed := range []string{"", "dock", "a\r\nb", "\x1b[2J", "\xff", `"\`, "e\u0301", "a\u2028", "a\u202e"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		printed := term.Text(text).String()
		if !utf8.ValidString(printed) || strings.ContainsFunc(printed, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Fatalf("%q is not printable", printed)
		}
		if strings.HasPrefix(printed, `"`) {
			printed, _ = strconv.Unquote(printed)
		}
		if printed != text {
			t.Fatalf("%q reads back as %q", text, printed)
		}
	})
}
