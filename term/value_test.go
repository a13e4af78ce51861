package term_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/term"
)

func TestEachNumberIsOneValue(t *testing.T) {
	for _, pair := range [][2]term.Value{
		{term.Float(4), term.Int(4)},
		{term.Uint(4), term.Int(4)},
		{term.Float(math.Copysign(0, -1)), term.Int(0)},
		{term.Float(1 << 63), term.Uint(1 << 63)},
		{term.Float(-1 << 63), term.Int(math.MinInt64)},
		{term.Float(math.NaN()), term.Float(math.Float64frombits(0xFFF8_0000_0000_BEEF))},
	} {
		if !term.Equal(pair[0], pair[1]) {
			t.Errorf("%s is not %s", pair[0], pair[1])
		}
	}
}

func TestNumbersComeBackAsTheyWentIn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		signed, unsigned, fraction := rapid.Int64().Draw(t, "int"), rapid.Uint64().Draw(t, "uint"), rapid.Float64().Draw(t, "float")
		if got, ok := term.Int(signed).Int(); !ok || got != signed {
			t.Fatalf("Int gave %d, %t", got, ok)
		}
		if got, ok := term.Uint(unsigned).Uint(); !ok || got != unsigned {
			t.Fatalf("Uint gave %d, %t", got, ok)
		}
		if got, ok := term.Float(fraction).Float(); !ok || got != fraction {
			t.Fatalf("Float gave %g, %t", got, ok)
		}
	})
}

func TestAValueReadsOnlyAsWhatItIs(t *testing.T) {
	for _, test := range []struct {
		value         term.Value
		kind, readsAs string
	}{
		{term.Value{}, "nothing", "zero"},
		{term.Bool(false), "boolean", "bool"},
		{term.Int(0), "number", "int uint float"},
		{term.Int(-1), "number", "int float"},
		{term.Uint(1 << 63), "number", "uint float"},
		{term.Float(0.5), "number", "float"},
		{term.Float(1 << 64), "number", "float"},
		{term.Text(""), "text", "text"},
		{term.List(), "list", ""},
		{term.List(term.Int(1)), "list", "items"},
		{term.Record(), "record", ""},
		{record("x", term.Int(1)), "record", "fields"},
	} {
		v := test.value
		var got []string
		for i, ok := range []bool{
			v.IsZero(), second(v.Bool()), second(v.Int()), second(v.Uint()), second(v.Float()), second(v.Text()),
			len(v.Items()) > 0, len(v.Fields()) > 0,
		} {
			if ok {
				got = append(got, []string{"zero", "bool", "int", "uint", "float", "text", "items", "fields"}[i])
			}
		}
		if v.Kind().String() != test.kind || strings.Join(got, " ") != test.readsAs {
			t.Errorf("%s is a %s that reads as %q, want a %s that reads as %q", v, v.Kind(), got, test.kind, test.readsAs)
		}
	}
}

func second[T any](_ T, ok bool) bool { return ok }

func TestARecordSortsItsFieldsAndKeepsTheLaterOfTwo(t *testing.T) {
	fields := []term.Field{{Name: "y", Value: term.Int(1)}, {Name: "x", Value: term.Int(2)}, {Name: "y", Value: term.Int(3)}}
	v := term.Record(fields...)
	if got := v.String(); got != "{x: 2, y: 3}" {
		t.Errorf("got %s", got)
	}
	if y, ok := v.Field("y"); !ok || !term.Equal(y, term.Int(3)) {
		t.Errorf("y is %s, %t", y, ok)
	}
	if second(v.Field("z")) || second(term.Int(1).Field("x")) {
		t.Error("found a field that is not there")
	}
	if !term.Equal(fields[0].Value, term.Int(1)) {
		t.Error("Record changed its arguments")
	}
}
