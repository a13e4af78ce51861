package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/listen"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/transports"
	"github.com/bdinode/bdinode/telemetry"
	"github.com/bdinode/bdinode/viewer"
)

// demoCast is what a demo runs.
type demoCast struct {
	files   []string // of examples
	policy  plan.Policy
	link    bridge.Transport // in place of MQTT
	watch   func(*cycle.Event)
	address string // of the live view, or ""
}

// demoStage is the node of a demo, and its live view if it has one.
type demoStage struct {
	node   *runner.Runner
	view   *viewer.View // takes the world's drawings, even if it is nil
	server *listen.Server
	writer *journal.Writer
	out    io.Writer

	measured *telemetry.Node
}

// newDemoStage says where the view is. Its caller must call close.
func newDemoStage(cast demoCast, out io.Writer) (*demoStage, error) {
	loaded, diags := transports.Load(cast.files, config.Options{FS: examples.Files})
	if err := diags.Err(); err != nil {
		return nil, err
	}
	links, err := transports.Open(loaded.Wiring, &config.Settings{}, map[string]bridge.Transport{"mqtt": cast.link})
	if err != nil {
		return nil, err
	}
	watcher := runner.Observer{EventsOnly: true, Patience: demoShutdownTimeout, Observe: func(record *runner.Record) {
		events := record.Events()
		for i := range events {
			cast.watch(&events[i])
		}
	}}
	options := runner.Options{
		Agent: loaded.Agent, Policy: cast.policy, Wiring: loaded.Wiring, Transports: links,
		Observers: []runner.Observer{watcher}, ShutdownTimeout: demoShutdownTimeout,
	}
	s := &demoStage{out: out}
	s.measured = telemetry.Attach(&options, telemetry.Options{Scrape: cast.address != "", Warn: telemetryWarningTo(os.Stderr)})
	if cast.address != "" {
		err = s.serve(cast.address, &journal.Agent{Loaded: loaded, Policy: cast.policy}, &options)
	}
	if err == nil {
		s.node, err = runner.New(options)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *demoStage) serve(address string, agent *journal.Agent, options *runner.Options) (err error) {
	if s.server, err = startServer(address); err != nil {
		return err
	}
	between := func(ctx context.Context, f func(*bdi.Core)) error { return s.node.Between(ctx, f) }
	if s.writer, err = journal.Create(journal.Options{Agent: agent, Between: between}); err != nil {
		return err
	}
	s.view = viewer.Live(s.writer)
	s.view.Mount(s.server.Mux)
	s.server.Mux.Handle("/metrics", s.measured.Handler())
	options.Observers = append(options.Observers, s.writer.Observer(), s.view.Observer())
	_, _ = fmt.Fprintf(s.out, "The live view is at %s\n\n", s.server.URL())
	return nil
}

// linger keeps the view up after the node has stopped, so that the run can be looked through.
func (s *demoStage) linger(ctx context.Context) {
	if s.view == nil || ctx.Err() != nil {
		return
	}
	_ = s.writer.Close() // it is in memory, so it cannot be slow
	_, _ = fmt.Fprintf(s.out, "\nThe run can be played again at %s until Ctrl-C.\n", s.server.URL())
	<-ctx.Done()
}

func (s *demoStage) close() {
	defer s.measured.Close()
	if s.server != nil {
		s.server.Close()
	}
	if s.writer != nil {
		_ = s.writer.Close() // as in linger
	}
}
