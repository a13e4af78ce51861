package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/listen"
	"github.com/bdinode/bdinode/telemetry"
	"github.com/bdinode/bdinode/viewer"
)

// serveNode mounts the live view, /why and /metrics of a node that is about to be made.
func serveNode(cmd *cobra.Command, server *listen.Server, setup *nodeSetup, recorded *recording, measured *telemetry.Node) {
	view := viewer.Live(recorded.Writer)
	view.Mount(server.Mux)
	setup.Observers = append(setup.Observers, view.Observer())
	server.Mux.Handle("/metrics", measured.Handler())
	// Standard output is the log's, which may be JSON.
	_, _ = fmt.Fprintf(cmd.ErrOrStderr(), "The live view is at %s\n", server.URL())
}
