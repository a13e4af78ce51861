package telemetry

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"time"

	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"
	"go.opentelemetry.io/otel/trace"
)

// Events are fetched, so that the cycle never has to wake a goroutine for them.
const (
	fetchPause = 50 * time.Millisecond
	agePause   = time.Second
)

// tracing moves events from the ledger to the spans.
type tracing struct {
	provider *sdktrace.TracerProvider
	ledger   *ledger
	spans    *spans
	spare    []entry
}

func newTracing(res *resource.Resource, processor sdktrace.SpanProcessor) *tracing {
	// Both providers have the sampler of the variables, whose verdict depends on the trace's id alone.
	draw := sdktrace.NewTracerProvider(sdktrace.WithResource(res))
	ids := &chosenIDs{}
	provider := sdktrace.NewTracerProvider(sdktrace.WithResource(res), sdktrace.WithSpanProcessor(processor), sdktrace.WithIDGenerator(ids))
	tracer := provider.Tracer(scope, trace.WithSchemaURL(semconv.SchemaURL))
	return &tracing{provider: provider, ledger: newLedger(draw.Tracer(scope)), spans: newSpans(tracer, ids)}
}

// start returns the function that ends all spans and sends them.
func (t *tracing) start() func(context.Context) error {
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		fetch, age := time.NewTicker(fetchPause), time.NewTicker(agePause)
		for {
			select {
			case <-fetch.C:
				t.fetch()
			case <-age.C:
				t.ledger.age(time.Now)
			case <-stop:
				t.fetch()
				t.spans.endAll(time.Now())
				return
			}
		}
	}()
	return func(ctx context.Context) error {
		close(stop)
		<-stopped
		return t.provider.Shutdown(ctx)
	}
}

func (t *tracing) fetch() {
	entries := t.ledger.take(t.spare)
	for i := range entries {
		t.spans.apply(&entries[i])
	}
	clear(entries)
	if t.spare = entries[:0]; cap(entries) > maxBacklog/8 {
		t.spare = nil // a burst is not worth its memory for ever
	}
}

// chosenIDs gives the next span the ids that were promised for it.
type chosenIDs struct {
	trace trace.TraceID
	span  trace.SpanID // random if zero
}

func (c *chosenIDs) NewIDs(ctx context.Context) (trace.TraceID, trace.SpanID) {
	return c.trace, c.NewSpanID(ctx, c.trace)
}

func (c *chosenIDs) NewSpanID(context.Context, trace.TraceID) trace.SpanID {
	id := c.span
	for !id.IsValid() {
		binary.BigEndian.PutUint64(id[:], rand.Uint64())
	}
	c.span = trace.SpanID{}
	return id
}
