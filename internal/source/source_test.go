package source

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/plan"
)

func firstValue(t interface{ Fatal(...any) }, text string) *Node {
	diags := &Diagnostics{}
	root := Parse("a.yaml", []byte(text), diags).Root
	if diags.HasErrors() {
		t.Fatal(text, "\n", diags)
	}
	return root.Entries[0].Value
}

func TestValuesFollowYAML12(t *testing.T) {
	for text, want := range map[string]string{
		"[on, off, yes, no, True, FALSE]":                          "[on, off, yes, no, true, false]",
		"[010, 0o10, 0x10, 1e3, 4.0, .5, -.inf, +1]":               "[10, 8, 16, 1000, 4, 0.5, -Inf, 1]",
		"[1_000, 0b1, 12:30, 2001-01-01, '1', \"true\"]":           `["1_000", "0b1", "12:30", "2001-01-01", "1", "true"]`,
		"[18446744073709551615, -9223372036854775808]":             "[18446744073709551615, -9223372036854775808]",
		"[&a {x: 1, y: 1}, &b {y: 2, z: 2}, {<<: [*a, *b], x: 3}]": "[{x: 1, y: 1}, {y: 2, z: 2}, {x: 3, y: 1, z: 2}]",
		"{a: ~, '<<': 1}": `{"<<": 1}`,
	} {
		if node := firstValue(t, "k: "+text); node.Value().String() != want {
			t.Errorf("%s is %s, want %s", text, node.Value(), want)
		}
	}
}

func TestListsJoinAsWritten(t *testing.T) {
	for text, want := range map[string]string{
		`[on(A, B), clear(A)]`:           `on(A, B), clear(A)`,
		`[say(a, "Hi", [1, 2], {x: 1})]`: ``,
		`[say(a, "Hi", [1, 2], b)]`:      `say(a, "Hi", [1, 2], b)`,
		`[S == "a,b", S == 'c,d']`:       `S == "a,b", S == 'c,d'`,
		`[say("a,b"), "p(1, 2)"]`:        `say("a,b"), p(1, 2)`,
		"[p(1, # one\n  2), True]":       "p(1,      \n  2), true",
		"\n  - a\n  - [b, c]":            `a, b, c`,
	} {
		diags := &Diagnostics{}
		got := ""
		if root := Parse("a.yaml", []byte("k: "+text), diags).Root; root != nil {
			got = root.Entries[0].Value.Joined("terms").String
		}
		if got != want || diags.HasErrors() != (want == "") {
			t.Errorf("%s joins as %q, want %q\n%s", text, got, want, diags)
		}
	}
}

// Each @ must be placed where it stands in the file, whatever comes before it.
func TestEveryCharacterIsPlaced(t *testing.T) {
	common := []string{"@", "a", "é", "空", "🤖", " b", "  c", "\td", "\n    e", "\n\n    f", "\n      g", strings.Repeat("x", 150)}
	styles := []struct {
		open, close string
		pieces      []string
	}{
		{"z", "", nil}, {"&anchor  z", "", nil}, {"[z", "]", []string{", y", ",y", ", p(1, 2)", ",\n    y"}},
		{"'", "'", []string{"''", " "}}, {"| # note\n    z", "", nil}, {">-\n    z", "", nil},
		{`"`, `"`, []string{`\"`, `\\`, `\n`, `\t`, `\ `, `\x41`, `\u00e9`, `\U0001F916`, "\\\n    h", " ", " \n    i"}},
	}
	rapid.Check(t, func(t *rapid.T) {
		style := rapid.SampledFrom(styles).Draw(t, "style")
		pieces := rapid.SliceOf(rapid.SampledFrom(append(style.pieces, common...))).Draw(t, "pieces")
		file := "鍵: " + style.open + strings.Join(pieces, "") + "@" + style.close + "\n"
		node := firstValue(t, file)
		text, from := node.Joined("text"), 0
		for offset, r := range text.String {
			if r != '@' {
				continue
			}
			from += strings.Index(file[from:], "@") + 1
			if got, want := text.Pos(offset), node.file.pos(from-1); got != want {
				t.Fatalf("in %q, offset %d is at %d:%d, want %d:%d", file, offset, got.Line, got.Col, want.Line, want.Col)
			}
		}
	})
}

func TestBadFilesAreRefusedWithAPlace(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	deep := "a0: &a0 x\n"
	for i := 1; i < 300; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
		deep += fmt.Sprintf("a%d: &a%[1]d [*a%d]\n", i, i-1)
	}
	for _, c := range [][2]string{
		{"a: 1\nb: caf\xe9\n", "a.yaml:2:7: the byte 0xE9 is not UTF-8"},
		{"a: \x1b[0m", "a.yaml:1:4: the control character U+001B"},
		{"\xff\xfea\x00:\x00\x00\xd8", "a.yaml:1:3: this file is UTF-16, but"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "a.yaml:1:1: this file is UTF-32"},
		{"a: 1\n---\nb: 2\n", "a.yaml:2:1: a second YAML document"},
		{bomb, "a.yaml:7:10: aliases may stand for at most"},
		{deep, "a.yaml:200:14: lists and maps may nest at most"},
		{strings.Repeat("[", 300) + strings.Repeat("]", 300), "a.yaml:1:201: lists and maps may nest at most"},
		{strings.Repeat("[", 20_000), "a.yaml:1:201: lists and maps may nest at most"},
		{strings.Repeat("- ", 20_000), "a.yaml:1:401: lists and maps may nest at most"},
		{strings.Repeat("#", MaxFileBytes+1), "a.yaml: a file may have at most 16 MiB"},
	} {
		var diags Diagnostics
		file := Parse("a.yaml", []byte(c[0]), &diags)
		if file.Root != nil && !file.Partial || len(diags.All()) != 1 || !strings.HasPrefix(diags.String(), c[1]) {
			t.Errorf("want %s, got %s", c[1], &diags)
		}
	}
}

func TestRendering(t *testing.T) {
	var diags Diagnostics
	Parse("a.yaml", []byte("a: 空き(e\u0301),\t満杯(X)\nb: "+strings.Repeat("x ", 200)+"word "+strings.Repeat("y", 200)), &diags)
	diags.Warnf(Span{Pos: plan.Pos{File: "a.yaml", Line: 2, Col: 404}}, "far")
	for range 2 {
		diags.Errorf(Span{plan.Pos{File: "a.yaml", Line: 1, Col: 12}, 2}, "no \x1b")
	}
	first := "a.yaml:1:12: no \ufffd\n    1 | a: 空き(e\u0301),    満杯(X)\n      |                ^^^^"
	want := first + "\na.yaml:2:404: warning: far\n    2 | ..." + strings.Repeat("x ", 60) + "word " + strings.Repeat("y", 115) + "...\n" +
		"      | " + strings.Repeat(" ", 123) + "^^^^\n"
	if diags.String() != want || diags.Err().Error() != first {
		t.Errorf("got\n%s\nwant\n%s", &diags, want)
	}
}

func TestAFloodOfErrorsIsCounted(t *testing.T) {
	var diags Diagnostics
	for i := range maxDiagnostics + 5 {
		diags.Errorf(Span{}, "error %d", i)
	}
	if len(diags.All()) != maxDiagnostics || !strings.HasSuffix(diags.String(), "and 5 more errors\n") {
		t.Errorf("%d errors were kept", len(diags.All()))
	}
}

func TestNearest(t *testing.T) {
	names := []string{"drop_if", "when", "do", "timeout", "stop_timeout"}
	for typed, want := range map[string]string{"dropIf": "drop_if", "hwen": "when", "DO": "do", "ｄｏ": "do", "timout": "timeout", "x": "", "colour": ""} {
		if got := DidYouMean(typed, names); got != Suggestion(want) {
			t.Errorf("%s gives %q, want %q", typed, got, want)
		}
	}
}
