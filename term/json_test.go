package term_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/term"
)

func TestJSONRoundTrip(t *testing.T) {
	arguments := rapid.SliceOfN(values(numbers().Filter(finite), 2), 0, 3)
	rapid.Check(t, func(t *rapid.T) {
		fact := term.NewFact("f", arguments.Draw(t, "args")...)
		data, err := json.Marshal(fact)
		if err != nil {
			t.Fatal(err)
		}
		var back term.Fact
		if err := json.Unmarshal(data, &back); err != nil || !back.Equal(fact) {
			t.Fatalf("%s came back as %s, %v", data, back, err)
		}
	})
}

func TestJSONIsWrittenInOneWay(t *testing.T) {
	for input, want := range map[string]string{
		`4.0`:                          `4`,
		`-0`:                           `0`,
		`1e3`:                          `1000`,
		`9007199254740993`:             `9007199254740993`,
		`-9223372036854775808`:         `-9223372036854775808`,
		`18446744073709551615`:         `18446744073709551615`,
		`18446744073709551616`:         `1.8446744073709552e+19`,
		`"<a&b>"`:                      `"<a&b>"`,
		`[1, null]`:                    `[1,null]`,
		` {"b": 1, "a": [], "c":null}`: `{"a":[],"b":1}`,
	} {
		var v term.Value
		if err := v.UnmarshalJSON([]byte(input)); err != nil {
			t.Fatalf("%s: %v", input, err)
		}
		if got, err := v.MarshalJSON(); err != nil || string(got) != want {
			t.Errorf("%s: got %s, %v, want %s", input, got, err, want)
		}
	}
}

func TestJSONCannotHoldNaNOrInfinity(t *testing.T) {
	for _, v := range []term.Value{
		term.Float(math.NaN()), term.List(term.Float(math.Inf(1))), record("x", term.Float(math.Inf(-1))),
	} {
		if data, err := v.MarshalJSON(); err == nil {
			t.Errorf("%s was written as %s", v, data)
		}
	}
}

func TestBadJSONLeavesAFactAsItWas(t *testing.T) {
	for _, input := range []string{
		``, `["a"`, `["a"] 1`, `[]`, `[1]`, `"a"`, `{"a": 1}`, `null`,
		`["a", ` + strings.Repeat("[", 1e5) + strings.Repeat("]", 1e5) + `]`,
	} {
		fact := term.NewFact("kept")
		if err := fact.UnmarshalJSON([]byte(input)); err == nil || fact.Name != "kept" {
			t.Errorf("%.20s: got %s, %v", input, fact.Name, err)
		}
	}
}

func FuzzJSON(f *testing.F) {
	for _, seed := range []string{`null`, `[1.5, "a", {"b": null}]`, `1e999`, `"\ud800"`, `{"a":1,"a":2}`, `-9223372036854775809`, `[`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var v, back term.Value
		err := v.UnmarshalJSON(data)
		if (err == nil) != json.Valid(data) {
			t.Fatalf("valid: %t, error: %v", json.Valid(data), err)
		}
		written, err := v.MarshalJSON()
		if err != nil {
			if !strings.Contains(v.String(), "Inf") {
				t.Fatalf("%s: %v", v, err)
			}
			return
		}
		if err := back.UnmarshalJSON(written); err != nil || !term.Equal(v, back) {
			t.Fatalf("%s came back as %s, %v", v, back, err)
		}
	})
}
