package source

import (
	"strings"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/plan"
)

// cursor walks the text of a file.
type cursor struct {
	text   string
	offset int
	pos    plan.Pos
}

func (n *Node) cursor() cursor { return cursor{n.file.Text, n.offset, n.Pos} }

func (c *cursor) rest() string { return c.text[c.offset:] }

func (c *cursor) peek() rune {
	r, _ := utf8.DecodeRuneInString(c.rest())
	return r
}

func (c *cursor) skip(bytes int) {
	for end := min(c.offset+bytes, len(c.text)); c.offset < end; {
		r, size := utf8.DecodeRuneInString(c.rest())
		c.offset += size
		if c.pos.Col++; isBreak(r) {
			c.pos.Line, c.pos.Col = c.pos.Line+1, 1
		}
	}
}

func (c *cursor) skipLine() {
	line, _, _ := strings.Cut(c.rest(), "\n")
	c.skip(len(line) + 1)
}

func (c *cursor) skipBlanks() {
	for isBlank(c.peek()) {
		c.skip(1)
	}
}

func (c *cursor) skipBlanksAndComments() {
	for c.skipBlanks(); c.peek() == '#'; c.skipBlanks() {
		c.skipLine()
	}
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' || isBreak(r) }

// end returns the place after an unquoted scalar.
func (n *Node) end() cursor { return n.align(func(int, plan.Pos) {}) }

// align walks a scalar's value and its source together, and calls mark
// wherever the next character of the value is not in the next column.
func (n *Node) align(mark func(offset int, pos plan.Pos)) cursor {
	at := n.cursor()
	switch n.style {
	case singleQuoted, doubleQuoted:
		at.skip(1)
	case block:
		at.skipLine()
	default:
	}
	mark(0, at.pos)
	expected, marked := at.pos, 0
	for i, r := range n.Scalar {
		size := n.seek(&at, r)
		if size > 0 && (at.pos.Col != expected.Col || at.pos.Line != expected.Line || i-marked > longestRun) {
			mark(i, at.pos)
			expected, marked = at.pos, i
		}
		expected.Col++
		at.skip(size)
	}
	return at
}

// seek moves to the source of r, the next character of the value, and returns its size there, or 0 if it has none.
func (n *Node) seek(at *cursor, r rune) int {
	for n.style != verbatim {
		if !isBlank(r) {
			at.skipBlanks()
		}
		if n.style != doubleQuoted || !strings.HasPrefix(at.rest(), "\\\n") {
			break
		}
		at.skip(len("\\\n"))
		at.skipBlanks()
	}
	switch next := at.peek(); {
	case n.style == doubleQuoted && next == '\\':
		return escapeSize(at.rest())
	case n.style == singleQuoted && next == '\'' && r == '\'':
		return len("''")
	case n.style != verbatim && isBlank(r) && !isBlank(next):
		return 0
	}
	return 1
}

func escapeSize(escape string) int {
	switch {
	case strings.HasPrefix(escape, `\x`):
		return len(`\xff`)
	case strings.HasPrefix(escape, `\u`):
		return len(`\uffff`)
	case strings.HasPrefix(escape, `\U`):
		return len(`\U0010ffff`)
	}
	return len(`\n`)
}
