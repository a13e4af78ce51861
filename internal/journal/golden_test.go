package journal_test

import (
	"bytes"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/replay"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var newGolden = flag.String("golden", "", "write a golden journal into this new folder of testdata/golden; those that have been released never change")

func depot(t testing.TB, policy plan.Policy) *journal.Agent {
	t.Helper()
	agent := journaltest.Load(t, config.Options{Set: map[string]string{"floor": "25"}}, "testdata/depot.yaml")
	agent.Policy = policy
	return agent
}

// recordDepot plays the agent's script, and then each kind of input that a script has no word for.
func recordDepot(n *journaltest.Node, agent *journal.Agent) {
	n.Observer().Observe(&runner.Record{Notes: []wiring.Note{{Text: "the link is up"}}})
	n.Play(agent.Tests[0].Script, true)
	odd := term.List(term.Float(math.NaN()), term.Uint(math.MaxUint64), term.Int(-1), term.Bool(true), term.Text("\xff\n"))
	n.Step(cycle.Input{Add: []term.Fact{term.NewFact("heading", odd)}, Remove: []term.Fact{term.NewFact("parcel", term.Value{}, term.Int(1))}})
	n.Step(cycle.Input{Requests: []cycle.Request{{ID: 4, Goal: term.NewFact("charge"), Priority: 1.5}}})
	n.Step(cycle.Input{Links: []cycle.Link{{Actions: []string{"lower", "dock"}}}})
	n.Step(cycle.Input{Withdraw: []uint64{4}})
	n.Step(cycle.Input{Shutdown: true})
	n.Step(cycle.Input{Halt: true})
}

// recordHandOvers begins with what a killed node left, and is reloaded at work.
func recordHandOvers(n *journaltest.Node, agent *journal.Agent) {
	p1 := term.Text("p1")
	carry := cycle.PlanState{
		Goal: term.NewFact("deliver", p1), Name: "carry",
		Bindings: []term.Field{{Name: "Bay", Value: term.Int(3)}}, Assumptions: []term.Fact{term.NewFact("target", term.Int(3))},
	}
	memory := []cycle.Remembered{{Name: "delivered", Facts: [][]term.Value{{term.Text("p0")}}}}
	n.Step(cycle.Input{Legacy: &cycle.Legacy{
		Memory: memory, Counts: cycle.Counts{Calls: 1}, Stopping: []cycle.Orphan{{ID: 1, Action: term.NewFact("lift", p1)}},
		Debts: []cycle.Debt{
			{ID: 9, Outer: 4, Plans: []cycle.PlanState{carry}},
			{ID: 4, Plans: []cycle.PlanState{carry}, Finally: true, Succeeded: true},
		},
	}})
	for range 6 { // so that a checkpoint falls while one debt is being paid and one waits
		n.Step(cycle.Input{})
	}
	n.Step(cycle.Input{Outcomes: []cycle.Outcome{{ID: 1, Status: cycle.Stopped}}})
	n.Step(cycle.Input{Outcomes: []cycle.Outcome{{ID: n.Calls[0].ID, Status: cycle.Succeeded}}})
	n.Play(agent.Tests[0].Script[:4], true)
	n.Step(cycle.Input{Reload: true})
	n.Reload(agent)
	n.Step(cycle.Input{Legacy: &cycle.Legacy{Memory: memory, Counts: cycle.Counts{Calls: 100, Nodes: 100, Events: 1000}}})
	n.Play(agent.Tests[0].Script[:2], true)
}

// story is all that a journal says happened.
func story(t *testing.T, j *journal.Journal) string {
	t.Helper()
	var out strings.Builder
	for _, run := range j.Runs {
		for entry, err := range run.Entries(0) {
			if err != nil {
				t.Fatal(err)
			}
			for i := range entry.Output.Events {
				e := &entry.Output.Events[i]
				out.WriteString(strings.Join([]string{e.At.String(), string(e.Kind), e.Goal.String(), e.PlanLabel(), e.Action.String(), e.Source.String(), e.Cause()}, "|") + "\n")
			}
		}
	}
	return out.String()
}

func mustReplay(t *testing.T, j *journal.Journal) (cycles int) {
	t.Helper()
	if len(j.Faults) > 0 {
		t.Fatal(j.Faults)
	}
	for _, run := range j.Runs {
		result := replay.Same(run)
		if result.Difference != nil || len(result.Faults) > 0 {
			t.Fatalf("run %d: %+v, %v", run.Number, result.Difference, result.Faults)
		}
		cycles += result.Cycles
	}
	return cycles
}

func mustOpen(t *testing.T, path string) *journal.Journal {
	t.Helper()
	j, err := journal.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestGoldenJournalsOpenAndReplayForEver(t *testing.T) {
	if *newGolden != "" {
		writeGolden(t, filepath.Join("testdata/golden", *newGolden))
	}
	folders, _ := filepath.Glob("testdata/golden/*")
	if len(folders) == 0 {
		t.Fatal("there is no golden journal")
	}
	for _, folder := range folders {
		j := mustOpen(t, folder)
		if cycles := mustReplay(t, j); cycles < 100 {
			t.Errorf("%s has only %d cycles", folder, cycles)
		}
		if want, _ := os.ReadFile(filepath.Join(folder, "story.txt")); story(t, j) != string(want) {
			t.Errorf("%s no longer tells its story.txt", folder)
		}
	}
}

// A format that no golden journal has could be dropped by a later release, and no test would say so.
func TestTheLatestGoldenJournalHasTodaysFormat(t *testing.T) {
	folders, _ := filepath.Glob("testdata/golden/*")
	latest := folders[len(folders)-1]
	for _, run := range mustOpen(t, latest).Runs {
		for _, segment := range run.Segments {
			was, _ := os.ReadFile(filepath.Join(latest, segment.Name))
			if now, err := journal.Rewrite(segment); err != nil || !bytes.Equal(now, was) {
				t.Fatalf("%s of %s would now be written otherwise (%v). Keep it readable, and add a golden journal with -golden NAME", segment.Name, latest, err)
			}
		}
	}
}

// writeGolden has a checkpoint every few cycles, under policies that keep different things in one.
func writeGolden(t *testing.T, folder string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(folder), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir(folder, 0o750); err != nil {
		t.Fatal(err)
	}
	record := func(policy plan.Policy, play func(*journaltest.Node, *journal.Agent)) {
		agent := depot(t, policy)
		n := journaltest.Start(t, journal.CreateTurning(5), journal.Options{Agent: agent, Path: folder, Size: 1 << 30, Program: "golden"})
		play(n, agent)
		n.Stop()
	}
	record(plan.Recheck, recordHandOvers)
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ, plan.AJ} {
		record(policy, recordDepot)
	}
	if err := os.WriteFile(filepath.Join(folder, "story.txt"), []byte(story(t, mustOpen(t, folder))), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestEveryCycleAndEventIsReadAsItWasWritten(t *testing.T) {
	for _, policy := range plan.Policies {
		agent := depot(t, policy)
		n := journaltest.Start(t, journal.CreateTurning(1), journal.Options{Agent: agent, Path: t.TempDir(), Size: 1 << 30})
		recordDepot(n, agent)
		n.Stop()
		run := n.Journal().Latest()
		if cycles := mustReplay(t, n.Journal()); cycles != int(n.Latest().Cycle) || len(run.Segments) < cycles || !run.Stopped || len(run.Gaps) > 0 {
			t.Fatalf("%s: %d cycles in %+v", policy, cycles, run)
		}
		for entry, err := range run.Entries(1) {
			if err != nil {
				t.Fatal(err)
			}
			player, _ := run.SegmentOf(entry.Cycle).Restore(nil)
			out, _ := player.Step(entry)
			if !slices.EqualFunc(out.Events, entry.Output.Events, func(a, b cycle.Event) bool { return eventlog.Text(&a) == eventlog.Text(&b) && a.ID == b.ID }) {
				t.Errorf("%s, cycle %d: recorded %v, replayed %v", policy, entry.Cycle, entry.Output.Events, out.Events)
			}
		}
	}
}

func TestAJournalNeedsNoneOfTheRobotsFiles(t *testing.T) {
	robot := t.TempDir()
	if err := os.CopyFS(robot, os.DirFS("../../examples/blocks")); err != nil {
		t.Fatal(err)
	}
	top := "include: [agent.yaml, link.yaml, " + filepath.Join(robot, "ros.yaml") + "]\n"
	if err := os.WriteFile(filepath.Join(robot, "top.yaml"), []byte(top), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("agent.yaml", filepath.Join(robot, "link.yaml")); err != nil {
		t.Fatal(err)
	}
	agent := journaltest.Load(t, config.Options{}, filepath.Join(robot, "top.yaml"))
	j := journaltest.Record(t, agent, agent.Tests[0])
	if err := os.RemoveAll(robot); err != nil {
		t.Fatal(err)
	}
	recorded, err := j.Latest().Segments[0].Agent()
	if err != nil || !recorded.Wiring.Wires("grip") || mustReplay(t, j) == 0 {
		t.Fatal(err)
	}
}
