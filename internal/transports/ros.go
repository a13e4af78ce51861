package transports

import (
	"context"
	"log/slog"
	"os"
	"strings"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/bridge/ros"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/wiring"
)

// ROSConfig returns what from:=to arguments and the environment say of an agent's ROS node.
func ROSConfig(args []string) (rosnode.Config, error) {
	return rosnode.Configure("bdinode", args, os.Getenv)
}

// UsesROS reports whether a wiring has a `ros` section.
func UsesROS(w *wiring.Wiring) bool { return has(w, ros.Dialect().Name) }

// rosResident is the ROS node of a run. It listens only from MoveIn to MoveOut.
type rosResident struct {
	*ros.Transport
	section *wiring.Section
	config  rosnode.Config
}

func openROS(section *wiring.Section, settings *config.Settings) (bridge.Transport, error) {
	nodeConfig, err := ROSConfig(settings.ROSArgs)
	return &rosResident{section: section, config: nodeConfig}, err
}

func (r *rosResident) MoveIn(shutdown func()) (clock runner.Clock, observer runner.Observer, err error) {
	if r.Transport, err = ros.New(r.section, r.config, shutdown); err != nil {
		return nil, observer, err
	}
	return r.Clock(), runner.Observer{EventsOnly: true, Observe: r.observe}, nil
}

func (r *rosResident) MoveOut(ctx context.Context) { r.Close(ctx) }

func (r *rosResident) observe(record *runner.Record) {
	events := record.Events()
	for i := range events {
		event, level := &events[i], slog.LevelInfo
		switch {
		case runner.IsMinor(event):
			continue
		case event.Kind == cycle.Error:
			level = slog.LevelError
		case event.Kind == cycle.Warning || event.Kind == cycle.Thrashing:
			level = slog.LevelWarn
		case event.Kind == runner.Status && strings.HasPrefix(event.Text, runner.WaitingFor):
			r.SetWaiting(event.Text)
		case event.Kind == runner.Status && event.Text == runner.Ready:
			r.SetWaiting("")
		}
		r.Log(level, runner.Message(event))
	}
}
