// Package links keeps transports connected, puts what they hear into an inbox,
// and hands them the orders of the wiring's engine.
package links

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/wiring"
)

const (
	connectTimeout = 30 * time.Second
	closeTimeout   = 2 * time.Second // for a connection that is lost
	shortestPause  = 50 * time.Millisecond
	longestPause   = time.Second
)

// Links runs one transport for each section of a wiring.
type Links struct {
	links   []*link
	stop    context.CancelFunc
	running sync.WaitGroup
}

type link struct {
	index     int
	transport bridge.Transport
	setup     bridge.Setup
	inbox     *wiring.Inbox

	mutex   sync.Mutex
	current *spell // nil while there is no connection
}

// Start begins to connect, and returns at once. There is a transport for each section, in their order.
func Start(w *wiring.Wiring, transports []bridge.Transport, inbox *wiring.Inbox) *Links {
	ctx, stop := context.WithCancel(context.Background())
	all := &Links{stop: stop}
	for i, transport := range transports {
		l := &link{index: i, transport: transport, setup: w.Sections[i].Setup(), inbox: inbox}
		all.links = append(all.links, l)
		all.running.Go(func() { l.keepUp(ctx) })
	}
	return all
}

// Do carries out orders without blocking. One for a connection that has gone
// is dropped: the engine learns of that from the LinkDown that is on its way.
func (all *Links) Do(orders []wiring.Order) {
	for i := range orders {
		l := all.links[orders[i].Link]
		l.mutex.Lock()
		if l.current != nil && l.current.epoch == orders[i].Epoch {
			l.current.do(&orders[i])
		}
		l.mutex.Unlock()
	}
}

// Close writes what is still queued, until ctx ends, and closes the connections.
func (all *Links) Close(ctx context.Context) error {
	all.stop()
	all.running.Wait()
	errs := make([]error, len(all.links))
	var closing sync.WaitGroup
	for i, l := range all.links {
		closing.Go(func() { errs[i] = l.close(ctx) })
	}
	closing.Wait()
	return errors.Join(errs...)
}

func (l *link) keepUp(ctx context.Context) {
	pause := shortestPause
	for epoch := uint64(1); ctx.Err() == nil; epoch++ {
		if s := l.connect(ctx, epoch); s != nil {
			since := time.Now()
			select {
			case <-ctx.Done():
				return
			case <-s.lost:
			}
			closing, cancel := context.WithTimeout(ctx, closeTimeout)
			_ = l.close(closing) // the loss has been reported
			cancel()
			if time.Since(since) > longestPause {
				pause = shortestPause
			}
		}
		// The pause varies, so that a fleet does not come back all at once.
		sleep(ctx, pause/2+rand.N(pause/2))
		pause = min(2*pause, longestPause)
		for !l.inbox.Drained(l.index) && ctx.Err() == nil {
			sleep(ctx, shortestPause)
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

func (l *link) connect(ctx context.Context, epoch uint64) *spell {
	s := newSpell(l, epoch)
	attempt, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	connection, err := l.transport.Connect(attempt, l.setup, s)
	if err != nil {
		if ctx.Err() == nil {
			s.Lost(err)
		}
		return nil
	}
	s.connection = connection
	l.mutex.Lock()
	l.current = s
	l.mutex.Unlock()
	s.open()
	return s
}

func (l *link) close(ctx context.Context) error {
	l.mutex.Lock()
	s := l.current
	l.current = nil
	l.mutex.Unlock()
	if s == nil {
		return nil
	}
	defer s.withdrawAll()
	return s.connection.Close(ctx)
}
