// Package simulation_test runs the whole node on virtual time, through a storm
// of faults and then a calm, under a judge that sees only what crosses the
// node's edge: its links and its disk.
//
//	go test ./test/simulation -seeds 100000    many seeds
//	go test ./test/simulation -seed 42 -v      one, with all that happened
package simulation_test

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"testing/synctest"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/wiring"
)

const (
	defaultSeeds = 300
	maxFailures  = 10
)

var (
	seeds   = flag.Uint64("seeds", defaultSeeds, "how many seeds to run, from 1")
	oneSeed = flag.Uint64("seed", 0, "run only this seed, and log all that happens")
)

// loadEditions returns the files that reloads choose from. The last one hears its target on another topic.
func loadEditions(t *testing.T) (editions []*config.Loaded) {
	t.Helper()
	text, err := os.ReadFile("testdata/agent.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for i, topic := range []string{"target/a", "target/a", "target/b"} {
		edited := strings.NewReplacer("edition: 0", fmt.Sprint("edition: ", i), "target/a", topic).Replace(string(text))
		loaded, diags := config.Load([]string{"agent.yaml"}, config.Options{
			FS:       fstest.MapFS{"agent.yaml": {Data: []byte(edited)}},
			Dialects: dialects,
		})
		if diags.HasErrors() {
			t.Fatal(diags)
		}
		editions = append(editions, loaded)
	}
	return editions
}

var dialects = []*wiring.Dialect{{Name: "mqtt", Ordered: true, SendKeys: []string{"retain"}}, {Name: "ros"}}

func play(t *testing.T, editions []*config.Loaded, seed uint64, traced bool) (w *world) {
	t.Helper()
	synctest.Test(t, func(*testing.T) {
		w = newWorld(editions, seed, traced)
		w.run()
	})
	return w
}

func TestSimulation(t *testing.T) {
	editions := loadEditions(t)
	if *oneSeed != 0 {
		w := play(t, editions, *oneSeed, true)
		if t.Log("\n" + strings.Join(w.trace, "\n")); w.verdict != "" {
			t.Fatal(w.verdict)
		}
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // next to nothing outlives a seed
	var (
		last, failures atomic.Uint64
		workers        sync.WaitGroup
		mutex          sync.Mutex
		seen           = map[string]int{}
	)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for seed := last.Add(1); seed <= *seeds && failures.Load() < maxFailures; seed = last.Add(1) {
				t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
					w := play(t, editions, seed, false)
					if w.verdict != "" {
						failures.Add(1)
						t.Errorf("seed %d: %s\nrepeat it with: go test ./test/simulation -run TestSimulation -seed %d", seed, w.verdict, seed)
					}
					mutex.Lock()
					defer mutex.Unlock()
					for what, count := range w.seen {
						seen[what] += count
					}
				})
			}
		})
	}
	workers.Wait()
	for _, what := range mustHappen {
		if t.Logf("%9d %s", seen[what], what); seen[what] == 0 && *seeds >= defaultSeeds && !t.Failed() {
			t.Errorf("no seed had %q", what)
		}
	}
}

// mustHappen keeps the storm from growing tame unnoticed.
var mustHappen = []string{
	"crash", "reload", "shutdown", "halt", "full disk", "hung disk", "link drop", "resubscription", "burst",
	"message lost", "message repeated", "message late", "message withdrawn", "no answer",
	"start", "cancel", "replacement", "cancel of an earlier run's call", "cleanup for an earlier run",
}

func TestASeedRepeatsItself(t *testing.T) {
	editions := loadEditions(t)
	for seed := range uint64(10) {
		first, second := play(t, editions, seed+1, true).trace, play(t, editions, seed+1, true).trace
		slices.Sort(first) // within one instant, goroutines write in any order
		slices.Sort(second)
		for i := range max(len(first), len(second)) {
			if i >= min(len(first), len(second)) || first[i] != second[i] {
				t.Fatalf("two runs of seed %d part after %q", seed+1, first[max(i-1, 0)])
			}
		}
	}
}
