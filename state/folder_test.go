package state

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var newGolden = flag.Bool("new-golden", false, "write the golden store of a new format; those that exist must never change")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func commit(t *testing.T, dir string, batches ...Records) {
	t.Helper()
	f := must(Open(dir))
	defer f.Close()
	for _, changes := range batches {
		if err := f.Commit(changes); err != nil {
			t.Fatal(err)
		}
	}
}

func folderWith(t *testing.T, file []byte) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, fileName), file, 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

var seen = &plan.Relation{Name: "seen", Kind: plan.Memory, Arity: 2, Keys: 1, Columns: []string{"what", "detail"}}

func sample() (facts []term.Fact, debt cycle.Debt, flight wiring.Flight) {
	record := term.Record(term.Field{Name: "at", Value: term.List(term.Float(1.5), term.Bool(true))})
	facts = []term.Fact{
		term.NewFact("seen", term.Int(-4), term.Uint(math.MaxUint64)),
		term.NewFact("seen", term.Text("Küche"), record),
		term.NewFact("seen", term.Text(strings.Repeat("long", 10_000)), term.Float(math.NaN())),
	}
	debt = cycle.Debt{ID: 3, Outer: 2, Finally: true, Done: []string{"do park"}, Plans: []cycle.PlanState{{
		Goal: term.NewFact("cook", term.Text("soup")), Name: "hot", Index: 1, When: "ring(R)", Cleanup: "do park; do cool",
		Failure: term.List(), Bindings: []term.Field{{Name: "R", Value: term.Int(7)}}, Assumptions: facts[:1],
	}}}
	flight = wiring.Flight{
		Number: 1, ID: "run-1", Traceparent: "00-1", Action: term.NewFact("stir", term.Int(2)), Given: []term.Value{term.Int(9)},
		Link: "mqtt", Template: "stop", Cancel: bridge.Message{Topic: bridge.Topic{Name: "cmd", Type: "a/B", Options: record}, Body: term.Text("stop")},
	}
	return facts, debt, flight
}

func TestEveryGoldenStoreOpens(t *testing.T) {
	agent := &plan.Agent{Relations: []*plan.Relation{seen}}
	facts, debt, flight := sample()
	if *newGolden {
		l := must(Read(nil))
		l.Bequeath(&plan.Agent{Relations: agent.Relations, Facts: facts})
		l.Note(cycle.Changes{Accounts: []cycle.Account{{Intention: 1, Debts: []cycle.Debt{debt}}}})
		l.Launch(&flight)
		commit(t, fmt.Sprint("testdata/format", formatVersion), l.Take())
	}
	for version := 1; version <= formatVersion; version++ {
		f := must(Open(folderWith(t, must(os.ReadFile(fmt.Sprint("testdata/format", version, "/", fileName))))))
		defer f.Close()
		records := must(f.Load())
		l := must(Read(records))
		legacy, warnings := l.Bequeath(agent)
		got := fmt.Sprint(legacy.Memory, legacy.Debts, l.Flights(), warnings)
		memory := []cycle.Remembered{{Name: "seen", Facts: [][]term.Value{facts[0].Args, facts[1].Args, facts[2].Args}}}
		if want := fmt.Sprint(memory, []cycle.Debt{debt}, []wiring.Flight{flight}, []string{}); got != want {
			t.Fatalf("format %d holds\n%.500s\nwant\n%.500s", version, got, want)
		}
		// Its records must be found again by their keys, or what is forgotten would come back.
		l.Land(&flight)
		for _, fact := range facts {
			l.Note(cycle.Changes{Memory: []cycle.MemoryChange{{Fact: fact, Forgotten: true}}, Accounts: []cycle.Account{{}}})
		}
		for key := range l.Take() {
			delete(records, key)
		}
		if len(records) != 1 {
			t.Fatalf("format %d: %d records are left, and not just the declaration", version, len(records))
		}
	}
}

func TestASecondNodeIsRefused(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	first := must(Open(dir))
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "another node is using") {
		t.Fatalf("the second got %v", err)
	}
	_ = first.Close()
	commit(t, dir)
}

func TestALaterFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	f := must(Open(dir))
	_ = f.db.Update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(versionKey, []byte("2")) })
	_ = f.Close()
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "format 2, from a later version") {
		t.Fatalf("got %v", err)
	}
}

var damageRounds = flag.Int("damage-rounds", 300, "how many damaged stores to try")

func TestDamageIsReportedOrHarmless(t *testing.T) {
	dir, want := t.TempDir(), Records{}
	for i := range 200 {
		want[fmt.Sprint("key", i)] = bytes.Repeat([]byte{byte(i)}, 40)
	}
	commit(t, dir, want, Records{"last": {1}})
	want["last"] = []byte{1}
	sound := must(os.ReadFile(filepath.Join(dir, fileName)))
	random, page, reported := rand.New(rand.NewPCG(1, 2)), os.Getpagesize(), 0
	used := len(bytes.TrimRight(sound, "\x00"))
	for round := range *damageRounds {
		file := bytes.Clone(sound)
		start := random.IntN(used) / page * page
		switch round % 5 {
		case 0:
			file = file[:round%4*random.IntN(used)/3]
		case 1:
			clear(file[start : start+page])
		case 2:
			file[random.IntN(used)] ^= 1 << random.IntN(8)
		default: // where the offsets are
			file[start+random.IntN(96)] ^= 1 << random.IntN(8)
		}
		if err := os.WriteFile(filepath.Join(dir, fileName), file, 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := Open(dir)
		if err == nil {
			got := must(f.Load())
			if _ = f.Close(); !maps.EqualFunc(got, want, bytes.Equal) {
				t.Fatalf("round %d: damage was misread", round)
			}
		} else if reported++; !strings.Contains(err.Error(), "is damaged, and has been left as it is") {
			t.Fatalf("round %d: %v", round, err)
		}
		if !bytes.Equal(file, must(os.ReadFile(filepath.Join(dir, fileName)))) {
			t.Fatalf("round %d: the file was changed", round)
		}
	}
	if reported < *damageRounds/3 {
		t.Fatalf("only %d stores were reported", reported)
	}
}
