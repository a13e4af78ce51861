package fields

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/bdinode/bdinode/term"
)

func TestOnlyWhatIsSelectedIsDecoded(t *testing.T) {
	const text = `{"a": {"x": 1, "y": 2}, "poses": [{"x": 3, "y": 4}, 5], "ranges": [1, 2], "\u0062": null, "c": "\n"}`
	for want, selected := range map[string]Selection{
		"{}":                              {},
		"{a: {x: 1, y: 2}}":               Select("a", "x").Union(Select("a")).Union(Select("b")),
		"{a: {y: 2}, poses: [{x: 3}, 5]}": Select("a", "y").Union(Select("poses", "x")),
	} {
		if got := FromJSON(text, selected).String(); got != want {
			t.Errorf("%v gives %s, want %s", selected, got, want)
		}
	}
}

// FuzzFromJSON holds the fast decoder to the standard library's.
func FuzzFromJSON(f *testing.F) {
	for _, text := range []string{
		`{"a": 1, "a": null, "b": null, "b": [null, true]}`, `[-0, 1e999, 18446744073709551615, 18446744073709551616, 9007199254740993, 1.0]`,
		`"\ud800\u0041 \ud83d\ude00 \" \\ \/"`, ` {"\u0061" : {}} `, `[[], ""]`, `{"x": 1`, `007`, `nul`, `NaN`, "\"\t\"",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.Count(text, "[")+strings.Count(text, "{") > 1000 {
			return
		}
		var want term.Value
		if valid := want.UnmarshalJSON([]byte(text)) == nil; valid != gjson.Valid(text) {
			t.Fatalf("valid: %v", valid)
		} else if valid && FromJSON(text, nil).String() != want.String() {
			t.Fatalf("got %s, want %s", FromJSON(text, nil), want)
		}
	})
}
