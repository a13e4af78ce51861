package rosnode

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newNode(t *testing.T, master *rostest.Master) *Node {
	t.Helper()
	config, err := Configure("tested", nil, master.Getenv)
	if err != nil {
		t.Fatal(err)
	}
	n, err := New(config, Hooks{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { n.Close(context.Background()) })
	return n
}

func TestParametersOfEveryKindGoBothWays(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	n, peer := newNode(t, master), master.Peer(t, "/")
	var value term.Value
	if err := value.UnmarshalJSON([]byte(`{"text": " <a> & é ", "none": "", "on": true, "list": [1, -2.5, ["x"], []], "inner": {"big": 5000000000}}`)); err != nil {
		t.Fatal(err)
	}
	if err := n.SetParam(t.Context(), "~ours", value); err != nil {
		t.Fatal(err)
	}
	if got := peer.Do("get_param", "name", "/tested/ours"); !term.Equal(got, value) {
		t.Errorf("rospy read %s", got)
	}
	if got, err := n.Param(t.Context(), "~"); err != nil || !term.Equal(rosmsg.At(got, "ours"), value) {
		t.Errorf("got %s, %v", got, err)
	}
	if got, err := n.Param(t.Context(), "unset"); err != nil || !got.IsZero() {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestASubscriberThatStallsHoldsUpNoOtherAndTheFirstAndLastMessagesArrive(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	stalled, reader := master.Peer(t, "/"), master.Peer(t, "/")
	stalled.Subscribe("big", "std_msgs/String")
	reader.Subscribe("big", "std_msgs/String")
	n := newNode(t, master)
	p, _ := n.Advertise("big", roswire.MustMessage("std_msgs/String"), false)
	p.Publish(rosmsg.Record("data", "first"))
	if err := n.Join(t.Context()); err != nil {
		t.Fatal(err)
	}
	stalled.Until("big", "first")
	reader.Until("big", "first")

	stalled.Freeze()
	for range 12 { // more than the sockets hold
		p.Publish(rosmsg.Record("data", strings.Repeat("x", 1<<20)))
	}
	for range 12 {
		reader.Next("big")
	}
	p.Publish(rosmsg.Record("data", "last"))
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	n.Close(ctx)
	reader.Until("big", "last")
}

func TestAMessageOverTheLimitIsReportedAndTheNextIsRead(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	n, peer := newNode(t, master), master.Peer(t, "/")
	heard := make(chan Delivery, 2)
	if _, err := n.Subscribe("image", roswire.MustMessage("sensor_msgs/Image"), fields.Select("width"), func(d Delivery) { heard <- d }); err != nil {
		t.Fatal(err)
	}
	if err := n.Join(t.Context()); err != nil {
		t.Fatal(err)
	}
	peer.Advertise("image", "sensor_msgs/Image")
	peer.Publish("image", `{"data": {"times": 134217728, "item": 7}}`)
	peer.Publish("image", `{"width": 2}`)
	peertest.Eventually(t, "both messages", func() bool { return len(heard) == 2 })
	if first, second := <-heard, <-heard; first.Err == nil || !strings.Contains(first.Err.Error(), "over the limit of 128 MiB") || second.Body.String() != "{width: 2}" {
		t.Errorf("got %v, then %s", first.Err, second.Body)
	}
}

func TestSimulatedTimeNeverGoesBack(t *testing.T) {
	c := &Clock{simulated: true}
	for _, step := range []struct {
		clock   float64
		elapsed time.Duration
	}{{0, 0}, {1.7e9, 0}, {1.7e9 + 0.1, 100 * time.Millisecond}, {5, 100 * time.Millisecond}, {7, 2100 * time.Millisecond}} {
		c.hear(Delivery{Body: rosmsg.Record("clock", step.clock)})
		if c.Elapsed() != step.elapsed || c.Seconds() != step.clock {
			t.Errorf("at %v: %v have passed, and the stamp is %v", step.clock, c.Elapsed(), c.Seconds())
		}
	}
}

func TestJoiningAgainKeepsNoMessageFromThoseWhoListen(t *testing.T) {
	t.Parallel()
	master := rostest.StartMaster(t)
	n, base := newNode(t, master), master.Peer(t, "/")
	base.Subscribe("speed", "std_msgs/Int8")
	p, _ := n.Advertise("speed", roswire.MustMessage("std_msgs/Int8"), false)
	if err := n.Join(t.Context()); err != nil {
		t.Fatal(err)
	}
	peertest.Eventually(t, "the base to connect", func() bool { return len(p.Subscribers()) == 1 })

	p.expect([]string{"/dead_but_listed"}) // as the next Join would
	var written atomic.Bool
	if err := p.Send(t.Context(), term.Record(), true, func(err error) { written.Store(err == nil) }); err != nil || !written.Load() {
		t.Errorf("the message was not written at once: %v", err)
	}
	base.Next("speed")
}
