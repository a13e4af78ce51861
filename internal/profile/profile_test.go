package profile_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/profile"
	"github.com/bdinode/bdinode/term"
)

const agent = `percepts:
  item: {key: [id], fields: [size]}
  unheard: {}
actions: {act(X): {}}
rules:
  - {believe: big(I), when: "item(I, S), S > 5"}
  - believe: smaller(I, J)
    when: item(I, S), item(J, T), S < T
goals:
  g:
    plans:
      - steps:
          - wait: item(I, S), once(item(0, Z)), S > Z
          - do: act(I)
desires: [goal: g]
`

func play(t *testing.T, p *profile.Profile, policy plan.Policy, items int) {
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{FS: fstest.MapFS{"a.yaml": {Data: []byte(agent)}}})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	core := bdi.New(loaded.Agent, bdi.Options{Policy: policy})
	for i := range int64(items) {
		if _, err := core.Step(&cycle.Input{Add: []term.Fact{term.NewFact("item", term.Int(i), term.Int(i))}}); err != nil {
			t.Fatal(err)
		}
	}
	p.Add(core, loaded.Files)
}

func TestTheCostliestLineComesFirst(t *testing.T) {
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		var p profile.Profile
		play(t, &p, policy, 50)
		report := p.Report()
		ends := []string{"line", "a.yaml:8: when: item(I, S), item(J, T), S < T", "S > 5\"}", "a.yaml:13: - wait: item(I, S), once(item(0, Z)), S > Z"}
		if policy == plan.DHJ { // which watches single facts
			ends = append(ends, "a.yaml:2: item: {key: [id], fields: [size]}")
		}
		if !slices.EqualFunc(report, ends, strings.HasSuffix) {
			t.Errorf("%s:\n%s", policy, strings.Join(report, "\n"))
		}
	}
}

func TestCoresAddUp(t *testing.T) {
	var p profile.Profile
	play(t, &p, plan.Recheck, 50)
	play(t, &p, plan.Recheck, 50)
	if got := strings.Fields(p.Report()[2]); got[1] != "100" {
		t.Errorf("a rule that saw 50 facts in each of two cores has the row %q", got)
	}
}

func TestAnAgentThatDidNothingSaysSo(t *testing.T) {
	var p profile.Profile
	play(t, &p, plan.Recheck, 0)
	if got := p.Report(); len(got) != 1 || !strings.Contains(got[0], "no condition") {
		t.Errorf("got %q", got)
	}
}
