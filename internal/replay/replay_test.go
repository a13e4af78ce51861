package replay_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/replay"
	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/term"
)

func depotText(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../journal/testdata/depot.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// record has timers come late, as a real node's do.
func record(t *testing.T, text string, late time.Duration) *journal.Run {
	t.Helper()
	agent := journaltest.Parse(t, text)
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: agent})
	n.Late = late
	n.Play(agent.Tests[0].Script, true)
	return n.Journal().Latest()
}

func against(t *testing.T, run *journal.Run, text string) *replay.Result {
	t.Helper()
	result, err := replay.Against(run, func(*journal.Agent) (*journal.Agent, error) { return journaltest.Parse(t, text), nil })
	if err != nil || len(result.Faults) > 0 {
		t.Fatal(err, result)
	}
	return result
}

func commands(out *cycle.Output) (text string) {
	for _, command := range out.Commands {
		text += string(command.Op) + " " + command.Action.String()
	}
	return text
}

func TestAChangedAgentDiffersWhereTheChangeFirstCounts(t *testing.T) {
	text := depotText(t)
	run := record(t, text, 300*time.Microsecond)
	for _, c := range []struct {
		old, changed string
		at           time.Duration
		was, now     string
	}{
		{old: "version: 1", changed: "version: 1 # the same"},
		{old: "      given: battery(L)\n", changed: "      given: L = 3, battery(_)\n", at: 11100 * time.Millisecond, was: "start dock", now: "start dock"},
		{old: "maximize: Bay", changed: "minimize: Bay", at: 2 * time.Second, was: "start drive(3)start beep(358.5)", now: "start drive(2)start beep(358.5)"},
		{old: "retry_delay: 2s", changed: "retry_delay: 1s", at: 15100 * time.Millisecond, now: "start drive(1)"},
		{old: "retry_delay: 2s", changed: "retry_delay: 2500ms", at: 16100 * time.Millisecond, was: "start drive(1)"},
	} {
		d := against(t, run, strings.Replace(text, c.old, c.changed, 1)).Difference
		if (d == nil) != (c.at == 0) {
			t.Errorf("%q: got %+v", c.changed, d)
		} else if d != nil && (d.At.Truncate(10*time.Millisecond) != c.at || commands(d.Was) != c.was || commands(d.Now) != c.now) {
			t.Errorf("%q: at %s, %q became %q", c.changed, d.At, commands(d.Was), commands(d.Now))
		}
	}
}

func TestAChangedAgentNeedsNeitherWiringNorEveryPercept(t *testing.T) {
	text := depotText(t)
	bare, _, _ := strings.Cut(strings.ReplaceAll(text, "estop", "halt"), "mqtt:")
	result := against(t, record(t, text, 0), bare)
	if d := result.Difference; d == nil || commands(d.Was) != "cancel drive(2)" || len(result.Notes) != 1 || !strings.HasSuffix(result.Notes[0], ": estop") {
		t.Errorf("got %+v", result)
	}
	bare, _, _ = strings.Cut(text, "mqtt:")
	if result := against(t, record(t, text, 0), bare); result.Difference != nil || result.Commands < 15 {
		t.Errorf("got %+v", result)
	}
}

func TestARunWhoseStartIsGoneIsStillCompared(t *testing.T) {
	j, err := journal.Open("../journal/testdata/golden/v1/00000003.bdij")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.Replace(depotText(t), "floor: 20", "floor: 25", 1)
	if result := against(t, j.Latest(), text); result.Difference != nil || result.Commands == 0 || !strings.Contains(result.Notes[0], "start afresh") {
		t.Errorf("the same agent: %+v", result)
	}
	if result := against(t, j.Latest(), strings.Replace(text, "priority: 5", "priority: -5", 1)); result.Difference == nil {
		t.Errorf("a changed agent: %+v", result)
	}
}

func TestEveryConformanceTestComesBackAsATest(t *testing.T) {
	files, _ := filepath.Glob("../../test/conformance/*.yaml")
	if len(files) == 0 {
		t.Fatal("there are no conformance tests")
	}
	for _, file := range files {
		agent := journaltest.Load(t, config.Options{}, file)
		for _, test := range agent.Tests {
			run := journaltest.Record(t, agent, test).Latest()
			if _, notes, err := replay.AsTest(run, 0, run.Last.Cycle); err != nil || len(notes) > 0 {
				t.Errorf("%s: %s: %v %v", file, test.Name, notes, err)
			}
		}
	}
}

func TestAnIncidentPassesOnItsAgentAndFailsOnAChangedOne(t *testing.T) {
	text := depotText(t)
	run := record(t, text, 300*time.Microsecond)
	for _, from := range []uint64{0, 4, 20} {
		entry, notes, err := replay.AsTest(run, from, run.Last.Cycle)
		if err != nil || (len(notes) > 0) != (from > 0) {
			t.Fatal(from, notes, err)
		}
		for changed, passes := range map[string]bool{text: true, strings.Replace(text, "do: beep(0)", "do: beep(1)", 1): false} {
			agent := journaltest.Parse(t, changed+entry)
			if failure := scenario.Run(agent.Agent, agent.Tests[1], agent.Policy, nil); (failure == nil) != passes {
				t.Errorf("from %d: %+v\n%s", from, failure, entry)
			}
		}
	}
}

func TestTheDriftOfLateTimersIsTakenOut(t *testing.T) {
	run := record(t, `
actions: {tick: {timeout: 10ms}}
goals: {clock: {plans: [{steps: [{repeat: [{do: tick, optional: true}, {sleep: 10ms}]}]}]}}
desires: [{goal: clock}]
tests: [{script: [{pass: 1s}]}]`, 3*time.Millisecond)
	if entry, notes, err := replay.AsTest(run, 0, run.Last.Cycle); err != nil || len(notes) > 0 {
		t.Error(entry, notes, err)
	}
}

func TestAnyValueIsWrittenAsItWasHeard(t *testing.T) {
	agent := journaltest.Parse(t, `
percepts: {heard: {fields: [what]}}
actions: {ask(X): {returns: [answer]}, say(X): {}}
goals: {echo(X): {plans: [{steps: [{do: ask(X), into: [Y]}, {do: say(Y)}]}, {when: "failure(_, R)", steps: [{do: ask(R)}]}]}}
desires: [{goal: echo(X), when: heard(X)}]`)
	texts := []string{"", "null", "True", "it's", `a "b" \ c`, "a: b # c", "${x}", "two\nlines\t\x00", "\u2028é😀\u00a0", " ", "1", "“curly”", "not"}
	values := []term.Value{
		term.Bool(false), term.Int(math.MinInt64), term.Uint(math.MaxUint64), term.Float(-1e-9), term.Float(1e300), term.List(),
		term.Record(term.Field{Name: "A b", Value: term.List(term.Int(1), term.Record())}),
	}
	unwritable := []term.Value{term.Float(math.NaN()), term.Float(math.Inf(1)), term.List(term.Float(math.Inf(-1))), term.Text("\xff")}
	for _, text := range texts {
		values = append(values, term.Text(text))
	}
	for i, value := range append(unwritable, values...) {
		n := journaltest.Start(t, journal.Create, journal.Options{Agent: agent})
		reason, _ := value.Text()
		n.Step(cycle.Input{Add: []term.Fact{term.NewFact("heard", value)}})
		n.Step(cycle.Input{Outcomes: []cycle.Outcome{{ID: 1, Status: cycle.Succeeded, Values: []term.Value{value}}}})
		n.Step(cycle.Input{Outcomes: []cycle.Outcome{{ID: 2, Status: cycle.Failed, Reason: reason}}})
		if entry, notes, err := replay.AsTest(n.Journal().Latest(), 0, 3); err != nil || (len(notes) > 0) != (i < len(unwritable)) {
			t.Errorf("%s: %v %v\n%s", value, notes, err, entry)
		}
	}
}
