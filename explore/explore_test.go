package explore_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/explore"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func read(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func load(tb testing.TB, text string) *config.Loaded {
	tb.Helper()
	loaded, diags := config.Load([]string{"agent.yaml"}, config.Options{FS: fstest.MapFS{"agent.yaml": {Data: []byte(text)}}})
	if err := diags.Err(); err != nil {
		tb.Fatalf("%v\nin:\n%s", err, text)
	}
	return loaded
}

func search(tb testing.TB, loaded *config.Loaded, policy plan.Policy, budget int) *explore.Report {
	tb.Helper()
	options := explore.Options{Policy: policy, Seed: 1, Budget: budget, Depth: explore.DefaultDepth}
	report, err := explore.Run(tb.Context(), loaded.Agent, loaded.Tests, options)
	if err != nil {
		tb.Fatal(err)
	}
	return report
}

// paste puts a finding's test at the end of the agent, checks that it shows the finding, and returns it.
func paste(t *testing.T, text string, finding explore.Finding) *config.Test {
	t.Helper()
	loaded := load(t, text+finding.Test)
	test := loaded.Tests[len(loaded.Tests)-1]
	var story strings.Builder
	failure := scenario.Run(loaded.Agent, test, scenario.Policies(test, loaded.Agent.Policy)[0], func(line string) { story.WriteString(line + "\n") })
	last := test.Script[len(test.Script)-1]
	shown := false
	switch finding.Kind {
	case explore.BrokenNever:
		shown = failure != nil && failure.Breach != nil && failure.Pos == finding.Pos && failure.Item == len(test.Script)
	case explore.Thrashing:
		shown = failure == nil && strings.Contains(story.String(), "s thrashing ")
	case explore.Stuck:
		shown = failure == nil && last.Pass.Minutes() >= 1 && last.HasExpect && len(last.Expect) == 0
	case explore.Runaway:
		shown = strings.Contains(story.String(), finding.Message)
	}
	if !shown {
		t.Errorf("this does not show %q:\n%s%v", finding.Message, finding.Test, failure)
	}
	return test
}

// A line of a sample that ends in "### kind: text" must get a finding of that
// kind, whose message or test has the text. No other line may get one.
func TestFindsWhatIsMarkedAndNothingElse(t *testing.T) {
	for sample := range strings.SplitSeq(read(t, "testdata/samples.yaml"), "---\n") {
		lines := strings.Split(sample, "\n")
		t.Run(strings.TrimPrefix(lines[0], "# "), func(t *testing.T) {
			wanted := map[int]string{}
			for i, line := range lines {
				if _, want, ok := strings.Cut(line, "  ### "); ok {
					wanted[i+1] = want
				}
			}
			for _, finding := range search(t, load(t, sample), plan.Recheck, 2000).Findings {
				kind, text, _ := strings.Cut(wanted[finding.Pos.Line], ": ")
				if kind != string(finding.Kind) || !strings.Contains(finding.Message+finding.Test, text) {
					t.Errorf("line %d: want %q, got %s: %s\n%s", finding.Pos.Line, wanted[finding.Pos.Line], finding.Kind, finding.Message, finding.Test)
				}
				delete(wanted, finding.Pos.Line)
				paste(t, sample, finding)
			}
			for line, want := range wanted {
				t.Errorf("line %d: want %q, got nothing", line, want)
			}
		})
	}
}

// lowering is the blocks agent with one test, in which nothing disturbs it.
func lowering(tb testing.TB) string {
	tb.Helper()
	agent, _, _ := strings.Cut(read(tb, "../examples/blocks/agent.yaml"), "\ntests:\n")
	return agent + `
tests:
  - script:
      - add: block(b1, 2, 2), holding(b1), gripper(2, 3), block(b2, 3, 1), block(b3, 7, 1)
        expect: start down
`
}

func TestFindsFigure3OfThePaper(t *testing.T) {
	text := lowering(t)
	findings := search(t, load(t, text), plan.FHJ, 4000).Findings
	if len(findings) == 0 || findings[0].Kind != explore.BrokenNever {
		t.Fatalf("got %v", findings)
	}
	test := paste(t, text, findings[0])
	if len(test.Script) != 2 || fmt.Sprint(test.Script[0].Expect) != "[start down]" || len(test.Script[1].Add) != 1 {
		t.Fatalf("want the gripper to start down, and then one block to come:\n%s", findings[0].Test)
	}
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		mended := load(t, text+findings[0].Test)
		if failure := scenario.Run(mended.Agent, mended.Tests[1], policy, nil); failure != nil {
			t.Errorf("under %s:\n%s", policy, failure)
		}
	}
}

func TestBlocksBreaksNoNeverWhenItsReadsAreWatched(t *testing.T) {
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		for _, finding := range search(t, load(t, lowering(t)), policy, 4000).Findings {
			if finding.Kind == explore.BrokenNever {
				t.Errorf("under %s: %s\n%s", policy, finding.Message, finding.Test)
			}
		}
	}
}

func TestIsSeededAndBounded(t *testing.T) {
	const budget, longestRun = 500, 100
	loaded := load(t, read(t, "../examples/delivery/agent.yaml"))
	first, second := search(t, loaded, plan.Recheck, budget), search(t, loaded, plan.Recheck, budget)
	if !reflect.DeepEqual(first, second) {
		t.Errorf("two searches differ:\n%+v\n%+v", first, second)
	}
	c := first.Coverage
	if c.Spent < budget || c.Spent > budget+longestRun || !slices.ContainsFunc(c.Alone, func(tally explore.Tally) bool { return tally.Tried < tally.Known }) {
		t.Errorf("got %+v", c)
	}
	other, err := explore.Run(t.Context(), loaded.Agent, loaded.Tests, explore.Options{Policy: plan.Recheck, Seed: 2, Budget: budget, Depth: explore.DefaultDepth})
	if err != nil || reflect.DeepEqual(other.Coverage, c) {
		t.Errorf("another seed tried the same: %v", err)
	}
}

func TestStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	loaded := load(t, lowering(t))
	if _, err := explore.Run(ctx, loaded.Agent, loaded.Tests, explore.Options{Budget: 1 << 30, Depth: 9}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkBlocks(b *testing.B) {
	loaded := load(b, read(b, "../examples/blocks/agent.yaml"))
	for b.Loop() {
		search(b, loaded, plan.Recheck, 10_000)
	}
}
