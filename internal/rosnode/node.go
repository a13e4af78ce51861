// Package rosnode is a node of a ROS 1 graph, with types known only at run time.
//
// It is built on goroslib's protocol packages and not on its Node, which cannot
// tell when a message was written, keeps quiet about a publisher of the wrong
// type, may call a service twice, and cannot outlive its master.
package rosnode

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/bluenviron/goroslib/v2/pkg/xmlrpc"

	"github.com/bdinode/bdinode/internal/roswire"
)

const (
	// peerTimeout is how long a master or a peer has to answer.
	peerTimeout = 5 * time.Second
	// meetTimeout is how long a new topic waits for the peers that the master
	// lists. Some of those may have died without telling it.
	meetTimeout = 3 * time.Second
	retryPause  = 100 * time.Millisecond
	maxPause    = 2 * time.Second
)

var (
	// ErrWithdrawn says that a context ended before anything was written.
	ErrWithdrawn = errors.New("withdrawn before it was sent")
	// ErrClosed says that the node has closed.
	ErrClosed = errors.New("the ROS node has closed")
)

// Hooks tell a node's owner what happens to it. They must not block.
type Hooks struct {
	Warn   func(problem error)
	Killed func(reason string) // by rosnode kill, or by another node of the same name
}

// Node is a ROS node. Its connections to peers go on while the master is away.
type Node struct {
	Config
	Clock *Clock

	hooks    Hooks
	api      *xmlrpc.Server
	uri      string
	listener *net.TCPListener
	rosout   *Publisher
	added    chan struct{} // says that there is a topic to register

	alive context.Context
	end   context.CancelFunc
	work  sync.WaitGroup

	mu            sync.Mutex
	closing       bool
	publishers    map[string]*Publisher
	subscriptions map[string]*Subscription
	connections   int
}

// New starts a node, of which the master knows nothing until Join.
func New(config Config, hooks Hooks) (*Node, error) {
	address := net.JoinHostPort(config.bindHost(), "0")
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen for ROS peers: %w", err)
	}
	api, err := xmlrpc.NewServer(address, peerTimeout)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot listen for ROS peers: %w", err), listener.Close())
	}
	apiURL, _ := url.Parse(api.URL(net.IPv4zero, "")) // for its port
	n := &Node{
		Config: config, Clock: newClock(), hooks: hooks, api: api, listener: listener.(*net.TCPListener),
		uri:        "http://" + net.JoinHostPort(config.Host, apiURL.Port()) + "/",
		added:      make(chan struct{}, 1),
		publishers: map[string]*Publisher{}, subscriptions: map[string]*Subscription{},
	}
	n.alive, n.end = context.WithCancel(context.Background())
	n.rosout, _ = n.Advertise("/rosout", roswire.MustMessage("rosgraph_msgs/Log"), true) // the first topic cannot clash
	n.Go(func() { api.Serve(n.answer) })
	n.Go(n.accept)
	return n, nil
}

// Go runs work that ends when Context does. Close waits for it.
func (n *Node) Go(work func()) (started bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.alive.Err() != nil {
		return false
	}
	n.work.Go(work)
	return true
}

// Context ends when the node closes.
func (n *Node) Context() context.Context { return n.alive }

// Warn reports a problem to the node's owner.
func (n *Node) Warn(problem error) {
	if n.hooks.Warn != nil {
		n.hooks.Warn(problem)
	}
}

// Flush waits until the messages that have someone to go to are written, for a few seconds at most.
func (n *Node) Flush(ctx context.Context) {
	publishers, _ := n.topics()
	await(ctx, meetTimeout, func() bool {
		return !slices.ContainsFunc(publishers, func(p *Publisher) bool { return !p.flushed() })
	})
}

// Close lets subscribers read what was sent to them, leaves the graph and ends
// every goroutine. It hurries once ctx ends.
func (n *Node) Close(ctx context.Context) {
	n.mu.Lock()
	again := n.closing
	n.closing = true
	n.mu.Unlock()
	if again {
		return
	}
	n.Flush(ctx)
	publishers, _ := n.topics()
	var parting sync.WaitGroup
	for _, p := range publishers {
		parting.Go(func() { p.close(ctx) })
	}
	parting.Wait()
	// Only now, as roscpp hangs up on a publisher that the master no longer lists.
	n.leave(ctx)

	n.mu.Lock()
	n.end()
	n.mu.Unlock()
	_ = n.listener.Close()
	n.closeAPI()
	n.work.Wait()
}

// closeAPI does not wait long, as goroslib would for a request that never ends.
func (n *Node) closeAPI() {
	closed := make(chan struct{})
	go func() {
		n.api.Close()
		close(closed)
	}()
	select {
	case <-closed:
	case <-time.After(time.Second):
	}
}

func (n *Node) topics() ([]*Publisher, []*Subscription) {
	n.mu.Lock()
	defer n.mu.Unlock()
	return sortedValues(n.publishers), sortedValues(n.subscriptions)
}

func sortedValues[T any](byName map[string]T) (values []T) {
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		values = append(values, byName[name])
	}
	return values
}

func (n *Node) nextConnection() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.connections++
	return n.connections
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// pause reports whether the time passed before ctx ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// await waits until something holds, for at most limit.
func await(ctx context.Context, limit time.Duration, holds func() bool) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for !holds() {
		if !pause(ctx, 2*time.Millisecond) {
			return
		}
	}
}

// within returns a context that ends when either of the two does.
func within(ctx, other context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(other, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}
