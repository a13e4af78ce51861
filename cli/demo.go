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

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/sim/inprocess"
	"github.com/bdinode/bdinode/telemetry"
)

const (
	demoActionTime       = 200 * time.Millisecond
	demoViewedActionTime = 350 * time.Millisecond // a page has more to take in

	// With these, the demo ends within 30 seconds whatever the agent does.
	demoTimeLimit       = 25 * time.Second
	demoShutdownTimeout = 2 * time.Second
)

func newDemoCommand() *cobra.Command {
	var policy policyFlag
	var address string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch an agent build a tower while someone gets in its way",
		Long: `Watch an agent build a tower while someone gets in its way.

The agent and wiring of examples/blocks, and the blocks world, run in this one
process. No broker and no files are needed.`,
		Example: "  bdinode demo\n  bdinode demo --policy fhj\n  bdinode demo --listen :8080",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			actionTime := demoActionTime
			if address != "" {
				actionTime = demoViewedActionTime
			}
			return runDemo(ctx, cmd.OutOrStdout(), cmp.Or(plan.Policy(policy), plan.Recheck), actionTime, address)
		},
	}
	cmd.Flags().Var(&policy, "policy", "when a read has stopped holding: "+policyNames()+" (default: recheck)")
	cmd.Flags().StringVar(&address, "listen", "", "serve the live view at this `address`, such as :8080, until Ctrl-C")
	cmd.AddCommand(newDemoPatrolCommand())
	return cmd
}

func runDemo(ctx context.Context, out io.Writer, policy plan.Policy, actionTime time.Duration, address string) error {
	start, err := blocks.ParseStart(blocks.SceneStart)
	if err != nil {
		return err
	}
	running, finish := context.WithTimeout(ctx, demoTimeLimit)
	defer finish()
	story := &demoStory{out: out, policy: policy, finish: finish}
	commands := make(chan blocks.Command, 64)
	link := demoLink(commands)
	files := []string{"blocks/agent.yaml", "blocks/mqtt.yaml"}
	stage, err := newDemoStage(demoCast{files: files, policy: policy, link: link, watch: story.watch, address: address}, out)
	if err != nil {
		return err
	}
	defer stage.close()

	spans := telemetry.NewRobot("bdinode-sim-blocks", telemetryWarningTo(os.Stderr))
	defer spans.Close()

	story.begin(&start)
	// The world outlasts the node, so that the node's last cancels are answered.
	worldRunning, endWorld := context.WithCancel(context.WithoutCancel(ctx))
	ending := make(chan blocks.Report)
	go func() {
		controller := blocks.NewController(start, blocks.Meddling{FillSpot: true}, actionTime)
		controller.Tracer = spans
		ending <- controller.Run(worldRunning, commands, func(report blocks.Report) bool {
			story.record(&report)
			stage.view.Draw(drawBlocks(&report.World))
			link.Publish(report.Payload())
			return true
		})
	}()
	err = stage.node.Run(running)
	endWorld()
	last := <-ending
	story.end(&last)
	if err == nil && ctx.Err() == nil && !last.World.TowerStands() {
		err = errors.New("the time is up")
	}
	stage.linger(ctx)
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
