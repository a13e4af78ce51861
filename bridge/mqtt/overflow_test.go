package mqtt

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/wiring"
)

// heavy passes each message on as if it were half of what the queue holds.
type heavy struct{ bridge.Transport }

type heavyReceiver struct{ bridge.Receiver }

func (h heavy) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	return h.Transport.Connect(ctx, setup, heavyReceiver{receiver})
}

func (h heavyReceiver) Receive(m bridge.Message) {
	m.Size = wiring.MaxQueuedBytes / 2
	h.Receiver.Receive(m)
}

func TestOverflowTakesTheLinkDownAndKeepsWhatWaits(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	loaded, diags := loadText("percepts: {order: {key: [n]}}\nmqtt: {percepts: {topic: orders, add: order(msg)}}")
	if loaded == nil {
		t.Fatal(diags)
	}
	inbox := wiring.NewInbox(loaded.Wiring)
	running := links.Start(loaded.Wiring, []bridge.Transport{heavy{plain(t, broker.URL())}}, inbox, nil)
	defer running.Close(t.Context())
	expect := func(kinds ...wiring.EventKind) {
		t.Helper()
		for _, want := range kinds {
			next(t, inbox.Signal())
			if got, _ := inbox.Take(); got.Kind != want || want == wiring.LinkDown && !errors.Is(got.Err, wiring.ErrOverflow) {
				t.Fatalf("got %+v, want kind %d", got, want)
			}
		}
	}
	expect(wiring.LinkUp, wiring.LinkSynced)
	p := newPeer(t, broker)
	for range 3 {
		p.publish("orders", "1", false)
	}
	peertest.Eventually(t, "the node to leave", func() bool { return strings.Contains(broker.Log(), "Client bdinode") })
	expect(wiring.Received, wiring.Received, wiring.LinkDown, wiring.LinkUp, wiring.LinkSynced)
}

// clogged takes no more bytes once it is full, as a socket does whose peer has stopped reading.
type clogged struct {
	net.Conn
	full    *atomic.Bool
	release <-chan struct{}
}

func (c clogged) Write(data []byte) (int, error) {
	if c.full.Load() {
		<-c.release
	}
	return c.Conn.Write(data)
}

type lossRecorder struct {
	recorder
	causes chan error
}

func (r lossRecorder) Lost(cause error) { r.causes <- cause }

func TestTooManyUnconfirmedMessagesTakeTheLinkDown(t *testing.T) {
	var full atomic.Bool
	release, heard := make(chan struct{}), lossRecorder{make(recorder, 10), make(chan error, 1)}
	over := plain(t, peertest.StartMosquitto(t).URL())
	over.wrapSocket = func(socket *net.TCPConn) net.Conn { return clogged{socket, &full, release} }
	c, err := over.Connect(t.Context(), bridge.Setup{}, heard)
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close(t.Context())
	defer close(release)
	full.Store(true)
	message := textAt("cmd", "go", 1)
	for range 50_001 {
		c.Send(t.Context(), message, func(error) {})
	}
	if cause := next(t, heard.causes); !strings.Contains(cause.Error(), "more than 50000 messages wait for the broker") {
		t.Errorf("the link went down with: %v", cause)
	}
}
