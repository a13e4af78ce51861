// Package calc holds the operators and functions of expressions. They are
// pure, and an error from one means that the expression has no value.
package calc

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/bdinode/bdinode/term"
)

// The names of the operators that are not called by their sign.
const (
	Negate = "-x"
	Index  = "[]" // list or record, position or name
	Field  = "."  // record, name as text
)

// Limits on what an expression can build, so that a loop cannot double a value for ever.
const (
	MaxListItems = 1 << 20
	MaxTextBytes = 16 << 20
)

// Variadic is the MaxArgs of a function that takes any number of arguments.
const Variadic = math.MaxInt

// Function is an operator or a function. Call must not keep args.
type Function struct {
	MinArgs, MaxArgs int
	Call             func(args []term.Value) (term.Value, error)
	Binary           func(a, b term.Value) (term.Value, error) // the same, if it takes exactly two
}

var functions = map[string]*Function{
	"+": binary(add), "-": binary(subtract), "*": binary(multiply), "/": binary(divide), "%": binary(modulo),
	"==": binary(func(a, b term.Value) (term.Value, error) { return term.Bool(term.Equal(a, b)), nil }),
	"!=": binary(func(a, b term.Value) (term.Value, error) { return term.Bool(!term.Equal(a, b)), nil }),
	"<":  ordering(-1, -1), "<=": ordering(-1, 0), ">": ordering(1, 1), ">=": ordering(0, 1),
	"in": binary(contains), Negate: unary(negate), Index: binary(index), Field: binary(field),

	"abs": unary(abs), "min": extreme("min", -1), "max": extreme("max", 1),
	"round": whole("round", math.Round), "floor": whole("floor", math.Floor), "ceil": whole("ceil", math.Ceil),
	"sqrt": unary(sqrt), "hypot": {MinArgs: 2, MaxArgs: 3, Call: hypot}, "atan2": binary(atan2),
	"sin": real1("sin", math.Sin), "cos": real1("cos", math.Cos),
	"degrees": real1("degrees", func(x float64) float64 { return x * (180 / math.Pi) }),
	"radians": real1("radians", func(x float64) float64 { return x * (math.Pi / 180) }),
	"len":     unary(length), "has": binary(has), "range": binary(numberRange),
	"text": unary(toText),
	"yaw":  unary(yaw), "quaternion": unary(quaternion),
}

// Lookup returns the operator or function of that name, or nil.
func Lookup(name string) *Function { return functions[name] }

// Names returns the names of the functions, sorted, without the operators.
func Names() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(functions)), func(name string) bool {
		return name == "in" || !unicode.IsLetter(rune(name[0]))
	})
}

// Text returns v as it stands within a longer text: text bare, all else as in an agent file.
func Text(v term.Value) string {
	if text, ok := v.Text(); ok {
		return text
	}
	return v.String()
}

func toText(v term.Value) (term.Value, error) {
	if roomAfter(v, MaxTextBytes) >= 0 {
		if text := Text(v); len(text) <= MaxTextBytes {
			return term.Text(text), nil
		}
	}
	return term.Value{}, errTextTooLong
}

// roomAfter takes the least that v's text needs from room. It stops below
// zero, because a value whose parts are shared can be too large to walk.
func roomAfter(v term.Value, room int) int {
	text, _ := v.Text()
	room -= max(len(text), 1)
	for _, item := range v.Items() {
		if room = roomAfter(item, room); room < 0 {
			return room
		}
	}
	for _, field := range v.Fields() {
		if room = roomAfter(field.Value, room-len(field.Name)); room < 0 {
			return room
		}
	}
	return room
}

func unary(f func(term.Value) (term.Value, error)) *Function {
	return &Function{MinArgs: 1, MaxArgs: 1, Call: func(args []term.Value) (term.Value, error) { return f(args[0]) }}
}

func binary(f func(a, b term.Value) (term.Value, error)) *Function {
	return &Function{MinArgs: 2, MaxArgs: 2, Binary: f, Call: func(args []term.Value) (term.Value, error) { return f(args[0], args[1]) }}
}

// Describe names a value in an error, briefly: `the text "abc"`.
func Describe(v term.Value) string {
	const longest = 40
	switch v.Kind() {
	case term.KindNone:
		return "null"
	case term.KindList, term.KindRecord:
		return "a " + v.Kind().String()
	case term.KindText:
		text, _ := v.Text()
		return fmt.Sprintf("the text %.*q", longest, text)
	default:
		return "the " + v.Kind().String() + " " + v.String()
	}
}

func needs(name, wanted string, got term.Value) (term.Value, error) {
	return term.Value{}, fmt.Errorf("%s needs %s, not %s", name, wanted, Describe(got))
}

func ordering(least, most int) *Function {
	return binary(func(a, b term.Value) (term.Value, error) {
		if x, y, ok := small(a, b, 62); ok {
			order := cmp.Compare(x, y)
			return term.Bool(least <= order && order <= most), nil
		}
		if a.Kind() != b.Kind() {
			return term.Value{}, fmt.Errorf("cannot compare %s with %s", Describe(a), Describe(b))
		}
		order := term.Compare(a, b)
		return term.Bool(least <= order && order <= most && !IsNaN(a) && !IsNaN(b)), nil
	})
}

// CompareRanks orders values from best to worst for `minimize` or `maximize`. NaN is the worst number for both.
func CompareRanks(a, b term.Value, maximize bool) int {
	order := term.Compare(a, b)
	if !maximize || a.Kind() == b.Kind() && IsNaN(a) != IsNaN(b) {
		return order
	}
	return -order
}

func extreme(name string, better int) *Function {
	return &Function{MinArgs: 1, MaxArgs: Variadic, Call: func(args []term.Value) (term.Value, error) {
		if len(args) == 1 {
			if len(args[0].Items()) == 0 {
				return needs(name, "several values or a list with items", args[0])
			}
			args = args[0].Items()
		}
		best := args[0]
		for _, v := range args {
			if v.Kind() != best.Kind() || v.IsZero() {
				return term.Value{}, fmt.Errorf("%s cannot compare %s with %s", name, Describe(best), Describe(v))
			}
			if CompareRanks(v, best, better > 0) < 0 {
				best = v
			}
		}
		return best, nil
	}}
}

func contains(item, list term.Value) (term.Value, error) {
	if list.Kind() != term.KindList {
		return needs("in", "a list", list)
	}
	return term.Bool(slices.ContainsFunc(list.Items(), func(v term.Value) bool { return term.Equal(v, item) })), nil
}

func index(container, key term.Value) (term.Value, error) {
	if container.Kind() == term.KindRecord {
		return field(container, key)
	}
	if container.Kind() != term.KindList {
		return needs("[ ]", "a list or a record", container)
	}
	items := container.Items()
	i, ok := key.Uint()
	if !ok || i >= uint64(len(items)) || items[i].IsZero() {
		return term.Value{}, fmt.Errorf("a list of %d has no item at %s", len(items), Describe(key))
	}
	return items[i], nil
}

func field(record, key term.Value) (term.Value, error) {
	name, ok := key.Text()
	if !ok {
		return needs("a field's name", "text", key)
	}
	v, _ := record.Field(name)
	if v.IsZero() {
		return v, fmt.Errorf("%s has no field %.40q", Describe(record), name)
	}
	return v, nil
}

func has(record, key term.Value) (term.Value, error) {
	name, ok := key.Text()
	if !ok {
		return needs("has", "a field's name", key)
	}
	if record.Kind() != term.KindRecord {
		return needs("has", "a record", record)
	}
	v, _ := record.Field(name)
	return term.Bool(!v.IsZero()), nil
}

func length(v term.Value) (term.Value, error) {
	switch v.Kind() {
	case term.KindText:
		return term.Int(int64(utf8.RuneCountInString(Text(v)))), nil
	case term.KindList, term.KindRecord:
		return term.Int(int64(len(v.Items()) + len(v.Fields()))), nil
	default:
		return needs("len", "text, a list or a record", v)
	}
}

func numberRange(low, high term.Value) (term.Value, error) {
	from, ok := low.Int()
	if !ok {
		return needs("range", "whole numbers", low)
	}
	to, ok := high.Int()
	if !ok {
		return needs("range", "whole numbers", high)
	}
	if to <= from {
		return term.List(), nil
	}
	if uint64(to-from) > MaxListItems {
		return term.Value{}, errListTooLong
	}
	items := make([]term.Value, to-from)
	for i := range items {
		items[i] = term.Int(from + int64(i))
	}
	return term.List(items...), nil
}
