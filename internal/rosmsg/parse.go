package rosmsg

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/term"
)

// maxSize bounds the values in a message with all fields at zero, so that a
// definition cannot make a payload of `{}` fill the memory.
const maxSize = 1 << 22

var (
	identifier = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	typeSyntax = regexp.MustCompile(`^((?:[A-Za-z][A-Za-z0-9_]*/)?[A-Za-z][A-Za-z0-9_]*)(\[([0-9]*)\])?$`)
)

// section is a whole .msg file, or a part of a .srv or .action file.
type section struct {
	file  string
	first int // the number of its first line
	lines []string
}

// split cuts a file at its `---` lines, and expects so many parts.
func split(file, text string, parts int) ([]section, error) {
	sections := []section{{file: file, first: 1}}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	for i, line := range strings.Split(text, "\n") {
		if !strings.HasPrefix(strings.TrimSpace(line), "---") {
			last := &sections[len(sections)-1]
			last.lines = append(last.lines, line)
			continue
		}
		if len(sections) == parts {
			return nil, fmt.Errorf(`%s:%d: one "---" too many; this kind of file has %d`, file, i+1, parts-1)
		}
		sections = append(sections, section{file: file, first: i + 2})
	}
	if len(sections) < parts {
		return nil, fmt.Errorf(`%s: this kind of file has %d parts with "---" between them, and here there are %d`, file, parts, len(sections))
	}
	return sections, nil
}

// parser reads one message.
type parser struct {
	message *Message
	nested  func(name string) (*Message, error)
	names   map[string]bool
}

func parse(name string, s section, nested func(string) (*Message, error)) (*Message, error) {
	p := parser{message: &Message{Name: name, size: 1}, nested: nested, names: map[string]bool{}}
	for i, line := range s.lines {
		if err := p.line(line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", s.file, s.first+i, err)
		}
	}
	return p.message, nil
}

func (p *parser) line(line string) error {
	code, _, _ := strings.Cut(line, "#")
	declaration, value, isConstant := strings.Cut(code, "=")
	words := strings.Fields(declaration)
	switch {
	case len(words) == 0 && !isConstant:
		return nil
	case len(words) != 2:
		return fmt.Errorf(`expected "type name" or "type NAME=value", and found %.60q`, strings.TrimSpace(code))
	case !identifier.MatchString(words[1]):
		return fmt.Errorf("%.60q is not a name: that is a letter, then letters, digits and _", words[1])
	case p.names[words[1]]:
		return fmt.Errorf("%q is defined twice", words[1])
	}
	p.names[words[1]] = true
	if !isConstant {
		return p.field(words[0], words[1])
	}
	if words[0] == "string" { // its value runs to the end of the line, # and all
		_, value, _ = strings.Cut(line, "=")
	}
	return p.constant(Constant{Type: words[0], Name: words[1], Value: strings.TrimSpace(value)})
}

func (p *parser) constant(c Constant) error {
	kind, primitive := primitives[c.Type]
	if !primitive || kind == Time || kind == Duration {
		return fmt.Errorf("a constant is a number, a bool or a string, and cannot be %.60q", c.Type)
	}
	if !isConstantOf(Type{Name: c.Type, Kind: kind}, c.Value) {
		return fmt.Errorf("%.60q is not a value of %s", c.Value, c.Type)
	}
	p.message.Constants = append(p.message.Constants, c)
	return nil
}

func isConstantOf(t Type, text string) bool {
	switch {
	case t.Kind.Signed():
		n, err := strconv.ParseInt(text, 10, 64)
		return err == nil && t.checkScalar(term.Int(n)) == nil
	case t.Kind.Unsigned():
		n, err := strconv.ParseUint(strings.TrimPrefix(text, "+"), 10, 64)
		return err == nil && t.checkScalar(term.Uint(n)) == nil
	case t.Kind == Bool && slices.Contains([]string{"true", "false"}, strings.ToLower(text)), t.Kind == String:
		return true
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func (p *parser) field(typeText, name string) error {
	t, err := p.fieldType(typeText)
	if err != nil {
		return err
	}
	size := 1
	if t.Message != nil {
		size = t.Message.size
	}
	total := int64(p.message.size) + int64(size)
	if t.List {
		total = int64(p.message.size) + 1 + int64(size)*int64(t.Length)
	}
	if total > maxSize {
		return errTooLarge
	}
	p.message.size = int(total)
	p.message.Fields = append(p.message.Fields, Field{Name: name, Type: t})
	return nil
}

var errTooLarge = errors.New("even when it is empty, this message has more than " + strconv.Itoa(maxSize) + " values")

func (p *parser) fieldType(text string) (t Type, err error) {
	parts := typeSyntax.FindStringSubmatch(text)
	if parts == nil {
		return t, fmt.Errorf("%.60q is not a type, such as int32, float64[3] or geometry_msgs/Pose[]", text)
	}
	t = Type{Name: parts[1], List: parts[2] != "", Fixed: parts[3] != ""}
	if t.Fixed {
		if t.Length, err = strconv.Atoi(parts[3]); err != nil || t.Length > maxSize {
			return t, errTooLarge
		}
	}
	if kind, primitive := primitives[t.Name]; primitive {
		t.Kind = kind
		return t, nil
	}
	switch own, _, _ := strings.Cut(p.message.Name, "/"); {
	case t.Name == "Header":
		t.Name = headerType
	case !strings.Contains(t.Name, "/"):
		t.Name = own + "/" + t.Name
	}
	t.Kind = Nested
	t.Message, err = p.nested(t.Name)
	return t, err
}
