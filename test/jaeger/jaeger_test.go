//go:build jaeger

// Package jaeger_test asks a real Jaeger what it has made of a run. `make test-jaeger` runs it.
package jaeger_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

const program = "../../.tools/bin/jaeger"

type tags []struct {
	Key   string
	Value any
}

func (all tags) get(key string) string {
	for _, tag := range all {
		if tag.Key == key {
			return fmt.Sprint(tag.Value)
		}
	}
	return ""
}

type reference struct{ RefType, SpanID string }

type span struct {
	SpanID, OperationName, ProcessID string
	References                       []reference
	Tags                             tags
	Logs                             []struct{ Fields tags }
}

type trace struct {
	Spans     []span
	Processes map[string]struct{ ServiceName string }
}

// startJaeger returns its addresses, by the names that jaeger.yaml gives them.
func startJaeger(t *testing.T) map[string]string {
	if _, err := os.Stat(program); err != nil {
		t.Fatalf("Jaeger is not built; run `make test-jaeger`, which builds it: %v", err)
	}
	addresses := map[string]string{}
	env := []string{"OTEL_TRACES_SAMPLER=always_off"} // Jaeger would trace its own queries
	for _, name := range []string{"OTLP_HTTP", "OTLP_GRPC", "QUERY_HTTP", "QUERY_GRPC"} {
		addresses[name] = fmt.Sprintf("127.0.0.1:%d", peertest.FreePort(t))
		env = append(env, name+"="+addresses[name])
	}
	// The exporter for those traces is made all the same, and is to know of no address but the test's.
	env = append(env, "OTEL_EXPORTER_OTLP_ENDPOINT=http://"+addresses["OTLP_GRPC"])
	peertest.StartProcess(t, env, program, "--config", "jaeger.yaml").Says("Everything is ready")
	return addresses
}

func query(t *testing.T, address, service string) []trace {
	response, err := http.Get("http://" + address + "/api/traces?service=" + service)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var answer struct{ Data []trace }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("Jaeger answers %s: %v", response.Status, err)
	}
	return answer.Data
}

func TestTheBlocksSceneIsOneTraceWithTheCauseOfItsDrop(t *testing.T) {
	binary, addresses := peertest.BuildBdinode(t), startJaeger(t)
	for protocol, address := range map[string]string{"http/protobuf": addresses["OTLP_HTTP"], "grpc": addresses["OTLP_GRPC"]} {
		t.Run(protocol, func(t *testing.T) {
			broker, service := peertest.StartMosquitto(t), "node-"+protocol[:4]
			env := []string{"OTEL_EXPORTER_OTLP_ENDPOINT=http://" + address, "OTEL_EXPORTER_OTLP_PROTOCOL=" + protocol, "OTEL_METRICS_EXPORTER=none"}
			world := peertest.StartProcess(t, env, binary, "sim", "blocks", "--mqtt-broker", broker.URL(), "--action-time", "10ms")
			node := peertest.StartProcess(t, append(env, "OTEL_SERVICE_NAME="+service), binary,
				"run", "../../examples/blocks/agent.yaml", "../../examples/blocks/mqtt.yaml", "--mqtt-broker", broker.URL())
			node.Says("achieved tower")
			node.Stop()
			world.Stop()
			// With no batching in between, Jaeger has stored what it has acknowledged.
			traces := query(t, addresses["QUERY_HTTP"], service)
			if len(traces) != 1 || strings.Contains(node.Log()+world.Log(), "telemetry") {
				t.Fatalf("Jaeger has %d traces, want 1 and no warning", len(traces))
			}
			checkTree(t, &traces[0])
			checkDrop(t, traces[0].Spans)
		})
	}
}

func checkTree(t *testing.T, scene *trace) {
	names := map[string]string{}
	for _, s := range scene.Spans {
		names[s.SpanID] = s.OperationName
	}
	parents := map[string]string{"goal": "plan", "plan": "goal", "action": "plan", "execute": "action", "running": "goal"}
	counts := map[string]int{}
	for _, s := range scene.Spans {
		kind, _, _ := strings.Cut(s.OperationName, " ")
		counts[kind]++
		nested := len(s.References) > 0 && s.References[0].RefType == "CHILD_OF" && strings.HasPrefix(names[s.References[0].SpanID], parents[kind]+" ")
		simulated := scene.Processes[s.ProcessID].ServiceName == "bdinode-sim-blocks"
		if nested == (s.OperationName == "goal tower") || simulated != (kind == "execute") || s.Tags.get("error") != "" {
			t.Errorf("this span is out of place, or is an error: %+v", s)
		}
	}
	if counts["action"] < 10 || counts["execute"] != counts["action"] {
		t.Errorf("the kinds of span are %v", counts)
	}
}

func checkDrop(t *testing.T, spans []span) {
	for _, s := range spans {
		for _, log := range s.Logs {
			if log.Fields.get("event") != "dropped" || !strings.HasPrefix(log.Fields.get("bdinode.cause"), "block(b4, ") {
				continue
			}
			if !strings.HasPrefix(log.Fields.get("bdinode.read"), "space(table, ") || !strings.Contains(log.Fields.get("bdinode.source"), "agent.yaml:") {
				t.Errorf("the drop is %v", log.Fields)
			}
			if !slices.ContainsFunc(spans, func(next span) bool {
				return strings.HasPrefix(next.OperationName, "plan ") && slices.Contains(next.References, reference{"FOLLOWS_FROM", s.SpanID})
			}) {
				t.Error("no plan links to the drop")
			}
			return
		}
	}
	t.Error("no drop names the fourth block as its cause")
}
