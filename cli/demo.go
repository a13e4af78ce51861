package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/node"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/sim/inprocess"
)

const (
	demoActionTime = 200 * time.Millisecond

	// With these, the demo ends within 30 seconds whatever the agent does.
	demoTimeLimit       = 25 * time.Second
	demoShutdownTimeout = 2 * time.Second
)

func newDemoCommand() *cobra.Command {
	var policy policyFlag
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch an agent build a tower while someone gets in its way",
		Long: `Watch an agent build a tower while someone gets in its way.

The agent and wiring of examples/blocks, and the blocks world, run in this one
process. No broker and no files are needed.`,
		Example: "  bdinode demo\n  bdinode demo --policy fhj",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return runDemo(ctx, cmd.OutOrStdout(), cmp.Or(plan.Policy(policy), plan.Recheck), demoActionTime)
		},
	}
	cmd.Flags().Var(&policy, "policy", "when a read has stopped holding: "+policyNames()+" (default: recheck)")
	return cmd
}

func runDemo(ctx context.Context, out io.Writer, policy plan.Policy, actionTime time.Duration) error {
	agent, err := node.Load(node.Source{
		FS: examples.Files, Files: []string{"blocks/agent.yaml", "blocks/mqtt.yaml"}, Policy: string(policy),
	})
	if err != nil {
		return err
	}
	start, err := blocks.ParseStart(blocks.SceneStart)
	if err != nil {
		return err
	}
	running, finish := context.WithTimeout(ctx, demoTimeLimit)
	defer finish()
	story := &demoStory{out: out, policy: policy, finish: finish}
	commands := make(chan blocks.Command, 64)
	link := demoLink(commands)
	executive, err := node.New(agent, node.Options{
		Transports: map[string]bridge.Transport{"mqtt": link}, Watch: story.watch, ShutdownTimeout: demoShutdownTimeout,
	})
	if err != nil {
		return err
	}

	story.begin(&start)
	// The world outlasts the node, so that the node's last cancels are answered.
	worldRunning, endWorld := context.WithCancel(context.WithoutCancel(ctx))
	ending := make(chan blocks.Report)
	go func() {
		controller := blocks.NewController(start, blocks.Meddling{FillSpot: true}, actionTime)
		ending <- controller.Run(worldRunning, commands, func(report blocks.Report) bool {
			story.record(&report)
			link.Publish(report.Payload())
			return true
		})
	}()
	err = executive.Run(running)
	endWorld()
	last := <-ending
	story.end(&last)
	if err == nil && ctx.Err() == nil && !last.World.TowerStands() {
		return errors.New("the time is up")
	}
	return err
}

func demoLink(commands chan<- blocks.Command) *inprocess.Link {
	return &inprocess.Link{
		CommandTopic: blocks.DefaultPrefix + "/" + blocks.CommandTopic,
		StateTopic:   blocks.DefaultPrefix + "/" + blocks.StateTopic,
		Command: func(payload []byte) error {
			command, err := blocks.ParseCommand(payload)
			if err != nil {
				return err
			}
			select {
			case commands <- command:
				return nil
			default:
				return errors.New("too many are waiting")
			}
		},
	}
}
