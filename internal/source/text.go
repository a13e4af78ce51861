package source

import (
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Text is the content of one or more scalars. It knows where in the file each of its characters stands.
type Text struct {
	String string
	runs   []run
	diags  *Diagnostics
}

// run is a stretch of a Text whose characters follow each other on one line of the file.
type run struct {
	offset int
	pos    plan.Pos
}

// longestRun bounds the characters that Pos has to count.
const longestRun = 128

// Pos returns the place of the byte at offset, which may be the end of the text.
func (t *Text) Pos(offset int) plan.Pos {
	offset = min(offset, len(t.String))
	r := t.runs[sort.Search(len(t.runs), func(i int) bool { return t.runs[i].offset > offset })-1]
	r.pos.Col += utf8.RuneCountInString(t.String[r.offset:offset])
	return r.pos
}

// Span returns the place of the bytes from start up to end, as far as they are on one line.
func (t *Text) Span(start, end int) Span {
	first := t.Pos(start)
	if end <= start || start >= len(t.String) {
		return Span{first, 1}
	}
	_, size := utf8.DecodeLastRuneInString(t.String[:end])
	if last := t.Pos(end - size); last.Line == first.Line && last.Col >= first.Col {
		return Span{first, last.Col - first.Col + 1}
	}
	return Span{first, utf8.RuneCountInString(t.String[start:end])}
}

// Errorf reports an error at the bytes from start up to end.
func (t *Text) Errorf(start, end int, format string, args ...any) {
	t.diags.Errorf(t.Span(start, end), format, args...)
}

// Warnf reports a warning at the bytes from start up to end.
func (t *Text) Warnf(start, end int, format string, args ...any) {
	t.diags.Warnf(t.Span(start, end), format, args...)
}

// WantsSuggestions is false once there are so many errors that looking for the names that were meant would be slow.
func (t *Text) WantsSuggestions() bool { return t.diags.reports < 100 }

// Text returns the text of a scalar, or nil if the node is none. what names it in an error.
func (n *Node) Text(what string) *Text {
	return n.text(func(b *textBuilder) bool { return b.scalar(n, what) })
}

// Joined is Text for a condition or terms, where a list means its items joined with commas.
func (n *Node) Joined(what string) *Text {
	return n.text(func(b *textBuilder) bool { return b.joined(n, what) })
}

// Expression is Text for an expression, where a list or a map means a list or a record of expressions.
func (n *Node) Expression() *Text {
	return n.text(func(b *textBuilder) bool { return b.expression(n) })
}

func (n *Node) text(write func(*textBuilder) bool) *Text {
	if n == nil {
		return nil
	}
	b := textBuilder{runs: []run{{0, n.Pos}}}
	if !write(&b) {
		return nil
	}
	return &Text{b.out.String(), b.runs, n.file.diags}
}

type textBuilder struct {
	out  strings.Builder
	runs []run
}

func (b *textBuilder) mark(offset int, pos plan.Pos) {
	if last := &b.runs[len(b.runs)-1]; last.offset == offset {
		last.pos = pos
		return
	}
	b.runs = append(b.runs, run{offset, pos})
}

func (b *textBuilder) scalar(n *Node, what string) bool {
	if n.Kind != Scalar && n.Kind != Null {
		hint := ""
		if n.Kind == Map || n.flow {
			hint = `; if it is meant as text, put it in quotes, as YAML gives ": ", [ and { a meaning`
		}
		n.Errorf("expected %s, not %s%s", what, n.Describe(), hint)
		return false
	}
	start := b.out.Len()
	n.align(func(offset int, pos plan.Pos) { b.mark(start+offset, pos) })
	b.out.WriteString(n.Scalar)
	return true
}

func (b *textBuilder) joined(n *Node, what string) bool {
	if n.Kind == List {
		return b.items(n, func(item *Node) bool { return b.joined(item, what) })
	}
	if n.isEmpty() || n.Kind == Scalar && strings.TrimSpace(n.Scalar) == "" {
		n.Errorf("expected %s, but there is nothing here", what)
		return false
	}
	if truth, ok := n.spelledBool(); ok {
		b.mark(b.out.Len(), n.Pos)
		b.out.WriteString(truth)
		return true
	}
	return b.scalar(n, what)
}

// spelledBool gives "true" for YAML's True and TRUE, which would otherwise be variables.
func (n *Node) spelledBool() (string, bool) {
	if n.Kind != Scalar || n.style != unquoted || !strings.EqualFold(n.Scalar, "true") && !strings.EqualFold(n.Scalar, "false") {
		return "", false
	}
	return strings.ToLower(n.Scalar), plainValue(n.Scalar).Kind() == term.KindBool
}

func (b *textBuilder) items(n *Node, write func(*Node) bool) bool {
	ok := true
	for i, item := range n.Items {
		if i > 0 {
			b.out.WriteString(", ")
		}
		ok = write(item) && ok
	}
	return ok
}

func (b *textBuilder) expression(n *Node) bool {
	ok := true
	switch n.Kind {
	case List:
		b.mark(b.out.Len(), n.Pos)
		b.out.WriteString("[")
		ok = b.items(n, b.expression)
		b.out.WriteString("]")
	case Map:
		b.mark(b.out.Len(), n.Pos)
		b.out.WriteString("{")
		for i, entry := range n.Entries {
			if i > 0 {
				b.out.WriteString(", ")
			}
			b.out.WriteString(term.Text(entry.Name).String() + ": ")
			ok = b.expression(entry.Value) && ok
		}
		b.out.WriteString("}")
	default:
		ok = b.joined(n, "an expression")
	}
	return ok
}
