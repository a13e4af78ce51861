package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/sim/delivery"
	"github.com/bdinode/bdinode/sim/roslink"
)

// onlyROSArgs is the Args of a simulator, which takes from:=to and nothing else.
func onlyROSArgs(cmd *cobra.Command, args []string) error {
	rosArgs, others := splitROSArgs(args)
	if ros, _ := cmd.Flags().GetBool("ros"); !ros {
		others = append(others, rosArgs...)
	}
	return cobra.NoArgs(cmd, others)
}

// runOnROS gives a simulator a node. Its context ends at a signal or rosnode kill.
func runOnROS(cmd *cobra.Command, name string, args []string, simulate func(context.Context, *roslink.Link, *simLog) error) error {
	config, err := rosnode.Configure(name, args, os.Getenv)
	if err != nil {
		return wrongCall("%w", err)
	}
	signalled, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, kill := context.WithCancel(signalled)
	defer kill()
	log := &simLog{out: cmd.OutOrStdout(), began: time.Now()}
	link, err := roslink.Open(config, log.note, kill)
	if err != nil {
		return err
	}
	defer link.Close()
	return simulate(ctx, link, log)
}

func (f *simBlocksFlags) runOnROS(cmd *cobra.Command, args []string) error {
	controller, err := f.controller()
	if err != nil {
		return err
	}
	defer traceBlocks(cmd, controller).Close()
	return runOnROS(cmd, "blocks_world", args, func(ctx context.Context, link *roslink.Link, log *simLog) error {
		commands := make(chan blocks.Command)
		topics, err := link.Blocks(f.prefix, commands)
		if err != nil {
			return wrongCall("%w", err)
		}
		link.Start()
		last := f.play(link.Outlast(ctx), controller, commands, log, topics.Publish)
		log.note(summarizeBlocks(&last))
		return nil
	})
}

func newSimDeliveryCommand() *cobra.Command {
	robot, order := &delivery.Robot{}, ""
	cmd := &cobra.Command{
		Use:   "delivery [FROM:=TO...]",
		Short: "Run a mobile manipulator, as a ROS node",
		Long: `Run a mobile manipulator, as a ROS node.

It serves the actions move_base and gripper/gripper_cmd, follows cmd_vel, and
publishes odom, battery, obstacles and orders. It charges at the origin.`,
		Example: `  bdinode sim delivery --ros --order tea --charge 0.25`,
		Args:    onlyROSArgs,
	}
	flags := cmd.Flags()
	ros := flags.Bool("ros", true, "speak ROS 1, as this robot speaks nothing else")
	flags.StringVar(&order, "order", "cup", "the `item` that is ordered at the start; may be empty")
	flags.Float64Var(&robot.Speed, "speed", 1, "`metres` a second toward a goal")
	flags.Float64Var(&robot.Charge, "charge", 0.8, "the battery's `charge` at the start, from 0 to 1")
	flags.BoolVar(&robot.FillSpot, "fill-spot", true, "once, put a box where the robot is taking its load")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case !*ros:
			return wrongCall("this robot speaks only ROS")
		case !(robot.Speed > 0 && robot.Speed <= 1000):
			return wrongCall("--speed: %v is not above 0 and up to 1000", robot.Speed)
		case !(robot.Charge >= 0 && robot.Charge <= 1):
			return wrongCall("--charge: %v is not from 0 to 1", robot.Charge)
		}
		return runOnROS(cmd, "robot", args, func(ctx context.Context, link *roslink.Link, _ *simLog) error {
			topics, err := link.Delivery(robot, order)
			if err != nil {
				return wrongCall("%w", err)
			}
			link.Start()
			topics.Run(link.Outlast(ctx))
			return nil
		})
	}
	return cmd
}
