package cli

import (
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/listen"
	"github.com/bdinode/bdinode/viewer"
)

func newViewCommand() *cobra.Command {
	var address string
	cmd := &cobra.Command{
		Use:   "view JOURNAL",
		Short: "Look through a journal in a browser",
		Long: `Serve a page on which a journal can be scrubbed back and forth, until Ctrl-C.

It shows the intention tree, support sets, waiting desires, beliefs and actions
at any moment. The journal holds the agent's source, so no other file is needed.`,
		Example: "  bdinode view robot.journal\n  bdinode view robot.journal --listen :8080",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("name one journal, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return viewJournal(cmd, args[0], address) },
	}
	cmd.Flags().StringVar(&address, "listen", ":0", "serve the page at this `address`; no host means loopback, and port 0 a free one")
	return cmd
}

func viewJournal(cmd *cobra.Command, path, address string) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	server, err := startServer(address)
	if err != nil {
		return err
	}
	defer server.Close()
	j, err := journal.Open(path)
	if err != nil {
		return err
	}
	for _, fault := range j.Faults {
		_, _ = fmt.Fprintf(cmd.ErrOrStderr(), "%s: warning: %v\n", cmd.CommandPath(), fault)
	}
	viewer.OfJournal(j).Mount(server.Mux)
	_, _ = fmt.Fprintf(cmd.OutOrStdout(), "The journal is at %s until Ctrl-C.\n", server.URL())
	<-ctx.Done()
	return nil
}

// startServer listens for --listen. An address that cannot be read is a wrong call, and one that is taken is not.
func startServer(address string) (*listen.Server, error) {
	if _, err := listen.Address(address); err != nil {
		return nil, wrongCall("--listen: %w", err)
	}
	return listen.Start(address)
}
