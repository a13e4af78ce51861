package rosmsg

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/term"
)

const headerType = "std_msgs/Header"

// ValueError says which part of a payload does not fit its type.
type ValueError struct {
	Path string // such as "poses[2].position.x"; empty for the whole
	Err  error
}

func (e *ValueError) Error() string {
	if e.Path == "" {
		return e.Err.Error()
	}
	return strings.TrimPrefix(e.Path, ".") + ": " + e.Err.Error()
}

func (e *ValueError) Unwrap() error { return e.Err }

func (e *ValueError) under(step string) *ValueError {
	return &ValueError{Path: step + e.Path, Err: e.Err}
}

// Check says why a payload cannot be a t. A number that does not fit its field is an error.
func (t Type) Check(payload term.Value) error {
	if err := t.check(payload); err != nil {
		return err
	}
	return nil
}

func (t Type) check(v term.Value) *ValueError {
	if v.IsZero() {
		return nil
	}
	err := t.CheckKind(v.Kind())
	switch {
	case err != nil:
	case t.List:
		return t.checkItems(v.Items())
	case t.Kind == Nested:
		return t.checkFields(v.Fields())
	default:
		err = t.checkScalar(v)
	}
	if err != nil {
		return &ValueError{Err: err}
	}
	return nil
}

func (t Type) checkItems(items []term.Value) *ValueError {
	if err := t.CheckLength(len(items)); err != nil {
		return &ValueError{Err: err}
	}
	for i, item := range items {
		if err := t.Item().check(item); err != nil {
			return err.under("[" + strconv.Itoa(i) + "]")
		}
	}
	return nil
}

func (t Type) checkFields(fields []term.Field) *ValueError {
	for _, given := range fields {
		inner, err := t.Field(given.Name)
		if err != nil {
			return &ValueError{Err: err}
		}
		if err := inner.check(given.Value); err != nil {
			return err.under("." + given.Name)
		}
	}
	return nil
}

// Part returns a field of a payload, or the zero Value. An empty header.stamp is now, in seconds.
func (t Type) Part(payload term.Value, name string, now float64) term.Value {
	part, _ := payload.Field(name)
	if name == "stamp" && t.Name == headerType && (part.IsZero() || term.Equal(part, term.Int(0))) {
		return term.Float(now)
	}
	return part
}

// Complete checks a payload and returns it with every field set: as by Part, or else to zero.
func (t Type) Complete(payload term.Value, now float64) (term.Value, error) {
	if err := t.Check(payload); err != nil {
		return term.Value{}, err
	}
	return t.fill(payload, now), nil
}

func (t Type) fill(v term.Value, now float64) term.Value {
	if v.IsZero() {
		v = t.empty()
	}
	switch {
	case t.List:
		whole := make([]term.Value, len(v.Items()))
		for i, item := range v.Items() {
			whole[i] = t.Item().fill(item, now)
		}
		return term.List(whole...)
	case t.Kind == Nested:
		whole := make([]term.Field, len(t.Message.Fields))
		for i, field := range t.Message.Fields {
			whole[i] = term.Field{Name: field.Name, Value: field.Type.fill(t.Part(v, field.Name, now), now)}
		}
		return term.Record(whole...)
	}
	return v
}

func (t Type) empty() term.Value {
	switch t.ValueKind() {
	case term.KindList:
		return term.List(make([]term.Value, t.Length)...)
	case term.KindRecord:
		return term.Record()
	case term.KindText:
		return term.Text("")
	case term.KindBool:
		return term.Bool(false)
	default:
		return term.Int(0)
	}
}

// ValueKind returns the kind of value that stands for t.
func (t Type) ValueKind() term.Kind {
	switch {
	case t.List:
		return term.KindList
	case t.Kind == Nested:
		return term.KindRecord
	case t.Kind == String:
		return term.KindText
	case t.Kind == Bool:
		return term.KindBool
	}
	return term.KindNumber
}

// CheckKind says whether a value of some kind can be a t.
func (t Type) CheckKind(kind term.Kind) error {
	if want := t.ValueKind(); kind != want {
		return fmt.Errorf("%s takes %s, and this is %s", t, withArticle(want), withArticle(kind))
	}
	return nil
}

func withArticle(kind term.Kind) string {
	if kind == term.KindText || kind == term.KindNone {
		return kind.String()
	}
	return "a " + kind.String()
}

// CheckLength says whether a list of so many items can be a t.
func (t Type) CheckLength(items int) error {
	if t.Fixed && items != t.Length {
		return fmt.Errorf("%s takes exactly %d items, and this has %d", t, t.Length, items)
	}
	return nil
}

// checkScalar checks the range of a value that is of the right kind.
func (t Type) checkScalar(v term.Value) error {
	unused := 64 - 8*t.Kind.Bytes()
	f, _ := v.Float()
	switch {
	case t.Kind.Signed():
		highest := int64(math.MaxInt64) >> unused
		if n, whole := v.Int(); !whole || n > highest || n < -highest-1 {
			return fmt.Errorf("%s does not fit %s, a whole number from %d to %d", v, t, -highest-1, highest)
		}
	case t.Kind.Unsigned():
		highest := uint64(math.MaxUint64) >> unused
		if n, whole := v.Uint(); !whole || n > highest {
			return fmt.Errorf("%s does not fit %s, a whole number from 0 to %d", v, t, highest)
		}
	case t.Kind == Float32 && !math.IsInf(f, 0) && math.IsInf(float64(float32(f)), 0):
		return fmt.Errorf("%s does not fit float32, which ends at 3.4e38", v)
	case t.Kind == Time:
		return checkSeconds(v, t, 0, math.MaxUint32)
	case t.Kind == Duration:
		return checkSeconds(v, t, math.MinInt32, math.MaxInt32)
	}
	return nil
}

func checkSeconds(v term.Value, t Type, lowest, highest int64) error {
	if f, _ := v.Float(); f >= float64(lowest) && f < float64(highest)+1 {
		return nil
	}
	return fmt.Errorf("%s does not fit a %s, which is from %d to %d seconds", v, t, lowest, highest)
}

// SplitSeconds returns whole seconds, rounded down, and the nanoseconds after them.
func SplitSeconds(seconds float64) (whole, nanoseconds int64) {
	floor := math.Floor(seconds)
	whole, nanoseconds = int64(floor), int64(math.Round((seconds-floor)*1e9))
	return whole + nanoseconds/1e9, nanoseconds % 1e9
}

// JoinSeconds is the reverse of SplitSeconds.
func JoinSeconds(whole, nanoseconds int64) float64 {
	if total := whole*1e9 + nanoseconds; total > -1<<53 && total < 1<<53 {
		return float64(total) / 1e9 // one rounding, so that 1.1 s reads as 1.1
	}
	return float64(whole) + float64(nanoseconds)/1e9
}

// Widen returns the shortest decimal that stands for f, so that a float32 that
// was set to 0.2 equals 0.2 in a condition.
func Widen(f float32) float64 {
	exact := float64(f)
	if exact == math.Trunc(exact) || math.IsNaN(exact) {
		return exact
	}
	if size := math.Abs(exact); size >= 1e-3 && size < 1e5 {
		return widenEveryday(f)
	}
	var digits [24]byte
	short, err := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], exact, 'e', -1, 32)), 64)
	if err != nil || float32(short) != f {
		return exact
	}
	return short
}

// widenEveryday is Widen without text, for the thousand ranges of a scan. It
// tries six digits, which finds any shorter decimal too, and then more. For
// these sizes each product is exact.
func widenEveryday(f float32) float64 {
	exact, scale := float64(f), 10.0
	for math.Abs(exact*scale) < 1e5 {
		scale *= 10
	}
	for ; ; scale *= 10 {
		if short := math.RoundToEven(exact*scale) / scale; float32(short) == f {
			return short
		}
	}
}
