package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/inprocess"
	"github.com/bdinode/bdinode/sim/patrol"
	"github.com/bdinode/bdinode/telemetry"
)

// patrolDemo is two nodes and their world in one process.
type patrolDemo struct {
	policy  plan.Policy
	address string // of the live view, or ""
	mission patrol.Mission
	speed   float64
}

func newDemoPatrolCommand() *cobra.Command {
	var policy policyFlag
	demo := patrolDemo{mission: patrol.Mission{Seed: 1, Duration: 2 * time.Minute}, speed: 5}
	cmd := &cobra.Command{
		Use:   "patrol",
		Short: "Watch two survey drones photograph contacts, and hand over the lead",
		Long: `Watch two survey drones photograph contacts, and hand over the lead.

Two nodes with the agent and wiring of examples/patrol, and their world, run in
this one process, for two simulated minutes at five times their speed.`,
		Example: "  bdinode demo patrol\n  bdinode demo patrol --policy fhj\n  bdinode demo patrol --listen :8080",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			demo.policy = cmp.Or(plan.Policy(policy), plan.Recheck)
			return demo.run(ctx, cmd.OutOrStdout())
		},
	}
	cmd.Flags().Var(&policy, "policy", "when a read has stopped holding: "+policyNames()+" (default: recheck)")
	cmd.Flags().StringVar(&demo.address, "listen", "", "serve the live view of the first drone at this `address`, such as :8080, until Ctrl-C")
	return cmd
}

func (d *patrolDemo) run(ctx context.Context, out io.Writer) error {
	story := &patrolStory{out: out}
	orders := make(chan patrol.Order, 1024)
	var links [2]*inprocess.Link
	var stages [2]*demoStage
	for drone, address := range [2]string{d.address} {
		links[drone] = patrolDemoLink(drone, orders)
		stage, err := newDemoStage(demoCast{
			files: []string{patrolAgent, patrolWiring}, policy: d.policy, link: links[drone], address: address,
			watch: func(event *cycle.Event) { story.watch(drone, event) },
		}, out)
		if err != nil {
			return err
		}
		defer stage.close()
		stages[drone] = stage
	}

	d.mission.Grace = patrol.LiveGrace(d.speed)
	world := patrol.New(d.mission)
	spans := telemetry.NewRobot("bdinode-sim-patrol", telemetryWarningTo(os.Stderr))
	defer spans.Close()
	world.Note, world.Tracer = story.note, spans
	story.begin(d.policy)
	flying, land := context.WithCancel(ctx)
	defer land()
	// The world outlasts the nodes, so that their last cancels are answered.
	worldRunning, endWorld := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		world.Run(worldRunning, d.speed, orders, func() bool {
			story.tick(world)
			stages[0].view.Draw(drawPatrol(world))
			for drone, link := range links {
				link.Publish(world.Report(drone).Payload())
			}
			if world.Over() {
				land()
			}
			return true
		})
	}()
	err := runStages(flying, land, stages[:])
	endWorld()
	<-ended
	story.end(world, d.policy)
	stages[0].linger(ctx)
	return err
}

// runStages runs each node until ctx ends, and calls stop when any has ended.
func runStages(ctx context.Context, stop func(), stages []*demoStage) (err error) {
	ends := make(chan error)
	for _, stage := range stages {
		go func() { ends <- stage.node.Run(ctx) }()
	}
	for range stages {
		err = errors.Join(err, <-ends)
		stop()
	}
	return err
}

// patrolDemoLink gives each node a link of its own, so both can keep the wiring's default topics.
func patrolDemoLink(drone int, orders chan<- patrol.Order) *inprocess.Link {
	return &inprocess.Link{
		CommandTopic: patrolTopic(patrol.DefaultPrefix, 0, patrol.CommandTopic),
		StateTopic:   patrolTopic(patrol.DefaultPrefix, 0, patrol.StateTopic),
		Command: func(payload []byte) error {
			command, err := patrol.ParseCommand(payload)
			if err != nil {
				return err
			}
			select {
			case orders <- patrol.Order{Drone: drone, Command: command}:
				return nil
			default:
				return fmt.Errorf("%d are waiting", len(orders))
			}
		},
	}
}
