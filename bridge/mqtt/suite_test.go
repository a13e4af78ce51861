package mqtt

import (
	"crypto/rand"
	"encoding/json"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"
	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/transporttest"
	"github.com/bdinode/bdinode/internal/wiring"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestSuite(t *testing.T) {
	transporttest.Run(t, func(t *testing.T) transporttest.World {
		broker := peertest.StartMosquitto(t, "set_tcp_nodelay true")
		return world{newPeer(t, broker), peertest.StartRelay(t, broker.Address())}
	})
}

// peer is another client of the broker.
type peer struct {
	t      testing.TB
	client paho.Client
}

func newPeer(t testing.TB, broker *peertest.Mosquitto) peer {
	p := peer{t, paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL()).SetClientID(rand.Text()).SetAutoReconnect(false))}
	p.wait(p.client.Connect())
	t.Cleanup(func() { p.client.Disconnect(1000) })
	return p
}

func (p peer) wait(token paho.Token) {
	p.t.Helper()
	if !token.WaitTimeout(peertest.Patience) || token.Error() != nil {
		p.t.Fatalf("the peer failed: %v", token.Error())
	}
}

func (p peer) publish(topic, payload string, retained bool) {
	p.t.Helper()
	p.wait(p.client.Publish(topic, 1, retained, payload))
}

func (p peer) listen(topic string) <-chan paho.Message {
	heard := make(chan paho.Message, 100)
	p.wait(p.client.Subscribe(topic, 2, func(_ paho.Client, m paho.Message) { heard <- m }))
	return heard
}

type world struct {
	peer
	*peertest.Relay
}

type data struct {
	Data string `json:"data"`
}

func (world) Dialect() *wiring.Dialect { return Dialect() }
func (world) Topic(name string) string { return "topic: " + name }

func (w world) Transport(section *wiring.Section) bridge.Transport {
	transport, err := New(section, config.MQTTSettings{Broker: w.Address()})
	if err != nil {
		w.t.Fatal(err)
	}
	return transport
}

func (w world) Publish(topic, text string, retained bool) {
	payload, _ := json.Marshal(data{text})
	w.publish(topic, string(payload), retained)
}

func (w world) Listen(topic string, heard func(string)) {
	w.wait(w.client.Subscribe(topic, 1, func(_ paho.Client, m paho.Message) {
		var message data
		if err := json.Unmarshal(m.Payload(), &message); err != nil {
			w.t.Errorf("the node sent %q: %v", m.Payload(), err)
		}
		heard(message.Data)
	}))
}
