package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/transports"
)

// reloader reads a running node's files again, with the settings that it started with.
type reloader struct {
	setup    *nodeSetup
	node     *runner.Runner
	recorded *recording
	stderr   io.Writer
	watcher  *fileWatcher   // nil without --watch
	files    []*source.File // as last given to the node
}

// startReloader returns a function that ends it, once the node has stopped.
func startReloader(cmd *cobra.Command, setup *nodeSetup, recorded *recording, hangups <-chan os.Signal) (stop func(), err error) {
	r := &reloader{setup: setup, node: recorded.node, recorded: recorded, stderr: cmd.ErrOrStderr(), files: setup.agent.Files}
	if setup.settings.Watch {
		if r.watcher, err = newFileWatcher(r.node.Complain); err != nil {
			return nil, err
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { r.run(ctx, hangups) })
	return func() {
		cancel()
		running.Wait()
	}, nil
}

// run has a goroutine of its own, so that a slow load holds up neither the node nor a signal to stop.
func (r *reloader) run(ctx context.Context, hangups <-chan os.Signal) {
	var saves <-chan struct{}
	if r.watcher != nil {
		defer r.watcher.close()
		saves = r.watcher.saves
		r.reload(true) // this begins the watch, and sees a save that came before it
	}
	for {
		select {
		case <-hangups:
			r.reload(false)
		case <-saves:
			r.reload(true)
		case <-ctx.Done():
			return
		}
	}
}

func (r *reloader) reload(onlyIfChanged bool) {
	settings := r.setup.settings
	flags := agentFlags{policy: policyFlag(settings.Policy), set: settings.Set}
	if r.watcher != nil {
		flags.readFile = r.watcher.readFile
	}
	var findings strings.Builder
	agent, err := flags.load(r.setup.files, &findings)
	same := func(a, b *source.File) bool { return a.Name == b.Name && a.Text == b.Text }
	if err == nil && onlyIfChanged && slices.EqualFunc(agent.Files, r.files, same) {
		return
	}
	_, _ = io.WriteString(r.stderr, findings.String())
	if err == nil {
		err = r.handOver(agent, settings)
	}
	if errors.Is(err, errReported) {
		err = errors.New("the files have errors")
	}
	if err != nil {
		r.node.Complain(fmt.Sprintf("not reloaded, and the agent goes on as it was: %v", err))
	}
}

func (r *reloader) handOver(agent *checkedAgent, settings *config.Settings) error {
	if err := transports.CheckRunnable(agent.Loaded); err != nil {
		return err
	}
	links, err := transports.Open(agent.Wiring, settings, nil)
	if err != nil {
		return err
	}
	next := runner.Successor{Agent: agent.Agent, Policy: agent.policy, Wiring: agent.Wiring, Transports: links}
	next.TookOver = func(core *bdi.Core) {
		r.setup.running = agent.Files
		if r.recorded.Writer != nil {
			r.recorded.Replace(&journal.Agent{Loaded: agent.Loaded, Policy: agent.policy, Set: settings.Set}, core, "a reload")
		}
	}
	if err = r.node.Reload(next); err == nil {
		r.files = agent.Files
	}
	return err
}
