package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/internal/source"
)

func readTestdata(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// loadTexts loads the first of the files, which are given as name and text in turn.
func loadTexts(set map[string]string, files ...string) (*Loaded, *source.Diagnostics) {
	disk := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		disk[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return Load(files[:1], Options{FS: disk, Set: set})
}

func loadAfterPrelude(tb testing.TB, text string) (*Loaded, *source.Diagnostics) {
	tb.Helper()
	return loadTexts(nil, "all.yaml", "include: [prelude.yaml, agent.yaml]",
		"prelude.yaml", readTestdata(tb, "testdata/prelude.yaml"), "agent.yaml", text)
}

// errorSamples returns the parts of a file between lines of "---", each padded so that its lines keep their numbers.
func errorSamples(tb testing.TB, path string) (samples []string) {
	tb.Helper()
	lines := 0
	for part := range strings.SplitSeq(readTestdata(tb, path), "\n---\n") {
		samples = append(samples, strings.Repeat("\n", lines)+part+"\n")
		lines += strings.Count(part, "\n") + 2
	}
	return samples
}

// A line that ends in "### text => message" must get a diagnostic with that
// message whose carets are under that text. No other line may get one.
func TestErrorsArePlaced(t *testing.T) {
	paths, _ := filepath.Glob("testdata/errors/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no samples")
	}
	for _, path := range paths {
		for _, sample := range errorSamples(t, path) {
			checkErrorSample(t, path, sample)
		}
	}
}

func checkErrorSample(t *testing.T, path, sample string) {
	t.Helper()
	lines := strings.Split(sample, "\n")
	wanted := map[int]string{}
	for i, line := range lines {
		if code, want, ok := strings.Cut(line, "  ### "); ok {
			lines[i], wanted[i+1] = code, want
		}
	}
	loaded, diags := loadAfterPrelude(t, strings.Join(lines, "\n"))
	if (loaded == nil) != diags.HasErrors() {
		t.Errorf("%s: an agent must be returned exactly when there is no error", path)
	}
	for _, got := range diags.All() {
		marked, message, expected := strings.Cut(wanted[got.Pos.Line], " => ")
		message, isWarning := strings.CutPrefix(message, "warning: ")
		if !expected || got.Pos.File != "agent.yaml" || got.Warning != isWarning ||
			!strings.Contains(got.Message, message) || !marks(got, lines[got.Pos.Line-1], marked) {
			t.Errorf("%s: want %q, got\n%s", path, wanted[got.Pos.Line], diags.Render(got))
		}
		delete(wanted, got.Pos.Line)
	}
	for line, want := range wanted {
		t.Errorf("%s:%d: want %q, got nothing", path, line, want)
	}
}

func marks(got source.Diagnostic, line, marked string) bool {
	rest, want := []rune(line)[got.Pos.Col-1:], []rune(marked)
	return (got.Width == 0 || got.Width == len(want)) && slices.Equal(rest[:min(len(want), len(rest))], want)
}

func TestEveryFileReportsItsOwnErrors(t *testing.T) {
	_, diags := loadTexts(nil,
		"main.yaml", "include: [b.yaml, a.yaml]\ndesires: {goal: from_a, when: X > 1}\n",
		"b.yaml", "name: [\n",
		"a.yaml", "name: x\n---\nname: y\n")
	var got []string
	for _, d := range diags.All() {
		place, _, _ := strings.Cut(d.String(), ": ")
		got = append(got, place)
	}
	if want := []string{"main.yaml:2:31", "b.yaml:1:8", "a.yaml:2:1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q:\n%s", got, want, diags)
	}
}

func FuzzLoad(f *testing.F) {
	paths, _ := filepath.Glob("testdata/errors/*.yaml")
	for _, path := range paths {
		for _, sample := range errorSamples(f, path) {
			f.Add(strings.TrimLeft(sample, "\n"))
		}
	}
	f.Add(everyStep)
	prelude := readTestdata(f, "testdata/prelude.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		loaded, diags := loadTexts(nil, "all.yaml", "include: [prelude.yaml, agent.yaml]", "prelude.yaml", prelude, "agent.yaml", text)
		if (loaded == nil) != (diags.Err() != nil) {
			t.Fatalf("an agent must be returned exactly when there is no error:\n%s", diags)
		}
		for _, d := range diags.All() {
			if d.Pos.File == "" || d.Pos.Line < 1 || d.Pos.Col < 1 {
				t.Fatalf("%q has no place", d)
			}
		}
		if loaded != nil && strings.Contains(outline(loaded.Agent), "<no value>") {
			t.Fatalf("a stand-in for an error was loaded:\n%s", outline(loaded.Agent))
		}
	})
}

func TestASecondDocumentHidesNoOtherError(t *testing.T) {
	_, diags := loadTexts(nil, "a.yaml", "actions: {grip: {atomic: true}}\ndesires: [goal: later]\n---\ngoals: {later: {}}\n")
	var lines []int
	for _, diagnostic := range diags.All() {
		lines = append(lines, diagnostic.Pos.Line)
	}
	// The goal of line 2 is in the part that was not read, so it is no error of its own.
	if !slices.Equal(lines, []int{1, 3}) {
		t.Errorf("want errors on lines 1 and 3, got %v", diags.All())
	}
}
