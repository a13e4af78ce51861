package telemetry

import (
	"context"
	"sync"

	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"
	"go.opentelemetry.io/otel/trace"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/otlp"
)

// Robot gives a simulated robot a span for each call that it carries out,
// under the node's span of that action. A nil Robot is one that is off.
type Robot struct {
	pipeline *pipeline
	tracer   trace.Tracer

	mutex   sync.Mutex
	running map[string]trace.Span
}

// NewRobot returns nil unless the variables ask for traces. OTEL_SERVICE_NAME overrides service.
func NewRobot(service string, warn func(text string)) *Robot {
	if !wanted(otlp.Traces, warn) {
		return nil
	}
	p := newPipeline(service, warn)
	processor := p.spanProcessor()
	if processor == nil {
		p.close()
		return nil
	}
	provider := sdktrace.NewTracerProvider(sdktrace.WithResource(p.resource), sdktrace.WithSpanProcessor(processor))
	p.atClose(provider.Shutdown)
	return &Robot{pipeline: p, tracer: provider.Tracer(scope, trace.WithSchemaURL(semconv.SchemaURL)), running: map[string]trace.Span{}}
}

// Begin starts the span of a call, unless it has one already or has no valid traceparent.
func (r *Robot) Begin(id, action, traceparent string) {
	if r == nil {
		return
	}
	ctx := propagation.TraceContext{}.Extract(context.Background(), propagation.MapCarrier{"traceparent": traceparent})
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.running[id] == nil && trace.SpanContextFromContext(ctx).IsValid() {
		_, r.running[id] = r.tracer.Start(ctx, "execute "+shorten(action, maxTextBytes),
			trace.WithSpanKind(trace.SpanKindServer), trace.WithAttributes(text(callKey, id)))
	}
}

// End ends the span of a call that has succeeded, failed or stopped.
func (r *Robot) End(id, status, reason string) {
	if r == nil {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if span := r.running[id]; span != nil {
		delete(r.running, id)
		endCall(span, status, reason)
	}
}

func endCall(span trace.Span, status, reason string) {
	if status == string(cycle.Failed) {
		span.SetStatus(codes.Error, shorten(reason, maxTextBytes))
		span.SetAttributes(semconv.ErrorTypeOther)
	}
	span.SetAttributes(outcomeKey.String(status))
	span.End()
}

// Close ends what still runs, and sends what is left.
func (r *Robot) Close() {
	if r == nil {
		return
	}
	r.mutex.Lock()
	for _, span := range r.running {
		endCall(span, unknown, "")
	}
	clear(r.running)
	r.mutex.Unlock()
	r.pipeline.close()
}
