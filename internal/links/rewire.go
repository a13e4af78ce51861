package links

import (
	"context"
	"slices"
	"sync"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Resubscriber is a Connection whose subscriptions can change while it is up.
type Resubscriber interface {
	// Resubscribe must not block. It calls Synced again when the retained
	// messages of the new subscriptions are in, and replays none of the old ones'.
	Resubscribe(setup bridge.Setup)
}

// Heir says how a section of a new wiring compares with the one before it.
type Heir struct {
	Of        int // the link that had its transport's name, or -1
	Transport bridge.Transport

	SameTransport, SameSetup bool
	Synced                   uint64 // the epoch of the connection whose retained messages the engine has, or 0
}

// routes say where each link's events go.
type routes struct {
	sync.RWMutex
	inbox *wiring.Inbox
}

const unrouted = -1

// put drops the events of a link that a reload has ended.
func (l *link) put(event wiring.Event) error {
	l.routes.RLock()
	defer l.routes.RUnlock()
	if event.Link = l.index; l.index == unrouted {
		return nil
	}
	return l.routes.inbox.Put(event)
}

func (l *link) drained() bool {
	l.routes.RLock()
	defer l.routes.RUnlock()
	return l.index == unrouted || l.routes.inbox.Drained(l.index)
}

// Rewire goes on with another wiring and inbox, into which it moves the events
// that wait. It keeps each connection that can serve, and says which those are.
func (all *Links) Rewire(w *wiring.Wiring, heirs []Heir, inbox *wiring.Inbox) []wiring.Heir {
	old, kept := all.links, make([]wiring.Heir, len(heirs))
	places := slices.Repeat([]int{unrouted}, len(old))
	all.links = make([]*link, len(heirs))
	for i, heir := range heirs {
		kept[i].Of = unrouted
		if heir.Of >= 0 && heir.SameTransport && (heir.SameSetup || old[heir.Of].resubscribe(heir.Synced, w.Sections[i].Setup())) {
			kept[i] = wiring.Heir{Of: heir.Of, Resubscribes: !heir.SameSetup}
			all.links[i], places[heir.Of] = old[heir.Of], i
		}
	}
	for _, i := range all.reroute(old, places, inbox) {
		all.links[i].lose(wiring.ErrOverflow)
	}
	for i, l := range old {
		if places[i] == unrouted {
			all.running.Go(l.retire)
		}
	}
	for i, heir := range heirs {
		if all.links[i] != nil {
			continue
		}
		var after <-chan struct{}
		if heir.Of >= 0 {
			after = old[heir.Of].retired // or its `offline` could follow the new link's `online`
		}
		all.links[i] = all.start(i, heir.Transport, w.Sections[i].Setup(), after)
	}
	return kept
}

func (all *Links) reroute(old []*link, places []int, inbox *wiring.Inbox) (overflowed []int) {
	all.routes.Lock()
	defer all.routes.Unlock()
	overflowed = all.routes.inbox.MoveTo(inbox, places)
	all.routes.inbox = inbox
	for i, l := range old {
		l.index = places[i]
	}
	return overflowed
}

// resubscribe reports whether the link has a connection that can do that. A later one
// than the engine knows cannot, as its first Synced would be taken for the second.
func (l *link) resubscribe(epoch uint64, setup bridge.Setup) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.current == nil || l.current.epoch != epoch {
		return false
	}
	connection, able := l.current.connection.(Resubscriber)
	if able {
		l.setup = setup
		connection.Resubscribe(setup)
	}
	return able
}

func (l *link) lose(cause error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.current != nil {
		l.current.Lost(cause)
	}
}

func (l *link) retire() {
	defer close(l.retired)
	l.stop()
	<-l.stopped
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	_ = l.close(ctx) // nothing is owed on it
}
