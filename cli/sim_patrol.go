package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/mqttlink"
	"github.com/bdinode/bdinode/sim/patrol"
	"github.com/bdinode/bdinode/telemetry"
)

const (
	patrolAgent  = "patrol/agent.yaml"
	patrolWiring = "patrol/mqtt.yaml"
)

type simPatrolFlags struct {
	mission  patrol.Mission
	speed    float64
	prefix   string
	lockStep bool
	policy   policyFlag
}

func newSimPatrolCommand() *cobra.Command {
	var f simPatrolFlags
	cmd := &cobra.Command{
		Use:   "patrol",
		Short: "Run two survey drones, lead and wing, as MQTT controllers",
		Long: `Run two survey drones, lead and wing, as MQTT controllers.

The drones are alpha and bravo. Each takes commands on PREFIX/NAME/command, and
reports on PREFIX/NAME/state every 67 ms. Time begins with the first command.
A command that goes against what the drone had been told counts as irrational;
the last line gives the count.

With --lock-step it needs no broker: both drones run the agent of
examples/patrol in this process, on virtual time.`,
		Example: `  bdinode sim patrol --mqtt-broker tcp://localhost:1883
  bdinode sim patrol --lock-step --policy fhj --seed 7`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.Uint64Var(&f.mission.Seed, "seed", 1, "`number` that decides the contacts, the noise and when the lead drops out")
	flags.DurationVar(&f.mission.Duration, "duration", patrol.DefaultDuration, "simulated length of the patrol")
	flags.Float64Var(&f.speed, "speed", 1, "simulated `seconds` in one of the wall clock")
	flags.StringVar(&f.prefix, "prefix", patrol.DefaultPrefix, "first `levels` of all topics")
	flags.BoolVar(&f.lockStep, "lock-step", false, "fly the example agent on virtual time, with no broker")
	flags.Var(&f.policy, "policy", "the agent's policy with --lock-step: "+policyNames()+" (default: recheck)")
	settingFlags := addBrokerFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := f.check(); err != nil {
			return err
		}
		if f.lockStep {
			return f.flyInLockStep(cmd.OutOrStdout())
		}
		settings, err := config.LoadSettings(settingFlags)
		if err != nil {
			return wrongCall("%w", err)
		}
		return f.serve(cmd, settings)
	}
	return cmd
}

func (f *simPatrolFlags) check() error {
	switch {
	case !(f.speed >= 0.01 && f.speed <= 50):
		return wrongCall("--speed: %v is not from 0.01 to 50", f.speed)
	case f.prefix == "" || strings.ContainsAny(f.prefix, "+#") || !utf8.ValidString(f.prefix) || strings.ContainsFunc(f.prefix, unicode.IsControl):
		return wrongCall("--prefix: %q is empty, or holds +, # or a control character", f.prefix)
	case f.policy != "" && !f.lockStep:
		return wrongCall("--policy needs --lock-step; over MQTT, give it to bdinode run")
	}
	return checkPatrolDuration(f.mission.Duration)
}

func (f *simPatrolFlags) flyInLockStep(out io.Writer) error {
	loaded, diags := config.Load([]string{patrolAgent}, config.Options{FS: examples.Files})
	if err := diags.Err(); err != nil {
		return err
	}
	world := patrol.New(f.mission)
	world.Note = func(text string) { _, _ = fmt.Fprintf(out, "%.2fs %s\n", world.Now().Seconds(), text) }
	options := bdi.Options{Policy: plan.Policy(f.policy)}
	if err := world.Play([2]patrol.Core{bdi.New(loaded.Agent, options), bdi.New(loaded.Agent, options)}); err != nil {
		return err
	}
	world.Note(world.Summary())
	return nil
}

func (f *simPatrolFlags) serve(cmd *cobra.Command, settings *config.Settings) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	log := &simLog{out: cmd.OutOrStdout(), began: time.Now()}
	orders := make(chan patrol.Order)
	var links []*mqttlink.Link
	closeLinks := func() {
		for _, link := range links {
			link.Close()
		}
	}
	for drone := range patrol.Names {
		link, err := f.openLink(settings, drone, orders, log)
		if err != nil {
			closeLinks()
			return wrongCall("%w", err)
		}
		links = append(links, link)
	}
	spans := telemetry.NewRobot("bdinode-sim-patrol", telemetryWarning(cmd))
	defer spans.Close()
	f.mission.Grace = patrol.LiveGrace(f.speed)
	world := patrol.New(f.mission)
	world.Note, world.Tracer = log.note, spans
	log.note("the drones hover until the first command")
	world.Run(ctx, f.speed, orders, func() bool {
		for drone, link := range links {
			link.Publish(world.Report(drone).Payload())
		}
		return !world.Over()
	})
	closeLinks()
	log.note(world.Summary())
	return nil
}

func patrolTopic(prefix string, drone int, topic string) string {
	return prefix + "/" + patrol.Names[drone] + "/" + topic
}

func (f *simPatrolFlags) openLink(settings *config.Settings, drone int, orders chan<- patrol.Order, log *simLog) (*mqttlink.Link, error) {
	note := func(text string) { log.note(patrol.Names[drone] + ": " + text) }
	return mqttlink.Open(mqttlink.Options{
		Settings:     settings.MQTT,
		CommandTopic: patrolTopic(f.prefix, drone, patrol.CommandTopic),
		StateTopic:   patrolTopic(f.prefix, drone, patrol.StateTopic),
		Note:         note,
		Command: func(ctx context.Context, payload []byte) {
			command, err := patrol.ParseCommand(payload)
			if err != nil {
				note("ignored a command: " + err.Error())
				return
			}
			select {
			case orders <- patrol.Order{Drone: drone, Command: command}:
			case <-ctx.Done():
			}
		},
	})
}
