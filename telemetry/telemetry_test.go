package telemetry

import (
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/otlp"
	"github.com/bdinode/bdinode/internal/runner"
)

func TestWhatTheVariablesAskFor(t *testing.T) {
	const endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT=http://c "
	for env, want := range map[string]string{
		"":                     "",
		"OTEL_SERVICE_NAME=r7": "",
		endpoint:               "traces metrics",

		endpoint + "OTEL_SDK_DISABLED=TRUE":            "",
		endpoint + "OTEL_SDK_DISABLED=false":           "traces metrics",
		endpoint + "OTEL_TRACES_EXPORTER=none":         "metrics",
		endpoint + "OTEL_METRICS_EXPORTER=prometheus":  "traces warning",
		"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://c":  "traces",
		"OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://c": "metrics",
		"OTEL_TRACES_EXPORTER=zipkin,otlp":             "warning traces",
	} {
		t.Run(env, func(t *testing.T) {
			for _, pair := range strings.Fields(env) {
				name, value, _ := strings.Cut(pair, "=")
				t.Setenv(name, value)
			}
			var got []string
			for _, signal := range []otlp.Signal{otlp.Traces, otlp.Metrics} {
				if wanted(signal, func(string) { got = append(got, "warning") }) {
					got = append(got, string(signal))
				}
			}
			if strings.Join(got, " ") != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

func TestOffLeavesTheNodeAlone(t *testing.T) {
	var node runner.Options
	if Attach(&node, Options{}) != nil || node.Probe != nil || node.Engine.Traceparent != nil || NewRobot("r", nil) != nil {
		t.Error("telemetry is on, though no variable asks for it")
	}
}

func TestEachOutageGetsOneWarning(t *testing.T) {
	// t and m are exports that succeed, and T and M ones that fail.
	for exports, want := range map[string]int{"tmtm": 0, "TMTMTM": 1, "tMtMtM": 1, "tMtMTMT": 2, "TMtmTM": 2} {
		var said []string
		w := newWarnings(func(text string) { said = append(said, text) })
		for _, export := range exports {
			signal, err := otlp.Metrics, error(nil)
			if export == 't' || export == 'T' {
				signal = otlp.Traces
			}
			if export < 'a' {
				err = errors.New("down\n\x1b[2J")
			}
			w.exported(signal, err)
		}
		if len(said) != want || strings.ContainsAny(strings.Join(said, ""), "\n\x1b") {
			t.Errorf("%s gives %q, want %d printable lines", exports, said, want)
		}
	}
}

// See package otlp for what it would cost.
func TestTheProgramDoesNotLinkGRPC(t *testing.T) {
	packages, err := exec.Command("go", "list", "-deps", "../cmd/bdinode").Output()
	if err != nil || !strings.Contains(string(packages), "/bdinode/telemetry\n") || strings.Contains(string(packages), "google.golang.org/grpc") {
		t.Errorf("go list gives %v, and\n%s", err, packages)
	}
}
