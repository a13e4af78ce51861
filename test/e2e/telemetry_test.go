package e2e_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/bdinode/bdinode/internal/otlptest"
	"github.com/bdinode/bdinode/internal/peertest"
)

func startWithEnv(t *testing.T, env []string, args ...string) *process {
	t.Helper()
	command := exec.Command(binary, args...)
	command.Env = env
	return launch(t, command)
}

func (p *process) interrupt() {
	p.t.Helper()
	p.signal(os.Interrupt)
	p.exitsWith(0)
}

func TestTheBlocksSceneIsOneTrace(t *testing.T) {
	for _, protocol := range otlptest.Protocols {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			broker, collector := peertest.StartMosquitto(t), otlptest.Start(t, otlptest.Options{Protocol: protocol})
			// Nothing is due in the test's time, so all that comes was flushed at exit.
			env := collector.Env("OTEL_BSP_SCHEDULE_DELAY=600000", "OTEL_RESOURCE_ATTRIBUTES=site=lab%201")
			world := startWithEnv(t, env, "sim", "blocks", "--mqtt-broker", broker.URL(), "--action-time", "5ms")
			node := startWithEnv(t, append(env, "OTEL_SERVICE_NAME=r7"),
				"run", "../../examples/blocks/agent.yaml", "../../examples/blocks/mqtt.yaml", "--mqtt-broker", broker.URL())
			node.says("achieved tower")
			node.interrupt()
			world.interrupt()
			node.neverSaid("telemetry")
			checkSceneTrace(t, collector.Spans())
			checkSceneMetrics(t, collector)
		})
	}
}

func checkSceneTrace(t *testing.T, spans otlptest.Spans) {
	roots := spans.Where(func(s *otlptest.Span) bool { return spans.ByID(s.Parent) == nil })
	if len(roots) != 1 || roots[0].Name != "goal tower" || roots[0].Attributes["bdinode.outcome"] != "achieved" {
		t.Fatalf("%d spans have no parent, want only the tower's", len(roots))
	}
	if r := roots[0].Resource; r["service.name"] != "r7" || r["site"] != "lab 1" || r["bdinode.agent"] != "blocks" {
		t.Errorf("the resource is %v", r)
	}
	unanswered := 0
	for _, s := range spans {
		if s.Trace != roots[0].Trace || s.Failed || s.End < s.Start {
			t.Errorf("%+v is in another trace, or is an error", s)
		}
		if strings.HasPrefix(s.Name, "action ") {
			unanswered++
		}
		if action, found := strings.CutPrefix(s.Name, "execute "); found {
			if unanswered--; spans.ByID(s.Parent).Name != "action "+action || s.Resource["service.name"] != "bdinode-sim-blocks" {
				t.Errorf("%+v is not the simulator's, under its action", s)
			}
		}
	}
	drops := spans.Where(func(s *otlptest.Span) bool {
		return strings.Contains(s.Events["dropped"]["bdinode.cause"], "block(b4, ")
	})
	if unanswered != 0 || len(drops) != 1 {
		t.Fatalf("%d actions have no span of the simulator, and %d drops name the fourth block", unanswered, len(drops))
	}
	if drop := drops[0].Events["dropped"]; !strings.HasPrefix(drop["bdinode.read"], "space(table, ") || !strings.Contains(drop["bdinode.source"], "agent.yaml:") {
		t.Errorf("the drop is %v", drop)
	}
	if next := spans.Named("plan move_to #1").Where(func(s *otlptest.Span) bool { return len(s.Links) == 1 && s.Links[0] == drops[0].ID }); len(next) != 1 {
		t.Errorf("%d plans link to the drop", len(next))
	}
}

func checkSceneMetrics(t *testing.T, collector *otlptest.Collector) {
	for _, name := range []string{"bdinode.cycle.duration", "bdinode.reaction.duration"} {
		if points := collector.Metric(name).GetHistogram().GetDataPoints(); len(points) != 1 || points[0].Count < 10 || points[0].GetSum() <= 0 {
			t.Errorf("%s is %v", name, points)
		}
	}
	calls := 0
	for _, point := range collector.Metric("bdinode.action.outcomes").GetSum().GetDataPoints() {
		calls += int(point.GetAsInt())
	}
	if want := len(collector.Spans().Where(func(s *otlptest.Span) bool { return strings.HasPrefix(s.Name, "action ") })); calls != want {
		t.Errorf("%d outcomes are counted, of %d calls", calls, want)
	}
	if drops := collector.Metric("bdinode.drops").GetSum().GetDataPoints(); len(drops) == 0 || otlptest.Attributes(drops[0].Attributes)["code.line.number"] == "" {
		t.Errorf("the drops are %v", drops)
	}
	if up := collector.Metric("bdinode.link.up").GetGauge().GetDataPoints(); len(up) != 1 || up[0].GetAsInt() != 1 {
		t.Errorf("the link's state is %v", up)
	}
}

// cookSoup takes a kitchen node through one whole intention.
func cookSoup(k *kitchen) {
	k.t.Helper()
	k.orderSoup()
	k.answer(k.stirring(), "done")
	k.answer(k.gets("stove_off"), "done")
}

var eager = []string{"OTEL_BSP_SCHEDULE_DELAY=10", "OTEL_METRIC_EXPORT_INTERVAL=10"}

func TestACollectorThatRefusesCostsOneWarningWithNoSecret(t *testing.T) {
	for _, protocol := range otlptest.Protocols {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			broker := peertest.StartMosquitto(t)
			collector := otlptest.Start(t, otlptest.Options{Protocol: protocol, Refuse: func(header http.Header) error {
				return status.Error(codes.PermissionDenied, "no such key as "+header.Get("Api-Key"))
			}})
			k := openKitchen(connect(t, broker))
			env := append(collector.Env(eager...), "OTEL_EXPORTER_OTLP_HEADERS=api-key=hunter2")
			node := startWithEnv(t, env, kitchenFiles("--mqtt-broker", broker.URL())...)
			cookSoup(k)
			peertest.Eventually(t, "many exports", func() bool { return collector.Requests() > 10 })
			node.interrupt()
			node.neverSaid("hunter2")
			if warnings := strings.Count(node.log(), "telemetry: cannot export"); warnings != 1 {
				t.Errorf("%d warnings", warnings)
			}
		})
	}
}

func TestACollectorThatIsDownHoldsUpNeitherTheRobotNorItsExit(t *testing.T) {
	t.Parallel()
	broker := peertest.StartMosquitto(t)
	relay := peertest.StartRelay(t, strings.TrimPrefix(otlptest.Start(t, otlptest.Options{}).URL, "http://"))
	relay.Cut()
	k := openKitchen(connect(t, broker))
	env := append([]string{"OTEL_EXPORTER_OTLP_ENDPOINT=http://" + relay.Address(), "OTEL_EXPORTER_OTLP_TIMEOUT=600000"}, eager...)
	node := startWithEnv(t, env, kitchenFiles("--mqtt-broker", broker.URL())...)
	cookSoup(k)
	node.interrupt()
	if warnings := strings.Count(node.log(), "telemetry:"); warnings != 1 {
		t.Errorf("%d warnings", warnings)
	}
}

func TestMetricsAreServedWithNoCollector(t *testing.T) {
	t.Parallel()
	broker, address := peertest.StartMosquitto(t), fmt.Sprintf("127.0.0.1:%d", peertest.FreePort(t))
	k := openKitchen(connect(t, broker))
	runKitchen(t, broker, "--listen", address)
	shows := func(lines ...string) {
		t.Helper()
		for _, line := range lines {
			peertest.Eventually(t, "/metrics to show "+line, func() bool {
				response, err := http.Get("http://" + address + "/metrics")
				if err != nil {
					return false
				}
				defer response.Body.Close()
				page, _ := io.ReadAll(response.Body)
				return strings.Contains(string(page), "\n"+line)
			})
		}
	}
	cookSoup(k)
	k.publish("kitchen/lidar", "garbage")
	shows(`bdinode_link_up{bdinode_link="mqtt"} 1`, `bdinode_messages_malformed_total{bdinode_link="mqtt"} 1`,
		`bdinode_action_outcomes_total{bdinode_action_name="stir",bdinode_outcome="succeeded"} 1`,
		"bdinode_cycle_duration_seconds_count ", "bdinode_reaction_duration_seconds_count ")
	broker.Kill()
	shows(`bdinode_link_up{bdinode_link="mqtt"} 0`)
}

func TestTheDemoIsTraced(t *testing.T) {
	t.Parallel()
	collector := otlptest.Start(t, otlptest.Options{Protocol: "grpc"})
	demo := startWithEnv(t, collector.Env(eager...), "demo")
	peertest.Eventually(t, "the world's first span", func() bool { return len(collector.Spans().Named("execute left")) > 0 })
	demo.interrupt()
	spans := collector.Spans()
	if action := spans.ByID(spans.Named("execute left")[0].Parent); action == nil || len(spans.Named("goal tower")) != 1 {
		t.Errorf("the world's span is under %v, among %d spans", action, len(spans))
	}
}

func TestTracesGoOnAfterACrashAndAReload(t *testing.T) {
	t.Parallel()
	broker, collector := peertest.StartMosquitto(t), otlptest.Start(t, otlptest.Options{})
	k := openKitchen(connect(t, broker))
	k.orderSoup()
	args := kitchenFiles("--mqtt-broker", broker.URL(), "--state", t.TempDir())
	node := start(t, args...)
	cleanUp := func(stir command) {
		t.Helper()
		k.getsCancelOf(stir)
		off := k.gets("stove_off")
		k.answer(stir, "cancelled")
		k.answer(off, "done")
	}
	stir := k.stirring()
	node.signal(syscall.SIGKILL)
	node.exitsWith(-1)
	node = startWithEnv(t, collector.Env(), args...)
	for _, signal := range []os.Signal{syscall.SIGHUP, syscall.SIGTERM} {
		cleanUp(stir)
		stir = k.stirring()
		node.signal(signal)
	}
	cleanUp(stir)
	node.exitsWith(0)

	spans := collector.Spans()
	traces := map[any]bool{}
	for _, off := range spans.Named("action stove_off") {
		goal := spans.ByID(spans.ByID(off.Parent).Parent)
		if traces[goal.Trace] = true; goal.Attributes["bdinode.outcome"] != "abandoned" || off.Attributes["bdinode.outcome"] != "succeeded" {
			t.Errorf("%+v is under %+v", off, goal)
		}
	}
	if len(traces) != 3 {
		t.Errorf("the cleanup is in %d traces, want one each for the crash, the reload and the shutdown", len(traces))
	}
}
