package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/replay"
	"github.com/bdinode/bdinode/internal/why"
)

type replayFlags struct {
	agentFlags
	against  []string
	asTest   bool
	run      int
	from, to string
}

func newReplayCommand() *cobra.Command {
	var flags replayFlags
	cmd := &cobra.Command{
		Use:   "replay JOURNAL [--against FILE...]",
		Short: "Run a journal again, and compare the commands",
		Long: `Run the recorded agent on the recorded inputs. The exit status is 0 only if every
command is the same, and no part of the journal is damaged.

With --against, --policy or --set, run a changed agent on those inputs instead, and
show where it first differs. With --as-test, print a run as an entry for "tests:".`,
		Example: `  bdinode replay run.journal
  bdinode replay run.journal --against agent.yaml mqtt.yaml
  bdinode replay run.journal --as-test --to 14:02 >> agent.yaml`,
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := flags.takeArgs(args)
			if err != nil {
				return wrongCall("%w", err)
			}
			j, err := journal.Open(path)
			if err != nil {
				return err
			}
			if flags.asTest {
				return blameQuestion(flags.printTest(cmd, j))
			}
			return blameQuestion(flags.replay(cmd, j))
		},
	}
	flags.register(cmd)
	cmd.Flags().StringArrayVar(&flags.against, "against", nil, "run the agent in this `file`, and those that follow it, in place of the recorded one")
	cmd.Flags().BoolVar(&flags.asTest, "as-test", false, "print the latest run as an entry for tests:")
	cmd.Flags().IntVar(&flags.run, "run", 0, "take only the run with this `number`")
	cmd.Flags().StringVar(&flags.from, "from", "", "start the test from the beliefs at this `time`")
	cmd.Flags().StringVar(&flags.to, "to", "", "end the test at this `time`")
	return cmd
}

func (f *replayFlags) changesAgent() bool { return len(f.against)+len(f.set) > 0 || f.policy != "" }

// takeArgs returns the journal's path. The other arguments are more files for --against, whichever side they stand on.
func (f *replayFlags) takeArgs(args []string) (string, error) {
	switch {
	case len(args) == 0, len(args) > 1 && len(f.against) == 0:
		return "", errors.New("name one journal")
	case f.asTest && f.changesAgent():
		return "", errors.New("--as-test prints what the recorded agent did, so it takes no --against, --policy or --set")
	case !f.asTest && f.from+f.to != "":
		return "", errors.New("--from and --to need --as-test")
	}
	i := max(0, slices.IndexFunc(args, func(arg string) bool { return filepath.Ext(arg) != ".yaml" && filepath.Ext(arg) != ".yml" }))
	f.against = slices.Concat(f.against, args[:i], args[i+1:])
	return args[i], nil
}

func (f *replayFlags) replay(cmd *cobra.Command, j *journal.Journal) error {
	runs := j.Runs
	if f.run != 0 {
		run, _, err := why.Locate(j, f.run, "")
		if err != nil {
			return err
		}
		runs = []*journal.Run{run}
	}
	report := replayReport{out: cmd.OutOrStdout(), now: "replayed"}
	compare := func(run *journal.Run) (*replay.Result, error) { return replay.Same(run), nil }
	if f.changesAgent() {
		change := f.changer(cmd.ErrOrStderr())
		report.now, compare = "changed", func(run *journal.Run) (*replay.Result, error) { return replay.Against(run, change) }
	}
	report.faults(j.Faults)
	for _, run := range runs {
		var results []*replay.Result
		parts := replay.ByAgent(run)
		for _, part := range parts {
			result, err := compare(part)
			if err != nil {
				return err
			}
			results = append(results, result)
		}
		report.run(run)
		for i, part := range parts {
			report.part(part, results[i])
		}
	}
	return report.end()
}

// changer returns what makes the changed agent of a recorded one. The recorded --set and --policy still hold for it.
func (f *replayFlags) changer(stderr io.Writer) func(*journal.Agent) (*journal.Agent, error) {
	made := map[*journal.Agent]*journal.Agent{}
	return func(recorded *journal.Agent) (changed *journal.Agent, err error) {
		if made[recorded] != nil {
			return made[recorded], nil
		}
		if len(f.against) == 0 {
			changed, err = recorded.Vary(f.set, "", "")
		} else {
			changed, err = f.loadAgainst(recorded, stderr)
		}
		if err != nil {
			return nil, err
		}
		if changed.Policy = changed.Agent.Policy; recorded.Policy != recorded.Agent.Policy {
			changed.Policy = recorded.Policy
		}
		changed.Policy, made[recorded] = cmp.Or(plan.Policy(f.policy), changed.Policy), changed
		return changed, nil
	}
}

func (f *replayFlags) loadAgainst(recorded *journal.Agent, stderr io.Writer) (*journal.Agent, error) {
	flags := agentFlags{policy: f.policy, set: setFlag{}}
	if plain, _ := config.Load(f.against, config.Options{Set: f.set}); plain != nil {
		for name, value := range recorded.Set {
			if _, has := plain.Agent.Params.Field(name); has {
				flags.set[name] = value
			}
		}
	}
	maps.Copy(flags.set, f.set)
	agent, err := flags.load(f.against, stderr)
	if err != nil {
		return nil, err
	}
	return &journal.Agent{Loaded: agent.Loaded, Set: flags.set}, nil
}

func (f *replayFlags) printTest(cmd *cobra.Command, j *journal.Journal) error {
	run, to, err := why.Locate(j, f.run, cmp.Or(f.to, f.from))
	if err != nil {
		return err
	}
	from := run.First
	if f.to == "" {
		to = run.Last
	}
	if f.from != "" {
		if _, from, err = why.Locate(j, run.Number, f.from); err != nil {
			return err
		}
	}
	entry, notes, err := replay.AsTest(run, from.Cycle, to.Cycle)
	if err != nil {
		return err
	}
	for _, fault := range j.Faults {
		notes = append(notes, fault.Error())
	}
	for _, note := range notes {
		_, _ = fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), entry)
	return err
}
