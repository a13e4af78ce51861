package bench_test

import (
	"cmp"
	"encoding/json"
	"log/slog"
	"os"
	"os/signal"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/peertest"
)

// connect turns paho's log off, as a node does.
func connect(url string) paho.Client {
	client := paho.NewClient(paho.NewClientOptions().AddBroker(url).SetLogger(slog.New(slog.DiscardHandler)))
	await(client.Connect())
	return client
}

func await(token paho.Token) {
	<-token.Done()
	must(0, token.Error())
}

// playEcho sends each message straight back, with the qualities of service that a node uses.
func playEcho(url, prefix string) {
	interrupted := make(chan os.Signal, 1)
	signal.Notify(interrupted, os.Interrupt)
	await(connect(url).Subscribe(prefix+"/state", 0, func(client paho.Client, m paho.Message) {
		client.Publish(prefix+"/command", 1, false, m.Payload())
	}))
	<-interrupted
}

// order is both a state and a command, so that an echo of a state that is not clear reads as a cancel.
type order struct {
	Clear bool   `json:"clear"`
	ID    string `json:"id"`
	Op    string `json:"op"`
	at    time.Time
}

// controller is the robot at the other end of one side.
type controller struct {
	t       testing.TB
	prefix  string
	client  paho.Client
	orders  chan order
	running string
}

func newController(t testing.TB, url, prefix string) *controller {
	c := &controller{t: t, prefix: prefix, client: connect(url), orders: make(chan order, 16)}
	t.Cleanup(func() { c.client.Disconnect(0) })
	await(c.client.Subscribe(prefix+"/command", 0, func(_ paho.Client, m paho.Message) {
		heard := order{at: time.Now()}
		must(0, json.Unmarshal(m.Payload(), &heard))
		c.orders <- heard
	}))
	return c
}

func (c *controller) ask(state order) (micros float64) {
	const pause = 200 * time.Microsecond // lets the last exchange's acknowledgements pass
	time.Sleep(pause)
	payload := must(json.Marshal(state))
	began := time.Now()
	c.client.Publish(c.prefix+"/state", 0, c.running == "", payload) // the first is retained, for a side that is still starting
	select {
	case answer := <-c.orders:
		if answer.Op != state.Op || state.Op == "cancel" && answer.ID != c.running {
			c.t.Fatalf("%s answered %s with %+v", c.prefix, payload, answer)
		}
		c.running = answer.ID
		return float64(answer.at.Sub(began)) / float64(time.Microsecond)
	case <-time.After(peertest.Patience):
		c.t.Fatalf("%s did not answer %s", c.prefix, payload)
		return 0
	}
}

// timeCancel confirms the last cancel, has a call started, and takes its reason away.
func (c *controller) timeCancel() (micros float64) {
	c.ask(order{Clear: true, ID: cmp.Or(c.running, "first"), Op: "start"})
	return c.ask(order{ID: c.running, Op: "cancel"})
}

func startSides(t testing.TB) [2]*controller {
	broker := peertest.StartMosquitto(t, "set_tcp_nodelay true")
	sides := [2]*controller{newController(t, broker.URL(), "node"), newController(t, broker.URL(), "echo")}
	peertest.StartProcess(t, nil, peertest.BuildBdinode(t), "run", "testdata/drive.yaml", "--mqtt-broker", broker.URL())
	peertest.StartProcess(t, []string{roleVariable + "=echo"}, os.Args[0], broker.URL(), "echo")
	return sides
}

func BenchmarkCancelThroughMosquitto(b *testing.B) {
	const samples = 1000
	sides := startSides(b)
	var median, tail contest
	rounds(b, 7, func() {
		var micros [2][]float64
		for i := range 2 * samples {
			micros[i%2] = append(micros[i%2], sides[i%2].timeCancel())
		}
		median.add(percentile(micros[0], 50), percentile(micros[1], 50))
		tail.add(percentile(micros[0], 99), percentile(micros[1], 99))
	})
	median.report(b, "p50-µs", "echo")
	tail.report(b, "p99-µs", "echo")
}
