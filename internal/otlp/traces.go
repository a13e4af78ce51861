package otlp

import (
	"context"

	"go.opentelemetry.io/otel/exporters/otlp/otlptrace"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
)

// NewSpanExporter connects at its first export. An error is a fault in the variables.
func NewSpanExporter() (sdktrace.SpanExporter, error) {
	c, err := newClient(Traces)
	if err != nil {
		return nil, err
	}
	return otlptrace.New(context.Background(), traceClient{c})
}

type traceClient struct{ *client }

func (traceClient) Start(context.Context) error { return nil }

func (c traceClient) Stop(context.Context) error {
	c.http.CloseIdleConnections()
	return nil
}

// UploadTraces sends TracesData, which is encoded as the request is, and whose package links no gRPC.
func (c traceClient) UploadTraces(ctx context.Context, spans []*tracepb.ResourceSpans) error {
	return c.export(ctx, &tracepb.TracesData{ResourceSpans: spans})
}
