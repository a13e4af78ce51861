package scenario_test

import (
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

func TestNeverIsCheckedAfterEveryCycle(t *testing.T) {
	const more = `
percepts: {errand: {}}
actions: {tidy: {}}
goals: {chore: {plans: [{steps: [wait: false], on_abort: [do: tidy]}]}}
desires: {goal: chore, when: errand}
`
	for _, c := range []struct {
		name, file string
		item       int // that fails, or 0
		happened   string
	}{
		{"an action that runs", `{never: "doing(work(N)), N > 1", tests: {script: [add: job(1), add: job(2), succeed: work(1)]}}`, 3, "it holds with N = 2"},
		{"one that is stopping", `{never: "doing(work(N)), not job(N)", tests: {confirm_stops: false, script: [add: job(1), remove: job(1)]}}`, 0, ""},
		{"one that was replaced", `{never: "doing(steer(X)), not aim(X)", tests: {script: [add: aim(1), add: aim(2)]}}`, 0, ""},
		{"a bound argument", `{never: "aim(X), doing(work(X + 1))", tests: {script: [add: "job(3), aim(1)", add: aim(2)]}}`, 2, "it holds with X = 2"},
		{"an absence", `{never: "job(_), not doing(work(_))", tests: {script: [add: job(1), fail: work(1)]}}`, 2, "it holds"},
		{"any action", `{never: "count(doing(_)) > 1", tests: {script: [add: job(1), add: aim(1)]}}`, 2, "it holds"},
		{"two equal calls are one fact", `{never: "count(doing(read)) > 1", tests: {script: [add: "ping(1), ping(2)"]}}`, 0, ""},
		{"a cycle in the time that passes", `{never: "doing(work(_)), not pulse", tests: {script: [{add: "job(1), pulse", pass: 12s}]}}`, 1, "it holds"},
		{"a goal", `{never: "doing(do_job(N)), aim(N)", tests: {script: [add: aim(1), add: job(1)]}}`, 2, "it holds with N = 1"},
		{"a goal that only cleans up", `{never: "doing(chore), not errand", tests: {script: [add: errand, {remove: errand, expect: start tidy}]}}`, 0, ""},
		{"a test that opts out", `{never: "job(_)", tests: {never: false, script: [add: job(1)]}}`, 0, ""},
		{"the agent's own doing", `{facts: doing(3), never: "doing(N), doing(work(N))", tests: {script: [add: job(3)]}}`, 1, "it holds with N = 3"},
	} {
		files := fstest.MapFS{"a.yaml": {Data: []byte(agent)}, "b.yaml": {Data: []byte(more)}, "t.yaml": {Data: []byte(c.file)}}
		loaded, diags := config.Load([]string{"a.yaml", "b.yaml", "t.yaml"}, config.Options{FS: files})
		if err := diags.Err(); err != nil {
			t.Fatal(err)
		}
		var got scenario.Failure
		if failure := scenario.Run(loaded.Agent, loaded.Tests[0], plan.Recheck, nil); failure != nil {
			got = *failure
		}
		if got.Item != c.item || got.Happened != c.happened {
			t.Errorf("%s:\n%s", c.name, &got)
		}
	}
}
