package scenario_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

const agent = `
percepts:
  job: {key: [n]}
  ping: {key: [n]}
  aim: {fields: [x]}
  pulse: {expires: 1s}
  tick: {}
memory: {got: {key: [n], fields: [value]}}
actions:
  work(N): {uses: arm, timeout: 10s}
  read: {returns: [value]}
  steer(X): {uses: base, replace: true}
goals:
  do_job(N): {plans: [steps: [do: work(N)]]}
  answer(N): {plans: [steps: [{do: read, into: V}, remember: "got(N, V)"]]}
  follow: {plans: [{when: aim(X), steps: [do: steer(X)]}]}
  count: {plans: [steps: [repeat: [sleep: 1ms, log: tick]]]}
desires:
  - {goal: do_job(N), when: job(N)}
  - {goal: answer(N), when: ping(N)}
  - {goal: follow}
  - {goal: count, when: tick}
`

func run(t *testing.T, test string) *scenario.Failure {
	t.Helper()
	files := fstest.MapFS{"a.yaml": {Data: []byte(agent)}, "t.yaml": {Data: []byte("tests: [{" + test + "}]")}}
	loaded, diags := config.Load([]string{"a.yaml", "t.yaml"}, config.Options{FS: files})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return scenario.Run(loaded.Agent, loaded.Tests[0], plan.Recheck, nil)
}

func TestScriptsThatPass(t *testing.T) {
	for name, test := range map[string]string{
		"expect covers the confirmation of a cancel": `script: [add: "job(1), job(2)", {remove: job(1), expect: "cancel work(1), start work(2)"}]`,
		"expect covers the time that passes":         `script: [{add: job(1), pass: 15s, expect: "start work(1), cancel work(1), start work(1)"}]`,
		"time adds up between timers":                `script: [add: job(1), pass: 6s, {pass: 3999ms, expect: []}, {pass: 1ms, expect: cancel work(1)}]`,
		"a stop is not confirmed":                    `confirm_stops: false, script: [add: "job(1), job(2)", {remove: job(1), expect: cancel work(1)}, {stopped: work(1), expect: start work(2)}]`,
		"the oldest call gets the outcome":           `script: [add: ping(2), add: ping(1), {succeed: read, values: [7], holds: "got(2, 7), not got(1, _)"}]`,
		"two outcomes end two calls":                 `script: [add: "ping(1), ping(2)", {succeed: "read, read", values: [7], holds: "got(1, 7), got(2, 7)"}]`,
		"facts are there from the start":             `facts: job(3), script: [expect: start work(3)]`,
		"percepts expire":                            `script: [{add: pulse, pass: 1s, holds: not pulse}]`,
		"percepts do not expire":                     `expire: false, script: [{add: pulse, pass: 1h, holds: pulse}]`,
		"shutdown":                                   `script: [add: job(1), {shutdown: true, expect: cancel work(1)}]`,
	} {
		if failure := run(t, test); failure != nil {
			t.Errorf("%s:\n%s", name, failure)
		}
	}
}

func TestScriptsThatFail(t *testing.T) {
	for _, c := range []struct {
		test               string
		item               int
		expected, happened string
	}{
		{`script: [{add: job(1), expect: start work(2)}]`, 1, "start work(2)", "start work(1)"},
		{`script: [{add: job(1), expect: []}]`, 1, "no commands", "start work(1)"},
		{`script: [add: job(1), expect: start work(1)]`, 2, "start work(1)", "no commands"},
		{`script: [add: "job(1), job(2)", {remove: job(1), expect: "start work(2), cancel work(1)"}]`, 2, "start work(2), cancel work(1)", "cancel work(1), start work(2)"},
		{`script: [succeed: work(1)]`, 1, "work(1) to be running or stopping", "nothing is running or stopping"},
		{`script: [add: job(1), fail: work(2)]`, 2, "work(2) to be running or stopping", "only work(1) is running"},
		{`script: [add: job(1), remove: job(1), stopped: work(1)]`, 3, "work(1) to be running or stopping", "nothing is running or stopping"},
		{`script: [add: aim(1), add: aim(2), succeed: steer(1)]`, 3, "steer(1) to be running or stopping", "only steer(2) is running"},
		{`confirm_stops: false, script: [add: job(1), remove: job(1), stopped: read]`, 3, "read to be running or stopping", "only work(1) is stopping"},
		{`confirm_stops: false, script: [add: job(1), {remove: job(1), pass: 2s}, stopped: work(1)]`, 3, "work(1) to be running or stopping", "nothing is running or stopping"},
		{`script: [{add: "job(1), job(2)", holds: "job(N), N > 2"}]`, 1, "job(N), N > 2 to hold", "N > 2 does not; believed: job(1), job(2)"},
		{`script: [holds: pulse]`, 1, "pulse to hold", "pulse does not; no pulse is believed"},
		{`script: [pass: 800000h, pass: 800000h]`, 2, "the item to run to its end", "a test may last at most 100 years"},
	} {
		failure := run(t, c.test)
		if failure == nil || failure.Item != c.item || failure.Expected != c.expected || failure.Happened != c.happened || failure.Pos.File != "t.yaml" {
			t.Errorf("%s:\n%v", c.test, failure)
		}
	}
}

func TestALongStoryKeepsItsEnd(t *testing.T) {
	failure := run(t, `script: [{add: tick, pass: 1s}, {add: job(1), expect: []}]`)
	story := strings.Join(failure.Story, "\n")
	if len(failure.Story) > 100 || !strings.Contains(failure.Story[0], "earlier lines") || !strings.HasSuffix(story, "1.00s start work(1)") {
		t.Errorf("got:\n%s", story)
	}
}
