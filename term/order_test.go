package term_test

import (
	"cmp"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/term"
)

func TestStandardOrder(t *testing.T) {
	one, two := term.Int(1), term.Int(2)
	rising := []term.Value{
		{},
		term.Bool(false), term.Bool(true),
		term.Float(math.Inf(-1)), term.Int(-1), term.Int(0), term.Float(0.5), one,
		term.Int(int64(term.KindText) << 56), // stored with the same bits as the empty text
		term.Float(math.Inf(1)), term.Float(math.NaN()),
		term.Text(""), term.Text("10"), term.Text("9"), term.Text("Z"), term.Text("a"), term.Text("ab"),
		term.Text("\uFF5E"), term.Text("\U0001F916"), // UTF-16 would order these two the other way
		term.List(), term.List(one), term.List(one, two), term.List(two), term.List(term.Text("a")),
		term.Record(), record("a", one), record("a", two), record("b", one),
	}
	for i, a := range rising {
		for j, b := range rising {
			if got := term.Compare(a, b); got != cmp.Compare(i, j) || term.Equal(a, b) != (i == j) {
				t.Errorf("%s against %s: Compare %d, Equal %t", a, b, got, term.Equal(a, b))
			}
		}
	}
}

// exactOrder compares numbers with no rounding at all.
func exactOrder(a, b term.Value) int {
	exact := func(v term.Value) *big.Float {
		if n, ok := v.Int(); ok {
			return new(big.Float).SetInt64(n)
		}
		if n, ok := v.Uint(); ok {
			return new(big.Float).SetUint64(n)
		}
		if f, _ := v.Float(); !math.IsNaN(f) {
			return big.NewFloat(f)
		}
		return nil
	}
	switch x, y := exact(a), exact(b); {
	case x == nil && y == nil:
		return 0
	case x == nil:
		return 1
	case y == nil:
		return -1
	default:
		return x.Cmp(y)
	}
}

func TestNumbersAreOrderedExactly(t *testing.T) {
	check := func(t rapid.TB, a, b term.Value) {
		if got, want := term.Compare(a, b), exactOrder(a, b); got != want || term.Equal(a, b) != (want == 0) {
			t.Fatalf("%s against %s: Compare %d, Equal %t, want %d", a, b, got, term.Equal(a, b), want)
		}
	}
	for _, a := range edgeNumbers() {
		for _, b := range edgeNumbers() {
			check(t, a, b)
		}
	}
	number := numbers()
	rapid.Check(t, func(t *rapid.T) { check(t, number.Draw(t, "a"), number.Draw(t, "b")) })
}

func TestOrderIsTotal(t *testing.T) {
	value := values(numbers(), 2)
	rapid.Check(t, func(t *rapid.T) {
		a, b, c := value.Draw(t, "a"), value.Draw(t, "b"), value.Draw(t, "c")
		ab, bc := term.Compare(a, b), term.Compare(b, c)
		if ab != -term.Compare(b, a) {
			t.Fatal("not antisymmetric")
		}
		if ab == bc && term.Compare(a, c) != ab {
			t.Fatal("not transitive")
		}
		if term.Equal(a, b) != (ab == 0) || (a.String() == b.String()) != (ab == 0) {
			t.Fatal("Compare, Equal and String disagree on whether a is b")
		}
	})
}

func clone(v term.Value) term.Value {
	if text, ok := v.Text(); ok {
		return term.Text(strings.Clone(text))
	}
	if v.Kind() == term.KindRecord {
		return term.Record(v.Fields()...)
	}
	if v.Kind() != term.KindList {
		return v
	}
	items := make([]term.Value, len(v.Items()))
	for i, item := range v.Items() {
		items[i] = clone(item)
	}
	return term.List(items...)
}

func TestEqualityDoesNotDependOnWhereAValueIsStored(t *testing.T) {
	value := values(numbers(), 2)
	rapid.Check(t, func(t *rapid.T) {
		if v := value.Draw(t, "v"); !term.Equal(v, clone(v)) || term.Compare(v, clone(v)) != 0 {
			t.Fatal("differs from its copy")
		}
	})
	shared := []term.Value{term.Int(1), term.Int(2)}
	if term.Equal(term.List(shared...), term.List(shared[:1]...)) {
		t.Error("a list equals its own prefix")
	}
}

func TestFactsAreEqualByNameAndArguments(t *testing.T) {
	fact := term.NewFact("free", term.Int(4))
	if !fact.Equal(term.NewFact("free", term.Float(4))) {
		t.Error("free(4) is not free(4.0)")
	}
	for _, other := range []term.Fact{
		term.NewFact("free"), term.NewFact("full", term.Int(4)),
		term.NewFact("free", term.Text("4")), term.NewFact("free", term.Int(4), term.Int(4)),
	} {
		if fact.Equal(other) {
			t.Errorf("%s equals %s", fact, other)
		}
	}
}
