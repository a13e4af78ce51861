package term

import (
	"math"
	"strconv"
	"unicode"
)

// String returns the value as an agent file would have it. Text is quoted
// unless it is a plain name, so the result is always one printable line.
func (v Value) String() string { return string(appendValue(nil, v)) }

func appendValue(out []byte, v Value) []byte {
	switch v.Kind() {
	case KindBool:
		return strconv.AppendBool(out, v.bits == 1)
	case KindNumber:
		return appendNumber(out, v)
	case KindText:
		return appendName(out, v.text())
	case KindList:
		return append(appendItems(append(out, '['), v.Items()), ']')
	case KindRecord:
		out = append(out, '{')
		for i, field := range v.Fields() {
			if i > 0 {
				out = append(out, ", "...)
			}
			out = appendValue(append(appendName(out, field.Name), ": "...), field.Value)
		}
		return append(out, '}')
	default:
		return append(out, '_')
	}
}

func appendItems(out []byte, items []Value) []byte {
	for i, item := range items {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = appendValue(out, item)
	}
	return out
}

func appendNumber(out []byte, v Value) []byte {
	switch v.form() {
	case formInt:
		return strconv.AppendInt(out, int64(v.bits), 10)
	case formUint:
		return strconv.AppendUint(out, v.bits, 10)
	default:
		f := math.Float64frombits(v.bits)
		if size := math.Abs(f); size >= 1e-6 && size < twoTo63 {
			return strconv.AppendFloat(out, f, 'f', -1, 64)
		}
		return strconv.AppendFloat(out, f, 'g', -1, 64)
	}
}

func appendName(out []byte, s string) []byte {
	if isPlainName(s) {
		return append(out, s...)
	}
	return strconv.AppendQuote(out, s)
}

// isPlainName reports whether s, written bare in an expression, reads back as that text.
func isPlainName(s string) bool {
	switch s {
	case "", "true", "false", "not", "and", "or", "in", "for", "once", "params", "msg", "call":
		return false
	}
	for i, r := range s {
		letter := unicode.IsLetter(r)
		if i == 0 && (!letter || unicode.IsUpper(r) || unicode.IsTitle(r)) {
			return false
		}
		if !letter && r != '_' && !unicode.IsDigit(r) && !unicode.IsMark(r) {
			return false
		}
	}
	return true
}
