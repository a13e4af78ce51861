package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/why"
)

func newWhyCommand() *cobra.Command {
	var question why.Question
	cmd := &cobra.Command{
		Use:   "why JOURNAL|URL TERM",
		Short: "Explain a command, a goal or a belief, or why there was none",
		Long: `Explain TERM as a tree: from desire to plan to reads to rules to percepts, each
with its file and line. Ask a journal, or the URL of a node that runs with --listen.

TERM names an action, a goal or a belief. _ matches any argument, and a bare name
any at all. For an action, the latest start or cancel is explained; put "start" or
"cancel" first to choose. Put "not" first to ask why it is not running.
A lone _ stands for any action: 'cancel _' is the latest cancel, and '_' the latest
command, with where each goal stands.`,
		Example: `  bdinode why run.journal 'cancel _' --at 14:02
  bdinode why run.journal 'free(4)' --at 12.4
  bdinode why http://127.0.0.1:8080 'not release'`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 2 {
				return errors.New("name a journal or a node's URL, and a term such as 'move(4)'")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			question.Term = strings.Join(args[1:], " ")
			trees, err := explain(cmd, args[0], question)
			if err != nil {
				return blameQuestion(err)
			}
			_, err = io.WriteString(cmd.OutOrStdout(), why.Format(trees))
			return err
		},
	}
	cmd.Flags().StringVar(&question.At, "at", "", "ask as of this `time`: the agent's (12.4, 1m30s) or the wall clock's (14:02, RFC 3339)")
	cmd.Flags().IntVar(&question.Run, "run", 0, "ask about the run with this `number`, as replay lists them")
	return cmd
}

func explain(cmd *cobra.Command, from string, question why.Question) ([]*why.Node, error) {
	if strings.HasPrefix(from, "http://") || strings.HasPrefix(from, "https://") {
		return why.Ask(cmd.Context(), from, question)
	}
	j, err := journal.Open(from)
	if err != nil {
		return nil, err
	}
	for _, fault := range j.Faults {
		_, _ = fmt.Fprintf(cmd.ErrOrStderr(), "warning: %v\n", fault)
	}
	return why.Explain(cmd.Context(), j, question)
}

func blameQuestion(err error) error {
	if errors.As(err, new(why.BadQuestionError)) {
		return wrongCall("%w", err)
	}
	return err
}
