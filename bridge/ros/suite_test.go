package ros

import (
	"context"
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/rostest"
	"github.com/bdinode/bdinode/internal/transporttest"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func TestSuite(t *testing.T) {
	t.Parallel()
	transporttest.Run(t, func(t *testing.T) transporttest.World {
		t.Parallel()
		master := rostest.StartMaster(t)
		return &world{Relay: peertest.StartRelay(t, "127.0.0.1:"+master.Port()), t: t, master: master, peer: master.Peer(t, "/"), advertised: map[string]bool{}}
	})
}

// world is a rospy node, and a master that the node under test reaches through a relay.
type world struct {
	*peertest.Relay
	t          *testing.T
	master     *rostest.Master
	peer       *rostest.Peer
	advertised map[string]bool
}

func (*world) Dialect() *wiring.Dialect { return Dialect() }
func (*world) Topic(name string) string { return "topic: " + name + ", type: std_msgs/String" }

func (w *world) Transport(section *wiring.Section) bridge.Transport {
	config, err := rosnode.Configure("agent", []string{"__master:=http://" + w.Address()}, w.master.Getenv)
	if err != nil {
		w.t.Fatal(err)
	}
	transport, err := New(section, config, func() {})
	if err != nil {
		w.t.Fatal(err)
	}
	w.t.Cleanup(func() { transport.Close(context.Background()) })
	return transport
}

func (w *world) Publish(topic, text string, retained bool) {
	if !w.advertised[topic] {
		w.advertised[topic] = true
		w.peer.Do("advertise", "topic", topic, "type", "std_msgs/String", "latch", retained)
	}
	w.peer.Do("publish", "topic", topic, "body", rosmsg.Record("data", text), "subscribers", map[bool]int{false: 1}[retained])
}

func (w *world) Listen(topic string, heard func(string)) {
	w.peer.On(topic, func(message term.Value) { heard(rosmsg.TextAt(message, "data")) })
	w.peer.Subscribe(topic, "std_msgs/String")
}
