package runner

import (
	"cmp"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Reloaded is the Status of a node whose new agent has taken over.
const Reloaded = "reloaded"

// Successor is the agent that a node is to go on with.
type Successor struct {
	Agent  *plan.Agent
	Policy plan.Policy
	Wiring *wiring.Wiring

	// Transports has one for each section. It is used only if the link that the node has cannot serve.
	Transports []bridge.Transport

	// TookOver, if set, is called on the core's goroutine, before the new core's first cycle.
	TookOver func(*bdi.Core)
}

// Reload has the intentions aborted, and the successor take over once their
// cleanup has run. It does not wait for that, and a later successor takes the
// place of one that still waits. After an error nothing has changed.
func (r *Runner) Reload(next Successor) error {
	next.Wiring = cmp.Or(next.Wiring, &wiring.Wiring{})
	if err := checkParts(next.Agent, next.Wiring, next.Transports, r.options.Actions); err != nil {
		return err
	}
	first := &r.options
	if err := cmp.Or(checkResidents(first.Wiring, first.Transports, next.Wiring), checkResidents(next.Wiring, next.Transports, first.Wiring)); err != nil {
		return err
	}
	select {
	case r.mailbox.successors <- &next:
		return nil
	case <-r.mailbox.closed:
		return ErrStopped
	}
}

// checkResidents refuses a change that a Resident would have to move out for, with its clock and its peers.
func checkResidents(w *wiring.Wiring, transports []bridge.Transport, other *wiring.Wiring) error {
	for i, section := range w.Sections {
		if _, resides := transports[i].(Resident); !resides {
			continue
		}
		if j := sectionLike(other, section); j < 0 || !sameTransport(section, other.Sections[j]) || !sameSetup(section, other.Sections[j]) {
			return fmt.Errorf("%s: a change to the topics, types or fields that the %s section uses takes a restart", section.Pos, section.Dialect.Name)
		}
	}
	return nil
}

func sectionLike(w *wiring.Wiring, section *wiring.Section) int {
	return slices.IndexFunc(w.Sections, func(s *wiring.Section) bool { return s.Dialect.Name == section.Dialect.Name })
}

// sameTransport reports whether one transport would do for both sections.
func sameTransport(a, b *wiring.Section) bool {
	sameSetting := func(x, y wiring.Setting) bool { return x.Key == y.Key && x.Value.String() == y.Value.String() }
	return slices.EqualFunc(a.Settings, b.Settings, sameSetting) && reflect.DeepEqual(a.Checked, b.Checked)
}

// sameSetup leaves out the publications of a transport without types, which needs no notice of them.
func sameSetup(a, b *wiring.Section) bool {
	topics := func(section *wiring.Section) (all []string) {
		s := section.Setup()
		s.Publications = slices.DeleteFunc(s.Publications, func(t bridge.Topic) bool { return t.Type == "" })
		for kind, list := range [][]bridge.Topic{s.Subscriptions, s.Publications, s.Services, s.Actions, s.Servers} {
			for _, t := range list {
				all = append(all, fmt.Sprintf("%d %q %q %s", kind, t.Name, t.Type, t.Options))
			}
		}
		slices.Sort(all)
		return all
	}
	return slices.Equal(topics(a), topics(b))
}

func (l *loop) beginReload(next *Successor) {
	if l.phase != running {
		return
	}
	if l.successor == nil && l.ready {
		l.note(slog.LevelInfo, "reloading, once the intentions have been aborted and cleaned up")
		l.pending = append(l.pending, &cycle.Input{Reload: true})
	}
	l.successor = next
}

// retired reports whether the old agent has nothing left to do. Before its first decision it has begun nothing.
func (l *loop) retired() bool {
	return !l.ready || l.coreDone && len(l.pending) == 0 && len(l.engine.Owed()) == 0 && (l.keeper == nil || len(l.keeper.held) == 0)
}

func (l *loop) handOver() {
	next := l.successor
	l.successor = nil
	l.links.Do(l.engine.Dismiss())
	heirs := make([]links.Heir, len(next.Wiring.Sections))
	for i, section := range next.Wiring.Sections {
		heirs[i] = l.heirFor(section, next.Transports[i])
	}
	l.inbox = wiring.NewInbox(next.Wiring)
	l.inbox.Timed = l.probing.probe != nil
	kept := l.links.Rewire(next.Wiring, heirs, l.inbox)

	orphans := l.orphans()
	l.engine = l.engine.HandOver(l.now(), next.Agent, next.Wiring, kept, l.core, &l.recent)
	l.engine.Recover(orphans)
	if l.ready {
		l.ledger.Shelve(l.core.Facts)
		l.counts = l.core.Counts()
	}
	l.mailbox.retarget(next.Agent)
	l.calls.declare(next.Agent)
	l.agent, l.wiring, l.inherits = next.Agent, next.Wiring, true
	l.onRetired(l.core)
	l.startCore(next.Policy)
	if next.TookOver != nil {
		next.TookOver(l.core)
	}
	l.note(slog.LevelInfo, Reloaded)
	l.probing.handled(l.engine, time.Time{}, nil)
	l.carryOut(l.engine.Begin(l.now()))
}

func (l *loop) heirFor(section *wiring.Section, transport bridge.Transport) links.Heir {
	heir := links.Heir{Of: sectionLike(l.wiring, section), Transport: transport}
	if heir.Of >= 0 {
		old := l.wiring.Sections[heir.Of]
		heir.SameTransport, heir.SameSetup, heir.Synced = sameTransport(old, section), sameSetup(old, section), l.engine.Synced(heir.Of)
	}
	return heir
}

// orphans returns the last run's calls that are not known to have stopped, if a reload comes before the first decision.
func (l *loop) orphans() []wiring.Flight {
	if l.ready {
		return nil
	}
	live := slices.Collect(l.engine.InFlight())
	return slices.DeleteFunc(slices.Clone(l.ledger.Flights()), func(f wiring.Flight) bool { return !slices.Contains(live, f.Number) })
}

// startCore makes a core that waits for its first decision.
func (l *loop) startCore(policy plan.Policy) {
	l.core = bdi.New(l.agent, bdi.Options{Policy: policy})
	if l.keeper != nil {
		l.core.KeepBooks()
	}
	l.ready, l.waitsFor, l.coreDone, l.coreWake = false, nil, false, plan.Never
}

// bequeath adds to a core's first input what it takes over.
func (l *loop) bequeath(first *cycle.Input) {
	legacy, warnings := l.ledger.Bequeath(l.agent)
	for _, warning := range warnings {
		l.note(slog.LevelWarn, warning)
	}
	if l.inherits {
		legacy.Stopping, legacy.Counts = l.engine.Stopping(), l.counts
		first.Legacy = legacy
	}
}
