package lint_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/lint"
	"github.com/bdinode/bdinode/internal/plan"
)

func loadText(t *testing.T, text string) *config.Loaded {
	t.Helper()
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{FS: fstest.MapFS{"a.yaml": {Data: []byte(text)}}})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func warningsOf(loaded *config.Loaded, policy plan.Policy) []lint.Warning {
	var outside lint.Outside
	for _, test := range loaded.Tests {
		for _, item := range test.Script {
			outside.Queries = append(outside.Queries, item.Holds)
		}
	}
	return lint.Check(loaded.Agent, policy, outside)
}

// A line that ends in "# want: text" must get one warning with that text, and no other line any.
func TestWarnings(t *testing.T) {
	for _, name := range []string{"priority", "writes", "achieved", "unused", "hidden", "reads"} {
		t.Run(name, func(t *testing.T) {
			text := readFile(t, "testdata/"+name+".yaml")
			got := map[int][]string{}
			for _, warning := range warningsOf(loadText(t, text), plan.Recheck) {
				got[warning.Pos.Line] = append(got[warning.Pos.Line], warning.Message)
			}
			if len(got[0]) > 0 {
				t.Errorf("warnings with no place: %q", got[0])
			}
			for i, line := range strings.Split(text, "\n") {
				_, want, wanted := strings.Cut(line, "# want: ")
				if messages := got[i+1]; wanted && (len(messages) != 1 || !strings.Contains(messages[0], want)) || !wanted && len(messages) > 0 {
					t.Errorf("line %d: %s\ngot %q", i+1, line, messages)
				}
			}
		})
	}
}

func TestWarningsFollowThePolicy(t *testing.T) {
	loaded := loadText(t, `
memory: {tries: {fields: [n]}, todo: {}}
actions: {work: {}}
goals:
  g:
    plans:
      - when: tries(N), N < 3
        steps:
          - find: todo
          - remember: tries(1)
          - forget: todo
          - do: work
desires: [goal: g]`)
	for policy, want := range map[plan.Policy][]int{plan.Recheck: {11}, plan.DHJ: {10, 11}, plan.FHJ: {10}, plan.None: nil} {
		var lines []int
		for _, warning := range warningsOf(loaded, policy) {
			lines = append(lines, warning.Pos.Line)
		}
		if !slices.Equal(lines, want) {
			t.Errorf("%s: warnings on lines %v, want %v", policy, lines, want)
		}
	}
}

func TestNoFalseAlarmsOnSoundAgents(t *testing.T) {
	files, _ := filepath.Glob("../../test/conformance/*.yaml")
	var got []string
	for _, file := range append(files, "../../examples/blocks/agent.yaml") {
		for _, warning := range warningsOf(loadText(t, readFile(t, file)), plan.Recheck) {
			got = append(got, filepath.Base(file)+": "+warning.Message)
		}
	}
	want := []string{
		`01-support.yaml: the relation "weather" is unused: nothing reads it`,
		`05-levels.yaml: the relation "commit" is unused: nothing reads it`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got:\n%s", strings.Join(got, "\n"))
	}
}

func support(t *testing.T, text string, policy plan.Policy) string {
	t.Helper()
	var out strings.Builder
	if err := lint.WriteSupport(&out, loadText(t, text).Agent, policy); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSupport(t *testing.T) {
	for _, policy := range []plan.Policy{plan.Recheck, plan.DHJ, plan.FHJ} {
		got := support(t, readFile(t, "testdata/support.yaml"), policy)
		if want := readFile(t, "testdata/support."+string(policy)+".txt"); got != want {
			t.Errorf("under %s, got:\n%s\nwant:\n%s", policy, got, want)
		}
	}
}

// Each goal pursues the next twice, so 2^60 chains lead to the last.
func TestChainsOfGoalsAreNotCounted(t *testing.T) {
	const depth = 60
	text := "percepts: {ok: {}}\nmemory: {note: {}}\nactions: {work: {}}\ndesires: [goal: g0]\ngoals:\n"
	for i := range depth {
		text += fmt.Sprintf("  g%d: {plans: [{when: ok, steps: [achieve: g%d, achieve: g%[2]d]}]}\n", i, i+1)
	}
	text += fmt.Sprintf("  g%d: {plans: [steps: [remember: note, do: work, achieve: g0]]}\n", depth)
	if got := strings.Count(support(t, text, plan.Recheck), "chooses again"); got != depth {
		t.Errorf("%d reads are listed, want %d", got, depth)
	}
	if warnings := warningsOf(loadText(t, text), plan.Recheck); len(warnings) > 0 {
		t.Errorf("got %v", warnings)
	}
}
