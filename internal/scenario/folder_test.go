package scenario_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/scenario"
)

func TestWhichFilesOfAFolderAreAgents(t *testing.T) {
	const tests, wiring = "tests: [script: []]\n", "mqtt: {}\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"only those with tests":       {map[string]string{"a.yaml": tests, "b.yaml": "goals: {}", "c.yaml": "tests: []", "d.txt": tests}, "a.yaml"},
		"tests that are included":     {map[string]string{"z.yaml": "include: m.yaml", "m.yaml": "include: a.yaml", "a.yaml": tests}, "z.yaml"},
		"a part that two include":     {map[string]string{"a.yaml": tests + "include: c.yaml", "b.yaml": "include: [c.yaml]", "c.yaml": tests}, "a.yaml b.yaml"},
		"wiring that names its agent": {map[string]string{"a.yaml": tests, "w.yaml": wiring + "include: a.yaml"}, "a.yaml"},
		"an agent with its wiring":    {map[string]string{"a.yaml": tests + wiring}, "a.yaml"},
		"a ring of includes":          {map[string]string{"a.yaml": "include: b.yaml", "b.yaml": tests + "include: a.yaml"}, "a.yaml"},
		"a missing include":           {map[string]string{"a.yaml": tests + "include: gone.yaml"}, "a.yaml"},
		"broken files":                {map[string]string{"a.yaml": "tests: [", "b.yaml": "other: ["}, "a.yaml"},
		"a misspelt section":          {map[string]string{"a.yaml": "goals: {}\ntest: [script: []]"}, "a.yaml"},
		"hidden files":                {map[string]string{".a.yaml": tests, ".git/b.yaml": tests, "sub/c.YML": tests}, "sub/c.YML"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for file, text := range c.files {
				if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
					t.Fatal(err)
				}
				if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			agents, err := scenario.FindAgents(".")
			if got := filepath.ToSlash(strings.Join(agents, " ")); err != nil || got != c.want {
				t.Errorf("got %q, %v; want %q", got, err, c.want)
			}
		})
	}
}
