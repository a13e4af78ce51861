package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/runner"
)

// recording is the journal of a node that is about to be made.
type recording struct {
	*journal.Writer
	node *runner.Runner // set before it runs
	warn func(string)
}

// record adds a journal to a node's options. Without --journal it is kept in memory.
func record(cmd *cobra.Command, setup *nodeSetup) (*recording, error) {
	r := &recording{warn: func(text string) { _, _ = fmt.Fprintln(cmd.ErrOrStderr(), "warning: "+text) }}
	var err error
	r.Writer, err = journal.Create(journal.Options{
		Agent: &journal.Agent{Loaded: setup.agent.Loaded, Policy: setup.agent.policy, Set: setup.settings.Set},
		Path:  setup.settings.Journal, Size: setup.settings.JournalSize, Program: version(), Warn: r.warn,
		Between: func(ctx context.Context, f func(*bdi.Core)) error { return r.node.Between(ctx, f) },
	})
	if err != nil {
		return nil, err
	}
	setup.Observers = append(setup.Observers, r.Observer())
	return r, nil
}

// finish only warns, as the robot has stopped in good order whatever the disk does.
func (r *recording) finish() {
	if err := r.Close(); err != nil {
		r.warn(err.Error())
	}
}
