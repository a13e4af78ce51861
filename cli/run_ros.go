package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/transports"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

const masterRetry = 250 * time.Millisecond

// errStoppedEarly says that a signal came before there was a node to stop.
var errStoppedEarly = errors.New("stopped before the first decision")

// splitROSArgs takes out ROS's from:=to arguments, to which roslaunch adds its own.
func splitROSArgs(args []string) (rosArgs, files []string) {
	for _, arg := range args {
		if _, err := os.Stat(arg); err != nil && strings.Contains(arg, ":=") {
			rosArgs = append(rosArgs, arg)
		} else {
			files = append(files, arg)
		}
	}
	return rosArgs, files
}

// rosStart loads an agent whose params may be overridden by the private
// parameters of its ROS node. As params are constants, the master must be
// asked before the agent is loaded for good.
type rosStart struct {
	settings *config.Settings // whose Set gains the private parameters, so that a journal has them
	signals  <-chan os.Signal
	log      runner.Observer
}

func (s *rosStart) load(ctx context.Context, flags agentFlags, files []string, stderr io.Writer) (*checkedAgent, error) {
	flags.offered = rosnode.PrivateArgs(s.settings.ROSArgs)
	var findings strings.Builder
	agent, err := flags.load(files, &findings)
	if err != nil || !transports.UsesROS(agent.Wiring) || len(agent.Agent.Params.Fields())+len(flags.offered) == 0 {
		_, _ = io.WriteString(stderr, findings.String())
		return agent, err
	}
	node, err := transports.ROSConfig(s.settings.ROSArgs)
	if err != nil {
		return nil, wrongCall("%w", err)
	}
	private, err := s.privateParams(ctx, node, agent.Agent.Params)
	if err != nil {
		return nil, err
	}
	set := map[string]string{}
	for _, param := range private.Fields() {
		set[param.Name] = asYAML(param.Value)
	}
	maps.Copy(set, flags.offered) // the master holds no whole number over 32 bits
	s.dropStrangers(set, agent.Agent.Params)
	maps.Copy(set, s.settings.Set)
	s.settings.Set, flags.set = set, set
	return flags.load(files, stderr)
}

// privateParams waits for the master, tells it those of the command line, and returns all that it has.
func (s *rosStart) privateParams(ctx context.Context, node rosnode.Config, params term.Value) (term.Value, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	found := make(chan term.Value, 1)
	go func() {
		defer close(found)
		for told := false; ctx.Err() == nil; told = true {
			private, err := exchangeParams(ctx, node, params)
			if err == nil {
				found <- private
				return
			}
			if !told && ctx.Err() == nil {
				s.note(slog.LevelInfo, runner.WaitingFor+"the node's private parameters (%v)", err)
			}
			select {
			case <-ctx.Done():
			case <-time.After(masterRetry):
			}
		}
	}()
	select {
	case private, ok := <-found:
		if ok {
			return private, nil
		}
	case <-s.signals:
		cancel()
		<-found
	}
	s.note(slog.LevelInfo, "%v", errStoppedEarly)
	return term.Value{}, errStoppedEarly
}

func exchangeParams(ctx context.Context, node rosnode.Config, params term.Value) (term.Value, error) {
	for name := range node.Private {
		if value, declared := params.Field(name); declared {
			if err := node.SetParam(ctx, "~"+name, value); err != nil {
				return term.Value{}, err
			}
		}
	}
	return node.Param(ctx, "~")
}

func (s *rosStart) dropStrangers(offered map[string]string, params term.Value) {
	var declared []string
	for _, param := range params.Fields() {
		declared = append(declared, param.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(offered)) {
		if !slices.Contains(declared, name) {
			delete(offered, name)
			s.note(slog.LevelWarn, "ros: a private parameter is ignored, as there is no param %q%s", name, source.DidYouMean(name, declared))
		}
	}
}

func (s *rosStart) note(level slog.Level, format string, args ...any) {
	s.log.Observe(&runner.Record{Notes: []wiring.Note{{Level: level, Text: fmt.Sprintf(format, args...)}}})
}

// asYAML is JSON, but for the numbers that JSON lacks.
func asYAML(v term.Value) string {
	if text, err := v.MarshalJSON(); err == nil {
		return string(text)
	}
	var parts []string
	for _, item := range v.Items() {
		parts = append(parts, asYAML(item))
	}
	for _, field := range v.Fields() {
		parts = append(parts, asYAML(term.Text(field.Name))+": "+asYAML(field.Value))
	}
	switch number, _ := v.Float(); {
	case v.Kind() == term.KindList:
		return "[" + strings.Join(parts, ", ") + "]"
	case v.Kind() == term.KindRecord:
		return "{" + strings.Join(parts, ", ") + "}"
	case number > 0:
		return ".inf"
	case number < 0:
		return "-.inf"
	}
	return ".nan"
}
