// Package source reads the text of agent files: it decodes them, parses their
// YAML into a tree that knows where each character came from, and collects
// what is wrong with them.
package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/plan"
)

// Limits on a file, so that a wrong or hostile one is refused quickly.
const (
	MaxFileBytes = 16 << 20
	MaxDepth     = 200     // of lists and maps within each other
	maxAliased   = 500_000 // nodes that aliases may stand for; long text counts as several
)

// File is a decoded file.
type File struct {
	Name string
	Text string // UTF-8, with no byte order mark and with \n at the ends of lines
	Root *Node  // nil if the file could not be parsed

	// Partial is set if a second document, which is an error, was left out of Root.
	Partial bool

	diags *Diagnostics
	lines []int // the offset of each line
}

// Parse decodes a file and parses its YAML. What is wrong goes to diags, as
// does all that is later reported on its nodes.
func Parse(name string, data []byte, diags *Diagnostics) *File {
	if len(data) > MaxFileBytes {
		diags.Errorf(Span{Pos: plan.Pos{File: name}}, "a file may have at most %d MiB", MaxFileBytes>>20)
		return &File{Name: name}
	}
	text, problem := decode(data)
	f := newFile(name, text, diags)
	if at := firstUnreadable(f.Text); at >= 0 {
		diags.Errorf(Span{f.pos(at), 1}, "%s", describeUnreadable(f.Text[at:]))
	} else if problem != "" {
		diags.Errorf(Span{f.pos(len(f.Text)), 1}, "%s", problem)
	} else {
		f.Root = f.parseYAML()
	}
	return f
}

// Inline makes a node of text that is not YAML and comes from no file, such as a query.
func Inline(name, text string, diags *Diagnostics) *Node {
	f := newFile(name, text, diags)
	return &Node{Kind: Scalar, Pos: f.pos(0), Scalar: f.Text, file: f, style: verbatim}
}

func newFile(name, text string, diags *Diagnostics) *File {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	f := &File{Name: name, Text: text, diags: diags, lines: make([]int, 1, 1+strings.Count(text, "\n"))}
	for i, r := range text {
		if isBreak(r) {
			f.lines = append(f.lines, i+utf8.RuneLen(r))
		}
	}
	diags.register(f)
	return f
}

// isBreak agrees with the YAML parser on what ends a line.
func isBreak(r rune) bool { return r == '\n' || r == '\u0085' || r == '\u2028' || r == '\u2029' }

// Line returns the text of a line, counted from 1, or "" if there is none.
func (f *File) Line(number int) string {
	if number < 1 || number > len(f.lines) {
		return ""
	}
	end := len(f.Text)
	if number < len(f.lines) {
		end = f.lines[number]
	}
	return strings.TrimRightFunc(f.Text[f.lines[number-1]:end], isBreak)
}

func (f *File) pos(offset int) plan.Pos {
	line := len(f.lines)
	for f.lines[line-1] > offset {
		line--
	}
	return plan.Pos{File: f.Name, Line: line, Col: 1 + utf8.RuneCountInString(f.Text[f.lines[line-1]:offset])}
}

// decode returns the text up to the first problem with UTF-16, if there is one.
func decode(data []byte) (text, problem string) {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return "", "this file is UTF-32; save it as UTF-8"
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		text, problem = decodeUTF16(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		text, problem = decodeUTF16(data, binary.BigEndian)
	default:
		text = string(data)
		if order := guessUTF16(data); order != nil {
			text, problem = decodeUTF16(data, order)
		}
	}
	return strings.TrimLeft(text, "\ufeff"), problem
}

// guessUTF16 goes by the zero bytes of ASCII characters, which UTF-8 text never has.
func guessUTF16(data []byte) binary.ByteOrder {
	head := data[:min(len(data), 1024)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(head) / 16; {
	case zeros[1] > max(enough, 4*zeros[0]):
		return binary.LittleEndian
	case zeros[0] > max(enough, 4*zeros[1]):
		return binary.BigEndian
	}
	return nil
}

func decodeUTF16(data []byte, order binary.ByteOrder) (text, problem string) {
	const broken = "this file is UTF-16, but a character is cut in half here"
	out := make([]byte, 0, len(data)/2)
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if data = data[2:]; len(data) < 2 {
				return string(out), broken
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(data))); r == utf8.RuneError {
				return string(out), broken
			}
		}
		out = utf8.AppendRune(out, r)
	}
	if len(data) > 0 {
		return string(out), broken
	}
	return string(out), ""
}

func firstUnreadable(text string) int {
	for i, r := range text {
		switch {
		case r >= ' ' && r < 0x7f, r == '\n', r == '\t', r == '\u0085':
		case r < 0xa0, r == 0xfffe, r == 0xffff, r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd"):
			return i
		}
	}
	return -1
}

func describeUnreadable(rest string) string {
	r, _ := utf8.DecodeRuneInString(rest)
	if r == utf8.RuneError {
		return fmt.Sprintf("the byte 0x%02X is not UTF-8; save the file as UTF-8", rest[0])
	}
	return fmt.Sprintf("the control character %U may not stand in a file", r)
}
