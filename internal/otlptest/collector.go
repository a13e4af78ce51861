// Package otlptest receives OTLP for tests, through grpc-go and OpenTelemetry's own service definitions.
package otlptest

import (
	"compress/gzip"
	"context"
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	metricsservice "go.opentelemetry.io/proto/otlp/collector/metrics/v1"
	traceservice "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	metricspb "go.opentelemetry.io/proto/otlp/metrics/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/encoding/gzip" // registers itself
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// Protocols are the values of OTEL_EXPORTER_OTLP_PROTOCOL that a Collector speaks.
var Protocols = []string{"http/protobuf", "grpc"}

// Options say how a Collector behaves.
type Options struct {
	Protocol string
	TLS      *tls.Config
	Discard  bool // keeps nothing

	// Refuse may answer a request with an error of gRPC's status package.
	Refuse func(header http.Header) error

	Reject string // if not empty, why one span of each request is rejected
}

// Collector listens on loopback until its test ends.
type Collector struct {
	URL     string
	options Options

	mutex    sync.Mutex
	requests int
	spans    Spans
	metrics  map[string]*metricspb.Metric
}

// Start starts a collector on a free port.
func Start(t testing.TB, options Options) *Collector {
	t.Helper()
	c := &Collector{options: options, metrics: map[string]*metricspb.Metric{}}
	if options.Protocol == "grpc" {
		c.startGRPC(t)
	} else {
		c.startHTTP(t)
	}
	return c
}

// Env returns the variables that send telemetry here.
func (c *Collector) Env(more ...string) []string {
	return append([]string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + c.URL, "OTEL_EXPORTER_OTLP_PROTOCOL=" + c.options.Protocol}, more...)
}

// Requests counts the requests so far, refused ones too.
func (c *Collector) Requests() int {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.requests
}

// Spans returns those that have come so far.
func (c *Collector) Spans() Spans {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.spans
}

// Metric returns the latest of that name, or nil.
func (c *Collector) Metric(name string) *metricspb.Metric {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.metrics[name]
}

func (c *Collector) take(header http.Header, request proto.Message) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.requests++
	if c.options.Refuse != nil {
		if err := c.options.Refuse(header); err != nil {
			return err
		}
	}
	if c.options.Discard {
		return nil
	}
	switch request := request.(type) {
	case *traceservice.ExportTraceServiceRequest:
		c.spans = append(c.spans, flatten(request.ResourceSpans)...)
	case *metricsservice.ExportMetricsServiceRequest:
		for _, resource := range request.ResourceMetrics {
			for _, scope := range resource.ScopeMetrics {
				for _, metric := range scope.Metrics {
					c.metrics[metric.Name] = metric
				}
			}
		}
	}
	return nil
}

func (c *Collector) traceAnswer() *traceservice.ExportTraceServiceResponse {
	answer := &traceservice.ExportTraceServiceResponse{}
	if c.options.Reject != "" {
		answer.PartialSuccess = &traceservice.ExportTracePartialSuccess{RejectedSpans: 1, ErrorMessage: c.options.Reject}
	}
	return answer
}

func (c *Collector) startHTTP(t testing.TB) {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /v1/traces", func(w http.ResponseWriter, r *http.Request) {
		c.serve(w, r, &traceservice.ExportTraceServiceRequest{}, c.traceAnswer())
	})
	mux.HandleFunc("POST /v1/metrics", func(w http.ResponseWriter, r *http.Request) {
		c.serve(w, r, &metricsservice.ExportMetricsServiceRequest{}, &metricsservice.ExportMetricsServiceResponse{})
	})
	server := httptest.NewUnstartedServer(mux)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	if server.TLS = c.options.TLS; server.TLS != nil {
		server.StartTLS()
	} else {
		server.Start()
	}
	c.URL = server.URL
	t.Cleanup(server.Close)
}

func (c *Collector) serve(w http.ResponseWriter, r *http.Request, request, answer proto.Message) {
	if decode(r, request) != nil || r.Header.Get("Content-Type") != "application/x-protobuf" {
		http.Error(w, "not OTLP", http.StatusBadRequest)
		return
	}
	switch err := c.take(r.Header, request); status.Code(err) {
	case codes.OK:
		body, _ := proto.Marshal(answer)
		_, _ = w.Write(body)
	case codes.Unavailable:
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
	default:
		http.Error(w, err.Error(), http.StatusForbidden)
	}
}

func decode(r *http.Request, request proto.Message) (err error) {
	var reader io.Reader = r.Body
	if r.Header.Get("Content-Encoding") == "gzip" {
		if reader, err = gzip.NewReader(reader); err != nil {
			return err
		}
	}
	body, err := io.ReadAll(reader)
	if err != nil {
		return err
	}
	return proto.Unmarshal(body, request)
}

func (c *Collector) startGRPC(t testing.TB) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var options []grpc.ServerOption
	if c.URL = "http://" + listener.Addr().String(); c.options.TLS != nil {
		c.URL, options = "https://"+listener.Addr().String(), append(options, grpc.Creds(credentials.NewTLS(c.options.TLS)))
	}
	server := grpc.NewServer(options...)
	traceservice.RegisterTraceServiceServer(server, traceServer{collector: c})
	metricsservice.RegisterMetricsServiceServer(server, metricsServer{collector: c})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
}

func headerOf(ctx context.Context) http.Header {
	header := http.Header{}
	incoming, _ := metadata.FromIncomingContext(ctx)
	for name, values := range incoming {
		header.Set(name, values[0])
	}
	return header
}

type traceServer struct {
	traceservice.UnimplementedTraceServiceServer
	collector *Collector
}

func (s traceServer) Export(ctx context.Context, request *traceservice.ExportTraceServiceRequest) (*traceservice.ExportTraceServiceResponse, error) {
	return s.collector.traceAnswer(), s.collector.take(headerOf(ctx), request)
}

type metricsServer struct {
	metricsservice.UnimplementedMetricsServiceServer
	collector *Collector
}

func (s metricsServer) Export(ctx context.Context, request *metricsservice.ExportMetricsServiceRequest) (*metricsservice.ExportMetricsServiceResponse, error) {
	return &metricsservice.ExportMetricsServiceResponse{}, s.collector.take(headerOf(ctx), request)
}
