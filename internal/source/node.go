package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/plan"
)

// Kind says what a Node is.
type Kind uint8

// The kinds of node.
const (
	Null    Kind = iota // nothing, `~` or `null`
	Scalar              // text, a number or a boolean
	List                // Items
	Map                 // Entries
	Invalid             // an error has been reported, and no more will be
)

type style uint8

const (
	unquoted style = iota
	singleQuoted
	doubleQuoted
	block
	verbatim // the very text of the file
)

// Node is a YAML value, with aliases and merge keys worked out.
//
// Its methods report what is wrong to the file's Diagnostics and then return
// something harmless, so that loading goes on. They all take a nil Node for a
// key that was left out, and report nothing about it.
type Node struct {
	Kind    Kind
	flow    bool // it is written in [ ] or { }
	listed  bool // it follows a `key: value` in [ ]
	style   style
	Pos     plan.Pos
	Scalar  string // as written, without quotes and escapes
	Items   []*Node
	Entries []Entry

	file   *File
	offset int
	pieces []*Node // what YAML made of an item that was put together again
}

// Entry is a key of a map with its value.
type Entry struct {
	Name       string // the key, in Unicode's composed form
	Key, Value *Node
}

// Span returns the place of a node that is not nil.
func (n *Node) Span() Span {
	if n.Kind == Map && !n.flow {
		return Span{Pos: n.Pos}
	}
	if n.Kind != Scalar && n.Kind != Null || n.style == block {
		return Span{n.Pos, 1}
	}
	width := utf8.RuneCountInString(n.Scalar)
	if n.IsQuoted() {
		width += len(`""`)
	}
	return Span{n.Pos, max(width, 1)}
}

// Errorf reports an error at the node.
func (n *Node) Errorf(format string, args ...any) {
	if n != nil && n.Kind != Invalid {
		n.file.diags.Errorf(n.Span(), format, args...)
	}
}

// Warnf reports a warning at the node.
func (n *Node) Warnf(format string, args ...any) {
	if n != nil && n.Kind != Invalid {
		n.file.diags.Warnf(n.Span(), format, args...)
	}
}

// IsQuoted reports whether the node is a scalar in quotes, or a block of text.
func (n *Node) IsQuoted() bool {
	return n != nil && (n.style == singleQuoted || n.style == doubleQuoted || n.style == block)
}

// Describe names the node in an error: "a list", or its text in quotes.
func (n *Node) Describe() string {
	switch {
	case n == nil || n.Kind == Null:
		return "nothing"
	case n.Kind == List:
		return "a list"
	case n.Kind == Map:
		return "a map"
	}
	return quoted(n.Scalar)
}

func quoted(text string) string {
	if start, rest := cutAt(text, 60); rest != "" {
		text = start + "..."
	}
	return fmt.Sprintf("%q", text)
}

// List returns the items of a list. A single item stands for a list of one, and nothing for an empty one.
func (n *Node) List() []*Node {
	switch {
	case n == nil || n.Kind == Null:
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Map returns the entries of a map whose keys are the author's. Nothing stands
// for an empty map. what names the node in an error, as in "the goals".
func (n *Node) Map(what string) []Entry {
	if n == nil {
		return nil
	}
	if n.Kind != Map && n.Kind != Null {
		n.Errorf("%s must be a map of keys and values, not %s%s", what, n.Describe(), n.MapHint())
	}
	return n.Entries
}

// MapHint says why YAML may have read as text what was meant as a map, or returns "".
func (n *Node) MapHint() string {
	if n.listed && n.Kind == Scalar && n.style == unquoted {
		return "; within [ ], YAML ends a value at a comma, so put a value with commas in quotes"
	}
	if key, rest, found := strings.Cut(n.Scalar, ":"); found && rest != "" && rest[0] != ' ' && key != "" &&
		strings.TrimLeftFunc(key, isWordRune) == "" {
		return "; YAML needs a space after the colon"
	}
	if strings.Contains(n.Scalar, "：") {
		return `; YAML needs the plain colon ":" and a space, not "："`
	}
	return ""
}

// Fields is a map with known keys.
type Fields struct {
	Node    *Node
	Entries []Entry // only those with known keys

	// Flawed is set if the node was no map or had an unknown key, which may be why another key is missing.
	Flawed bool
	what   string
}

// Fields reads a map that may have only these keys. what names it in an error, as in "a plan".
// A misspelt key is reported, and then stands for the key that was meant.
func (n *Node) Fields(what string, keys ...string) Fields {
	fields := Fields{Node: n, Entries: n.Map(what), what: what, Flawed: n != nil && n.Kind != Map && n.Kind != Null}
	isUnknown := func(entry Entry) bool { return !slices.Contains(keys, entry.Name) }
	if !slices.ContainsFunc(fields.Entries, isUnknown) {
		return fields
	}
	fields.Entries = slices.DeleteFunc(slices.Clone(n.Entries), isUnknown)
	for _, entry := range n.Entries {
		if !isUnknown(entry) {
			continue
		}
		meant := Nearest(entry.Name, slices.Values(keys))
		entry.Key.Errorf("%s has no key %s%s", what, quoted(entry.Name), n.keyHint(entry, meant, keys))
		if meant == "" || fields.Get(meant) != nil {
			fields.Flawed = true
			continue
		}
		entry.Name = meant
		fields.Entries = append(fields.Entries, entry)
	}
	return fields
}

func (n *Node) keyHint(entry Entry, meant string, keys []string) string {
	switch {
	case meant != "":
		return Suggestion(meant)
	case entry.Key.MapHint() != "":
		return entry.Key.MapHint()
	case n.flow && entry.Value.isEmpty():
		return "; within { }, YAML ends a value at a comma, so put a value with commas in quotes"
	}
	return "; its keys are " + strings.Join(keys, ", ")
}

// Get returns the value of a key, or nil if it was left out.
func (f Fields) Get(key string) *Node { return f.entry(key).Value }

// Key returns the node of the key itself, or nil if it was left out.
func (f Fields) Key(key string) *Node { return f.entry(key).Key }

func (f Fields) entry(key string) Entry {
	for _, entry := range f.Entries {
		if entry.Name == key {
			return entry
		}
	}
	return Entry{}
}

// Require is Get for a key that must be there.
func (f Fields) Require(key string) *Node {
	value := f.Get(key)
	if value == nil && !f.Flawed {
		f.Node.Errorf("%s needs %q", f.what, key)
	}
	return value
}
