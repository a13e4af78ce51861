package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	word
	literal
	sign
)

type token struct {
	kind       tokenKind
	start, end int
	text       string // of a word or a sign
	value      term.Value
}

// slips are signs of other languages, with what to write instead. Longer ones come first.
var slips = [][2]string{
	{"===", `write "=="`}, {"!==", `write "!="`}, {"&&", `write "," or "and"`}, {"||", `write "or"`},
	{"=<", `write "<="`}, {"=>", `write ">="`}, {"<>", `write "!="`}, {":=", `write "="`},
	{"**", "multiply, or use sqrt or hypot"}, {"//", `write "floor(A / B)" to divide, and start a comment with #`},
	{"${", "${...} is for text; here, write the expression bare"},
}

// instead has the same for single characters.
var instead = map[rune]string{
	'!': `write "not"`, '¬': `write "not"`, '~': `write "not"`, '&': `write "," or "and"`, '|': `write "or"`,
	';': `write "," for both, or "or" for either`, '^': "multiply, or use sqrt or hypot",
	'≤': `write "<="`, '≥': `write ">="`, '≠': `write "!="`, '×': `write "*"`, '÷': `write "/"`,
	'−': `write "-"`, '–': `write "-"`, '—': `write "-"`, '、': `write ","`, '،': `write ","`,
	'#': "a comment cannot stand within quotes or a block of text",
}

// next moves to the next token.
func (p *parser) next() {
	p.previousEnd = p.token.end
	rest := strings.TrimLeftFunc(p.source[p.token.end:], unicode.IsSpace)
	start := len(p.source) - len(rest)
	p.token = token{start: start, end: start}
	switch r, _ := utf8.DecodeRuneInString(rest); {
	case rest == "":
	case r == '_' || unicode.IsLetter(r):
		p.token.kind, p.token.end = word, wordEnd(p.source, start)
		p.token.text = normalize(p.source[start:p.token.end])
	case isDigit(rest, 0) || r == '.' && isDigit(rest, 1):
		p.scanNumber(rest)
	case r == '"' || r == '\'':
		p.scanQuoted(rest)
	default:
		p.scanSign(rest)
	}
}

func normalize(name string) string { return norm.NFC.String(name) }

func isDigit(text string, i int) bool { return i < len(text) && '0' <= text[i] && text[i] <= '9' }

func wordEnd(text string, start int) int {
	for i, r := range text[start:] {
		joiner := r == '\u200c' || r == '\u200d' // part of ordinary spelling in Persian and Indic scripts
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !joiner && (r <= unicode.MaxASCII || !unicode.IsMark(r)) {
			return start + i
		}
	}
	return len(text)
}

func (p *parser) scanNumber(rest string) {
	end := wordEnd(rest, 0)
	for isDigit(rest, end+1) && (rest[end] == '.' || isExponentSign(rest, end)) {
		end = wordEnd(rest, end+1)
	}
	p.token.kind, p.token.end = literal, p.token.start+end
	var ok bool
	if p.token.value, ok = source.Number(rest[:end]); ok {
		return
	}
	if _, err := time.ParseDuration(rest[:end]); err == nil {
		p.failHere("a duration such as %s cannot stand in an expression; write a number of seconds", rest[:end])
	}
	p.failHere("%.40q is not a number; put text that starts with a digit in quotes", rest[:end])
}

func isExponentSign(number string, i int) bool {
	return (number[i] == '-' || number[i] == '+') && (number[i-1] == 'e' || number[i-1] == 'E') && !strings.HasPrefix(number, "0x")
}

func (p *parser) scanQuoted(text string) {
	var value []byte
	quote, rest := text[0], text[1:]
	for rest != "" && rest[0] != quote {
		if len(rest) > 1 && rest[0] == '\\' && strings.IndexByte(`"'/`, rest[1]) >= 0 {
			value, rest = append(value, rest[1]), rest[2:]
			continue
		}
		r, _, tail, err := strconv.UnquoteChar(rest, quote)
		if at := len(p.source) - len(rest); err != nil {
			p.fail(at, at+1, `this is no escape; write \\ for a backslash`)
		}
		value, rest = utf8.AppendRune(value, r), tail
	}
	if rest == "" {
		p.fail(p.token.start, p.token.start+1, "this quote is never closed")
	}
	p.token.kind, p.token.end, p.token.value = literal, len(p.source)-len(rest)+1, term.Text(string(value))
}

func (p *parser) scanSign(rest string) {
	start := p.token.start
	for _, slip := range slips {
		if rest[0] == slip[0][0] && strings.HasPrefix(rest, slip[0]) {
			p.fail(start, start+len(slip[0]), "there is no %q; %s", slip[0], slip[1])
		}
	}
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case len(rest) > 1 && rest[1] == '=' && strings.ContainsRune("=!<>", r):
		size = 2
	case !strings.ContainsRune("()[]{},.:+-*/%<>=", r):
		p.fail(start, start+size, "%s", describeStray(r))
	}
	p.token.kind, p.token.end, p.token.text = sign, start+size, rest[:size]
}

func describeStray(r rune) string {
	switch plain := norm.NFKC.String(string(r)); {
	case instead[r] != "":
		return fmt.Sprintf("there is no %q; %s", string(r), instead[r])
	case unicode.Is(unicode.Quotation_Mark, r) || r == '`' || r == '´':
		return fmt.Sprintf(`%c is a curly or slanted quote; write a straight one: "`, r)
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("there is an invisible character here (%U); delete it", r)
	case r > unicode.MaxASCII && len(plain) == 1:
		return fmt.Sprintf("%q (%U) only looks like %q; write that instead", string(r), r, plain)
	}
	return fmt.Sprintf("unexpected %q; put text with such characters in quotes", string(r))
}
