package syntax

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

// The rules of the grammar, from loosest to tightest.

func (p *parser) condition() *Node { return p.joined(And, ",", p.either) }

func (p *parser) either() *Node {
	return p.nested(func() *Node { return p.joined(Or, "or", p.both) })
}

func (p *parser) both() *Node { return p.joined(And, "and", p.negation) }

func (p *parser) joined(op Op, separator string, part func() *Node) *Node {
	start := p.token.start
	first := part()
	if !p.at(separator) {
		return first
	}
	parts := []*Node{first}
	for p.accept(separator) {
		parts = append(parts, part())
	}
	return p.node(op, start, parts...)
}

func (p *parser) negation() *Node {
	if start := p.token.start; p.accept("not") {
		return p.node(Not, start, p.nested(p.negation))
	}
	return p.comparison()
}

func (p *parser) atComparison() bool {
	switch p.token.text {
	case "==", "!=", "<", "<=", ">", ">=", "=", "in":
		return true
	}
	return false
}

func (p *parser) comparison() *Node {
	start := p.token.start
	left := p.sum()
	if not := p.token; p.accept("not") {
		if p.at("in") {
			p.fail(not.start, p.token.end, `there is no "not in"; write "not X in List"`)
		}
		p.fail(not.start, not.end, `unexpected "not"; a comma may be missing`)
	}
	if !p.atComparison() {
		return left
	}
	if p.accept("=") {
		return p.operator("=", start, left, p.nested(p.comparison))
	}
	n := p.operator(p.open().text, start, left, p.sum())
	if p.atComparison() {
		p.failHere("comparisons do not chain; write A < B, B < C")
	}
	return n
}

func (p *parser) operator(name string, start int, operands ...*Node) *Node {
	n := p.node(Operator, start, operands...)
	n.Name = name
	return n
}

func (p *parser) sum() *Node {
	start := p.token.start
	n := p.product()
	for p.at("+") || p.at("-") {
		n = p.operator(p.open().text, start, n, p.product())
	}
	return n
}

func (p *parser) product() *Node {
	start := p.token.start
	n := p.signed()
	for p.at("*") || p.at("/") || p.at("%") {
		n = p.operator(p.open().text, start, n, p.signed())
	}
	return n
}

func (p *parser) signed() *Node {
	start := p.token.start
	if p.at("+") && isDigit(p.source, p.token.end) {
		p.next()
	}
	if !p.accept("-") {
		return p.selection()
	}
	operand := p.nested(p.signed)
	if operand.Value.Kind() == term.KindNumber {
		negative, _ := calc.Lookup(calc.Negate).Call([]term.Value{operand.Value})
		return p.literal(start, negative)
	}
	return p.operator(calc.Negate, start, operand)
}

func (p *parser) literal(start int, value term.Value) *Node {
	n := p.node(Literal, start)
	n.Value = value
	return n
}

func (p *parser) selection() *Node {
	start := p.token.start
	n := p.primary()
	for {
		switch {
		case p.accept("."):
			if p.token.kind != word {
				p.failHere("expected the name of a field after the dot, not %s", p.describe())
			}
			field := p.open()
			n = p.operator(calc.Field, start, n, p.literal(field.start, term.Text(field.text)))
		case p.at("["):
			opening, index := p.open(), p.either()
			p.close(opening, "]")
			n = p.operator(calc.Index, start, n, index)
		default:
			return n
		}
	}
}

func (p *parser) primary() *Node {
	switch {
	case p.token.kind == literal:
		value := p.open()
		return p.literal(value.start, value.value)
	case p.token.kind == word:
		return p.word()
	case p.at("("):
		opening, inner := p.open(), p.condition()
		p.close(opening, ")")
		return inner
	case p.at("["):
		return p.sequence(List, token{start: p.token.start}, "]")
	case p.at("{"):
		return p.record()
	case p.at("."):
		if number, ok := source.NonFinite(p.source[p.token.start:wordEnd(p.source, p.token.end)]); ok {
			dot := p.open()
			p.next()
			return p.literal(dot.start, number)
		}
	}
	p.failHere("expected a name, a variable or a value, not %s", p.describe())
	return nil
}

func (p *parser) word() *Node {
	switch lower := strings.ToLower(p.token.text); {
	case lower == "true" || lower == "false":
		if !p.at(lower) {
			p.failHere("%s would be a variable; write %s", p.token.text, lower)
		}
		return p.literal(p.open().start, term.Bool(lower == "true"))
	case p.at("_"):
		return p.node(Wildcard, p.open().start)
	case lower[0] == '_':
		p.failHere(`%q is neither a name nor a variable, as those start with a letter; "_" alone matches anything`, p.token.text)
	case p.at("not"), p.at("and"), p.at("or"), p.at("for"):
		p.failHere("expected a name, a variable or a value, not the keyword %q; as text it needs quotes", lower)
	}
	name := p.open()
	switch {
	case IsVariable(name.text) && p.at("("):
		p.fail(name.start, name.end, "%q is a variable, as it starts with a capital letter, and takes no arguments", name.text)
	case IsVariable(name.text):
		return p.named(Variable, name)
	case !p.at("("):
		return p.named(Name, name)
	case name.text == "count" || name.text == "once":
		opening, inner := p.open(), p.condition()
		if p.at("for") {
			p.failHere("%s takes only a condition, as in %[1]s(free(X))", name.text)
		}
		p.close(opening, ")")
		return p.named(Apply, name, inner)
	}
	return p.sequence(Apply, name, ")")
}

// sequence parses the arguments or items in brackets, or `E for cond` in their place.
func (p *parser) sequence(op Op, name token, closing string) *Node {
	opening := p.open()
	if p.accept(closing) {
		return p.named(op, name)
	}
	first := p.either()
	if !p.accept("for") {
		return p.named(op, name, p.items(opening, closing, []*Node{first})...)
	}
	cond := p.condition()
	p.close(opening, closing)
	return p.named(Aggregate, name, first, cond)
}

// items parses the rest of the items, and the closing bracket.
func (p *parser) items(opening token, closing string, items []*Node) []*Node {
	for (len(items) == 0 || p.accept(",")) && !p.at(closing) && p.token.kind != endOfText {
		items = append(items, p.either())
	}
	p.close(opening, closing)
	return items
}

func (p *parser) record() *Node {
	const mostFields = 1000
	var keys []string
	var values []*Node
	opening := p.open()
	for (len(keys) == 0 || p.accept(",")) && !p.at("}") && p.token.kind != endOfText {
		key, isText := p.token.value.Text()
		if p.token.kind == word {
			key = p.token.text
		} else if !isText {
			p.failHere("expected the name of a field, not %s", p.describe())
		}
		if slices.Contains(keys, key) {
			p.failHere("the field %q is repeated", key)
		}
		if len(keys) == mostFields {
			p.failHere("a record in an expression may have at most %d fields", mostFields)
		}
		if p.next(); !p.accept(":") {
			p.failHere(`expected ":" after the name of a field, not %s`, p.describe())
		}
		keys, values = append(keys, key), append(values, p.either())
	}
	p.close(opening, "}")
	n := p.node(Record, opening.start, values...)
	n.Keys = keys
	return n
}
