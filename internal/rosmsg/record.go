package rosmsg

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/term"
)

// Record makes a payload in Go code, from pairs of a field's name and its
// value: a term.Value, a string, a bool, an int or a float64.
func Record(pairs ...any) term.Value {
	fields := make([]term.Field, 0, len(pairs)/2)
	for i := 0; i < len(pairs); i += 2 {
		field := term.Field{Name: pairs[i].(string)}
		switch value := pairs[i+1].(type) {
		case term.Value:
			field.Value = value
		case string:
			field.Value = term.Text(value)
		case bool:
			field.Value = term.Bool(value)
		case int:
			field.Value = term.Int(int64(value))
		case float64:
			field.Value = term.Float(value)
		default:
			panic(fmt.Sprintf("field %s is a %T", field.Name, value))
		}
		fields = append(fields, field)
	}
	return term.Record(fields...)
}

// At returns the part of a message at a path such as "header.stamp", or the zero Value.
func At(message term.Value, path string) term.Value {
	for name := range strings.SplitSeq(path, ".") {
		message, _ = message.Field(name)
	}
	return message
}

// TextAt returns the text at a path, or "".
func TextAt(message term.Value, path string) string {
	text, _ := At(message, path).Text()
	return text
}

// NumberAt returns the number at a path, or 0.
func NumberAt(message term.Value, path string) float64 {
	number, _ := At(message, path).Float()
	return number
}
