package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/peertest"
)

// startNode runs testdata/drive.yaml with more files, and returns once its first command has come.
func startNode(b *testing.B, binary, url string, robot *controller, files ...string) *exec.Cmd {
	node := exec.Command(binary, append([]string{"run", "--mqtt-broker", url, "testdata/drive.yaml"}, files...)...)
	must(0, node.Start())
	select {
	case <-robot.orders:
	case <-time.After(peertest.Patience):
		stopNode(node)
		b.Fatalf("%s sent no command", node)
	}
	return node
}

func stopNode(node *exec.Cmd) { _, _ = node.Process.Kill(), node.Wait() }

func clearWay(b *testing.B) (url string, robot *controller) {
	url = peertest.StartMosquitto(b, "set_tcp_nodelay true").URL()
	robot = newController(b, url, "node")
	await(robot.client.Publish("node/state", 1, true, `{"clear": true}`))
	return url, robot
}

// BenchmarkStartUp times the program from its launch to its first command's arrival.
func BenchmarkStartUp(b *testing.B) {
	binary := peertest.BuildBdinode(b)
	url, robot := clearWay(b)
	for _, plans := range []int{1, 2000} {
		var text strings.Builder
		text.WriteString("percepts: {at: {key: [x, y]}}\ndesires: [{goal: g0(X), when: 'at(X, 0)'}]\ngoals:\n")
		for i := range plans {
			fmt.Fprintf(&text, "  g%d(A):\n    plans:\n      - when: at(A, Y), Y > %d\n        steps:\n"+
				"          - do: drive\n          - achieve: g%d(Y)\n", i, i, (i+1)%plans)
		}
		path := filepath.Join(b.TempDir(), "plans.yaml")
		must(0, os.WriteFile(path, []byte(text.String()), 0o600))
		b.Run(fmt.Sprintf("plans=%d", plans), func(b *testing.B) {
			var millis []float64
			rounds(b, 15, func() {
				began := time.Now()
				node := startNode(b, binary, url, robot, path)
				millis = append(millis, float64(time.Since(began))/float64(time.Millisecond))
				stopNode(node)
			})
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(percentile(millis, 50), "ms")
			b.ReportMetric(slices.Min(millis), "ms:min")
			b.ReportMetric(slices.Max(millis), "ms:max")
		})
	}
}

// BenchmarkIdleNode watches a node whose action runs and whose world is quiet.
func BenchmarkIdleNode(b *testing.B) {
	const watched = 10 * time.Second
	url, robot := clearWay(b)
	node := startNode(b, peertest.BuildBdinode(b), url, robot)
	defer stopNode(node)
	pid := node.Process.Pid
	time.Sleep(time.Second)
	before := processCPU(pid)
	for b.Loop() {
		time.Sleep(watched)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*float64(processCPU(pid)-before)/float64(b.Elapsed()), "%CPU")
	b.ReportMetric(processMegabytes(pid, "VmRSS"), "MB:resident")
	b.ReportMetric(processMegabytes(pid, "RssAnon"), "MB:private")
}
