package ros

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// heard is a bridge.Receiver for tests.
type heard struct {
	messages chan bridge.Message
	lost     chan error
}

func (h heard) Receive(m bridge.Message)     { h.messages <- m }
func (h heard) Lost(cause error)             { h.lost <- cause }
func (heard) Synced()                        {}
func (heard) Request(string, bridge.Message) {}
func (heard) Withdraw(string)                {}
func (heard) Warn(error)                     {}

func next[T any](t *testing.T, c chan T) T {
	t.Helper()
	select {
	case v := <-c:
		return v
	case <-time.After(peertest.Patience):
		t.Fatalf("gave up waiting for a %T", *new(T))
		panic("unreachable")
	}
}

func open(t *testing.T, master *rostest.Master, section string) *Transport {
	t.Helper()
	loaded, diags := load(t, section)
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	config, err := rosnode.Configure("agent", nil, master.Getenv)
	if err != nil {
		t.Fatal(err)
	}
	transport, err := New(loaded.Wiring.Sections[0], config, func() {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { transport.Close(context.Background()) })
	return transport
}

func connect(t *testing.T, transport *Transport) (*connection, heard) {
	t.Helper()
	h := heard{make(chan bridge.Message, 100), make(chan error, 1)}
	c, err := transport.Connect(t.Context(), bridge.Setup{}, h)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close(context.Background()) })
	return c.(*connection), h
}

// ends returns a report function, and the final states that it gets.
func ends() (func(bridge.Progress), chan bridge.Progress) {
	final := make(chan bridge.Progress, 1)
	return func(p bridge.Progress) {
		if p.State != bridge.Accepted {
			final <- p
		}
	}, final
}

func TestTwoHundredGoalsCancelledAtOnceAllStop(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	master.Peer(t, "/").Do("endless_server", "name", "move_base", "type", "move_base_msgs/MoveBaseAction")
	c, _ := connect(t, open(t, master, "actions: {act(X): {action: {name: move_base, type: move_base_msgs/MoveBase}}}"))
	topic := bridge.Topic{Name: "move_base", Type: "move_base_msgs/MoveBase"}

	first := make(chan bridge.Progress, 2)
	c.Call(t.Context(), bridge.Call{ID: "first", Topic: topic}, func(p bridge.Progress) { first <- p })
	next(t, first) // it is accepted, so the goals that follow need not wait for the server
	c.Cancel(bridge.Call{ID: "first", Topic: topic})
	next(t, first)
	for i := range 200 {
		report, final := ends()
		call := bridge.Call{ID: fmt.Sprint("goal-", i), Topic: topic}
		c.Call(t.Context(), call, report) // its context goes on, so the goal does go out
		c.Cancel(call)
		if end := next(t, final); end.State != bridge.Stopped {
			t.Fatalf("goal %d: %+v", i, end)
		}
	}
}

func TestWhatIsWithdrawnWhileItWaitsIsNeverSent(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	topic := bridge.Topic{Name: "n", Type: "std_msgs/Int8"}
	service := bridge.Topic{Name: "ask", Type: "std_srvs/SetBool"}
	action := bridge.Topic{Name: "go", Type: "move_base_msgs/MoveBase"}
	transport := open(t, master, "actions: {act(X): {start: {topic: n, type: std_msgs/Int8}}}")
	library := rules.Library()
	transport.types.Services[service.Type], _ = library.Service(service.Type)
	transport.types.Actions[action.Type], _ = library.Action(action.Type)
	c, _ := connect(t, transport)

	sent := make(chan error, 1)
	send := func(ctx context.Context, n int, await bool) {
		c.Send(ctx, bridge.Message{Topic: topic, Body: rosmsg.Record("data", n), Await: await}, func(err error) { sent <- err })
	}
	report, final := ends()
	ctx, withdraw := context.WithCancel(t.Context())
	send(ctx, 1, true)
	c.Call(ctx, bridge.Call{ID: "a", Service: true, Topic: service, Body: rosmsg.Record("data", false)}, report)
	c.Call(ctx, bridge.Call{ID: "b", Topic: action}, report)
	withdraw()
	if err, a, b := next(t, sent), next(t, final), next(t, final); !errors.Is(err, bridge.ErrWithdrawn) || a.State != bridge.Withdrawn || b.State != bridge.Withdrawn {
		t.Fatal(err, a, b)
	}
	if send(t.Context(), 2, false); next(t, sent) != nil {
		t.Error("a message that need not be heard was refused")
	}
	if send(t.Context(), 128, true); next(t, sent) == nil {
		t.Error("128 was taken for an int8")
	}

	send(t.Context(), 3, true)
	c.Call(t.Context(), bridge.Call{ID: "c", Service: true, Topic: service, Body: rosmsg.Record("data", true)}, report)
	c.Call(t.Context(), bridge.Call{ID: "d", Topic: action}, func(bridge.Progress) {})
	peer := master.Peer(t, "/")
	peer.Subscribe("n", topic.Type)
	peer.Do("service", "name", "ask", "type", service.Type)
	peer.Do("action_server", "name", "go", "type", action.Type+"Action")
	got := fmt.Sprint(peer.Next("n"), peer.Next("ask"), rosmsg.At(peer.Next("go"), "id"), next(t, sent), next(t, final).State)
	if want := "{data: 3} {data: true} d <nil>succeeded"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPeersAreKeptAcrossARestartOfTheMaster(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	peer := master.Peer(t, "/")
	peer.Latch("state", "std_msgs/Int8", `{"data": 1}`)
	transport := open(t, master, "percepts: [{topic: state, type: std_msgs/Int8, believe: seen(msg.data)}]")
	expect := func(h heard, data int64, retained bool) {
		t.Helper()
		if m := next(t, h.messages); !term.Equal(rosmsg.At(m.Body, "data"), term.Int(data)) || m.Retained != retained {
			t.Errorf("got %s, retained %v", m.Body, m.Retained)
		}
	}
	c, h := connect(t, transport)
	expect(h, 1, true)

	master.Kill()
	if cause := next(t, h.lost); !strings.Contains(cause.Error(), "no ROS master") {
		t.Error(cause)
	}
	_ = c.Close(t.Context())
	if _, err := transport.Connect(t.Context(), bridge.Setup{}, h); err == nil {
		t.Error("connected with no master")
	}
	peer.Publish("state", `{"data": 2}`)
	master.Start()
	_, h = connect(t, transport)
	expect(h, 2, true)
	peer.Publish("state", `{"data": 3}`)
	expect(h, 3, false)
}
