package term_test

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) {
	// Defaults only: the command line is parsed afterwards.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// edgeNumbers are the numbers around each place where a way of storing them ends.
func edgeNumbers() []term.Value {
	var edges []term.Value
	for _, f := range []float64{0, 0.5, 1, 1 << 52, 1 << 53, 1 << 63, 1 << 64, math.MaxFloat64} {
		for _, near := range []float64{math.Nextafter(f, 0), f, math.Nextafter(f, math.Inf(1))} {
			edges = append(edges, term.Float(near), term.Float(-near))
		}
	}
	for step := range int64(3) {
		edges = append(edges,
			term.Int(1<<53+step), term.Int(-1<<53-step), term.Int(math.MaxInt64-step), term.Int(math.MinInt64+step),
			term.Uint(1<<63+uint64(step)), term.Uint(math.MaxUint64-uint64(step)))
	}
	return append(edges, term.Float(math.NaN()))
}

func numbers() *rapid.Generator[term.Value] {
	return rapid.OneOf(
		rapid.SampledFrom(edgeNumbers()),
		rapid.Map(rapid.Int64(), term.Int),
		rapid.Map(rapid.Uint64(), term.Uint),
		rapid.Map(rapid.Float64(), term.Float),
	)
}

func finite(v term.Value) bool {
	f, _ := v.Float()
	return !math.IsNaN(f) && !math.IsInf(f, 0)
}

func values(number *rapid.Generator[term.Value], depth int) *rapid.Generator[term.Value] {
	names := rapid.OneOf(rapid.SampledFrom([]string{"", "a", "b", "true", "1"}), rapid.String())
	scalars := rapid.OneOf(rapid.Map(rapid.Bool(), term.Bool), number, rapid.Map(names, term.Text))
	if depth == 0 {
		return scalars
	}
	parts := values(number, depth-1)
	fields := rapid.Custom(func(t *rapid.T) term.Field {
		return term.Field{Name: names.Draw(t, "name"), Value: parts.Draw(t, "value")}
	})
	return rapid.OneOf(scalars,
		rapid.Map(rapid.SliceOfN(parts, 0, 3), func(items []term.Value) term.Value { return term.List(items...) }),
		rapid.Map(rapid.SliceOfN(fields, 0, 3), func(all []term.Field) term.Value { return term.Record(all...) }),
	)
}

func record(name string, v term.Value) term.Value {
	return term.Record(term.Field{Name: name, Value: v})
}
