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

// Jitter returns a duration below limit, by which the pause before a new connection varies.
type Jitter func(limit time.Duration) time.Duration

// Links runs one transport for each section of a wiring.
type Links struct {
	links   []*link
	routes  routes
	jitter  Jitter
	running sync.WaitGroup
}

type link struct {
	transport bridge.Transport
	routes    *routes
	index     int // guarded by routes

	stop             context.CancelFunc
	stopped, retired chan struct{} // it connects no more; a reload has closed it too

	mutex   sync.Mutex
	setup   bridge.Setup
	current *spell // nil while there is no connection
}

// Start begins to connect, and returns at once. There is a transport for each section, in their order.
// A nil jitter is random.
func Start(w *wiring.Wiring, transports []bridge.Transport, inbox *wiring.Inbox, jitter Jitter) *Links {
	if jitter == nil {
		jitter = rand.N[time.Duration]
	}
	all := &Links{routes: routes{inbox: inbox}, jitter: jitter}
	for i, transport := range transports {
		all.links = append(all.links, all.start(i, transport, w.Sections[i].Setup(), nil))
	}
	return all
}

// start connects once after is closed, or at once if that is nil.
func (all *Links) start(index int, transport bridge.Transport, setup bridge.Setup, after <-chan struct{}) *link {
	ctx, stop := context.WithCancel(context.Background())
	l := &link{
		index: index, transport: transport, setup: setup, routes: &all.routes,
		stop: stop, stopped: make(chan struct{}), retired: make(chan struct{}),
	}
	all.running.Go(func() {
		defer close(l.stopped)
		if after != nil {
			<-after
		}
		l.keepUp(ctx, all.jitter)
	})
	return l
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
	for _, l := range all.links {
		l.stop()
	}
	all.running.Wait()
	errs := make([]error, len(all.links))
	var closing sync.WaitGroup
	for i, l := range all.links {
		closing.Go(func() { errs[i] = l.close(ctx) })
	}
	closing.Wait()
	return errors.Join(errs...)
}

func (l *link) keepUp(ctx context.Context, jitter Jitter) {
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
		sleep(ctx, pause/2+jitter(pause/2))
		pause = min(2*pause, longestPause)
		for !l.drained() && ctx.Err() == nil {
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
	l.mutex.Lock()
	setup := l.setup
	l.mutex.Unlock()
	connection, err := l.transport.Connect(attempt, setup, s)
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
