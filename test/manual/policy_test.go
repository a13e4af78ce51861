package manual

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// afterTheDiff marks tests that pass only once their page's diff is applied.
const afterTheDiff = "after the diff"

// overlay applies a diff in which each file has a line "+++ PATH", then the lines that go, then those that come.
// It returns a file for go's -overlay, and leaves the source as it is.
func overlay(t *testing.T, diff string) string {
	dir, replaced := t.TempDir(), map[string]string{}
	for _, change := range strings.Split(diff, "+++ ")[1:] {
		name, lines, _ := strings.Cut(change, "\n")
		sides := map[byte]string{}
		for line := range strings.Lines(lines) {
			sides[line[0]] += line[1:]
		}
		path, err := filepath.Abs(filepath.Join(root, name))
		must(t, err)
		source, _ := os.ReadFile(path) // the file may be new
		if strings.Count(string(source), sides['-']) != 1 {
			t.Fatalf("%s does not have, once:\n%s", name, sides['-'])
		}
		replaced[path] = write(t, t.TempDir(), "changed.go", strings.Replace(string(source), sides['-'], sides['+'], 1))
	}
	text, err := json.Marshal(map[string]any{"Replace": replaced})
	must(t, err)
	return write(t, dir, "overlay.json", string(text))
}

func TestAPolicyCanBeAddedAsTheManualSays(t *testing.T) {
	t.Parallel()
	var diff, tests string
	for _, b := range parsePage(t, "docs/extending.md", read(t, "docs/extending.md")).blocks {
		if b.language == "diff" {
			diff = b.text
		} else if b.mark == afterTheDiff {
			tests = b.text
		}
	}
	output, err := exec.CommandContext(t.Context(), "go", "run", "-overlay", overlay(t, diff), "./testdata/runtests",
		root+"/examples/tutorial/3-watching.yaml", write(t, t.TempDir(), "tests.yaml", tests)).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "passed under restart") {
		t.Errorf("%v\n%s", err, output)
	}
}
