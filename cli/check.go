package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/lint"
	"github.com/bdinode/bdinode/internal/source"
)

func newCheckCommand() *cobra.Command {
	var flags agentFlags
	var support bool
	var format string
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Report the errors in an agent, and what is probably not meant",
		Long: `Report every error in the agent that the files make, its wiring and tests
included, and warn of what is legal and probably not meant. The exit status is 1
if there is an error.`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, files []string) error {
			switch {
			case format != "text" && format != "json":
				return wrongCall("no format %q; choose from text, json", format)
			case format == "json" && support:
				return wrongCall("--support is text, and does not go with --format json")
			}
			agent, diags := flags.check(files)
			if agent != nil {
				warnOfGaps(agent.Loaded, diags)
			}
			if format == "json" {
				return reportAsJSON(cmd.OutOrStdout(), diags)
			}
			_, _ = io.WriteString(cmd.ErrOrStderr(), diags.String())
			var err error
			switch _, warnings := diags.Counts(); {
			case agent == nil:
				err = errReported
			case support:
				err = lint.WriteSupport(cmd.OutOrStdout(), agent.Agent, agent.policy)
			case warnings > 0:
				_, err = fmt.Fprintln(cmd.OutOrStdout(), "ok:", source.Count(warnings, "warning"))
			default:
				_, err = fmt.Fprintln(cmd.OutOrStdout(), "ok")
			}
			return err
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&support, "support", false, "list the reads that guard each step that acts, and where the loss of each would land")
	cmd.Flags().StringVar(&format, "format", "text", "the `format` of the report: text, or json on standard output")
	return cmd
}
