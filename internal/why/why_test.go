package why_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/internal/why"
)

var update = flag.Bool("update", false, "rewrite the answers in testdata")

var wallClock = regexp.MustCompile(`, \d{4}-\d\d-\d\d \d\d:\d\d:\d\d`)

func ask(t *testing.T, j *journal.Journal, q why.Question) string {
	t.Helper()
	trees, err := why.Explain(t.Context(), j, q)
	if err != nil {
		return "error: " + wallClock.ReplaceAllString(err.Error(), "") + "\n"
	}
	return wallClock.ReplaceAllString(why.Format(trees), "")
}

func recordFile(t *testing.T, path string) *journal.Journal {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	agent := journaltest.Parse(t, string(text))
	return journaltest.Record(t, agent, agent.Tests[0])
}

// TestAnswers reads lines of the form "? TERM @ TIME", each followed by its answer.
func TestAnswers(t *testing.T) {
	for answers, agent := range map[string]string{"testdata/depot.txt": "../journal/testdata/depot.yaml", "testdata/steps.txt": "testdata/steps.yaml"} {
		j := recordFile(t, agent)
		want, _ := os.ReadFile(answers)
		got := ""
		for line := range strings.Lines(string(want)) {
			if question, found := strings.CutPrefix(line, "? "); found {
				term, at, _ := strings.Cut(question, "@")
				answer := line + ask(t, j, why.Question{Term: term, At: strings.TrimSpace(at)}) + "\n"
				if got += answer; !*update && !strings.Contains(string(want), answer) {
					t.Errorf("%s has another answer than:\n%s", answers, answer)
				}
			}
		}
		if got == "" {
			t.Errorf("%s has no questions", answers)
		} else if *update {
			_ = os.WriteFile(answers, []byte(got), 0o600)
		}
	}
}

func TestEveryCommandOfEveryConformanceTestHasAReason(t *testing.T) {
	files, _ := filepath.Glob("../../test/con*/*.yaml")
	explained := 0
	for _, file := range files {
		agent := journaltest.Load(t, config.Options{}, file)
		for i, test := range agent.Tests {
			if i%4 != 0 && strings.Contains(file, "contract") { // each loads its whole file again
				continue
			}
			if len(test.Policies) > 0 {
				agent.Policy = test.Policies[len(test.Policies)-1]
			}
			explained += explainAll(t, file+": "+test.Name, journaltest.Record(t, agent, test), agent)
		}
	}
	if explained < 300 {
		t.Errorf("only %d commands were explained", explained)
	}
}

func explainAll(t *testing.T, name string, j *journal.Journal, agent *journal.Agent) (explained int) {
	t.Helper()
	for entry, err := range j.Latest().Entries(0) {
		if err != nil {
			t.Fatal(err)
		}
		at := fmt.Sprint("#", entry.Cycle)
		for _, command := range entry.Output.Commands {
			if explained++; explained > 12 {
				return explained
			}
			term := string(command.Op) + " " + command.Action.String()
			answer := ask(t, j, why.Question{Term: term, At: at})
			if !strings.HasPrefix(answer, term) || strings.Contains(answer, "its step was given up") || strings.Contains(answer, "does not repeat") ||
				command.Op == cycle.Start && !strings.Contains(answer, "desire for") {
				t.Errorf("%s, cycle %d:\n%s", name, entry.Cycle, answer)
			}
		}
	}
	var names []string
	for _, action := range agent.Agent.Actions {
		names = append(names, "not "+action.Name)
	}
	for _, goal := range agent.Agent.Goals {
		names = append(names, goal.Name)
	}
	for _, relation := range agent.Agent.Relations {
		names = append(names, relation.Name)
	}
	for i := explained % 5; i < len(names); i += 5 {
		if answer := ask(t, j, why.Question{Term: names[i], At: "#1"}); !strings.Contains(answer, "─ ") && !strings.Contains(answer, "is running") {
			t.Errorf("%s: %s has no reason:\n%s", name, names[i], answer)
		}
	}
	return explained
}

func TestTimesOfDayNameTheWholeMinuteOrSecond(t *testing.T) {
	j, err := journal.Open("../journal/testdata/golden/v1")
	if err != nil {
		t.Fatal(err)
	}
	last := j.Latest().Last
	wall := last.Wall.Local()
	for _, at := range []string{
		"", wall.Format("15:04"), wall.Format("15:04:05"), wall.Format("15:04:05.000"), wall.Format(time.DateTime),
		wall.UTC().Format(time.RFC3339), wall.In(time.FixedZone("", 5*3600)).Format(time.RFC3339Nano), wall.UTC().Format("15:04Z07:00"),
		fmt.Sprintf("%.2f", last.At.Seconds()), last.At.String(), "1h", fmt.Sprint("#", last.Cycle),
	} {
		if run, m, err := why.Locate(j, 0, at); err != nil || run != j.Latest() || m.Cycle != last.Cycle {
			t.Errorf("%q: cycle %d, %v", at, m.Cycle, err)
		}
	}
	for at, want := range map[string]string{
		"1999-01-01T00:00:00Z": "before the journal", "noon": "is no time", "25:00": "is no time", "-3": "is no time", "#9999": "holds no cycle",
	} {
		if _, _, err := why.Locate(j, 0, at); !errors.As(err, new(why.BadQuestionError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", at, err, want)
		}
	}
}

func TestAnAnswerDoesNotDependOnWhereSegmentsBegin(t *testing.T) {
	j, err := journal.Open("../journal/testdata/golden/v1")
	if err != nil {
		t.Fatal(err)
	}
	answer := ask(t, j, why.Question{Term: "start drive(2)", At: "30", Run: 1})
	if !strings.Contains(answer, "free(2): a percept, heard at 0.00s") {
		t.Errorf("a percept of an earlier segment is not dated:\n%s", answer)
	}
}

func TestANodeAnswersAsItsJournalDoes(t *testing.T) {
	j := recordFile(t, "../journal/testdata/depot.yaml")
	server := httptest.NewServer(why.Handler(func(context.Context) (*journal.Journal, error) { return j, nil }))
	defer server.Close()
	q := why.Question{Term: "start drive(2)", At: "4"}
	trees, err := why.Ask(t.Context(), server.URL+"/", q)
	if got := wallClock.ReplaceAllString(why.Format(trees), ""); err != nil || got != ask(t, j, q) {
		t.Errorf("got %v\n%s", err, got)
	}
	if _, err := why.Ask(t.Context(), server.URL, why.Question{Term: "driv"}); !errors.As(err, new(why.BadQuestionError)) {
		t.Errorf("got %v", err)
	}
}

func FuzzQuestion(f *testing.F) {
	j, err := journal.Open("../journal/testdata/golden/v1")
	if err != nil {
		f.Fatal(err)
	}
	for _, term := range []string{"drive(2)", "not lift(_)", "cancel drive", "reach(X, 1 + 1)", "deliver(p1)", `parcel("\n", [1])`, "blocked"} {
		f.Add(term, "4.5")
	}
	f.Fuzz(func(t *testing.T, term, at string) {
		trees, err := why.Explain(t.Context(), j, why.Question{Term: term, At: at})
		if err != nil && !errors.As(err, new(why.BadQuestionError)) || err == nil && len(trees) == 0 {
			t.Errorf("%d trees, %v", len(trees), err)
		}
	})
}
