package source

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// excerptReach is how many characters of a long line are shown on each side of a place.
const excerptReach = 120

// Render writes one diagnostic with its source line and carets under the place.
func (d *Diagnostics) Render(diagnostic Diagnostic) string {
	head := diagnostic.String() + "\n"
	f := d.files[diagnostic.Pos.File]
	if f == nil || strings.TrimSpace(f.Line(diagnostic.Pos.Line)) == "" {
		return head
	}
	before, rest := cutAt(f.Line(diagnostic.Pos.Line), diagnostic.Pos.Col-1)
	if hidden := diagnostic.Pos.Col - 1 - excerptReach; hidden > 0 {
		_, before = cutAt(before, hidden)
		before = "..." + before
	}
	rest, cut := cutAt(rest, excerptReach)
	marked, _ := cutAt(rest, diagnostic.Width)
	if diagnostic.Width == 0 {
		marked = rest[:len(rest)-len(strings.TrimLeftFunc(rest, isWordRune))]
	}
	if cut != "" {
		rest += "..."
	}
	number := fmt.Sprintf("%5d", diagnostic.Pos.Line)
	return fmt.Sprintf("%s%s | %s\n%*s | %*s%s\n", head, number, printable(before+rest),
		len(number), "", cells(before), "", strings.Repeat("^", max(cells(marked), 1)))
}

func isWordRune(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.M, unicode.Nd) }

// cutAt splits text after a number of characters.
func cutAt(text string, characters int) (before, after string) {
	for i := range text {
		if characters--; characters < 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// printable keeps a file's text from driving the terminal or reordering the line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '\ufffd'
		}
		return r
	}, strings.ReplaceAll(text, "\t", "    "))
}

// cells returns how wide a terminal shows text.
func cells(text string) (total int) {
	for _, r := range printable(text) {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			total += 2
		default:
			total++
		}
	}
	return total
}

// isOddSpace reports whether r looks like a space, or like nothing, and is part of a word to YAML.
func isOddSpace(r rune) bool {
	return r > unicode.MaxASCII && unicode.Is(unicode.Zs, r) || r == '\u200b' || r == '\ufeff'
}

// oddSpaceNote points out an odd space where YAML needs a real one: in the indentation, or after ":" or "-".
func oddSpaceNote(line string) string {
	line, _ = cutAt(line, excerptReach)
	previous, indenting := ' ', true
	for i, r := range []rune(line) {
		if isOddSpace(r) && (indenting || previous == ':') {
			return fmt.Sprintf("; column %d has a no-break or other special space (%U), where YAML needs a plain one", i+1, r)
		}
		previous, indenting = r, indenting && (r == ' ' || r == '-')
	}
	return ""
}
