package syntax

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/internal/source"
)

type parser struct {
	text        *source.Text
	source      string
	token       token
	previousEnd int
	depth       int
}

// bailout unwinds the parser after an error.
type bailout struct{}

func parse[T any](text *source.Text, whole func(*parser) T) (result T, ok bool) {
	if text == nil {
		return result, false
	}
	defer func() {
		if problem := recover(); problem != nil && problem != (bailout{}) {
			panic(problem)
		}
	}()
	return whole(&parser{text: text, source: text.String}), true
}

// ParseCond parses a condition. An empty text always holds.
func ParseCond(text *source.Text) (*Node, bool) {
	return parse(text, func(p *parser) *Node {
		if p.next(); p.token.kind == endOfText {
			return &Node{Op: And}
		}
		n := p.condition()
		p.finish()
		return n
	})
}

// ParseExpr parses an expression.
func ParseExpr(text *source.Text) (*Node, bool) {
	return parse(text, func(p *parser) *Node {
		p.next()
		n := p.either()
		if p.at(",") {
			p.failHere("expected one expression; write a list as [a, b], and a decimal number as 1.5")
		}
		p.finish()
		return n
	})
}

// ParseTerms parses any number of terms, such as `free(1), estop`. Each is a Name or an Apply.
func ParseTerms(text *source.Text) ([]*Node, bool) {
	return parse(text, func(p *parser) (terms []*Node) {
		p.commaSeparated(func() { terms = append(terms, p.term()) })
		return terms
	})
}

// ParseCommands parses any number of commands, such as `cancel move(1), start move(2)`.
func ParseCommands(text *source.Text) ([]Command, bool) {
	return parse(text, func(p *parser) (commands []Command) {
		p.commaSeparated(func() {
			cancel := p.at("cancel")
			if !p.accept("cancel") && !p.accept("start") {
				p.failHere(`expected "start" or "cancel", not %s%s`, p.describe(), source.DidYouMean(p.token.text, []string{"start", "cancel"}))
			}
			commands = append(commands, Command{cancel, p.term()})
		})
		return commands
	})
}

// ParseTemplate parses text that may hold ${expression}. No piece is an empty Literal.
func ParseTemplate(text *source.Text) ([]Piece, bool) {
	return parse(text, func(p *parser) (pieces []Piece) {
		for at := 0; at < len(p.source); at = pieces[len(pieces)-1].End {
			if before, _, _ := strings.Cut(p.source[at:], "${"); before != "" {
				pieces = append(pieces, Piece{Start: at, End: at + len(before), Literal: before})
				continue
			}
			p.token.end = at + len("${")
			p.next()
			expr := p.either()
			p.expectClosing(token{start: at, end: at + len("${"), text: "${"}, "}")
			pieces = append(pieces, Piece{Start: at, End: p.token.end, Expr: expr})
		}
		return pieces
	})
}

func (p *parser) commaSeparated(item func()) {
	for p.next(); p.token.kind != endOfText; {
		if item(); !p.accept(",") {
			p.finish()
		}
	}
}

func (p *parser) term() *Node {
	name := p.token
	switch {
	case name.kind == word && IsVariable(name.text):
		p.failHere("%q is a variable, as it starts with a capital letter; a name is needed here", name.text)
	case name.kind != word || name.text[0] == '_':
		p.failHere("expected a name, with any arguments in parentheses, not %s", p.describe())
	}
	p.next()
	if p.at("-") && p.token.start == name.end {
		p.failHere(`a name cannot hold "-"; write "_"`)
	}
	if name.text == "not" && p.token.kind == word {
		p.fail(name.start, name.end, `"not" belongs in a condition; a term is needed here`)
	}
	if !p.at("(") {
		return p.named(Name, name)
	}
	return p.named(Apply, name, p.items(p.open(), ")", nil)...)
}

func (p *parser) at(text string) bool { return p.token.text == text }

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) open() token {
	opening := p.token
	p.next()
	return opening
}

func (p *parser) expectClosing(opening token, closing string) {
	if p.token.kind == endOfText {
		p.fail(opening.start, opening.end, "this %q is never closed", opening.text)
	}
	if !p.at(closing) {
		p.failHere("expected %q, not %s%s", closing, p.describe(), p.hint())
	}
}

func (p *parser) close(opening token, closing string) {
	p.expectClosing(opening, closing)
	p.next()
}

func (p *parser) finish() {
	if p.token.kind != endOfText {
		p.failHere("unexpected %s%s", p.describe(), p.hint())
	}
}

func (p *parser) describe() string {
	if p.token.kind == endOfText {
		return "the end"
	}
	return fmt.Sprintf("%.40q", p.source[p.token.start:p.token.end])
}

// hint guesses why a token follows something that is complete.
func (p *parser) hint() string {
	before := p.source[:p.previousEnd]
	switch lower := strings.ToLower(p.token.text); {
	case lower != p.token.text && IsKeyword(lower):
		return source.Suggestion(lower)
	case strings.HasSuffix(before, "NOT") || strings.HasSuffix(before, "Not"):
		return `; write "not" in small letters`
	case p.at("is"):
		return `; write "==" to compare, or "=" to bind`
	case p.token.kind != sign && !IsKeyword(p.token.text):
		return "; a comma may be missing, or quotes round text with spaces"
	}
	return ""
}

func (p *parser) failHere(format string, args ...any) {
	p.fail(p.token.start, p.token.end, format, args...)
}

func (p *parser) fail(start, end int, format string, args ...any) {
	p.text.Errorf(start, end, format, args...)
	panic(bailout{})
}

// node makes a node that ends with the token last taken.
func (p *parser) node(op Op, start int, args ...*Node) *Node {
	n := &Node{Op: op, Start: start, End: p.previousEnd, Args: args}
	for _, arg := range args {
		n.height = max(n.height, arg.height+1)
	}
	p.limit(n.height)
	return n
}

func (p *parser) named(op Op, name token, args ...*Node) *Node {
	n := p.node(op, name.start, args...)
	n.Name, n.NameEnd = name.text, name.end
	return n
}

func (p *parser) limit(depth int) {
	if depth > MaxDepth {
		p.failHere("a condition or expression may nest at most %d deep", MaxDepth)
	}
}

// nested bounds the parser's own recursion, which starts before any node is made.
func (p *parser) nested(part func() *Node) *Node {
	p.depth++
	p.limit(p.depth)
	n := part()
	p.depth--
	return n
}
