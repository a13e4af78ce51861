package rosnode

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/bluenviron/goroslib/v2/pkg/apimaster"
	"github.com/bluenviron/goroslib/v2/pkg/xmlrpc"
)

const (
	watchEvery       = 500 * time.Millisecond
	leaveTimeout     = time.Second
	firstTickTimeout = 500 * time.Millisecond
)

// direct uses no proxy, and keeps no connection, which would tie up a thread of a Python peer.
var direct = &http.Transport{DisableKeepAlives: true}

// contextual gives a context to the requests of goroslib's clients, which take none.
type contextual struct{ ctx context.Context }

func (c contextual) RoundTrip(request *http.Request) (*http.Response, error) {
	return direct.RoundTrip(request.WithContext(c.ctx))
}

// exchange runs one XML-RPC call, which has peerTimeout to end.
func exchange[T any](ctx context.Context, call func(*http.Client) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, peerTimeout)
	defer cancel()
	result, err := call(&http.Client{Transport: contextual{ctx}})
	if failed := (*url.Error)(nil); errors.As(err, &failed) {
		err = failed.Err
	}
	return result, err
}

func askMaster[T any](ctx context.Context, c Config, call func(*apimaster.Client) (T, error)) (T, error) {
	result, err := exchange(ctx, func(client *http.Client) (T, error) {
		return call(apimaster.NewClient(c.Master, c.Name, client))
	})
	return result, c.masterError(err)
}

func (c Config) masterError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("no ROS master at http://%s: %w", c.Master, err)
}

// Join makes one attempt to register every topic with the master. It returns
// when the peers that the master lists have connected and their latched
// messages are in, so that the first message each way is not lost.
func (n *Node) Join(ctx context.Context) error {
	if err := n.followClock(ctx); err != nil {
		return err
	}
	publishers, subscriptions := n.topics()
	if err := n.register(ctx, publishers, subscriptions); err != nil {
		return err
	}
	await(ctx, meetTimeout, func() bool {
		return !slices.ContainsFunc(publishers, (*Publisher).meeting) && !slices.ContainsFunc(subscriptions, (*Subscription).meeting)
	})
	// So that the first stamps are not zero, if a simulator is running.
	await(ctx, firstTickTimeout, func() bool {
		simulated, heard := n.Clock.Simulated()
		return heard || !simulated
	})
	return ctx.Err()
}

// Stay follows Join. It registers new topics as they come, and returns why it
// cannot go on: ctx has ended, or the master has gone or restarted.
func (n *Node) Stay(ctx context.Context) error {
	ctx, cancel := within(ctx, n.alive)
	defer cancel()
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
		case <-n.added:
		}
		if err := n.checkKnown(ctx); err != nil {
			return err
		}
		publishers, subscriptions := n.topics()
		publishers = slices.DeleteFunc(publishers, func(p *Publisher) bool { return p.registered.Load() })
		subscriptions = slices.DeleteFunc(subscriptions, func(s *Subscription) bool { return s.registered.Load() })
		if err := n.register(ctx, publishers, subscriptions); err != nil {
			return err
		}
	}
}

// Keep joins and stays, again and again, until ctx ends. It reports each
// change: nil on joining, or why it has not.
func (n *Node) Keep(ctx context.Context, report func(error)) {
	for waiting := false; ctx.Err() == nil; pause(ctx, watchEvery) {
		err := n.Join(ctx)
		if err == nil {
			report(nil)
			waiting, err = false, n.Stay(ctx)
		}
		if !waiting && ctx.Err() == nil {
			report(err)
		}
		waiting = true
	}
}

// checkKnown is content if another node has taken the name: the master then
// tells this one to shut down, and it must not take the name back meanwhile.
func (n *Node) checkKnown(ctx context.Context) error {
	reply, err := exchange(ctx, func(client *http.Client) (reply apimaster.ResponseLookup, err error) {
		request := apimaster.RequestLookup{CallerID: n.Name, Name: n.Name}
		return reply, xmlrpc.NewClient(n.Master, client).Do("lookupNode", request, &reply)
	})
	if err == nil && reply.Code != 1 {
		return fmt.Errorf("the ROS master at http://%s has restarted, or forgotten %s", n.Master, n.Name)
	}
	return n.masterError(err)
}

func (n *Node) register(ctx context.Context, publishers []*Publisher, subscriptions []*Subscription) error {
	if n.isClosing() {
		return nil
	}
	for _, s := range subscriptions {
		uris, err := askMaster(ctx, n.Config, func(m *apimaster.Client) ([]string, error) {
			return m.RegisterSubscriber(s.name, s.message.Name, n.uri)
		})
		if err != nil {
			return err
		}
		s.registered.Store(true)
		s.follow(uris)
	}
	for _, p := range publishers {
		_, err := askMaster(ctx, n.Config, func(m *apimaster.Client) ([]string, error) {
			return m.RegisterPublisher(p.name, p.message.Name, n.uri)
		})
		if err != nil {
			return err
		}
		p.registered.Store(true)
	}
	return n.introduce(ctx, publishers)
}

// introduce tells publishers which subscribers to expect.
func (n *Node) introduce(ctx context.Context, publishers []*Publisher) error {
	if len(publishers) == 0 {
		return nil
	}
	state, err := askMaster(ctx, n.Config, (*apimaster.Client).GetSystemState)
	if err != nil {
		return err
	}
	subscribers := map[string][]string{}
	for _, topic := range state.SubscribedTopics {
		subscribers[topic.Name] = topic.Nodes
	}
	for _, p := range publishers {
		p.expect(subscribers[p.name])
	}
	return nil
}

func (n *Node) isClosing() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.closing
}

// leave ignores errors: a master that is gone has nothing to forget.
func (n *Node) leave(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaveTimeout)
	defer cancel()
	master := apimaster.NewClient(n.Master, n.Name, &http.Client{Transport: contextual{ctx}})
	publishers, subscriptions := n.topics()
	for _, p := range publishers {
		if p.registered.Load() {
			_ = master.UnregisterPublisher(p.name, n.uri)
		}
	}
	for _, s := range subscriptions {
		if s.registered.Load() {
			_ = master.UnregisterSubscriber(s.name, n.uri)
		}
	}
}
