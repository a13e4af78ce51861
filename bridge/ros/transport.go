package ros

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/actionlib"
	"github.com/bdinode/bdinode/internal/roscheck"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

var errNoClock = errors.New("/use_sim_time is set, and timers stand still until /clock is heard")

// Transport is one ROS node for a whole run. The link goes down and up with the
// master, but the node keeps its peers, which a new master would not know of.
type Transport struct {
	node     *rosnode.Node
	clock    *Clock
	health   health
	types    *roscheck.Types
	current  atomic.Pointer[connection]
	quietFor time.Duration // after its last command, the agent is not streaming any

	subscriptions []subscription
	servers       map[string]*actionlib.Server

	mu      sync.Mutex
	clients map[string]*actionlib.Client
}

type subscription struct {
	*rosnode.Subscription
	name string
}

// New starts the node of a checked section. It calls killed, which must not
// block, when the node is told to shut down.
func New(section *wiring.Section, config rosnode.Config, killed func()) (*Transport, error) {
	t := &Transport{
		types: typesOf(section), quietFor: time.Second,
		servers: map[string]*actionlib.Server{}, clients: map[string]*actionlib.Client{},
	}
	for _, action := range section.Actions {
		t.quietFor = max(t.quietFor, time.Second+action.Every)
	}
	hooks := rosnode.Hooks{Warn: t.warn, Killed: func(reason string) {
		t.warn(fmt.Errorf("told to shut down: %.200s", reason))
		killed()
	}}
	var err error
	if t.node, err = rosnode.New(config, hooks); err != nil {
		return nil, err
	}
	t.clock = newClock(t.node.Clock)
	if err := t.open(section); err != nil {
		t.Close(context.Background())
		return nil, fmt.Errorf("ros: %w", err)
	}
	return t, nil
}

// open fails only if remapping gives one topic two types.
func (t *Transport) open(section *wiring.Section) error {
	errs := []error{t.startReporting()}
	for _, use := range section.Uses {
		if use.Role == wiring.Sends && use.Constant { // each use, as any one may latch
			_, err := t.publisher(use.Topic)
			errs = append(errs, err)
		}
	}
	setup := section.Setup()
	for _, topic := range setup.Subscriptions {
		s, err := t.node.Subscribe(topic.Name, t.types.Messages[topic.Type], t.types.Read[topic.Name], t.hear(topic.Name))
		t.subscriptions, errs = append(t.subscriptions, subscription{s, topic.Name}), append(errs, err)
	}
	for _, topic := range setup.Actions {
		_, err := t.client(topic)
		errs = append(errs, err)
	}
	for _, topic := range setup.Servers {
		errs = append(errs, t.serve(topic))
	}
	return errors.Join(errs...)
}

// Clock returns the clock that the agent is to follow.
func (t *Transport) Clock() *Clock { return t.clock }

// Close hands over the last messages, and leaves the graph.
func (t *Transport) Close(ctx context.Context) { t.node.Close(ctx) }

// Connect implements bridge.Transport. The topics are those of the section that New was given.
func (t *Transport) Connect(ctx context.Context, _ bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	c := &connection{Transport: t, receiver: receiver, watched: make(chan struct{})}
	t.current.Store(c)
	for _, s := range t.subscriptions {
		s.Replay(t.types.Read[s.name], t.hear(s.name))
	}
	if err := t.node.Join(ctx); err != nil {
		c.detach()
		return nil, err
	}
	if simulated, heard := t.node.Clock.Simulated(); simulated && !heard {
		receiver.Warn(errNoClock)
	}
	receiver.Synced()
	watching, stop := context.WithCancel(context.Background())
	c.stopWatching = stop
	go c.watch(watching)
	return c, nil
}

func (t *Transport) warn(problem error) {
	if c := t.current.Load(); c != nil {
		c.receiver.Warn(problem)
	}
}

func (t *Transport) hear(name string) func(rosnode.Delivery) {
	return func(d rosnode.Delivery) {
		if c := t.current.Load(); c != nil {
			size := min(d.Size, wiring.MaxQueuedBytes/8) // one map must not overflow the queue
			c.receiver.Receive(bridge.Message{Topic: bridge.Topic{Name: name}, Body: d.Body, Retained: d.Latched, Size: size, Err: d.Err})
		}
	}
}

func (t *Transport) publisher(topic bridge.Topic) (*rosnode.Publisher, error) {
	latch, _ := topic.Options.Field(roscheck.LatchKey)
	return t.node.Advertise(topic.Name, t.types.Messages[topic.Type], term.Equal(latch, term.Bool(true)))
}

func (t *Transport) client(topic bridge.Topic) (*actionlib.Client, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := clientKey(topic)
	if t.clients[key] == nil {
		client, err := actionlib.NewClient(t.node, topic.Name, t.types.Actions[topic.Type], t.types.Results[topic.Type])
		if err != nil {
			return nil, err
		}
		t.clients[key] = client
	}
	return t.clients[key], nil
}

func clientKey(topic bridge.Topic) string { return topic.Name + " " + topic.Type }

// A request's id is its server's name, a space, and the id that the client chose.
func splitRequest(id string) (server, goal string) {
	server, goal, _ = strings.Cut(id, " ")
	return server, goal
}

func (t *Transport) serve(topic bridge.Topic) (err error) {
	t.servers[topic.Name], err = actionlib.NewServer(t.node, topic.Name, t.types.Actions[topic.Type], actionlib.Handler{
		Reads: t.types.Goals[topic.Name],
		Goal: func(id string, goal term.Value) {
			c := t.current.Load()
			if c == nil {
				t.servers[topic.Name].Answer(id, bridge.Progress{State: bridge.Failed, Reason: wiring.ReasonLinkDown})
				return
			}
			c.open.Add(1)
			c.receiver.Request(topic.Name+" "+id, bridge.Message{Topic: topic, Body: goal})
		},
		Cancel: func(id string) {
			if c := t.current.Load(); c != nil {
				c.receiver.Withdraw(topic.Name + " " + id)
			}
		},
	})
	return err
}
