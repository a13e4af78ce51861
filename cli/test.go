package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/coverage"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/profile"
	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/internal/source"
)

func newTestCommand() *cobra.Command {
	var r testRun
	var junitPath string
	var measure, weigh bool
	cmd := &cobra.Command{
		Use:   "test FILE...",
		Short: "Run an agent's tests on virtual time",
		Long: `Run each entry of tests: on a fresh agent, once for each of its policies. The
files make one agent, and a folder stands for each agent in it that has tests.
A test that names its own policies keeps them, whatever --policy says.`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			r.stdout, r.stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
			if measure {
				r.coverage = coverage.New()
			}
			if weigh {
				r.profile = &profile.Profile{}
			}
			if junitPath == "" {
				return r.run(paths)
			}
			file, err := createJUnitFile(junitPath)
			if err != nil {
				return err
			}
			err = r.run(paths)
			return cmp.Or(r.junit.save(file), err)
		},
	}
	r.flags.register(cmd)
	cmd.Flags().BoolVarP(&r.verbose, "verbose", "v", false, "print every event of every test")
	cmd.Flags().StringVar(&junitPath, "junit", "", "write the results to this `file` too, as JUnit XML")
	cmd.Flags().BoolVar(&measure, "coverage", false, "list the plans, steps and watched reads that no test exercised")
	cmd.Flags().BoolVar(&weigh, "profile", false, "list the lines of the agent that cost the most")
	return cmd
}

// testRun is one call of `test`.
type testRun struct {
	flags          agentFlags
	verbose        bool
	stdout, stderr io.Writer

	passed, failed, broken int
	junit                  junitReport
	coverage               *coverage.Record // nil unless asked for
	profile                *profile.Profile // likewise
}

func (r *testRun) run(paths []string) error {
	agents, err := findAgents(paths)
	if err != nil {
		r.junit.addAgent(paths)
		r.junit.addUntested(err.Error())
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
		r.printReports()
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
	r.junit.addAgent(files)
	var problems strings.Builder
	stderr := io.MultiWriter(&problems, r.stderr)
	agent, err := r.flags.loadUnwired(files, stderr)
	if err == nil && len(agent.Tests) == 0 {
		_, _ = fmt.Fprintf(stderr, "bdinode test: no tests in %s\n", strings.Join(files, ", "))
	}
	if err != nil || len(agent.Tests) == 0 {
		r.broken++
		r.junit.addUntested(problems.String())
		return
	}
	if r.coverage != nil {
		r.coverage.Add(agent.Agent, agent.policy)
	}
	for _, test := range agent.Tests {
		for _, policy := range scenario.Policies(test, agent.policy) {
			r.runTest(agent, test, policy)
		}
	}
}

func (r *testRun) runTest(agent *checkedAgent, test *config.Test, policy plan.Policy) {
	name := fmt.Sprintf("%s [%s]", oneLine(test.Name), policy)
	var observer scenario.Observer
	if r.verbose {
		r.printf("run  %s: %s\n", test.Pos, name)
		observer.Trace = func(line string) { r.printf("    %s\n", line) }
	}
	var last *bdi.Core
	observer.Cycle = func(core *bdi.Core, output *cycle.Output) {
		if last = core; r.coverage != nil {
			r.coverage.Cycle(core, output)
		}
	}
	if r.coverage != nil {
		observer.Tracer = r.coverage
	}
	began := time.Now()
	failure := scenario.Observe(agent.Agent, test, policy, observer)
	if r.profile != nil && last != nil {
		r.profile.Add(last, agent.Files)
	}
	r.junit.addResult(name, test.Pos, time.Since(began), failure)
	if failure != nil {
		r.failed++
		r.printf("FAIL %s: %s\n%s", test.Pos, name, failure)
	} else {
		r.passed++
		r.printf("ok   %s: %s\n", test.Pos, name)
	}
}

func (r *testRun) printReports() {
	if r.coverage != nil {
		printLines(r.stdout, r.coverage.Report())
	}
	if r.profile != nil {
		printLines(r.stdout, r.profile.Report())
	}
}

func printLines(w io.Writer, lines []string) {
	for _, line := range lines {
		_, _ = fmt.Fprintln(w, oneLine(line))
	}
}

func (r *testRun) printf(format string, args ...any) { _, _ = fmt.Fprintf(r.stdout, format, args...) }

// oneLine keeps a name from breaking its line or driving the terminal.
func oneLine(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }), " ")
}
