package calc

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bdinode/bdinode/term"
)

var (
	errDivisionByZero = errors.New("division by zero")
	errListTooLong    = fmt.Errorf("a list may have at most %d items", MaxListItems)
	errTextTooLong    = fmt.Errorf("a text may have at most %d bytes", MaxTextBytes)
)

// IsNaN reports whether v is the number NaN.
func IsNaN(v term.Value) bool {
	f, _ := v.Float()
	return f != f
}

// small returns a and b if both are whole and too small for + or - to overflow.
func small(a, b term.Value, bits int) (x, y int64, ok bool) {
	x, aWhole := a.Int()
	y, bWhole := b.Int()
	limit := int64(1) << bits
	return x, y, aWhole && bWhole && -limit < x && x < limit && -limit < y && y < limit
}

func exact(v term.Value) *big.Int {
	if n, ok := v.Int(); ok {
		return big.NewInt(n)
	}
	if n, ok := v.Uint(); ok {
		return new(big.Int).SetUint64(n)
	}
	return nil
}

func isWhole(v term.Value) bool {
	_, signed := v.Int()
	_, unsigned := v.Uint()
	return signed || unsigned
}

// FromBig returns n exactly if it fits 64 bits, and otherwise the nearest number.
func FromBig(n *big.Int) term.Value {
	switch {
	case n.IsInt64():
		return term.Int(n.Int64())
	case n.IsUint64():
		return term.Uint(n.Uint64())
	}
	f, _ := n.Float64()
	return term.Float(f)
}

func floats(name string, a, b term.Value) (x, y float64, err error) {
	x, aNumber := a.Float()
	y, bNumber := b.Float()
	if !aNumber || !bNumber {
		err = fmt.Errorf("%s does not work on %s and %s", name, Describe(a), Describe(b))
	}
	return x, y, err
}

func add(a, b term.Value) (term.Value, error) {
	if x, y, ok := small(a, b, 62); ok {
		return term.Int(x + y), nil
	}
	switch kind := a.Kind(); {
	case kind == term.KindText && b.Kind() == kind:
		if len(Text(a))+len(Text(b)) > MaxTextBytes {
			return term.Value{}, errTextTooLong
		}
		return term.Text(Text(a) + Text(b)), nil
	case kind == term.KindList && b.Kind() == kind:
		if len(a.Items())+len(b.Items()) > MaxListItems {
			return term.Value{}, errListTooLong
		}
		return term.List(slices.Concat(a.Items(), b.Items())...), nil
	case isWhole(a) && isWhole(b):
		return FromBig(new(big.Int).Add(exact(a), exact(b))), nil
	}
	x, y, err := floats("+", a, b)
	return term.Float(x + y), err
}

func subtract(a, b term.Value) (term.Value, error) {
	if x, y, ok := small(a, b, 62); ok {
		return term.Int(x - y), nil
	}
	if isWhole(a) && isWhole(b) {
		return FromBig(new(big.Int).Sub(exact(a), exact(b))), nil
	}
	x, y, err := floats("-", a, b)
	return term.Float(x - y), err
}

func multiply(a, b term.Value) (term.Value, error) {
	if x, y, ok := small(a, b, 31); ok {
		return term.Int(x * y), nil
	}
	if isWhole(a) && isWhole(b) {
		return FromBig(new(big.Int).Mul(exact(a), exact(b))), nil
	}
	x, y, err := floats("*", a, b)
	return term.Float(x * y), err
}

func divide(a, b term.Value) (term.Value, error) {
	x, y, err := floats("/", a, b)
	switch {
	case err != nil:
		return term.Value{}, err
	case y == 0:
		return term.Value{}, errDivisionByZero
	}
	if _, _, floatIsExact := small(a, b, 53); !floatIsExact && isWhole(a) && isWhole(b) {
		quotient := new(big.Rat).SetFrac(exact(a), exact(b))
		if quotient.IsInt() {
			return FromBig(quotient.Num()), nil
		}
		nearest, _ := quotient.Float64()
		return term.Float(nearest), nil
	}
	return term.Float(x / y), nil
}

func modulo(a, b term.Value) (term.Value, error) {
	x, y, err := floats("%", a, b)
	switch {
	case err != nil:
		return term.Value{}, err
	case y == 0:
		return term.Value{}, errDivisionByZero
	}
	if _, _, floatIsExact := small(a, b, 52); !floatIsExact && isWhole(a) && isWhole(b) {
		rest := new(big.Int).Mod(exact(a), exact(b))
		if y < 0 && rest.Sign() != 0 {
			rest.Add(rest, exact(b))
		}
		return FromBig(rest), nil
	}
	rest := math.Mod(x, y)
	if rest != 0 && (rest < 0) != (y < 0) {
		rest += y
	}
	if rest == y && !math.IsInf(y, 0) {
		rest = math.Nextafter(y, 0) // the sum was rounded up, and a bearing % 360 must stay under 360
	}
	return term.Float(rest), nil
}

func negate(v term.Value) (term.Value, error) {
	if v.Kind() != term.KindNumber {
		return needs("-", "a number", v)
	}
	return subtract(term.Int(0), v)
}

func abs(v term.Value) (term.Value, error) {
	switch x, ok := v.Float(); {
	case !ok:
		return needs("abs", "a number", v)
	case x < 0:
		return negate(v)
	}
	return v, nil
}

// whole makes a rounding function, which leaves whole numbers exact.
func whole(name string, f func(float64) float64) *Function {
	inexact := real1(name, f)
	return &Function{MinArgs: 1, MaxArgs: 1, Call: func(args []term.Value) (term.Value, error) {
		if isWhole(args[0]) {
			return args[0], nil
		}
		return inexact.Call(args)
	}}
}

func real1(name string, f func(float64) float64) *Function {
	return unary(func(v term.Value) (term.Value, error) {
		x, ok := v.Float()
		if !ok {
			return needs(name, "a number", v)
		}
		return term.Float(f(x)), nil
	})
}

func sqrt(v term.Value) (term.Value, error) {
	x, ok := v.Float()
	if !ok || x < 0 {
		return needs("sqrt", "a number that is not negative", v)
	}
	return term.Float(math.Sqrt(x)), nil
}

// Near reports whether v is within a distance of the value in use, round a
// circle if period is above 0. Values that are not numbers must be equal.
func Near(v, inUse term.Value, within, period float64) bool {
	if term.Equal(v, inUse) {
		return true
	}
	difference, err := subtract(v, inUse)
	if err != nil {
		return false
	}
	distance, _ := difference.Float()
	distance = math.Abs(distance)
	if period > 0 {
		distance = math.Mod(distance, period)
		distance = min(distance, period-distance)
	}
	// 1.1 is within 0.1 of 1 to its author, though not in binary.
	const rounding = 1e-9
	return distance <= within*(1+rounding)
}
