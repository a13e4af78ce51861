// Package cli is the bdinode command line, with one file for each command. It
// is no part of the Go API: programs embed an agent through package node.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

// commands lists every command. Each does its work in RunE, on the streams
// and the context of its cobra.Command.
func commands() []*cobra.Command {
	return []*cobra.Command{
		newInitCommand(),
		newCheckCommand(),
		newTestCommand(),
		newExploreCommand(),
		newStepCommand(),
		newRunCommand(),
		newReplayCommand(),
		newWhyCommand(),
		newSimCommand(),
		newDemoCommand(),
		newViewCommand(),
		newExperimentCommand(),
		newSchemaCommand(),
		newVersionCommand(),
	}
}

// The exit statuses of every command.
const (
	exitSuccess   = 0
	exitFailure   = 1
	exitWrongCall = 2
)

// errReported ends a command with status 1 when it has already said why.
var errReported = errors.New("already reported")

// wrongCallError ends a command with status 2.
type wrongCallError struct{ error }

func (e wrongCallError) Unwrap() error { return e.error }

// wrongCall makes the error for a call that a command finds wrong only once it
// runs. Any other error from RunE gives status 1.
func wrongCall(format string, args ...any) error {
	return wrongCallError{fmt.Errorf(format, args...)}
}

// Main runs the command that args name, and returns its exit status.
func Main(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addBuiltInCommands(root)
	ran := false
	prepare(root, &ran)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitSuccess
	case errors.Is(err, errReported):
		return exitFailure
	case ran && !errors.As(err, new(wrongCallError)):
		_, _ = fmt.Fprintf(stderr, "%s: %v\n", cmd.CommandPath(), err)
		return exitFailure
	}
	_, _ = fmt.Fprintf(stderr, "%s: %v\nRun '%[1]s --help' for usage.\n", cmd.CommandPath(), err)
	return exitWrongCall
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "bdinode",
		Short:         "A robot executive that gives up an action the moment its reasons go",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(commands()...)
	return root
}

// addBuiltInCommands adds cobra's own commands early, so that a wrong call of them gets its status too.
func addBuiltInCommands(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Args = func(_ *cobra.Command, topic []string) error {
		if cmd, rest, _ := root.Find(topic); cmd.HasSubCommands() && len(rest) > 0 {
			return needCommand(cmd, rest)
		}
		return nil
	}
}

// prepare makes every command note in ran that it began its work, since an
// error that comes before that is cobra's, about the call.
func prepare(cmd *cobra.Command, ran *bool) {
	if !cmd.Runnable() {
		// Left to cobra, a group answers an unknown command with its help and status 0.
		cmd.Args, cmd.RunE = cobra.ArbitraryArgs, needCommand
		cmd.SuggestionsMinimumDistance = 2
		cmd.SetFlagErrorFunc(blameCommandFirst)
	}
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*ran = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		prepare(sub, ran)
	}
}

// blameCommandFirst reports a misspelt command, and not the flags that it therefore lacks.
func blameCommandFirst(cmd *cobra.Command, err error) error {
	if args := cmd.Flags().Args(); cmd.HasSubCommands() && len(args) > 0 {
		return needCommand(cmd, args)
	}
	return err
}

func needCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		var names []string
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				names = append(names, sub.Name())
			}
		}
		return wrongCall("name a command: %s", strings.Join(names, ", "))
	}
	if similar := cmd.SuggestionsFor(args[0]); len(similar) > 0 {
		return wrongCall("no command %q; did you mean %q?", args[0], similar[0])
	}
	return wrongCall("no command %q", args[0])
}
