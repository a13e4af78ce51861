package coverage

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const parts = "testdata/parts.yaml"

func load(t *testing.T, file string) *config.Loaded {
	t.Helper()
	loaded, diags := config.Load([]string{file}, config.Options{})
	if diags.HasErrors() {
		t.Fatal(diags.Err())
	}
	return loaded
}

func (r *Record) observe(t *testing.T, agent *plan.Agent, policy plan.Policy, tests ...*config.Test) *Record {
	t.Helper()
	r.Add(agent, policy)
	for _, test := range tests {
		if failure := scenario.Observe(agent, test, policy, scenario.Observer{Tracer: r, Cycle: r.Cycle}); failure != nil {
			t.Fatalf("%s:\n%s", test.Pos, failure)
		}
	}
	return r
}

func expectReport(t *testing.T, r *Record, want ...string) {
	t.Helper()
	if got := r.Report(); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestWhatNoTestExercisedIsListedByLine(t *testing.T) {
	text, err := os.ReadFile(parts)
	if err != nil {
		t.Fatal(err)
	}
	var want []string
	for i, line := range strings.Split(string(text), "\n") {
		if _, comment, found := strings.Cut(line, "  # "); found {
			for remark := range strings.SplitSeq(comment, " | ") {
				want = append(want, fmt.Sprintf("%s:%d: %s", parts, i+1, remark))
			}
		}
	}
	loaded := load(t, parts)
	expectReport(t, New().observe(t, loaded.Agent, plan.Recheck, loaded.Tests[0]),
		append(want, "coverage: 2 of 3 plans selected, 9 of 16 steps taken, 0 of 12 watched reads lost")...)
}

func TestEveryKindOfPartCanBeExercisedAndAgentsShareAFilesParts(t *testing.T) {
	r := New()
	for i := range load(t, parts).Tests {
		afresh := load(t, parts)
		r.observe(t, afresh.Agent, plan.Recheck, afresh.Tests[i])
	}
	expectReport(t, r, "coverage: 3 of 3 plans selected, 16 of 16 steps taken, 12 of 12 watched reads lost")
}

func TestAReadThatThePolicyDoesNotWatchIsNotAskedFor(t *testing.T) {
	for policy, want := range map[plan.Policy]string{plan.FHJ: "0 of 6 watched", plan.None: "0 of 4 watched"} {
		if report := New().observe(t, load(t, parts).Agent, policy).Report(); !strings.Contains(report[len(report)-1], want) {
			t.Errorf("under %s: got %q, want %q", policy, report[len(report)-1], want)
		}
	}
}

// The list of reads is worked out from the text, apart from the core that loses them.
func TestEveryReadThatTheCoreLosesIsListed(t *testing.T) {
	files, _ := filepath.Glob("../../test/conformance/*.yaml")
	lost := 0
	for _, file := range files {
		loaded := load(t, file)
		for _, test := range loaded.Tests {
			for _, policy := range scenario.Policies(test, loaded.Agent.Policy) {
				r := New().observe(t, loaded.Agent, policy, test)
				for at := range r.exercised {
					if at.kind != readKind || at.form == either {
						continue
					}
					lost++
					if r.parts[at].text == "" && r.parts[place{readKind, at.pos, either}].text == "" {
						t.Errorf("%s: under %s, the test at %s loses a read that is not listed", at.pos, policy, test.Pos)
					}
				}
			}
		}
	}
	if lost < 20 {
		t.Errorf("only %d reads were lost", lost)
	}
}
