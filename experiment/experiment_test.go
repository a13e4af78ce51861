package experiment

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"math"
	"path"
	"reflect"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/sim/patrol"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var rowNames = []string{"none", "fhj", KBAC, "aj", "dhj", "recheck"}

// sums returns a column's sum over all runs, for each row.
func sums(table *Table, key string) (values []float64) {
	for i, row := range table.Rows {
		if row.Name == rowNames[i] {
			values = append(values, math.Round(row.Stats[key].Sum))
		}
	}
	return values
}

func expect(t *testing.T, table *Table, key string, want ...float64) {
	t.Helper()
	if got := sums(table, key); !slices.Equal(got, want) {
		t.Errorf("%s, %s of %v: got %v, want %v", table.Name, key, rowNames, got, want)
	}
}

func expectGuards(t *testing.T, result *Result, want ...int) {
	t.Helper()
	var got []int
	for _, g := range result.Guards {
		got = append(got, g.Irrational)
	}
	if !slices.Equal(got, want) {
		t.Errorf("irrational actions without each guard: got %v, want %v", got, want)
	}
}

func TestASampleOfBlocks(t *testing.T) {
	result, err := Blocks(t.Context(), Options{Seed: 1, Runs: 4, Jobs: 2})
	if err != nil {
		t.Fatal(err)
	}
	for i, blunders := range []float64{0, 1, 4, 10} {
		expect(t, &result.Tables[i], "finished", 4, 4, 4, 4, 4, 4)
		expect(t, &result.Tables[i], "irrational", blunders, blunders, 0, 0, 0, 0)
	}
	still, moves := &result.Tables[0], 4*result.Fewest.Moves
	expect(t, still, "moves", moves, moves, moves, moves, moves, moves)
	if actions := still.Rows[5].Stats["actions"].Mean; actions < result.Fewest.Actions || actions > 1.25*result.Fewest.Actions {
		t.Errorf("%v actions, where %v would do", actions, result.Fewest.Actions)
	}
	expect(t, still, "conditions", 43, 43, 50, 43, 43, 43)
	expect(t, &result.Tables[3], "commands", 203, 203, 178, 178, 178, 178)
	expect(t, &result.Tables[3], "drops", 0, 0, 25, 25, 25, 25)
	expectGuards(t, result, 0, 0, 0, 0, 2, 2, 5)
	checkFiles(t, result)
}

func TestASampleOfPatrols(t *testing.T) {
	result, err := Patrol(t.Context(), Options{Seed: 1, Runs: 1, Duration: 90 * time.Second, Jobs: 2})
	if err != nil {
		t.Fatal(err)
	}
	lead, wing := &result.Tables[0], &result.Tables[1]
	expect(t, lead, "finished", 3, 8, 8, 8, 8, 8)
	expect(t, lead, "irrational", 0, 2, 0, 0, 0, 0)
	expect(t, lead, "commands", 18, 46, 48, 167, 167, 48)
	expect(t, wing, "commands", 41, 61, 97, 433, 433, 97)
	expect(t, wing, "irrational", 0, 0, 0, 0, 0, 0)
	expect(t, lead, "conditions", 46, 46, 58, 46, 46, 49)
	expectGuards(t, result, 0, 0, 0, 2, 0)
	for _, key := range []string{"commands", "reaction_ms"} {
		if guarded, recheck := lead.Rows[2].Stats[key], lead.Rows[5].Stats[key]; recheck.N == 0 || recheck.Mean > guarded.Mean {
			t.Errorf("%s: recheck has %+v, and KBAC %+v", key, recheck, guarded)
		}
	}
	checkFiles(t, result)
}

// The tolerances are written by hand, so the manual says how much of recheck's thrift is theirs.
func TestRecheckWithoutItsTolerances(t *testing.T) {
	contenders, err := loadContenders("patrol")
	if err != nil {
		t.Fatal(err)
	}
	dhj, recheck := contenders[4], contenders[5]
	leadCommands := func(c *contender) float64 {
		samples, err := fly(c, patrol.Mission{Seed: 1, Duration: patrol.DefaultDuration}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return samples[patrol.Lead][commands]
	}
	got := []float64{leadCommands(dhj), leadCommands(recheck)}
	for _, choice := range choicesOf(recheck.agent) {
		choice.Tolerances = nil
	}
	got = append(got, leadCommands(recheck))
	if want := []float64{483, 181, 483}; !slices.Equal(got, want) {
		t.Errorf("commands under dhj, recheck and recheck with no tolerance: got %v, want %v", got, want)
	}
}

// counts returns a result without what the machine decides.
func counts(t *testing.T, options Options) *Result {
	t.Helper()
	result, err := Patrol(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range result.Tables {
		for _, row := range table.Rows {
			if row.Stats["cpu_ms"].Min <= 0 || row.Stats["memory_kib"].Min <= 0 {
				t.Errorf("%s cost nothing: %+v", row.Name, row.Stats)
			}
			delete(row.Stats, "cpu_ms")
			delete(row.Stats, "memory_kib")
		}
	}
	return result
}

func TestTheSeedAloneDecidesTheCounts(t *testing.T) {
	options := func(seed uint64, jobs int) Options {
		return Options{Seed: seed, Runs: 2, Duration: 5 * time.Second, Jobs: jobs}
	}
	first := counts(t, options(1, 1))
	if !reflect.DeepEqual(first, counts(t, options(1, 5))) {
		t.Error("the number of jobs changed the counts")
	}
	if reflect.DeepEqual(first.Tables, counts(t, options(2, 1)).Tables) {
		t.Error("the seed changed nothing")
	}
}

func TestAJRemakesHalfAChainAndDHJAllOfIt(t *testing.T) {
	curves, err := grow(t.Context(), &Options{Assumptions: 100})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range [][]int{{5, 15, 50}, {10, 30, 100}} {
		var remade []int
		for _, chain := range curves[i].Chains {
			remade = append(remade, chain.Remade)
		}
		if !slices.Equal(remade, want) {
			t.Errorf("%s made %v again", curves[i].Policy, remade)
		}
	}
	checkFiles(t, &Result{Growth: curves})
}

func TestFitFindsAnExponent(t *testing.T) {
	var curve Curve
	for _, n := range chainLengths(LongestChain) {
		curve.Chains = append(curve.Chains, Chain{Assumptions: n, Stats: map[string]Stat{"make_ms": {Mean: 3 * float64(n*n)}}})
	}
	if curve.fit(); len(curve.Chains) != 7 || curve.exponent("make_ms") != "2.00" || curve.exponent("repair_ms") != "-" {
		t.Errorf("%+v", curve)
	}
}

func TestAStatLeavesOutRunsWithNoValue(t *testing.T) {
	if got := statOf([]float64{2, math.NaN(), 4, 6}); got != (Stat{N: 3, Sum: 12, Mean: 4, SD: 2, Min: 2, Max: 6}) {
		t.Errorf("%+v", got)
	}
}

func checkFiles(t *testing.T, result *Result) {
	t.Helper()
	files, err := result.Files()
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		switch path.Ext(file.Name) {
		case ".json":
			err = json.Unmarshal(file.Content, &Result{})
		case ".csv":
			_, err = csv.NewReader(bytes.NewReader(file.Content)).ReadAll()
		default:
			err = xml.Unmarshal(file.Content, &struct{}{})
		}
		if err != nil || bytes.Contains(file.Content, []byte("NaN")) || bytes.Contains(file.Content, []byte("Inf")) {
			t.Errorf("%s: %v\n%s", file.Name, err, file.Content)
		}
	}
}
