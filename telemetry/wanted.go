package telemetry

import (
	"fmt"
	"os"
	"strings"

	"github.com/bdinode/bdinode/internal/otlp"
)

func exporterVariable(s otlp.Signal) string {
	return "OTEL_" + strings.ToUpper(string(s)) + "_EXPORTER"
}

func keyword(variable string) string { return strings.ToLower(strings.TrimSpace(os.Getenv(variable))) }

// wanted reports whether the variables ask for a signal: they name its exporter, or else its endpoint.
func wanted(s otlp.Signal, warn func(string)) bool {
	if keyword("OTEL_SDK_DISABLED") == "true" {
		return false
	}
	exporters := keyword(exporterVariable(s))
	if exporters == "" {
		_, endpoint := s.Setting("ENDPOINT")
		return endpoint != ""
	}
	found := false
	for exporter := range strings.SplitSeq(exporters, ",") {
		switch exporter = strings.TrimSpace(exporter); {
		case exporter == "otlp":
			found = true
		case exporter == "prometheus" && s == otlp.Metrics:
			warn(exporterVariable(s) + ": Prometheus is served by --listen, on /metrics")
		case exporter != "none":
			warn(fmt.Sprintf("%s: there is no exporter %q, only otlp and none", exporterVariable(s), exporter))
		}
	}
	return found
}
