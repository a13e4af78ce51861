// Package syntax scans and parses conditions, expressions, terms and text with
// ${...}. It knows no names: package resolve gives them their meaning.
//
// Each Parse function reports the first error in its text and returns false.
// It does so silently for a nil text, whose error has been reported already.
package syntax

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/bdinode/bdinode/term"
)

// MaxDepth is how deep the parts of a condition or an expression may nest.
const MaxDepth = 200

// Op is the form of a Node.
type Op uint8

// The forms. Conditions and expressions share them, as only its place says
// whether `free(X)` is a fact or a function.
const (
	Literal   Op = iota // Value
	Name                // a bare Name
	Variable            // Name
	Wildcard            // _
	Apply               // Name(Args...)
	Operator            // the operator Name of package calc, or "=", on Args
	List                // [Args...]
	Record              // {Keys[i]: Args[i]}
	Aggregate           // Name(Args[0] for Args[1]); Name is "" for [Args[0] for Args[1]]
	And                 // Args, joined by commas or `and`
	Or                  // Args
	Not                 // Args[0]
)

// Node is a part of a text, from the byte at Start up to End.
type Node struct {
	Op         Op
	Start, End int
	NameEnd    int // where the Name of a Name, Apply or Aggregate ends
	Name       string
	Value      term.Value
	Args       []*Node
	Keys       []string
	height     int
}

// Piece is a part of a text with ${...}: either Literal or Expr.
type Piece struct {
	Start, End int
	Literal    string
	Expr       *Node
}

// Command is `start move(1)` or `cancel move(1)`.
type Command struct {
	Cancel bool
	Action *Node
}

// IsKeyword reports whether a name has a meaning of its own in a condition.
func IsKeyword(name string) bool {
	switch name {
	case "not", "and", "or", "in", "for", "once", "true", "false", "params":
		return true
	}
	return false
}

// IsWord reports whether text is one name or variable.
func IsWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(first) && wordEnd(text, 0) == len(text)
}

// IsVariable reports whether a word starts with a capital letter.
func IsVariable(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first) || unicode.IsTitle(first)
}

// Words returns the names and variables of a text, even if it cannot be parsed.
func Words(text string) (words []string) {
	for i := 0; i < len(text); {
		end := wordEnd(text, i)
		if IsWord(text[i:end]) {
			words = append(words, normalize(text[i:end]))
		}
		i = max(end, i+1)
	}
	return words
}

// Variables returns those of Words that are variables.
func Variables(text string) []string {
	return slices.DeleteFunc(Words(text), func(word string) bool { return !IsVariable(word) })
}
