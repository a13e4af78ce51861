package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/internal/source"
)

func newTestCommand() *cobra.Command {
	var r testRun
	cmd := &cobra.Command{
		Use:   "test FILE...",
		Short: "Run an agent's tests on virtual time",
		Long: `Run each entry of tests: on a fresh agent, once for each of its policies. The
files make one agent, and a folder stands for each agent in it that has tests.
A test that names its own policies keeps them, whatever --policy says.`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			r.stdout, r.stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
			return r.run(paths)
		},
	}
	r.flags.register(cmd)
	cmd.Flags().BoolVarP(&r.verbose, "verbose", "v", false, "print every event of every test")
	return cmd
}

// testRun is one call of `test`.
type testRun struct {
	flags          agentFlags
	verbose        bool
	stdout, stderr io.Writer

	passed, failed, broken int
}

func (r *testRun) run(paths []string) error {
	agents, err := findAgents(paths)
	if err != nil {
		return err
	}
	for _, files := range agents {
		r.testAgent(files)
	}
	summary := fmt.Sprintf("%d passed, %d failed", r.passed, r.failed)
	if r.broken > 0 {
		summary += ", " + source.Count(r.broken, "agent") + " not tested"
	}
	if r.passed+r.failed > 0 {
		r.printf("%s\n", summary)
	}
	if r.failed+r.broken > 0 {
		return errReported
	}
	return nil
}

// findAgents returns the files of each agent: first the files that were named, then those in the folders.
func findAgents(paths []string) (agents [][]string, err error) {
	var named []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			named = append(named, path)
			continue
		}
		found, err := scenario.FindAgents(path)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("no tests in %s", path)
		}
		for _, file := range found {
			agents = append(agents, []string{file})
		}
	}
	if len(named) > 0 {
		agents = append([][]string{named}, agents...)
	}
	return agents, nil
}

func (r *testRun) testAgent(files []string) {
	agent, err := r.flags.loadUnwired(files, r.stderr)
	if err == nil && len(agent.Tests) == 0 {
		_, _ = fmt.Fprintf(r.stderr, "bdinode test: no tests in %s\n", strings.Join(files, ", "))
	}
	if err != nil || len(agent.Tests) == 0 {
		r.broken++
		return
	}
	var trace func(string)
	if r.verbose {
		trace = func(line string) { r.printf("    %s\n", line) }
	}
	for _, test := range agent.Tests {
		for _, policy := range scenario.Policies(test, agent.policy) {
			title := fmt.Sprintf("%s: %s [%s]", test.Pos, oneLine(test.Name), policy)
			if r.verbose {
				r.printf("run  %s\n", title)
			}
			if failure := scenario.Run(agent.Agent, test, policy, trace); failure != nil {
				r.failed++
				r.printf("FAIL %s\n%s", title, failure)
			} else {
				r.passed++
				r.printf("ok   %s\n", title)
			}
		}
	}
}

func (r *testRun) printf(format string, args ...any) { _, _ = fmt.Fprintf(r.stdout, format, args...) }

// oneLine keeps a name from breaking its line or driving the terminal.
func oneLine(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }), " ")
}
