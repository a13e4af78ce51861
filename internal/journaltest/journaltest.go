// Package journaltest makes journals for tests, of cores that run on virtual time.
package journaltest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/transports"
	"github.com/bdinode/bdinode/term"
)

// Load loads an agent from files.
func Load(t testing.TB, options config.Options, files ...string) *journal.Agent {
	t.Helper()
	loaded, diags := transports.Load(files, options)
	if loaded == nil {
		t.Fatal(diags)
	}
	return &journal.Agent{Loaded: loaded, Policy: loaded.Agent.Policy, Set: options.Set}
}

// Parse loads an agent from the text of agent.yaml.
func Parse(t testing.TB, text string) *journal.Agent {
	t.Helper()
	return Load(t, config.Options{ReadFile: func(string) ([]byte, error) { return []byte(text), nil }}, "agent.yaml")
}

// Node stands in for a running node: a core whose cycles a test gives, and a writer that records them.
type Node struct {
	*journal.Writer
	Now, Wake time.Duration
	Late      time.Duration // by how much timers come late
	Calls     []cycle.Command

	t     testing.TB
	mutex sync.Mutex
	core  *bdi.Core
}

// Start records with create, which is journal.Create or a test's own. The journal is closed when the test ends.
func Start(t testing.TB, create func(journal.Options) (*journal.Writer, error), options journal.Options) *Node {
	t.Helper()
	n := &Node{t: t, core: bdi.New(options.Agent.Agent, options.Agent.Options())}
	options.Between = func(_ context.Context, f func(*bdi.Core)) error {
		n.mutex.Lock()
		defer n.mutex.Unlock()
		f(n.core)
		return nil
	}
	var err error
	if n.Writer, err = create(options); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(n.Stop)
	return n
}

// Stop closes the journal, however long that takes.
func (n *Node) Stop() {
	for n.Close() != nil {
		n.t.Log("the journal is still closing")
	}
}

// Reload goes on with a fresh core of another agent.
func (n *Node) Reload(agent *journal.Agent) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	n.core, n.Calls = bdi.New(agent.Agent, agent.Options()), nil
	n.Replace(agent, n.core, "a reload")
}

// Step runs one cycle now.
func (n *Node) Step(in cycle.Input) *cycle.Output {
	n.t.Helper()
	n.mutex.Lock()
	defer n.mutex.Unlock()
	in.At = n.Now
	out, err := n.core.Step(&in)
	if err != nil {
		n.t.Fatal(err)
	}
	kept := *out
	kept.Commands, kept.Events = slices.Clone(out.Commands), slices.Clone(out.Events)
	kept.Over, kept.Finished = slices.Clone(out.Over), slices.Clone(out.Finished)
	n.Observer().Observe(&runner.Record{At: in.At, Input: &in, Output: &kept})
	n.Wake = out.Wake
	for _, command := range out.Commands {
		if command.Op == cycle.Start {
			n.Calls = append(n.Calls, command)
		}
	}
	n.Calls = slices.DeleteFunc(n.Calls, func(call cycle.Command) bool {
		return slices.ContainsFunc(out.Events, func(e cycle.Event) bool { return e.Kind == cycle.Finished && e.Call == call.ID })
	})
	return &kept
}

// Play runs a script as `bdinode test` does, and checks none of its expectations.
func (n *Node) Play(script []*config.TestItem, confirmStops bool) {
	n.t.Helper()
	for _, item := range script {
		in := cycle.Input{Remove: item.Remove, Add: item.Add, Shutdown: item.Shutdown}
		for _, o := range item.Outcomes {
			if id, err := n.callOf(o.Action, in.Outcomes); err == nil {
				in.Outcomes = append(in.Outcomes, cycle.Outcome{ID: id, Status: o.Status, Values: o.Values, Reason: o.Reason})
			}
		}
		end := n.Now + item.Pass
		for more := true; more; {
			out := n.Step(in)
			in = cycle.Input{}
			for _, command := range out.Commands {
				if command.Op == cycle.Cancel && confirmStops {
					in.Outcomes = append(in.Outcomes, cycle.Outcome{ID: command.ID, Status: cycle.Stopped})
				}
			}
			if more = len(in.Outcomes) > 0 || n.Wake <= end; more && len(in.Outcomes) == 0 {
				n.Now = max(n.Now, n.Wake+n.Late)
			}
		}
		n.Now = max(n.Now, end)
	}
}

func (n *Node) callOf(action term.Fact, ended []cycle.Outcome) (uint64, error) {
	for _, call := range n.Calls {
		if call.Action.Equal(action) && !slices.ContainsFunc(ended, func(o cycle.Outcome) bool { return o.ID == call.ID }) {
			return call.ID, nil
		}
	}
	return 0, errors.New("no such call")
}

// Journal returns the run so far.
func (n *Node) Journal() *journal.Journal {
	n.t.Helper()
	j, err := n.Open(context.Background())
	if err != nil {
		n.t.Fatal(err)
	}
	return j
}

// Record plays one of an agent's tests into a journal in memory.
func Record(t testing.TB, agent *journal.Agent, test *config.Test) *journal.Journal {
	t.Helper()
	n := Start(t, journal.Create, journal.Options{Agent: agent})
	n.Play(test.Script, test.ConfirmStops)
	n.Stop()
	return n.Journal()
}
