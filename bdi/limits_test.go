package bdi_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// runaways are rules that never end once p has facts, with the words of the refusal.
var runaways = []struct{ name, rules, refusal string }{
	{"counting for ever", `[{believe: n(0), when: p(0)}, {believe: n(X + 1), when: n(X)}]`, "matches"},
	{"text that grows for ever", `[{believe: n(a), when: p(0)}, {believe: n(X + a), when: n(X)}]`, "values visited"},
	{"a list that doubles", `[{believe: n(a), when: p(0)}, {believe: "n([X, X])", when: n(X)}]`, "values visited"},
	{"everything joined with everything", `[{believe: "n(X, Y, Z)", when: "p(X), p(Y), p(Z)"}]`, "matches"},
	{"a join with no answer", `[{believe: n(X), when: "p(X), p(Y), Z in range(0, 50), X + Y + Z < 0"}]`, "values visited"},
}

func runAway(t testing.TB, rules string) *cycle.Output {
	core := bdi.New(load(t, `
percepts: {p: {key: [x]}}
actions: {drive: {}}
goals: {go: {plans: [steps: [do: drive]]}}
desires: [{goal: go}]
rules: `+rules), bdi.Options{})
	step(t, core, &cycle.Input{})
	return step(t, core, &cycle.Input{Add: facts(2000, func(i int) term.Fact { return fact("p", i) })})
}

func TestARuleThatRunsAwayIsRefusedAndTheRobotStopped(t *testing.T) {
	for _, runaway := range runaways {
		t.Run(runaway.name, func(t *testing.T) {
			out := runAway(t, runaway.rules)
			if out.Fatal == nil || !strings.Contains(out.Fatal.Error(), "agent.yaml:6") || !strings.Contains(out.Fatal.Error(), runaway.refusal) {
				t.Errorf("got the error %v", out.Fatal)
			}
			if got := commands(out); got != "cancel drive" {
				t.Errorf("sent %q", got)
			}
		})
	}
}

// BenchmarkRefusal gives the time to a refusal. Run one case at a time for its memory.
func BenchmarkRefusal(b *testing.B) {
	for _, runaway := range runaways {
		b.Run(runaway.name, func(b *testing.B) {
			for b.Loop() {
				runAway(b, runaway.rules)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys>>20), "peak-MB")
		})
	}
}
