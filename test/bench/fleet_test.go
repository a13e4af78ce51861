package bench_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

// fleet has half of its nodes on each of two bridged brokers, and all of its robots on the first.
type fleet struct {
	brokers [2]*peertest.Mosquitto
	nodes   []*peertest.Process
	robots  []*controller
}

func startFleet(t testing.TB, size int) *fleet {
	f, binary := &fleet{}, peertest.BuildBdinode(t)
	f.brokers[0] = peertest.StartMosquitto(t, "set_tcp_nodelay true")
	f.brokers[1] = peertest.StartMosquitto(t, "set_tcp_nodelay true",
		"connection site", "address "+f.brokers[0].Address(), "topic far/+/state in 0", "topic far/+/command out 1")
	for i := range size {
		name := fmt.Sprintf("%s/r%d", [2]string{"near", "far"}[i%2], i)
		f.nodes = append(f.nodes, peertest.StartProcess(t, nil, binary,
			"run", "testdata/drive.yaml", "--set", "robot="+name, "--mqtt-broker", f.brokers[i%2].URL()))
		f.robots = append(f.robots, newController(t, f.brokers[0].URL(), name))
	}
	for _, robot := range f.robots {
		robot.timeCancel()
	}
	return f
}

// drive gives each robot percepts at ten a second, each of which calls for a command. It returns the delays by broker.
func (f *fleet) drive(percepts int) (micros [2][]float64) {
	const period = 100 * time.Millisecond
	var driving sync.WaitGroup
	each, began := make([][]float64, len(f.robots)), time.Now()
	for i, robot := range f.robots {
		driving.Go(func() {
			for n := range percepts {
				time.Sleep(time.Until(began.Add(period*time.Duration(n) + period*time.Duration(i)/time.Duration(len(f.robots)))))
				each[i] = append(each[i], robot.ask(order{Clear: n%2 == 0, ID: robot.running, Op: [2]string{"start", "cancel"}[n%2]}))
			}
		})
	}
	driving.Wait()
	for i := range each {
		micros[i%2] = append(micros[i%2], each[i]...)
	}
	return micros
}

func TestAFleetAnswersAcrossABridge(t *testing.T) {
	if micros := startFleet(t, 4).drive(4); len(micros[0]) != 8 || len(micros[1]) != 8 {
		t.Errorf("%d percepts were answered on the robots' broker, and %d across the bridge", len(micros[0]), len(micros[1]))
	}
}

func BenchmarkFleet(b *testing.B) {
	f := startFleet(b, 200)
	used := func() (nodes, brokers time.Duration) {
		for _, node := range f.nodes {
			nodes += processCPU(node.Pid())
		}
		return nodes, processCPU(f.brokers[0].Pid()) + processCPU(f.brokers[1].Pid())
	}
	nodesBefore, brokersBefore := used()
	var micros [2][]float64
	for b.Loop() {
		micros = f.drive(300)
	}
	nodes, brokers := used()
	var resident, private []float64
	for _, node := range f.nodes {
		resident, private = append(resident, processMegabytes(node.Pid(), "VmRSS")), append(private, processMegabytes(node.Pid(), "RssAnon"))
	}
	for unit, value := range map[string]float64{
		"ns/op": 0, "MB:resident-max": slices.Max(resident), "MB:private-max": slices.Max(private),
		"ms:near-p50": percentile(micros[0], 50) / 1000, "ms:near-p99": percentile(micros[0], 99) / 1000,
		"ms:far-p50": percentile(micros[1], 50) / 1000, "ms:far-p99": percentile(micros[1], 99) / 1000,
		"cores:nodes": float64(nodes-nodesBefore) / float64(b.Elapsed()), "cores:brokers": float64(brokers-brokersBefore) / float64(b.Elapsed()),
	} {
		b.ReportMetric(value, unit)
	}
}
