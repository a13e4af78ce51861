package contract_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/scenario"
)

func manual(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/language.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestEveryAgentInTheManualPassesItsTests(t *testing.T) {
	text := manual(t)
	agents := regexp.MustCompile("(?s)```yaml\n(version: 1\n.*?)```").FindAllStringSubmatch(text, -1)
	if want := strings.Count(text, "\ntests:\n"); len(agents) != want || want == 0 {
		t.Fatalf("found %d agents and %d tests: sections", len(agents), want)
	}
	for _, agent := range agents {
		loaded := load(t, agent[1])
		for _, test := range loaded.Tests {
			for _, policy := range scenario.Policies(test, loaded.Agent.Policy) {
				if failure := scenario.Run(loaded.Agent, test, policy, nil); failure != nil {
					t.Errorf("%s, under %s:\n%s", test.Name, policy, failure)
				}
			}
		}
	}
}

func TestTheManualHasEveryFunction(t *testing.T) {
	text := manual(t)
	for _, name := range calc.Names() {
		if !strings.Contains(text, "`"+name+"(") {
			t.Errorf("%s is missing", name)
		}
	}
}
