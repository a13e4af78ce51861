package source

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/term"
)

// Word returns a scalar as written, and whether the node is one. what names it in an error, as in "a topic".
func (n *Node) Word(what string) (string, bool) {
	if n == nil || n.Kind != Scalar {
		n.Errorf("%s must be text, not %s", what, n.Describe())
		return "", false
	}
	return n.Scalar, true
}

// Bool reads true or false.
func (n *Node) Bool(otherwise bool) bool {
	if n == nil {
		return otherwise
	}
	if n.Kind == Scalar {
		if value, ok := plainValue(n.Scalar).Bool(); ok {
			return value
		}
	}
	n.Errorf("expected true or false, not %s", n.Describe())
	return otherwise
}

// Duration reads 1h30m, 2s, 250ms or a number of seconds.
func (n *Node) Duration(otherwise time.Duration) time.Duration {
	if n == nil {
		return otherwise
	}
	if n.Kind != Scalar {
		n.Errorf("expected a duration such as 2s, not %s", n.Describe())
		return otherwise
	}
	duration, err := calc.Duration(plainValue(n.Scalar))
	if err != nil {
		n.Errorf("%v", err)
		return otherwise
	}
	return duration
}

// Value reads the node as data, by YAML 1.2. Null is the zero Value, and is left out of a record.
func (n *Node) Value() term.Value {
	if n == nil {
		return term.Value{}
	}
	switch n.Kind {
	case Scalar:
		return n.scalarValue()
	case List:
		return term.List(itemValues(n.Items)...)
	case Map:
		fields := make([]term.Field, 0, len(n.Entries))
		for _, entry := range n.Entries {
			if value := entry.Value.Value(); !value.IsZero() {
				fields = append(fields, term.Field{Name: entry.Name, Value: value})
			}
		}
		return term.Record(fields...)
	default:
		return term.Value{}
	}
}

func itemValues(items []*Node) []term.Value {
	values := make([]term.Value, 0, len(items))
	for _, item := range items {
		if item.pieces == nil {
			values = append(values, item.Value())
			continue
		}
		item.warnOfSplit("put it in quotes to make it one item")
		values = append(values, itemValues(item.pieces)...)
	}
	return values
}

func (n *Node) scalarValue() term.Value {
	if n.style != unquoted {
		return term.Text(n.Scalar)
	}
	value := plainValue(n.Scalar)
	if digits := strings.TrimLeft(n.Scalar, "+-"); value.Kind() == term.KindNumber &&
		len(digits) > 1 && digits[0] == '0' && '0' <= digits[1] && digits[1] <= '9' {
		n.Warnf("%s is read as the decimal number %s; drop the zero, or put it in quotes if it is text", n.Scalar, value)
	}
	switch {
	case value.Kind() != term.KindText:
	case foreignNumber.MatchString(n.Scalar) && n != n.file.Root: // a value of --set has no quotes, so it is only warned of
		n.Errorf("%s would be read as text; write a number like -1500.25, or put text in quotes", n.Scalar)
	case foreignNumber.MatchString(n.Scalar), groupedDigits.MatchString(n.Scalar):
		n.Warnf("%s is read as text; write a number like 1500.25, or put text in quotes", n.Scalar)
	}
	return value
}

// foreignNumber has a decimal comma, or a typeset minus sign.
var foreignNumber = regexp.MustCompile(`^([-+]?\d+,\d+|[−–]\d+([.,]\d+)?)$`)

var groupedDigits = regexp.MustCompile(`^-?\d+([,_]\d+)+(\.\d+)?$`)

var numberForm = regexp.MustCompile(`^([-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?|0x[0-9a-fA-F]+|0o[0-7]+)$`)

// plainValue follows the core schema of YAML 1.2.
func plainValue(text string) term.Value {
	switch text {
	case "true", "True", "TRUE":
		return term.Bool(true)
	case "false", "False", "FALSE":
		return term.Bool(false)
	}
	if number, ok := NonFinite(text); ok {
		return number
	}
	if number, ok := Number(text); ok {
		return number
	}
	return term.Text(text)
}

// Number reads a number as YAML 1.2 writes it. Whole numbers stay exact to 64 bits.
func Number(text string) (term.Value, bool) {
	const mostDigits = 400 // beyond any float64
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return term.Int(n), true
	}
	if !numberForm.MatchString(text) {
		return term.Value{}, false
	}
	base := 10
	if strings.ContainsAny(text, "xo") {
		base = 0
	}
	if len(text) <= mostDigits {
		if n, ok := new(big.Int).SetString(text, base); ok {
			return calc.FromBig(n), true
		}
	}
	f, _ := strconv.ParseFloat(text, 64) // out of range gives an infinity, the nearest number
	return term.Float(f), base == 10
}

// NonFinite reads .inf, -.inf and .nan.
func NonFinite(text string) (term.Value, bool) {
	switch text {
	case ".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF":
		return term.Float(math.Inf(1)), true
	case "-.inf", "-.Inf", "-.INF":
		return term.Float(math.Inf(-1)), true
	case ".nan", ".NaN", ".NAN":
		return term.Float(math.NaN()), true
	}
	return term.Value{}, false
}
