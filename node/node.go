// Package node runs an agent inside a Go program.
//
// [Load] reads the agent's files, and [New] joins it to the world: to actions
// written as Go functions, to the transports of its wiring, or to both. The
// program then calls [Node.Run], and tells the node what it sees with
// [Node.Add], [Node.Remove] and [Node.Perceive].
//
// Structs may gain fields in later versions, so name the fields that you set.
package node

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/transports"
	"github.com/bdinode/bdinode/state"
	"github.com/bdinode/bdinode/term"
)

// Action carries out one call of an action, on a goroutine of its own. The
// context ends when the call is cancelled; the function should then bring the
// robot to rest and return the context's error. Until it returns, or the
// action's stop_timeout passes, the call holds its resources.
//
// With no error, the call has succeeded, even if it was cancelled, and there
// must be a value for each name in the action's `returns`. Any other error, or
// a panic, fails the call, with its text as the reason.
type Action func(ctx context.Context, args []term.Value) ([]term.Value, error)

var (
	// ErrReplaced is the [context.Cause] with which a call of an action that has
	// `replace: true` ends when there is a new target. The function should return
	// without stopping the actuator; the next call begins when it has.
	ErrReplaced = runner.ErrReplaced

	// ErrStopped is returned for percepts that are given to a node that has stopped.
	ErrStopped = runner.ErrStopped
)

// Options join an agent to the world. Each of its actions must be either in
// Actions or in its wiring.
type Options struct {
	// Actions holds the actions that are written in Go, by name.
	Actions map[string]Action

	// MQTT says how to reach the broker of an `mqtt` section.
	MQTT MQTT

	// Rosbridge says how to reach the server of a `ros2` section.
	Rosbridge Rosbridge

	// Transports carry sections of the wiring, by name, in place of the built-in transports.
	Transports map[string]bridge.Transport

	// Watch gets every event, in order, on a goroutine of its own. The node
	// never waits for it: if it falls tens of thousands of events behind, it
	// misses some, and gets a "warning" in their place.
	Watch func(Event)

	// State is a folder in which memory, the calls in flight and the cleanup
	// that is owed outlast a crash, as with `bdinode run --state`. The node has
	// it to itself during Run. With "", nothing is kept.
	State string

	// ShutdownTimeout is how long cleanup may take before the node halts, and
	// how long Watch may then take to catch up. It is 12 seconds by default.
	ShutdownTimeout time.Duration
}

// Rosbridge holds what --rosbridge and --rosbridge-ca of `bdinode run` say.
type Rosbridge struct {
	URL    string // ws://localhost:9090 by default
	CAFile string
}

// MQTT holds what the --mqtt-* flags of `bdinode run` say.
type MQTT struct {
	Broker             string // tcp://localhost:1883 by default
	User, PasswordFile string
	CAFile             string
	CertFile, KeyFile  string
}

// Node is one run of an agent. Its methods may be called from any goroutine.
type Node struct {
	runner *runner.Runner
	state  *folderStore // nil unless there is a State
	begun  atomic.Bool
	ended  chan struct{}
	err    error
}

// New returns a node that connects to nothing and decides nothing until Run.
func New(agent *Agent, options Options) (*Node, error) {
	if agent == nil || agent.loaded == nil {
		return nil, errors.New("the agent must come from Load")
	}
	if options.ShutdownTimeout < 0 {
		return nil, errors.New("the shutdown timeout is below zero")
	}
	if err := transports.CheckRunnable(agent.loaded); err != nil {
		return nil, err
	}
	settings := &config.Settings{MQTT: config.MQTTSettings(options.MQTT), Rosbridge: config.RosbridgeSettings(options.Rosbridge)}
	links, err := transports.Open(agent.loaded.Wiring, settings, options.Transports)
	if err != nil {
		return nil, err
	}
	parts := runner.Options{
		Agent: agent.loaded.Agent, Policy: agent.policy, Wiring: agent.loaded.Wiring, Transports: links,
		Actions: map[string]runner.Action{}, ShutdownTimeout: cmp.Or(options.ShutdownTimeout, runner.DefaultShutdownTimeout),
	}
	for name, action := range options.Actions {
		parts.Actions[name] = runner.Action(action)
	}
	if options.Watch != nil {
		parts.Observers = append(parts.Observers, watcher(options.Watch, parts.ShutdownTimeout))
	}
	n := &Node{ended: make(chan struct{})}
	if options.State != "" {
		n.state = &folderStore{dir: options.State}
		parts.State = n.state
	}
	if n.runner, err = runner.New(parts); err != nil {
		return nil, err
	}
	return n, nil
}

// folderStore opens its folder only when the node runs, so that a node that never does holds nothing.
type folderStore struct {
	*state.Folder
	dir string
}

func (s *folderStore) Load() (records state.Records, err error) {
	if s.Folder, err = state.Open(s.dir); err != nil {
		return nil, err
	}
	return s.Folder.Load()
}

// Run runs the agent until ctx ends or Close is called. It then withdraws all
// desires, cancels what runs, runs cleanup and closes the links, and returns
// nil. It returns an error if the node had to halt, or if an Action did not
// return. A node runs once.
func (n *Node) Run(ctx context.Context) error {
	if n.begun.Swap(true) {
		return errors.New("a node runs only once")
	}
	defer close(n.ended)
	n.err = n.runner.Run(ctx)
	if n.state != nil && n.state.Folder != nil {
		n.err = errors.Join(n.err, n.state.Close())
	}
	return n.err
}

// Close shuts the node down, waits for Run, and returns what Run does. As it
// waits for them, an Action or Watch must end Run's context instead.
func (n *Node) Close() error {
	n.runner.Shutdown()
	if !n.begun.Load() {
		return nil // a Run that comes later returns at once
	}
	<-n.ended
	return n.err
}

// Halt cancels everything, and gives up the cleanup that is still owed, as a
// second signal does to `bdinode run`. It does not wait.
func (n *Node) Halt() { n.runner.Halt() }

// Percepts are changes that belong together, such as those of one camera frame.
type Percepts struct {
	// Remove holds patterns, and is applied first. An argument that is left
	// out, or is the zero Value, matches anything.
	Remove []term.Fact
	Add    []term.Fact
}

// Perceive queues the changes for one cycle, so that the agent never sees only
// some of them. All that is given before the first decision lands in that. If
// one of them is no percept of the agent, it returns an error and changes
// nothing. It waits only while the node is far behind.
func (n *Node) Perceive(changes Percepts) error {
	return n.runner.Perceive(changes.Remove, changes.Add)
}

// Add is Perceive with only additions. A fact replaces the one with the same keys.
func (n *Node) Add(facts ...term.Fact) error { return n.Perceive(Percepts{Add: facts}) }

// Remove is Perceive with only removals.
func (n *Node) Remove(patterns ...term.Fact) error { return n.Perceive(Percepts{Remove: patterns}) }
