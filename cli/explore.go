package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/explore"
)

func newExploreCommand() *cobra.Command {
	var flags agentFlags
	var options explore.Options
	cmd := &cobra.Command{
		Use:   "explore FILE...",
		Short: "Look for the case that an agent's tests forgot",
		Long: `Play the agent's tests, and at each point try what the world might do instead: a
percept is lost, changes or appears, an action fails or hangs, the node is shut
down. Report each condition of never: that can be broken, thrashing, and goals
that can be left stuck, each as a short test to paste under tests:.

The exit status is 1 if a never was broken. The files make one agent, and a
folder stands for each agent in it that has tests.`,
		Example: "  bdinode explore --policy fhj examples/blocks/agent.yaml",
		Args:    needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if options.Budget < 1 || options.Depth < 1 {
				return wrongCall("--budget and --depth must be at least 1")
			}
			agents, err := findAgents(paths)
			for _, files := range agents {
				if failure := exploreAgent(cmd, &flags, files, options); failure != nil {
					err = failure
				}
			}
			return err
		},
	}
	flags.register(cmd)
	cmd.Flags().IntVar(&options.Budget, "budget", explore.DefaultBudget, "how many cycles the search may run for each agent")
	cmd.Flags().IntVar(&options.Depth, "depth", explore.DefaultDepth, "the most deviations in one run")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 1, "chooses what is tried when there is too much to try it all")
	return cmd
}

func exploreAgent(cmd *cobra.Command, flags *agentFlags, files []string, options explore.Options) error {
	agent, err := flags.loadUnwired(files, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	if len(agent.Tests) == 0 {
		_, _ = fmt.Fprintf(cmd.ErrOrStderr(), "bdinode explore: no tests in %s; write one in which all goes well, to start from\n", strings.Join(files, ", "))
		return errReported
	}
	options.Policy = agent.policy
	report, err := explore.Run(cmd.Context(), agent.Agent, agent.Tests, options)
	if err != nil {
		return err
	}
	out := exploreReport{cmd.OutOrStdout()}
	out.heading(files, flags.set.String(), options)
	out.findings(report.Findings)
	out.coverage(report.Coverage, options)
	out.verdict(report.Findings, len(agent.Agent.Never))
	if slices.ContainsFunc(report.Findings, func(f explore.Finding) bool { return f.Kind == explore.BrokenNever }) {
		return errReported
	}
	return nil
}
