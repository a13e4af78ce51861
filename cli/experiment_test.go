package cli

import (
	"context"
	"os"
	"strings"
	"testing"
)

func TestTheProgressBarRedrawsOneLineAndClearsIt(t *testing.T) {
	var out strings.Builder
	bar := &progressBar{out: &out}
	for _, done := range []int{500, 501, 1000} {
		bar.show("guards", done, 1000)
	}
	bar.clear()
	lines := strings.Split(out.String(), "\r")
	if len(lines) != 5 || !strings.HasSuffix(lines[1], " ]  50%") || !strings.HasSuffix(lines[2], "=] 100%") ||
		lines[3] != strings.Repeat(" ", len(lines[2])) {
		t.Errorf("%q", lines)
	}
}

func TestAnInterruptedExperimentWritesNothing(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	var out strings.Builder
	folder := t.TempDir()
	status := Main(ctx, []string{"experiment", "blocks", "--out", folder}, nil, &out, &out)
	if files, _ := os.ReadDir(folder); status != exitFailure || len(files) > 0 || !strings.Contains(out.String(), "interrupted") {
		t.Errorf("status %d, files %v: %s", status, files, &out)
	}
}

func TestTheAgentsOfTheExperimentsHaveNoWarning(t *testing.T) {
	const agent = "../examples/patrol/agent.yaml"
	for _, args := range [][]string{
		{"check", agent, "../examples/patrol/mqtt.yaml"}, {"test", agent},
		{"check", "../experiment/agents/blocks.yaml"}, {"check", "../experiment/agents/patrol.yaml"},
	} {
		var out, problems strings.Builder
		if status := Main(t.Context(), args, nil, &out, &problems); status != 0 || problems.Len() > 0 {
			t.Errorf("%v: status %d\n%s%s", args, status, &out, &problems)
		}
	}
}
