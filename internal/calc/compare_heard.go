package calc

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/term"
)

// "1" is not 1, and "True" is not true, but whoever sent them did not mean "no".
// So ==, != and in have forms for messages, whose names start with one of these.
const (
	SameKind   = "~" // has no value for booleans, numbers and text of two kinds
	NoDisguise = "?" // has none where they spell the same value
)

// ErrKind is the error of those forms.
var ErrKind = errors.New("is compared with")

func init() {
	for _, name := range []string{"==", "!=", "in"} {
		functions[SameKind+name] = guarded(name, differInKind)
		functions[NoDisguise+name] = guarded(name, func(a, b term.Value) bool { return spells(a, b) || spells(b, a) })
	}
}

func guarded(name string, clash func(a, b term.Value) bool) *Function {
	plain := functions[name].Binary
	return binary(func(a, b term.Value) (term.Value, error) {
		others := []term.Value{b}
		if name == "in" {
			others = b.Items()
		}
		i := slices.IndexFunc(others, func(other term.Value) bool { return clash(a, other) })
		if i < 0 || slices.ContainsFunc(others, func(other term.Value) bool { return term.Equal(a, other) }) {
			return plain(a, b)
		}
		return term.Value{}, fmt.Errorf("%s %w %s", Describe(a), ErrKind, Describe(others[i]))
	})
}

func differInKind(a, b term.Value) bool {
	isScalar := func(v term.Value) bool {
		return v.Kind() == term.KindBool || v.Kind() == term.KindNumber || v.Kind() == term.KindText
	}
	return a.Kind() != b.Kind() && isScalar(a) && isScalar(b)
}

// spells reports whether a is the number or boolean b, written as another kind.
func spells(a, b term.Value) bool {
	if !differInKind(a, b) || b.Kind() == term.KindText {
		return false
	}
	text := strings.TrimSpace(Text(a))
	if truth, ok := b.Bool(); ok {
		return strings.EqualFold(text, Text(b)) || truth && text == "1" || !truth && text == "0"
	}
	written, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	number, _ := b.Float()
	return err == nil && written == number
}
