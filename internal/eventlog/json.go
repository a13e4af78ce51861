package eventlog

import (
	"encoding/json"
	"math"
	"strings"

	"github.com/bdinode/bdinode/term"
)

// AppendString appends text as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func AppendString(out []byte, text string) []byte {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return append(append(append(out, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	return append(out, quoted...)
}

// AppendFact appends the fact as ["name", args...].
func AppendFact(out []byte, fact term.Fact) []byte {
	out = AppendString(append(out, '['), fact.Name)
	for _, arg := range fact.Args {
		out = appendValue(append(out, ','), arg)
	}
	return append(out, ']')
}

func appendValue(out []byte, v term.Value) []byte {
	switch v.Kind() {
	case term.KindBool:
		return append(out, v.String()...)
	case term.KindNumber:
		return appendNumber(out, v)
	case term.KindText:
		text, _ := v.Text()
		return AppendString(out, text)
	case term.KindList:
		out = append(out, '[')
		for i, item := range v.Items() {
			out = appendValue(appendComma(out, i), item)
		}
		return append(out, ']')
	case term.KindRecord:
		out = append(out, '{')
		for i, field := range v.Fields() {
			out = AppendString(appendComma(out, i), field.Name)
			out = appendValue(append(out, ':'), field.Value)
		}
		return append(out, '}')
	default:
		return append(out, "null"...)
	}
}

// appendNumber writes what JSON has no number for as the text that Python's
// float, JavaScript's Number and Go's ParseFloat all read back.
func appendNumber(out []byte, v term.Value) []byte {
	switch f, _ := v.Float(); {
	case math.IsNaN(f):
		return append(out, `"NaN"`...)
	case math.IsInf(f, 1):
		return append(out, `"Infinity"`...)
	case math.IsInf(f, -1):
		return append(out, `"-Infinity"`...)
	}
	return append(out, v.String()...)
}

func appendComma(out []byte, position int) []byte {
	if position == 0 {
		return out
	}
	return append(out, ',')
}
