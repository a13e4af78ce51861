// Package conformance_test runs the tests that agent files carry.
package conformance_test

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/bdinode/bdinode/cli"
	"github.com/bdinode/bdinode/internal/scenario"
)

func TestAgentsPassTheirOwnTests(t *testing.T) {
	for _, folder := range []string{".", "../contract", "../../examples"} {
		agents, err := scenario.FindAgents(folder)
		if err != nil || len(agents) == 0 {
			t.Errorf("no agents in %s: %v", folder, err)
		}
		for _, file := range agents {
			t.Run(filepath.Base(file), func(t *testing.T) {
				var out bytes.Buffer
				if status := cli.Main(t.Context(), []string{"test", file}, nil, &out, &out); status != 0 {
					t.Errorf("status %d:\n%s", status, &out)
				}
			})
		}
	}
}

// A file here that was not taken for an agent would otherwise pass unseen.
func TestEveryFileHereIsAnAgent(t *testing.T) {
	files, _ := filepath.Glob("*.yaml")
	if agents, err := scenario.FindAgents("."); err != nil || len(agents) != len(files) {
		t.Errorf("%d files, but the agents are %v, %v", len(files), agents, err)
	}
}
