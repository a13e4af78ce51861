package bench_test

import (
	"bufio"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/eclipse/paho.mqtt.golang/packets"

	"github.com/bdinode/bdinode/internal/peertest"
)

// hose publishes many messages in one write, which leaves the processor to the broker and the node.
type hose struct {
	*bufio.Writer
	readings int
}

func newHose(t testing.TB, broker *peertest.Mosquitto) *hose {
	connection := must(net.Dial("tcp", broker.Address()))
	t.Cleanup(func() { _ = connection.Close() })
	hello := &packets.ConnectPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Connect}, ProtocolName: "MQTT", ProtocolVersion: 4, CleanSession: true}
	must(0, hello.Write(connection))
	must(packets.ReadPacket(connection))
	return &hose{Writer: bufio.NewWriterSize(connection, 1<<16)}
}

func (h *hose) publish(topic, format string, args ...any) {
	p := packets.PublishPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Publish}, TopicName: topic, Payload: fmt.Appendf(nil, format, args...)}
	must(0, p.Write(h))
}

// sense sends percepts, each of which changes a belief. They are `add` events, so the node may skip none.
func (h *hose) sense(count int) {
	for range count {
		h.readings++
		h.publish("sensors", `{"sensor": %d, "value": %d}`, 100+h.readings%100, h.readings%997)
	}
}

func startBusyNode(t testing.TB) (*peertest.Mosquitto, *peertest.Process) {
	broker := peertest.StartMosquitto(t, "set_tcp_nodelay true")
	node := peertest.StartProcess(t, nil, peertest.BuildBdinode(t), "run", "testdata/drive.yaml", "testdata/sensors.yaml", "--mqtt-broker", broker.URL())
	node.Says("ready")
	return broker, node
}

// BenchmarkCancelInAFlood times cancels while other percepts come at a fixed rate.
func BenchmarkCancelInAFlood(b *testing.B) {
	const perSecond, lasting = 50_000, 10 * time.Second
	broker, node := startBusyNode(b)
	robot, h := newController(b, broker.URL(), "node"), newHose(b, broker)
	var micros []float64
	for b.Loop() {
		var flooding sync.WaitGroup
		began, before := time.Now(), h.readings
		flooding.Go(func() {
			for ; time.Since(began) < lasting; time.Sleep(time.Millisecond) {
				h.sense(before + int(perSecond*time.Since(began).Seconds()) - h.readings)
				must(0, h.Flush())
			}
		})
		for ; time.Since(began) < lasting; time.Sleep(5 * time.Millisecond) {
			micros = append(micros, robot.timeCancel())
		}
		flooding.Wait()
	}
	if strings.Contains(broker.Log(), "dropped") || strings.Contains(node.Log(), "link is down") {
		b.Fatal("some of the flood did not reach the agent")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(h.readings)/b.Elapsed().Seconds(), "percepts/s")
	b.ReportMetric(percentile(micros, 50)/1000, "ms:p50")
	b.ReportMetric(percentile(micros, 99)/1000, "ms:p99")
	b.ReportMetric(slices.Max(micros)/1000, "ms:max")
}

// soak has a node finish goals, with ten percepts for each. It returns the node's private memory after each tenth of them.
func soak(t testing.TB, goals int) (megabytes []float64) {
	const lanes = 20
	broker, node := startBusyNode(t)
	h, client, all := newHose(t, broker), connect(broker.URL()), make(chan struct{}, 1)
	defer client.Disconnect(0)
	var reports atomic.Int64
	await(client.Subscribe("reports", 0, func(paho.Client, paho.Message) {
		if reports.Add(1)%lanes == 0 {
			all <- struct{}{}
		}
	}))
	for next := 0; next < goals; next += lanes {
		h.sense(10 * lanes)
		for lane := range lanes {
			h.publish("done", "%d", next-lanes+lane)
			h.publish("jobs", `{"lane": %d, "number": %d}`, lane, next+lane)
		}
		must(0, h.Flush())
		select {
		case <-all:
		case <-time.After(peertest.Patience):
			t.Fatalf("only %d of %d goals were taken up", reports.Load(), next+lanes)
		}
		if (next+lanes)%(goals/10) == 0 {
			megabytes = append(megabytes, processMegabytes(node.Pid(), "RssAnon"))
		}
	}
	if strings.Contains(node.Log(), "withdrawn") {
		t.Fatal("a goal was given up, not finished")
	}
	return megabytes
}

func TestASoakLeavesMemoryFlat(t *testing.T) {
	if megabytes := soak(t, 20_000); megabytes[9] > 1.5*megabytes[2] {
		t.Errorf("memory went %.1f", megabytes)
	}
}

func BenchmarkSoak(b *testing.B) {
	for b.Loop() {
		megabytes := soak(b, 1_000_000)
		b.ReportMetric(megabytes[0], "MB:first-tenth")
		b.ReportMetric(megabytes[9], "MB:end")
		b.ReportMetric(slices.Max(megabytes), "MB:max")
	}
}
