package cli

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/transports"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Run an agent on a robot",
		Long: `Run the agent that the files make, through its wiring. Each action must be wired
exactly once. The first decision waits until every link is up and the required
percepts are in; a broker that is absent, or goes away, is waited for.

Each setting comes from its flag, or else from a variable such as
BDINODE_MQTT_BROKER, or else from the --config file, whose keys are the flags' names.

SIGINT or SIGTERM cancels what runs, runs cleanup and exits 0. At a second signal,
or after --shutdown-timeout, it reports the cleanup still owed and exits 1.`,
		Example: `  bdinode run examples/blocks/agent.yaml examples/blocks/mqtt.yaml
  bdinode run arm.yaml arm.mqtt.yaml --mqtt-broker ssl://cell1:8883 --set robot=r7`,
		Args: needFiles,
		RunE: runAgent,
	}
	cmd.Flags().AddFlagSet(config.SettingFlags())
	return cmd
}

func runAgent(cmd *cobra.Command, files []string) error {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	// Otherwise a log whose reader has gone would kill the node, and leave the robot running.
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	defer signal.Stop(brokenPipes)

	node, err := newRunner(cmd, files)
	if err != nil {
		return err
	}
	ended := make(chan error)
	go func() { ended <- node.Run(cmd.Context()) }()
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

func newRunner(cmd *cobra.Command, files []string) (*runner.Runner, error) {
	settings, err := config.LoadSettings(cmd.Flags())
	if err != nil {
		return nil, wrongCall("%w", err)
	}
	flags := agentFlags{policy: policyFlag(settings.Policy), set: settings.Set}
	agent, err := flags.load(files, cmd.ErrOrStderr())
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
	log := runner.TextLog(cmd.OutOrStdout(), settings.Verbose)
	if settings.LogFormat == "json" {
		log = runner.JSONLog(cmd.OutOrStdout())
	}
	return runner.New(runner.Options{
		Agent: agent.Agent, Policy: agent.policy, Wiring: agent.Wiring, Transports: links,
		Observers: []runner.Observer{log}, ShutdownTimeout: settings.ShutdownTimeout,
	})
}
