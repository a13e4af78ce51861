package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/sim/mqttlink"
)

type simBlocksFlags struct {
	start         string
	meddling      blocks.Meddling
	actionTime    time.Duration
	prefix        string
	exitWhenBuilt bool
}

func newSimBlocksCommand() *cobra.Command {
	f := simBlocksFlags{meddling: blocks.Meddling{Fourth: true}}
	cmd := &cobra.Command{
		Use:   "blocks [FROM:=TO...]",
		Short: "Run the blocks world, with its gripper, as an MQTT controller or a ROS node",
		Long: `Run the blocks world, with its gripper, as an MQTT controller or a ROS node.

It takes commands on PREFIX/command, and retains its state on PREFIX/state. Its
actions take time and can be cancelled. An action that the world refuses counts
as irrational; the last line gives the count.`,
		Example: `  bdinode sim blocks --mqtt-broker tcp://localhost:1883 --exit-when-built
  bdinode sim blocks --start random --seed 7 --disturbances 5`,
		Args: onlyROSArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.start, "start", blocks.SceneStart, "the `stacks`, each a column and its blocks from the table up; or random")
	flags.Uint64Var(&f.meddling.Seed, "seed", 1, "`number` that decides the disturbances and a random start")
	flags.IntVar(&f.meddling.Count, "disturbances", 0, "how many `times` someone moves a block at random, or brings a fourth")
	flags.Float64Var(&f.meddling.Rate, "disturbance-rate", 0.1, "`chance` of one of those after each action")
	flags.BoolVar(&f.meddling.FillSpot, "fill-spot", true, "once, put a block where the gripper is about to put its own")
	flags.DurationVar(&f.actionTime, "action-time", 200*time.Millisecond, "how long each action takes")
	flags.StringVar(&f.prefix, "prefix", blocks.DefaultPrefix, "first `levels` of both topics")
	flags.BoolVar(&f.exitWhenBuilt, "exit-when-built", false, "exit once the tower stands and no disturbance is left")
	ros := flags.Bool("ros", false, "be a ROS 1 node, and use no broker")
	settingFlags := addBrokerFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *ros {
			return f.runOnROS(cmd, args)
		}
		settings, err := config.LoadSettings(settingFlags)
		if err != nil {
			return wrongCall("%w", err)
		}
		return f.run(cmd, settings)
	}
	return cmd
}

func (f *simBlocksFlags) check() error {
	switch {
	case f.meddling.Count < 0:
		return wrongCall("--disturbances: %d is below zero", f.meddling.Count)
	case !(f.meddling.Rate >= 0 && f.meddling.Rate <= 1):
		return wrongCall("--disturbance-rate: %v is not from 0 to 1", f.meddling.Rate)
	case f.actionTime < 0 || f.actionTime > time.Hour:
		return wrongCall("--action-time: %v is not from 0s to 1h", f.actionTime)
	case f.prefix == "" || strings.ContainsAny(f.prefix, "+#") || !utf8.ValidString(f.prefix) || strings.ContainsFunc(f.prefix, unicode.IsControl):
		return wrongCall("--prefix: %q is empty, or holds +, # or a control character", f.prefix)
	}
	return nil
}

func (f *simBlocksFlags) controller() (*blocks.Controller, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	if f.start == "random" {
		return blocks.NewController(blocks.RandomStart(f.meddling.Seed), f.meddling, f.actionTime), nil
	}
	start, err := blocks.ParseStart(f.start)
	if err != nil {
		return nil, wrongCall("--start: %w; write stacks such as %q, or random", err, blocks.SceneStart)
	}
	return blocks.NewController(start, f.meddling, f.actionTime), nil
}

func (f *simBlocksFlags) run(cmd *cobra.Command, settings *config.Settings) error {
	controller, err := f.controller()
	if err != nil {
		return err
	}
	defer traceBlocks(cmd, controller).Close()
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	log := &simLog{out: cmd.OutOrStdout(), began: time.Now()}
	commands := make(chan blocks.Command)
	link, err := f.openLink(settings, commands, log)
	if err != nil {
		return wrongCall("%w", err)
	}
	last := f.play(ctx, controller, commands, log, func(report *blocks.Report) { link.Publish(report.Payload()) })
	if ctx.Err() == nil {
		link.Flush(ctx)
	}
	link.Close()
	log.note(summarizeBlocks(&last))
	return nil
}

// play runs the world until it is done or ctx ends, and returns its last report.
func (f *simBlocksFlags) play(ctx context.Context, controller *blocks.Controller, commands <-chan blocks.Command, log *simLog, publish func(*blocks.Report)) blocks.Report {
	first := controller.Report()
	log.note("the stacks are " + first.World.Stacks())
	stood := false
	return controller.Run(ctx, commands, func(report blocks.Report) bool {
		publish(&report)
		logBlocksReport(log, &report, stood)
		stood = report.World.TowerStands()
		return !f.exitWhenBuilt || !report.Done
	})
}

func (f *simBlocksFlags) openLink(settings *config.Settings, commands chan<- blocks.Command, log *simLog) (*mqttlink.Link, error) {
	return mqttlink.Open(mqttlink.Options{
		Settings:     settings.MQTT,
		CommandTopic: f.prefix + "/" + blocks.CommandTopic,
		StateTopic:   f.prefix + "/" + blocks.StateTopic,
		Note:         log.note,
		Command: func(ctx context.Context, payload []byte) {
			command, err := blocks.ParseCommand(payload)
			if err != nil {
				log.note("ignored a command: " + err.Error())
				return
			}
			select {
			case commands <- command:
			case <-ctx.Done():
			}
		},
	})
}

func logBlocksReport(log *simLog, report *blocks.Report, stood bool) {
	if result := report.Result; report.Fresh && result.Action != "" {
		name := string(result.Action)
		if !slices.Contains(blocks.Actions, result.Action) {
			name = strconv.Quote(name)
		}
		text := name + " " + string(result.Status)
		if result.Reason != "" {
			text += ": " + result.Reason
		}
		at := report.World.Gripper()
		log.note(fmt.Sprintf("%s; the gripper is at (%d, %d)", text, at.X, at.Y))
	}
	if report.Disturbance != nil {
		log.note(report.Disturbance.String())
	}
	if report.World.TowerStands() && !stood {
		log.note("the stacks are " + report.World.Stacks())
	}
}

// summarizeBlocks says how a run of the blocks world ended.
func summarizeBlocks(last *blocks.Report) string {
	tower, t := "the tower does not stand", last.Tally
	if last.World.TowerStands() {
		tower = "the tower stands"
	}
	return fmt.Sprintf("%s; actions: %d, block moves: %d, disturbances: %d, cancelled: %d, irrational: %d",
		tower, t.Actions, t.Moves, t.Disturbances, t.Cancelled, t.Irrational)
}
