package calc_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/term"
)

// wholeNumbers favours the powers of two at which a fast path ends.
func wholeNumbers() *rapid.Generator[term.Value] {
	edges := rapid.Custom(func(t *rapid.T) term.Value {
		n := int64(1)<<rapid.SampledFrom([]int{0, 31, 32, 52, 53, 62, 63}).Draw(t, "bits") + rapid.Int64Range(-2, 2).Draw(t, "offset")
		if rapid.Bool().Draw(t, "negative") {
			n = -n
		}
		return term.Int(n)
	})
	return rapid.OneOf(edges, rapid.Map(rapid.Int64(), term.Int), rapid.Map(rapid.Uint64(), term.Uint))
}

func rational(v term.Value) *big.Rat {
	r, _ := new(big.Rat).SetString(v.String())
	return r
}

// nearest is r itself if it is whole and fits 64 bits, and otherwise r rounded once.
func nearest(r *big.Rat) term.Value {
	if r.IsInt() && r.Num().IsInt64() {
		return term.Int(r.Num().Int64())
	}
	if r.IsInt() && r.Num().IsUint64() {
		return term.Uint(r.Num().Uint64())
	}
	f, _ := r.Float64()
	return term.Float(f)
}

func flooredRemainder(z, x, y *big.Rat) *big.Rat {
	quotient := new(big.Rat).Quo(x, y)
	floor := new(big.Rat).SetInt(new(big.Int).Div(quotient.Num(), quotient.Denom()))
	return z.Sub(x, floor.Mul(floor, y))
}

func TestWholeNumbersAreExactTo64Bits(t *testing.T) {
	whole := wholeNumbers()
	for name, exact := range map[string]func(z, x, y *big.Rat) *big.Rat{
		"+": (*big.Rat).Add, "-": (*big.Rat).Sub, "*": (*big.Rat).Mul, "/": (*big.Rat).Quo, "%": flooredRemainder,
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			a, b := whole.Draw(t, "a"), whole.Draw(t, "b")
			got, err := call(name, a, b)
			if term.Equal(b, term.Int(0)) && (name == "/" || name == "%") {
				if err == nil {
					t.Fatalf("%s %s 0 = %s", a, name, got)
				}
				return
			}
			if want := nearest(exact(new(big.Rat), rational(a), rational(b))); err != nil || !term.Equal(got, want) {
				t.Fatalf("%s %s %s = %s, %v; want %s", a, name, b, got, err, want)
			}
		}))
	}
}

func TestARemainderLiesBetweenZeroAndItsRightSide(t *testing.T) {
	check := func(t rapid.TB, x, y float64) {
		v, err := call("%", term.Float(x), term.Float(y))
		rest, _ := v.Float()
		if err != nil || rest != 0 && (rest < 0) != (y < 0) || math.Abs(rest) >= math.Abs(y) {
			t.Fatalf("%g %% %g = %s, %v", x, y, v, err)
		}
	}
	check(t, -1e-20, 360)
	number := rapid.Float64Range(-1e9, 1e9)
	divisor := number.Filter(func(f float64) bool { return f != 0 })
	rapid.Check(t, func(t *rapid.T) { check(t, number.Draw(t, "x"), divisor.Draw(t, "y")) })
}

func TestNear(t *testing.T) {
	for _, test := range []struct {
		a, b           string
		within, period float64
		want           bool
	}{
		{"95", "90", 5, 0, true},
		{"95.001", "90", 5, 0, false},
		{"1.1", "1", 0.1, 0, true},
		{"358", "2", 5, 0, false},
		{"358", "2", 5, 360, true},
		{"-178", "898", 4, 360, true},
		{"180", "0", 179, 360, false},
		{"9007199254740993", "9007199254740992", 0.5, 0, false},
		{`"a"`, `"a"`, 1, 0, true},
		{`"a"`, `"b"`, 1, 0, false},
		{"1e999", "1e999", 1, 0, true},
		{"1e999", "1", 1, 360, false},
	} {
		a, b := parse(t, test.a), parse(t, test.b)
		if calc.Near(a, b, test.within, test.period) != test.want || calc.Near(b, a, test.within, test.period) != test.want {
			t.Errorf("%+v does not hold both ways", test)
		}
	}
	if nan := term.Float(math.NaN()); !calc.Near(nan, nan, 1, 0) || calc.Near(nan, term.Int(0), 1, 0) {
		t.Error("NaN must be near itself alone")
	}
}
