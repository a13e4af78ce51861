package telemetry

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/google/uuid"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"

	"github.com/bdinode/bdinode/internal/otlp"
)

const (
	scope = "github.com/bdinode/bdinode/telemetry"

	flushPatience = 2 * time.Second
)

var errOutOfTime = errors.New("the collector had not taken them by the time of exit")

// pipeline is the way to the collector, which traces and metrics share.
type pipeline struct {
	resource *resource.Resource
	warnings *warnings
	closers  []func(context.Context) error

	alive   context.Context // ends every export, when the flush at exit has taken too long
	abandon context.CancelFunc
}

func newPipeline(service string, warn func(string), identity ...attribute.KeyValue) *pipeline {
	p := &pipeline{warnings: newWarnings(warn)}
	p.alive, p.abandon = context.WithCancel(context.Background())
	otel.SetErrorHandler(otel.ErrorHandlerFunc(p.warnings.once))

	identity = append(identity, semconv.ServiceName(service), semconv.ServiceInstanceID(uuid.NewString()))
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		identity = append(identity, semconv.ServiceVersion(info.Main.Version))
	}
	var err error
	p.resource, err = resource.New(p.alive, resource.WithAttributes(identity...), // the later wins
		resource.WithTelemetrySDK(), resource.WithHost(), resource.WithProcessPID(), resource.WithFromEnv())
	p.warnings.once(err) // the resource has all that could be read
	return p
}

// spanProcessor returns nil if the variables are at fault.
func (p *pipeline) spanProcessor(options ...sdktrace.BatchSpanProcessorOption) sdktrace.SpanProcessor {
	exporter, err := otlp.NewSpanExporter()
	if err != nil {
		p.warnings.once(fmt.Errorf("traces are off: %w", err))
		return nil
	}
	return sdktrace.NewBatchSpanProcessor(spanExporter{exporter, p}, options...)
}

// metricReader returns nil if the variables are at fault.
func (p *pipeline) metricReader() sdkmetric.Reader {
	exporter, err := otlp.NewMetricExporter()
	if err != nil {
		p.warnings.once(fmt.Errorf("metrics are not exported: %w", err))
		return nil
	}
	return sdkmetric.NewPeriodicReader(metricExporter{exporter, p})
}

// export reports a failure itself, where the SDK would report every one.
func (p *pipeline) export(ctx context.Context, s otlp.Signal, send func(context.Context) error) {
	// Only its deadline is kept, so that an export which is under way at exit can finish.
	deadline, limited := ctx.Deadline()
	if ctx = p.alive; limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	if p.alive.Err() != nil {
		p.warnings.exported(s, errOutOfTime)
	} else {
		p.warnings.exported(s, send(ctx))
	}
}

type spanExporter struct {
	sdktrace.SpanExporter
	pipeline *pipeline
}

func (e spanExporter) ExportSpans(ctx context.Context, spans []sdktrace.ReadOnlySpan) error {
	e.pipeline.export(ctx, otlp.Traces, func(ctx context.Context) error { return e.SpanExporter.ExportSpans(ctx, spans) })
	return nil
}

type metricExporter struct {
	sdkmetric.Exporter
	pipeline *pipeline
}

func (e metricExporter) Export(ctx context.Context, data *metricdata.ResourceMetrics) error {
	e.pipeline.export(ctx, otlp.Metrics, func(ctx context.Context) error { return e.Exporter.Export(ctx, data) })
	return nil
}

func (p *pipeline) atClose(closer func(context.Context) error) { p.closers = append(p.closers, closer) }

func (p *pipeline) close() {
	defer p.abandon()
	defer time.AfterFunc(flushPatience, p.abandon).Stop()
	var closing sync.WaitGroup
	for _, closer := range p.closers {
		closing.Go(func() { p.warnings.once(closer(context.Background())) })
	}
	closing.Wait()
}
