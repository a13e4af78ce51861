package otlp

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.uber.org/goleak"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/bdinode/bdinode/internal/otlptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// setenv leaves no other OTEL_* variable set. A name may leave out OTEL_EXPORTER_OTLP_.
func setenv(t *testing.T, pairs ...string) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "OTEL_") {
			t.Setenv(name, "")
		}
	}
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		t.Setenv(prefix+strings.TrimPrefix(name, prefix), value)
	}
}

func sendSpan(t *testing.T, env ...string) error {
	t.Helper()
	setenv(t, env...)
	exporter, err := NewSpanExporter()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = exporter.Shutdown(t.Context()) }()
	return exporter.ExportSpans(t.Context(), tracetest.SpanStubs{{Name: "one"}}.Snapshots())
}

func eachProtocol(t *testing.T, test func(t *testing.T, protocol string)) {
	for _, protocol := range otlptest.Protocols {
		t.Run(protocol, func(t *testing.T) { test(t, protocol) })
	}
}

func TestEndpoints(t *testing.T) {
	const method = "/opentelemetry.proto.collector.trace.v1.TraceService/Export"
	for env, want := range map[string]string{
		"":                            "http://localhost:4318/v1/traces",
		"PROTOCOL=grpc":               "http://localhost:4317" + method,
		"ENDPOINT=https://c:1/base/":  "https://c:1/base/v1/traces",
		"ENDPOINT=c:1 PROTOCOL=GRPC":  "https://c:1" + method,
		"METRICS_ENDPOINT=http://m:1": "http://localhost:4318/v1/traces",

		"ENDPOINT=http://c:1 TRACES_ENDPOINT=http://t:2/own":              "http://t:2/own",
		"ENDPOINT=c:1 PROTOCOL=grpc INSECURE=true":                        "http://c:1" + method,
		"ENDPOINT=https://c:1 PROTOCOL=grpc INSECURE=true":                "https://c:1" + method,
		"ENDPOINT=http://c:1 PROTOCOL=grpc TRACES_PROTOCOL=http/protobuf": "http://c:1/v1/traces",
	} {
		setenv(t, strings.Fields(env)...)
		if s, err := readSettings(Traces); err != nil || s.url.String() != want {
			t.Errorf("%s gives %v, %v; want %s", env, s, err, want)
		}
	}
}

func TestABadVariableIsNamedWithoutItsSecret(t *testing.T) {
	for _, pair := range []string{
		"ENDPOINT=me:secret@c:4318", "TRACES_ENDPOINT=ftp://me:secret@c", "PROTOCOL=thrift", "COMPRESSION=zip", "TIMEOUT=10s",
		"HEADERS=secret", "HEADERS=a=secret%zz", "HEADERS=a=secret%0Ab", "HEADERS=a b=secret",
		"CERTIFICATE=missing.pem", "CERTIFICATE=otlp_test.go", "CLIENT_KEY=missing.pem",
	} {
		setenv(t, pair)
		name, _, _ := strings.Cut(pair, "=")
		if _, err := NewSpanExporter(); err == nil || !strings.Contains(err.Error(), prefix+name) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gives the error %v", pair, err)
		}
	}
}

func TestHeadersAndCompression(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol string) {
		c := otlptest.Start(t, otlptest.Options{Protocol: protocol, Refuse: func(header http.Header) error {
			if got := header.Get("Authorization"); got != "Bearer a=b" {
				return status.Error(codes.Unauthenticated, "who is "+got+"?")
			}
			return nil
		}})
		if err := sendSpan(t, c.Env("HEADERS= x=1 , authorization = Bearer%20a=b", "COMPRESSION=gzip")...); err != nil || len(c.Spans().Named("one")) != 1 {
			t.Errorf("the export gave %v, and the collector has %v", err, c.Spans())
		}
		err := sendSpan(t, c.Env("HEADERS=authorization=Bearer%20secret")...)
		if err == nil || strings.Contains(err.Error(), "secret") || c.Requests() != 2 {
			t.Errorf("a refusal gave %v after %d requests in all; want no retry and no secret", err, c.Requests())
		}
	})
}

func TestABusyCollectorIsTriedAgain(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol string) {
		busy := status.Error(codes.Unavailable, "busy")
		c := otlptest.Start(t, otlptest.Options{Protocol: protocol, Refuse: func(http.Header) (err error) {
			err, busy = busy, nil
			return err
		}})
		if err := sendSpan(t, c.Env()...); err != nil || c.Requests() != 2 || len(c.Spans()) != 1 {
			t.Errorf("got %v after %d requests, with %d spans", err, c.Requests(), len(c.Spans()))
		}
	})
}

func TestRejectedSpansAreReported(t *testing.T) {
	eachProtocol(t, func(t *testing.T, protocol string) {
		c := otlptest.Start(t, otlptest.Options{Protocol: protocol, Reject: "too old"})
		if err := sendSpan(t, c.Env()...); err == nil || !strings.Contains(err.Error(), "1 were rejected: too old") || c.Requests() != 1 {
			t.Errorf("got %v after %d requests", err, c.Requests())
		}
	})
}

func TestTheWrongProtocolIsAnError(t *testing.T) {
	for i, protocol := range otlptest.Protocols {
		c := otlptest.Start(t, otlptest.Options{Protocol: protocol})
		if sendSpan(t, c.Env("PROTOCOL="+otlptest.Protocols[1-i], "TIMEOUT=200")...) == nil {
			t.Errorf("a collector for %s seems to take the other protocol", protocol)
		}
	}
}

func TestARedirectIsNotFollowed(t *testing.T) {
	elsewhere := otlptest.Start(t, otlptest.Options{})
	server := httptest.NewServer(http.RedirectHandler(elsewhere.URL+"/v1/traces", http.StatusTemporaryRedirect))
	defer server.Close()
	if err := sendSpan(t, "ENDPOINT="+server.URL); err == nil || elsewhere.Requests() != 0 {
		t.Errorf("got %v, and the other host has had %d requests", err, elsewhere.Requests())
	}
}

func TestTLSWithAClientCertificate(t *testing.T) {
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	pair := donor.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(pair.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(t.TempDir(), "both.pem")
	text := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]})
	if err := os.WriteFile(file, append(text, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600); err != nil {
		t.Fatal(err)
	}
	eachProtocol(t, func(t *testing.T, protocol string) {
		config := &tls.Config{Certificates: []tls.Certificate{pair}, ClientAuth: tls.RequireAnyClientCert}
		c := otlptest.Start(t, otlptest.Options{Protocol: protocol, TLS: config})
		trust, certificate, key := "CERTIFICATE="+file, "CLIENT_CERTIFICATE="+file, "CLIENT_KEY="+file
		if sendSpan(t, c.Env(certificate, key, "TIMEOUT=200")...) == nil || sendSpan(t, c.Env(trust, "TIMEOUT=200")...) == nil {
			t.Error("an export went through, though one side had no cause to trust the other")
		}
		if err := sendSpan(t, c.Env(trust, certificate, key)...); err != nil || len(c.Spans()) != 1 {
			t.Errorf("got %v, with %d spans", err, len(c.Spans()))
		}
	})
}

func FuzzPartialSuccess(f *testing.F) {
	f.Add([]byte("\x0a\x06\x08\x02\x12\x02no"))
	f.Fuzz(func(t *testing.T, answer []byte) {
		if err := partialSuccess(answer); err != nil && strings.HasPrefix(err.Error(), "0 ") {
			t.Errorf("%q rejects nothing, and gives %v", answer, err)
		}
	})
}
