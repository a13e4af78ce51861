package ros2

import (
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/internal/transporttest"
	"github.com/bdinode/bdinode/internal/wiring"
)

func TestSuite(t *testing.T) {
	t.Parallel()
	transporttest.Run(t, func(t *testing.T) transporttest.World {
		t.Parallel()
		server := ros2test.Start(t, ros2test.Options{FragmentSize: 50})
		return &world{peertest.StartRelay(t, server.Address()), t, server}
	})
}

type world struct {
	*peertest.Relay
	t      *testing.T
	server *ros2test.Server
}

func (*world) Dialect() *wiring.Dialect { return Dialect() }
func (*world) Topic(name string) string { return "topic: " + name + ", type: std_msgs/msg/String" }

func (w *world) Transport(section *wiring.Section) bridge.Transport {
	return quickTransport(w.t, section, config.RosbridgeSettings{URL: w.Address()})
}

func (w *world) Publish(topic, text string, retained bool) {
	w.server.Publish(topic, object{"data": text}, retained)
}

func (w *world) Listen(topic string, heard func(string)) {
	w.server.Listen(topic, func(message object) { heard(message["data"].(string)) })
}
