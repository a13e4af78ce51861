package mqtt

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// recorder turns what a connection hears into lines, in order.
type recorder chan string

func (r recorder) Synced()                        { r <- "synced" }
func (r recorder) Warn(error)                     { r <- "warning" }
func (r recorder) Lost(error)                     { r <- "lost" }
func (r recorder) Request(string, bridge.Message) { r <- "request" }
func (r recorder) Withdraw(string)                { r <- "withdraw" }

func (r recorder) Receive(m bridge.Message) {
	r <- fmt.Sprint(m.Topic.Name, " ", m.Body, map[bool]string{true: " retained"}[m.Retained], map[bool]string{true: " unread"}[m.Err != nil])
}

func next[T any](t testing.TB, from <-chan T) (item T) {
	t.Helper()
	select {
	case item = <-from:
	case <-time.After(peertest.Patience):
		t.Fatal("nothing came")
	}
	return item
}

func (r recorder) expect(t testing.TB, lines ...string) {
	t.Helper()
	for _, want := range lines {
		if got := next(t, r); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}

func newTransport(t testing.TB, settings config.MQTTSettings) *transport {
	t.Helper()
	made, err := New(&wiring.Section{}, settings)
	if err != nil {
		t.Fatal(err)
	}
	return made.(*transport)
}

func connect(t testing.TB, over *transport, filters ...string) (bridge.Connection, recorder) {
	t.Helper()
	var setup bridge.Setup
	for _, filter := range filters {
		setup.Subscriptions = append(setup.Subscriptions, bridge.Topic{Name: filter})
	}
	heard := make(recorder, 10_000)
	c, err := over.Connect(t.Context(), setup, heard)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close(context.Background()) })
	return c, heard
}

func plain(t testing.TB, address string) *transport {
	return newTransport(t, config.MQTTSettings{Broker: address})
}

func textAt(topic, text string, qos int64) bridge.Message {
	return bridge.Message{Topic: bridge.Topic{Name: topic, Options: term.Record(term.Field{Name: "qos", Value: term.Int(qos)})}, Body: term.Text(text)}
}

func send(ctx context.Context, c bridge.Connection, m bridge.Message) <-chan error {
	done := make(chan error, 1)
	c.Send(ctx, m, func(err error) { done <- err })
	return done
}

func write(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestResubscribingReplaysOnlyWhatIsNew(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	p := newPeer(t, broker)
	p.publish("spot/1", "1", true)
	p.publish("spot/2", "2", true)
	c, heard := connect(t, plain(t, broker.URL()), "spot/1", "door")
	heard.expect(t, "spot/1 1 retained", "synced")

	c.(*connection).Resubscribe(bridge.Setup{Subscriptions: []bridge.Topic{{Name: "spot/+"}}})
	heard.expect(t, "spot/2 2 retained", "synced")
	p.publish("door", "3", false)
	p.publish("spot/1", "4", false)
	p.publish("spot/2", "5", false)
	heard.expect(t, "spot/1 4", "spot/2 5")
}

func TestMoreRetainedMessagesThanTheBrokerQueues(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	p := newPeer(t, broker)
	for i := range 3000 {
		p.client.Publish(fmt.Sprint("spot/", i), 1, true, "1")
	}
	p.publish("other", "1", false)
	_, heard := connect(t, plain(t, broker.URL()), "spot/+")
	for range 3000 {
		if got := next(t, heard); !strings.HasSuffix(got, " 1 retained") {
			t.Fatalf("got %q", got)
		}
	}
	heard.expect(t, "synced")
}

func TestAccessListRefusesTheMarker(t *testing.T) {
	broker := peertest.StartMosquitto(t, "acl_file "+write(t, "acl", "topic readwrite arm/#\n"))
	newPeer(t, broker).publish("arm/x", "1", true)
	_, heard := connect(t, plain(t, broker.URL()), "arm/x")
	heard.expect(t, "arm/x 1 retained", "warning", "synced")
}

func TestOverlappingSubscriptionsDeliverOnce(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	p := newPeer(t, broker)
	p.publish("a/b/c", "0", true)
	_, heard := connect(t, plain(t, broker.URL()), "a/+/c", "a/b/+", "a/b/c")
	heard.expect(t, "a/b/c 0 retained", "synced")
	_, all := connect(t, plain(t, broker.URL()), "#")
	all.expect(t, "a/b/c 0 retained", "synced")
	_, third := connect(t, plain(t, broker.URL()), "other")
	third.expect(t, "synced")
	p.publish("a/b/c", "1", false)
	p.publish("a/x/y", "2", false)
	p.publish("a/b/y", strings.Repeat("x", maxPayloadBytes+1), false)
	heard.expect(t, "a/b/c 1", "a/b/y _ unread")
	all.expect(t, "a/b/c 1", "a/x/y 2") // and no one's marker
}

func TestSendKeepsOrderAcrossQoS(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	c, heard := connect(t, plain(t, broker.URL()), "cmd")
	heard.expect(t, "synced")
	gone, withdraw := context.WithCancel(t.Context())
	withdraw()
	withdrawn, wild := send(gone, c, textAt("cmd", "never", 1)), send(t.Context(), c, textAt("cmd/#", "never", 1))
	for qos := range int64(3) {
		defer func(done <-chan error) {
			if err := next(t, done); err != nil {
				t.Error(err)
			}
		}(send(t.Context(), c, textAt("cmd", fmt.Sprint(2-qos), 2-qos)))
	}
	heard.expect(t, "cmd 2", "cmd 1", "cmd 0")
	if !errors.Is(next(t, withdrawn), bridge.ErrWithdrawn) || next(t, wild) == nil {
		t.Error("a message that cannot go was not refused")
	}
}

func TestNothingCrossesARestart(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	over := plain(t, broker.URL())
	c, heard := connect(t, over)
	heard.expect(t, "synced")
	broker.Kill()
	done := send(t.Context(), c, textAt("cmd", "stale", 1))
	heard.expect(t, "lost")
	if _, err := over.Connect(t.Context(), bridge.Setup{}, heard); err == nil {
		t.Fatal("connected to no broker")
	}
	broker.Start()
	commands := newPeer(t, broker).listen("cmd")
	c, _ = connect(t, over)
	send(t.Context(), c, textAt("cmd", "fresh", 1))
	if got := string(next(t, commands).Payload()); got != "fresh" || len(done) > 0 {
		t.Errorf("the peer heard %q, and the stale message has %d reports", got, len(done))
	}
}

func TestStatus(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	relay, p := peertest.StartRelay(t, broker.Address()), newPeer(t, broker)
	over, status := plain(t, relay.Address()), p.listen("status")
	over.status = "status"
	expect := func(states ...string) {
		t.Helper()
		for _, want := range states {
			if got := string(next(t, status).Payload()); got != want {
				t.Fatalf("the status is %q, want %q", got, want)
			}
		}
		if kept := next(t, newPeer(t, broker).listen("status")); !kept.Retained() || string(kept.Payload()) != states[len(states)-1] {
			t.Fatalf("a newcomer hears %q", kept.Payload())
		}
	}
	connect(t, over)
	expect(online)
	relay.Cut()
	expect(offline)
	relay.Mend()
	c, _ := connect(t, over)
	expect(online)
	p.publish("status", offline, true) // the will of an earlier run
	expect(offline, online)
	if err := c.Close(t.Context()); err != nil {
		t.Fatal(err)
	}
	expect(offline)
}

func TestABrokerThatNeverAnswersCanBeGivenUp(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	for _, scheme := range []string{"tcp", "ssl", "ws"} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		_, err := plain(t, scheme+"://"+silent.Addr().String()).Connect(ctx, bridge.Setup{}, make(recorder, 1))
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", scheme, err)
		}
	}
}

// BenchmarkEcho times a message at QoS 1 from Send until it has come back and is acknowledged.
func BenchmarkEcho(b *testing.B) {
	for _, nodelay := range []bool{false, true} {
		for _, quick := range []bool{false, true} {
			b.Run(fmt.Sprintf("set_tcp_nodelay=%t/quick_acks=%t", nodelay, quick), func(b *testing.B) {
				over := plain(b, peertest.StartMosquitto(b, fmt.Sprint("set_tcp_nodelay ", nodelay)).URL())
				if !quick {
					over.wrapSocket = func(socket *net.TCPConn) net.Conn { return socket }
				}
				c, heard := connect(b, over, "echo")
				heard.expect(b, "synced")
				for b.Loop() {
					done := send(b.Context(), c, textAt("echo", "x", 1))
					<-heard
					if err := <-done; err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
