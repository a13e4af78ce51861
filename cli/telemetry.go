package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/telemetry"
)

// telemetryWarning goes to standard error, as it may come after the node's log has closed.
func telemetryWarning(cmd *cobra.Command) func(string) { return telemetryWarningTo(cmd.ErrOrStderr()) }

func telemetryWarningTo(w io.Writer) func(string) {
	return func(text string) { _, _ = fmt.Fprintln(w, "warning: telemetry: "+text) }
}

// traceBlocks has a controller's calls join the traces of their actions. Its caller closes the Robot.
func traceBlocks(cmd *cobra.Command, controller *blocks.Controller) *telemetry.Robot {
	robot := telemetry.NewRobot("bdinode-sim-blocks", telemetryWarning(cmd))
	controller.Tracer = robot
	return robot
}
