package cli

import (
	"context"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/plan"
)

func demoTells(t *testing.T, story string, inOrder ...string) {
	t.Helper()
	rest := story
	for _, want := range inOrder {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing, or out of order, in:\n%s", want, story)
		}
	}
}

func TestDemoSurvivesTheDisturbance(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ} {
		var story strings.Builder
		if err := runDemo(t.Context(), &story, policy, 0, ""); err != nil {
			t.Error(err)
		}
		demoTells(t, story.String(), "put_down(b1, table)", "move_to(2, 2)", "> left down\n",
			"someone puts a new block b4 at (2, 1)", "[b4][b2]",
			"dropped put_down(b1, table): space(table, 2, 1)", "because block(b4, 2, 1) appeared", "cancel down",
			"move_to(1, 2)", "> release", "[b1][b4][b2]", "tower is achieved",
			"the tower stands", "block moves: 3, disturbances: 1, cancelled: 1, irrational: 0\n")
	}
}

func TestDemoBlundersUnderFHJ(t *testing.T) {
	var story strings.Builder
	if err := runDemo(t.Context(), &story, plan.FHJ, 0, ""); err != nil {
		t.Error(err)
	}
	demoTells(t, story.String(), "someone puts a new block b4 at (2, 1)", "The world refuses down: a block is in the way",
		"starts again", "Under fhj, the tower stands", "cancelled: 0, irrational: 1\n")
}

func TestDemoThatIsInterruptedClaimsNoTower(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	var story strings.Builder
	if status := Main(ctx, []string{"demo", "--policy", "fhj"}, nil, &story, &story); status != 0 {
		t.Errorf("status %d", status)
	}
	demoTells(t, story.String(), "Under fhj, the tower does not stand; actions: 0,")
}

func TestTheBlocksExampleHasNoWarningAndPassesItsTests(t *testing.T) {
	const agent, wiring = "../examples/blocks/agent.yaml", "../examples/blocks/mqtt.yaml"
	for _, args := range [][]string{{"check", agent}, {"check", agent, wiring}, {"test", agent}} {
		var out, problems strings.Builder
		if status := Main(t.Context(), args, nil, &out, &problems); status != 0 || problems.Len() > 0 {
			t.Errorf("%v: status %d\n%s%s", args, status, &out, &problems)
		}
	}
}
