package source

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// A word processor leaves characters that look like YAML's own, and that YAML takes for a part of the text.

const curlyQuotes = "“”„‘’‚"

var keyOrDash = regexp.MustCompile(`^(-|[\pL\pN_]+:)`)

// mendPasted takes odd spaces off the ends of an unquoted scalar, and refuses what has no one meaning.
func (n *Node) mendPasted() {
	text := strings.TrimLeftFunc(n.Scalar, isPadding)
	if padding := n.Scalar[:len(n.Scalar)-len(text)]; padding != "" {
		before := strings.TrimRight(n.file.Text[n.file.lines[n.Pos.Line-1]:n.offset], " -")
		if before == "" || text == "" || !strings.HasPrefix(n.file.Text[n.offset:], padding) {
			n.refuse("this starts with a no-break or other special space (%U), which YAML takes for text; use a plain one", []rune(padding)[0])
			return
		}
		n.offset, n.Pos.Col = n.offset+len(padding), n.Pos.Col+utf8.RuneCountInString(padding)
	}
	padded := text != n.Scalar
	n.Scalar = strings.TrimRightFunc(text, isPadding)
	first, size := utf8.DecodeRuneInString(n.Scalar)
	last, _ := utf8.DecodeLastRuneInString(n.Scalar[size:])
	switch {
	case padded && strings.ContainsRune(`"'[{&*|>#`, first):
		n.refuse("a no-break or other special space stands before this %c, so YAML takes it for text; use a plain one", first)
	case strings.ContainsRune(curlyQuotes, first) && strings.ContainsRune(curlyQuotes, last):
		n.refuse(`%c is a curly quote, which YAML takes for a part of the text; write a straight one: "`, first)
	case strings.ContainsFunc(n.Scalar, isOddSpace):
		start := keyOrDash.FindString(n.Scalar)
		if next, _ := utf8.DecodeRuneInString(n.Scalar[len(start):]); start != "" && isOddSpace(next) {
			n.refuse("YAML takes all of this for one text, as no plain space follows %q", start)
		}
	}
}

func isPadding(r rune) bool { return r == ' ' || isOddSpace(r) }

func (n *Node) refuse(format string, args ...any) {
	n.Errorf(format, args...)
	n.Kind = Invalid
}

// RefuseBareKeys reports the keys of a { } that have no value. They are what YAML makes of {x: 1,5} and {op:move}.
func (n *Node) RefuseBareKeys() {
	for _, entry := range n.Entries {
		if !n.flow || !entry.Value.isEmpty() {
			continue
		}
		hint := entry.Key.MapHint()
		if hint == "" {
			hint = "; within { }, YAML ends a value at a comma, so write a decimal number as 1.5, put text with commas in quotes, or write null"
		}
		entry.Key.Errorf("the field %s has no value%s", quoted(entry.Name), hint)
	}
}
