package cli

import (
	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/lockstep"
)

func newStepCommand() *cobra.Command {
	var flags agentFlags
	cmd := &cobra.Command{
		Use:   "step FILE...",
		Short: "Run an agent in lock step with another program, over JSON lines",
		Long: `Run the agent on virtual time: one JSON line in, one cycle, one JSON line out.
A line may have at, remove, add, outcomes, ask and shutdown. Its reply has at,
commands, events, answers and wake, or else only error. Wiring is not used.`,
		Example: `  echo '{"at": 0, "add": [["holding", "b2"], ["free", 1]]}' | bdinode step agent.yaml`,
		Args:    needFiles,
		RunE: func(cmd *cobra.Command, files []string) error {
			agent, err := flags.loadUnwired(files, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			core := bdi.New(agent.Agent, bdi.Options{Policy: agent.policy})
			return lockstep.Serve(core, agent.Query, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
	flags.register(cmd)
	return cmd
}
