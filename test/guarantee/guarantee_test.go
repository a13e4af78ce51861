// Package guarantee_test plays random agents in random worlds, and has a naive
// judge, which shares no evaluation with the core, check every cycle.
//
// The seed is fixed. For a long run on fresh seeds:
//
//	go test ./test/guarantee -rapid.seed=0 -rapid.checks=20000
package guarantee_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/test/guarantee/generate"
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"seed": "1", "checks": "150", "nofailfile": "true", "shrinktime": "0s"} {
		if err := flag.Set("rapid."+name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestGuarantee(t *testing.T) {
	dir, met, reported := t.TempDir(), map[string]int{}, false
	rapid.Check(t, func(rt *rapid.T) {
		c := generate.Cases(plan.Recheck, plan.Recheck, plan.Recheck, plan.DHJ, plan.DHJ, plan.FHJ, plan.None).Draw(rt, "case")
		agent, err := load(dir, c.Agent)
		if err != nil {
			rt.Fatalf("%v\n%s", err, numbered(c.Agent))
		}
		met["cases"]++
		met[string(c.Policy)]++
		if _, found := play(agent, c, met); found != nil {
			if !reported {
				reported = true
				t.Logf("broken: %s: %s", found.property, found.detail)
				t.Log(explain(dir, c, found.property))
			}
			rt.Fatalf("broken: %s", found.property)
		}
	})
	const telling = 100 // a replay of one case cannot meet everything
	if !t.Failed() && met["cases"] >= telling {
		checkCoverage(t, met)
	}
}

func checkCoverage(t *testing.T, met map[string]int) {
	t.Log(met)
	needed := []string{
		"plan rules", "into", "going back", "cleanup", "recheck", "dhj", "fhj", "none",
		"event dropped", "event gave_up", "event preempted", "event withdrawn", "event held", "event taken_over",
	}
	for kind := plan.Do; kind <= plan.Atomic; kind++ {
		needed = append(needed, kind.String())
	}
	for _, name := range needed {
		if met[name] == 0 {
			t.Errorf("no case met %s", name)
		}
	}
	if met["spinning"]*10 > met["played out"] {
		t.Errorf("%d cases were cut short as their agent spun, and only %d played out", met["spinning"], met["played out"])
	}
}

// explain tells the story of a small case that breaks the same property.
func explain(dir string, c generate.Case, property string) (story string) {
	fails := func(c generate.Case) bool {
		agent, err := load(dir, c.Agent)
		if err != nil {
			return false
		}
		log, found := play(agent, c, map[string]int{})
		if found == nil || found.property != property {
			return false
		}
		story = fmt.Sprintf("under %s:\n%s\n%s\nbroken: %s: %s", c.Policy, numbered(c.Agent), log, property, found.detail)
		return true
	}
	fails(c)
	shrink(c, fails)
	return strings.ReplaceAll(story, dir+string(os.PathSeparator), "")
}

func numbered(text string) string {
	var lines strings.Builder
	for i, line := range strings.Split(text, "\n") {
		fmt.Fprintf(&lines, "%3d %s\n", i+1, line)
	}
	return lines.String()
}
