package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/listen"
	"github.com/bdinode/bdinode/internal/profile"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/transports"
	"github.com/bdinode/bdinode/state"
	"github.com/bdinode/bdinode/telemetry"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run FILE... [FROM:=TO...]",
		Short: "Run an agent on a robot",
		Long: `Run the agent that the files make, through its wiring. Each action must be wired
exactly once. The first decision waits until every link is up and the required
percepts are in; a broker or ROS master that is absent, or goes away, is waited for.
With a ros section, it takes a ROS node's arguments: from:=to, __name:=, __ns:=, _param:=.

Each setting comes from its flag, or else from a variable such as
BDINODE_MQTT_BROKER, or else from the --config file, whose keys are the flags' names.

SIGINT or SIGTERM cancels what runs, runs cleanup and exits 0. At a second signal,
or after --shutdown-timeout, it reports the cleanup still owed and exits 1.

SIGHUP, or a save with --watch, reloads the files: intentions are aborted and clean up,
and the new agent starts on the same percepts and memory. Files with an error change nothing.`,
		Example: `  bdinode run examples/blocks/agent.yaml examples/blocks/mqtt.yaml
  bdinode run arm.yaml arm.mqtt.yaml --mqtt-broker ssl://cell1:8883 --set robot=r7`,
		Args: func(cmd *cobra.Command, args []string) error {
			_, files := splitROSArgs(args)
			return needFiles(cmd, files)
		},
		RunE: runAgent,
	}
	cmd.Flags().AddFlagSet(config.SettingFlags())
	return cmd
}

func runAgent(cmd *cobra.Command, args []string) error {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	// Otherwise a log whose reader has gone would kill the node, and leave the robot running.
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	defer signal.Stop(brokenPipes)

	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	setup, err := setUpNode(cmd, args, signals)
	if errors.Is(err, errStoppedEarly) {
		return nil
	}
	if err != nil {
		return err
	}
	if setup.settings.State != "" {
		folder, err := state.Open(setup.settings.State)
		if err != nil {
			return err
		}
		defer folder.Close()
		setup.State = folder
	}
	var server *listen.Server
	if setup.settings.Listen != "" {
		if server, err = startServer(setup.settings.Listen); err != nil {
			return err
		}
		defer server.Close()
	}
	recorded := &recording{}
	if setup.settings.Journal != "" || server != nil {
		if recorded, err = record(cmd, setup); err != nil {
			return err
		}
		defer recorded.finish()
	}
	measured := telemetry.Attach(&setup.Options, telemetry.Options{Scrape: server != nil, Warn: telemetryWarning(cmd)})
	defer measured.Close()
	if server != nil {
		serveNode(cmd, server, setup, recorded, measured)
	}
	if setup.settings.Profile {
		var costs profile.Profile
		setup.Retired = func(core *bdi.Core) { costs.Add(core, setup.running) }
		defer func() { printLines(cmd.ErrOrStderr(), costs.Report()) }()
	}
	node, err := runner.New(setup.Options)
	if err != nil {
		return err
	}
	recorded.node = node
	stopReloading, err := startReloader(cmd, setup, recorded, hangups)
	if err != nil {
		return err
	}
	defer stopReloading()
	return runUntilStopped(cmd.Context(), node, signals)
}

// runUntilStopped shuts the node down at the first signal, and halts it at the second.
func runUntilStopped(ctx context.Context, node *runner.Runner, signals <-chan os.Signal) error {
	ended := make(chan error)
	go func() { ended <- node.Run(ctx) }()
	stop := node.Shutdown
	for {
		select {
		case <-signals:
			stop()
			stop = node.Halt
		case err := <-ended:
			return err
		}
	}
}

// nodeSetup is a node's options, with what they were made from.
type nodeSetup struct {
	runner.Options
	settings *config.Settings
	agent    *checkedAgent
	files    []string
	running  []*source.File // of the agent in the core; only the core's goroutine may touch it
}

func setUpNode(cmd *cobra.Command, args []string, signals <-chan os.Signal) (*nodeSetup, error) {
	settings, err := config.LoadSettings(cmd.Flags())
	if err != nil {
		return nil, wrongCall("%w", err)
	}
	flags := agentFlags{policy: policyFlag(settings.Policy), set: settings.Set}
	log := runner.TextLog(cmd.OutOrStdout(), settings.Verbose)
	if settings.LogFormat == "json" {
		log = runner.JSONLog(cmd.OutOrStdout())
	}
	var files []string
	settings.ROSArgs, files = splitROSArgs(args)
	start := rosStart{settings: settings, signals: signals, log: log}
	agent, err := start.load(cmd.Context(), flags, files, cmd.ErrOrStderr())
	if err != nil {
		return nil, err
	}
	if err := transports.CheckRunnable(agent.Loaded); err != nil {
		return nil, err
	}
	links, err := transports.Open(agent.Wiring, settings, nil)
	if err != nil {
		return nil, wrongCall("%w", err)
	}
	return &nodeSetup{settings: settings, agent: agent, files: files, running: agent.Files, Options: runner.Options{
		Agent: agent.Agent, Policy: agent.policy, Wiring: agent.Wiring, Transports: links,
		Observers: []runner.Observer{log}, ShutdownTimeout: settings.ShutdownTimeout,
	}}, nil
}
