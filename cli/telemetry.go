package cli

import (
	"fmt"

	"github.com/spf13/cobra"
)

// telemetryWarning goes to standard error, as it may come after the node's log has closed.
func telemetryWarning(cmd *cobra.Command) func(string) {
	return func(text string) { _, _ = fmt.Fprintln(cmd.ErrOrStderr(), "warning: telemetry: "+text) }
}
