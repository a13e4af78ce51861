package runner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// Action is an action written in Go. Each call has a goroutine of its own.
type Action func(ctx context.Context, args []term.Value) ([]term.Value, error)

// ErrReplaced is the cause of a context that ended because the action has a new target.
var ErrReplaced = errors.New("replaced by a newer call")

func checkActions(agent *plan.Agent, w *wiring.Wiring, functions map[string]Action) error {
	var faults []error
	var names []string
	for _, action := range agent.Actions {
		names = append(names, action.Name)
		place := fmt.Sprintf("%s:%d", action.Pos, action.Pos.Col)
		switch wired, written := w.Wires(action.Name), functions[action.Name] != nil; {
		case wired && written:
			faults = append(faults, fmt.Errorf("%s: action %q is wired, and has a Go function too", place, action.Name))
		case !wired && !written:
			faults = append(faults, fmt.Errorf("%s: action %q is not wired; give it an entry under `actions` in an mqtt, ros or ros2 section, "+
				"and name that file too", place, action.Name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		if !slices.Contains(names, name) {
			faults = append(faults, fmt.Errorf("the agent has no action %q%s", name, source.DidYouMean(name, names)))
		}
	}
	return errors.Join(faults...)
}

// calls runs the actions that are Go functions.
type calls struct {
	functions map[string]Action
	returns   map[string]int
	mailbox   *mailbox

	mutex   sync.Mutex
	running map[uint64]*call // until the function returns, even if the core has given it up
}

type call struct {
	id       uint64
	action   term.Fact
	returns  int
	cancel   context.CancelCauseFunc
	returned chan struct{}
}

func newCalls(options *Options, m *mailbox) *calls {
	c := &calls{functions: options.Actions, mailbox: m, running: map[uint64]*call{}}
	c.declare(options.Agent)
	return c
}

func (c *calls) declare(agent *plan.Agent) {
	c.returns = map[string]int{}
	for _, action := range agent.Actions {
		c.returns[action.Name] = len(action.Returns)
	}
}

// apply passes over the commands of wired actions.
func (c *calls) apply(commands []cycle.Command) {
	for i := range commands {
		switch command := &commands[i]; {
		case c.functions[command.Action.Name] == nil:
		case command.Op == cycle.Start:
			c.start(command)
		default:
			c.cancel(command.ID, nil)
		}
	}
}

func (c *calls) cancel(id uint64, cause error) *call {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	old := c.running[id]
	if old != nil {
		old.cancel(cause)
	}
	return old
}

func (c *calls) start(command *cycle.Command) {
	replaced := c.cancel(command.Replaces, ErrReplaced)
	ctx, cancel := context.WithCancelCause(context.Background())
	next := &call{id: command.ID, action: command.Action, returns: c.returns[command.Action.Name], cancel: cancel, returned: make(chan struct{})}
	c.mutex.Lock()
	c.running[next.id] = next
	c.mutex.Unlock()
	go func() {
		if replaced != nil {
			<-replaced.returned // or its last words to the actuator could follow the new target
		}
		c.run(ctx, next)
	}()
}

func (c *calls) run(ctx context.Context, this *call) {
	outcome := cycle.Outcome{Status: cycle.Failed, Reason: "the function ended its goroutine"}
	defer func() {
		if cause := recover(); cause != nil {
			outcome.Reason = fmt.Sprint("panic: ", cause)
		}
		outcome.ID = this.id
		this.cancel(nil)
		_ = c.mailbox.post(&cycle.Input{Outcomes: []cycle.Outcome{outcome}}) // a node that has stopped needs none
		c.mutex.Lock()
		defer c.mutex.Unlock()
		delete(c.running, this.id)
		close(this.returned)
	}()
	name := this.action.Name
	values, err := c.functions[name](ctx, slices.Clone(this.action.Args))
	outcome = outcomeOf(ctx, slices.Clone(values), this.returns, err)
}

func outcomeOf(ctx context.Context, values []term.Value, want int, err error) cycle.Outcome {
	switch {
	case err != nil && ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))):
		return cycle.Outcome{Status: cycle.Stopped}
	case err != nil:
		return cycle.Outcome{Status: cycle.Failed, Reason: err.Error()}
	case len(values) != want:
		return cycle.Outcome{Status: cycle.Failed, Reason: fmt.Sprintf("the function returned %s, not %d", source.Count(len(values), "value"), want)}
	case slices.ContainsFunc(values, term.Value.IsZero):
		return cycle.Outcome{Status: cycle.Failed, Reason: "the function returned the zero Value"}
	}
	return cycle.Outcome{Status: cycle.Succeeded, Values: values}
}

// close cancels what still runs, waits for it until ctx ends, and names what has not returned.
func (c *calls) close(ctx context.Context) error {
	c.mutex.Lock()
	left := maps.Clone(c.running)
	c.mutex.Unlock()
	for _, this := range left {
		this.cancel(nil)
	}
	var stuck []string
	for _, id := range slices.Sorted(maps.Keys(left)) {
		select {
		case <-left[id].returned:
		case <-ctx.Done():
			if c.cancel(id, nil) != nil {
				stuck = append(stuck, left[id].action.String())
			}
		}
	}
	if len(stuck) > 0 {
		return fmt.Errorf("cancelled, but still running: %s", strings.Join(stuck, ", "))
	}
	return nil
}
