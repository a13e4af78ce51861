// Package runner runs a core against the world. One goroutine owns the core
// and the wiring's engine; links, Go actions and observers reach it only
// through queues.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/state"
)

// DefaultShutdownTimeout leaves room to close within the 15 seconds that roslaunch allows.
const DefaultShutdownTimeout = 12 * time.Second

// ErrStopped is the error of a call that comes when the node has stopped.
var ErrStopped = errors.New("the node has stopped")

// Options are the parts of a node. Only Agent is required.
type Options struct {
	Agent      *plan.Agent
	Policy     plan.Policy // "" leaves the agent's own
	Wiring     *wiring.Wiring
	Transports []bridge.Transport // one for each section of Wiring
	Engine     wiring.Options
	Actions    map[string]Action
	Observers  []Observer
	Probe      Probe
	State      state.Store // nil keeps nothing

	// Retired, if set, is called on the core's goroutine once a core has run its last cycle: at a reload, and at the end.
	Retired func(*bdi.Core)

	Clock           Clock         // by default a monotonic one that starts with Run
	ShutdownTimeout time.Duration // by the wall clock
	Jitter          links.Jitter  // random by default

	step stepFunc // tests put their own in place of the core's Step
}

type stepFunc func(*bdi.Core, *cycle.Input) (*cycle.Output, error)

// Runner is a node that runs once. Its methods may be called from any goroutine.
type Runner struct {
	options Options
	mailbox *mailbox

	shutdown, halt context.Context
	askShutdown    context.CancelFunc
	askHalt        context.CancelFunc
}

// New refuses an agent unless each of its actions is carried out in exactly one way.
func New(options Options) (*Runner, error) {
	options.Wiring = cmp.Or(options.Wiring, &wiring.Wiring{})
	options.ShutdownTimeout = cmp.Or(options.ShutdownTimeout, DefaultShutdownTimeout)
	if options.step == nil {
		options.step = (*bdi.Core).Step
	}
	if options.Retired == nil {
		options.Retired = func(*bdi.Core) {}
	}
	if err := checkParts(options.Agent, options.Wiring, options.Transports, options.Actions); err != nil {
		return nil, err
	}
	r := &Runner{options: options, mailbox: newMailbox(options.Agent)}
	r.shutdown, r.askShutdown = context.WithCancel(context.Background())
	r.halt, r.askHalt = context.WithCancel(context.Background())
	return r, nil
}

func checkParts(agent *plan.Agent, w *wiring.Wiring, transports []bridge.Transport, functions map[string]Action) error {
	if got, want := len(transports), len(w.Sections); got != want {
		return fmt.Errorf("%d transports for %d sections of wiring", got, want)
	}
	return checkActions(agent, w, functions)
}

// readLedger gives an empty one if there is no store.
func readLedger(store state.Store) (*state.Ledger, error) {
	if store == nil {
		return state.Read(nil)
	}
	records, err := store.Load()
	if err != nil {
		return nil, err
	}
	return state.Read(records)
}

// Run makes the calling goroutine the core's, until the node has stopped and
// closed its links. The end of ctx is a Shutdown. The error is nil if all
// cancels and cleanup were carried out.
func (r *Runner) Run(ctx context.Context) error {
	defer context.AfterFunc(ctx, r.Shutdown)()
	if ctx.Err() != nil || r.shutdown.Err() != nil {
		r.mailbox.close()
		return nil
	}
	ledger, err := readLedger(r.options.State)
	if err != nil {
		r.mailbox.close()
		return err
	}
	options, leave, err := r.settle()
	defer leave()
	if err != nil {
		r.mailbox.close()
		return err
	}
	l := newLoop(&options, r.mailbox, ledger)
	l.run(r.shutdown.Done(), r.halt.Done())
	l.onRetired(l.core)
	return l.close()
}

// Shutdown withdraws all desires and lets cleanup run. It does not wait.
func (r *Runner) Shutdown() { r.askShutdown() }

// Halt cancels everything, and gives up the cleanup that is still owed. It does not wait.
func (r *Runner) Halt() {
	r.askHalt()
	r.askShutdown()
}

// Between runs f on the core's goroutine, between two cycles, and waits for
// it. The node stands still meanwhile, and f must not call the Runner.
func (r *Runner) Between(ctx context.Context, f func(*bdi.Core)) error {
	return r.visit(ctx, func(l *loop) { f(l.core) })
}

// Complain puts an error in the node's log, unless the node has stopped.
func (r *Runner) Complain(text string) {
	_ = r.visit(context.Background(), func(l *loop) { l.note(slog.LevelError, text) })
}

func (r *Runner) visit(ctx context.Context, f func(*loop)) error {
	done := make(chan struct{})
	select {
	case r.mailbox.visits <- func(l *loop) { defer close(done); f(l) }:
		<-done
		return nil
	case <-r.mailbox.closed:
		return ErrStopped
	case <-ctx.Done():
		return ctx.Err()
	}
}
