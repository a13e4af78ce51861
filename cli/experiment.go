package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/experiment"
	"github.com/bdinode/bdinode/sim/patrol"
)

const (
	mostPatrols   = 10_000
	longestPatrol = 24 * time.Hour
)

type experimentFlags struct {
	experiment.Options
	out      string
	mostRuns int
	conduct  func(context.Context, experiment.Options) (*experiment.Result, error)
}

func newExperimentCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "experiment", Short: "Compare the policies, and hand-written guards, as the paper does"}

	towers := &experimentFlags{mostRuns: experiment.BlocksRuns, conduct: experiment.Blocks}
	blocksCmd := towers.command("blocks", "Build the tower from every start, still and at three rates of disturbance")
	blocksCmd.Flags().IntVar(&towers.Runs, "runs", experiment.BlocksRuns, "how many of the `starts` to play; the seed picks them")

	flights := &experimentFlags{mostRuns: mostPatrols, conduct: experiment.Patrol}
	patrolCmd := flights.command("patrol", "Fly two survey drones, lead and wing")
	patrolCmd.Flags().IntVar(&flights.Runs, "runs", experiment.PatrolRuns, "how many `patrols` to fly")
	patrolCmd.Flags().DurationVar(&flights.Duration, "duration", patrol.DefaultDuration, "simulated length of each patrol")
	patrolCmd.PreRunE = func(*cobra.Command, []string) error { return checkPatrolDuration(flights.Duration) }

	cmd.AddCommand(blocksCmd, patrolCmd)
	return cmd
}

func checkPatrolDuration(duration time.Duration) error {
	if duration < time.Second || duration > longestPatrol {
		return wrongCall("--duration: %v is not from 1s to 24h", duration)
	}
	return nil
}

func (f *experimentFlags) command(name, short string) *cobra.Command {
	cmd := &cobra.Command{
		Use:   name,
		Short: short,
		Long: short + `.

One agent plays under each policy, and against KBAC: the same agent with
hand-written guards. KBAC then plays without each of its guards in turn. Last
comes the cost of aj and dhj as the assumptions in one subtask grow.

It prints tables, and writes JSON, CSV and SVG files. One seed gives the same
counts on any number of cores.`,
		Example: fmt.Sprintf("  bdinode experiment %s\n  bdinode experiment %[1]s --runs 5 --assumptions 0 --out sample", name),
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.Uint64Var(&f.Seed, "seed", 1, "`number` that decides all that happens by chance")
	flags.IntVar(&f.Assumptions, "assumptions", experiment.LongestChain, "`length` of the longest chain of assumptions; 0 leaves the chains out")
	flags.IntVar(&f.Jobs, "jobs", 0, "how many `runs` to play at a time (default: one for each core)")
	flags.StringVar(&f.out, "out", "results", "`folder` for the files; it is made if need be")
	return cmd
}

func (f *experimentFlags) check() error {
	switch {
	case f.Runs < 1 || f.Runs > f.mostRuns:
		return wrongCall("--runs: %d is not from 1 to %d", f.Runs, f.mostRuns)
	case f.Assumptions != 0 && (f.Assumptions < experiment.ShortestChain || f.Assumptions > experiment.LongestChain):
		return wrongCall("--assumptions: %d is not 0, or from %d to %d", f.Assumptions, experiment.ShortestChain, experiment.LongestChain)
	case f.Jobs < 0 || f.Jobs > 1024:
		return wrongCall("--jobs: %d is not from 1 to 1024", f.Jobs)
	case f.out == "":
		return wrongCall("--out: name a folder")
	}
	return nil
}

func (f *experimentFlags) run(cmd *cobra.Command) error {
	if err := f.check(); err != nil {
		return err
	}
	if err := os.MkdirAll(f.out, 0o777); err != nil { // before the work, which takes minutes
		return fmt.Errorf("--out: %w", err)
	}
	if f.Jobs == 0 {
		f.Jobs = runtime.GOMAXPROCS(0)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	bar := &progressBar{out: cmd.ErrOrStderr()}
	if showsProgress(bar.out) {
		f.Progress = bar.show
	}
	result, err := f.conduct(ctx, f.Options)
	bar.clear()
	if ctx.Err() != nil {
		return errors.New("interrupted; no file was written")
	} else if err != nil {
		return err
	}
	_, _ = io.WriteString(cmd.OutOrStdout(), result.Text())
	return f.write(result, cmd.OutOrStdout())
}

func (f *experimentFlags) write(result *experiment.Result, out io.Writer) error {
	files, err := result.Files()
	if err != nil {
		return err
	}
	var names []string
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(f.out, file.Name), file.Content, 0o666); err != nil {
			return err
		}
		names = append(names, file.Name)
	}
	_, err = fmt.Fprintf(out, "\nWritten to %s: %s\n", f.out, strings.Join(names, ", "))
	return err
}
