// Package telemetry tells OpenTelemetry of a run: each intention as a trace,
// and the node's health as metrics. It is set up by the standard OTEL_*
// variables, and is not part of the Go API.
package telemetry

import (
	"net/http"
	"time"

	"go.opentelemetry.io/otel/attribute"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/otlp"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Options are what the environment does not say.
type Options struct {
	// Scrape keeps metrics for Handler, whether or not any are exported.
	Scrape bool

	// Warn takes a printable line with no secret in it, from any goroutine but the core's.
	Warn func(text string)
}

// Node is the telemetry of one run. A nil Node is one that is off.
type Node struct {
	pipeline *pipeline
	tracing  *tracing // nil if off
	metrics  *metrics // nil if off
	scrape   http.Handler
}

// Attach hooks telemetry into a node that is about to be made. If nothing asks
// for any, it leaves the node as it is and returns nil. A fault in the
// variables is a warning, as a robot does not need its telemetry to work.
func Attach(node *runner.Options, options Options) *Node {
	traces, measures := wanted(otlp.Traces, options.Warn), wanted(otlp.Metrics, options.Warn)
	if !traces && !measures && !options.Scrape {
		return nil
	}
	var identity []attribute.KeyValue
	if node.Agent.Name != "" {
		identity = append(identity, agentKey.String(node.Agent.Name))
	}
	n := &Node{pipeline: newPipeline("bdinode", options.Warn, identity...)}
	if traces {
		n.startTracing(node)
	}
	if measures || options.Scrape {
		n.startMetrics(measures, options.Scrape)
	}
	node.Probe = probe{n}
	return n
}

func (n *Node) startTracing(node *runner.Options) {
	// Blocking holds up only the goroutine that makes spans, and keeps a burst whole.
	if processor := n.pipeline.spanProcessor(sdktrace.WithBlocking()); processor != nil {
		n.tracing = newTracing(n.pipeline.resource, processor)
		n.pipeline.atClose(n.tracing.start())
		node.Engine.Traceparent = n.tracing.ledger.traceparent
	}
}

// Handler serves the metrics in Prometheus's format. It needs Options.Scrape.
func (n *Node) Handler() http.Handler { return n.scrape }

// Close sends what is left, once the node has stopped. It gives up after two seconds.
func (n *Node) Close() {
	if n != nil {
		n.pipeline.close()
	}
}

// probe is the part of a Node that runs on the core's goroutine.
type probe struct{ *Node }

func (p probe) Decided(out *cycle.Output) {
	if p.tracing != nil && len(out.Events) > 0 {
		p.tracing.ledger.enter(time.Now(), out.Events)
	}
}

func (p probe) Sent(out *cycle.Output, took time.Duration, heard time.Time) {
	if p.metrics != nil {
		p.metrics.count(out, took, heard)
	}
}

func (p probe) Links(states []wiring.LinkState) {
	if p.metrics != nil {
		p.metrics.links.Store(&states)
	}
}
