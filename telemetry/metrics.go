package telemetry

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	"go.opentelemetry.io/otel/metric"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/exemplar"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
)

var secondsBuckets = []float64{
	5e-6, 10e-6, 25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 1e-3, 2.5e-3, 5e-3, 10e-3, 25e-3, 50e-3, 0.1, 0.25, 1,
}

// metrics are counted in the cycle, after its commands have gone, so that they
// miss nothing. Their labels come from the agent's source, and never from a percept.
type metrics struct {
	cycles, reactions metric.Float64Histogram
	drops, outcomes   metric.Int64Counter
	links             atomic.Pointer[[]wiring.LinkState]
}

func (n *Node) startMetrics(export, scrape bool) {
	options := []sdkmetric.Option{sdkmetric.WithResource(n.pipeline.resource), sdkmetric.WithExemplarFilter(exemplar.AlwaysOffFilter)}
	if export {
		if reader := n.pipeline.metricReader(); reader != nil {
			options = append(options, sdkmetric.WithReader(reader))
		}
	}
	if scrape {
		registry := prometheus.NewRegistry()
		n.scrape = promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
		reader, err := otelprometheus.New(otelprometheus.WithRegisterer(registry), otelprometheus.WithoutScopeInfo())
		if n.pipeline.warnings.once(err); err == nil {
			options = append(options, sdkmetric.WithReader(reader))
		}
	}
	provider := sdkmetric.NewMeterProvider(options...)
	n.pipeline.atClose(provider.Shutdown)
	n.metrics = &metrics{}
	n.pipeline.warnings.once(n.metrics.register(provider.Meter(scope)))
}

func (m *metrics) register(meter metric.Meter) error {
	m.links.Store(&[]wiring.LinkState{})
	seconds, buckets := metric.WithUnit("s"), metric.WithExplicitBucketBoundaries(secondsBuckets...)
	var errs [6]error
	m.cycles, errs[0] = meter.Float64Histogram("bdinode.cycle.duration", seconds, buckets,
		metric.WithDescription("Time that the core takes for one cycle."))
	m.reactions, errs[1] = meter.Float64Histogram("bdinode.reaction.duration", seconds, buckets,
		metric.WithDescription("Time from the arrival of a message until the links have the commands that it caused."))
	m.drops, errs[2] = meter.Int64Counter("bdinode.drops", metric.WithUnit("{drop}"),
		metric.WithDescription("Drops, by the source line of the read that stopped holding."))
	m.outcomes, errs[3] = meter.Int64Counter("bdinode.action.outcomes", metric.WithUnit("{call}"),
		metric.WithDescription("Calls that have ended, by action and outcome."))
	_, errs[4] = meter.Int64ObservableCounter("bdinode.messages.malformed", metric.WithUnit("{message}"),
		metric.WithDescription("Malformed messages, counted for each entry that refused them."),
		m.perLink(func(l wiring.LinkState) int64 { return int64(l.Malformed) }))
	_, errs[5] = meter.Int64ObservableGauge("bdinode.link.up",
		metric.WithDescription("1 while the link is up, and 0 while it is down."),
		m.perLink(func(l wiring.LinkState) int64 {
			if l.Up {
				return 1
			}
			return 0
		}))
	return errors.Join(errs[:]...)
}

func (m *metrics) perLink(value func(wiring.LinkState) int64) metric.Int64ObservableOption {
	return metric.WithInt64Callback(func(_ context.Context, observer metric.Int64Observer) error {
		for _, l := range *m.links.Load() {
			observer.Observe(value(l), metric.WithAttributes(linkKey.String(l.Name)))
		}
		return nil
	})
}

func (m *metrics) count(out *cycle.Output, took time.Duration, heard time.Time) {
	ctx := context.Background()
	if !heard.IsZero() && len(out.Commands) > 0 {
		m.reactions.Record(ctx, time.Since(heard).Seconds())
	}
	m.cycles.Record(ctx, took.Seconds())
	for i := range out.Events {
		switch e := &out.Events[i]; e.Kind {
		case cycle.Dropped:
			m.drops.Add(ctx, 1, metric.WithAttributes(place(e.Source)...))
		case cycle.Finished:
			m.outcomes.Add(ctx, 1, metric.WithAttributes(actionNameKey.String(e.Action.Name), outcomeKey.String(string(e.Status))))
		}
	}
}
