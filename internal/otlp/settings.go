// Package otlp sends traces and metrics to an OpenTelemetry collector, over
// HTTP or gRPC, as the OTEL_EXPORTER_OTLP_* variables say.
//
// OpenTelemetry's own exporters all link grpc-go, whose debug pages keep the
// linker from dropping unused methods anywhere in the program. That alone takes
// an idle node past 20 MB, with telemetry off. OTLP needs only one unary call,
// which net/http can make.
package otlp

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
)

const defaultTimeout = 10 * time.Second

// Signal is a kind of telemetry.
type Signal string

// The signals.
const (
	Traces  Signal = "traces"
	Metrics Signal = "metrics"
)

var grpcMethods = map[Signal]string{
	Traces:  "/opentelemetry.proto.collector.trace.v1.TraceService/Export",
	Metrics: "/opentelemetry.proto.collector.metrics.v1.MetricsService/Export",
}

const prefix = "OTEL_EXPORTER_OTLP_"

// Setting returns the signal's own variable if that is set, and else the one for all signals.
func (s Signal) Setting(suffix string) (name, value string) {
	for _, name = range []string{prefix + strings.ToUpper(string(s)) + "_" + suffix, prefix + suffix} {
		if value = strings.TrimSpace(os.Getenv(name)); value != "" {
			break
		}
	}
	return name, value
}

// settings are read so that no error quotes an endpoint or a header, which may hold a secret.
type settings struct {
	signal  Signal
	grpc    bool
	url     *url.URL
	header  http.Header
	gzip    bool
	timeout time.Duration // for one export with its retries; 0 is none
	tls     *tls.Config
}

func readSettings(signal Signal) (*settings, error) {
	s := &settings{signal: signal, header: http.Header{}, timeout: defaultTimeout, tls: &tls.Config{MinVersion: tls.VersionTLS12}}
	for _, read := range []func() error{s.readProtocol, s.readTLS, s.readEndpoint, s.readHeaders, s.readCompression, s.readTimeout} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *settings) readProtocol() error {
	name, protocol := s.signal.Setting("PROTOCOL")
	switch strings.ToLower(protocol) {
	case "grpc":
		s.grpc = true
	case "", "http/protobuf", "http/json": // a collector takes both at one endpoint
	default:
		return fmt.Errorf("%s is %q, and not grpc or http/protobuf", name, protocol)
	}
	return nil
}

func (s *settings) readTLS() error {
	if name, file := s.signal.Setting("CERTIFICATE"); file != "" {
		pem, err := os.ReadFile(file)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if s.tls.RootCAs = x509.NewCertPool(); !s.tls.RootCAs.AppendCertsFromPEM(pem) {
			return fmt.Errorf("%s: %s holds no certificate in PEM", name, file)
		}
	}
	certificateName, certificate := s.signal.Setting("CLIENT_CERTIFICATE")
	keyName, key := s.signal.Setting("CLIENT_KEY")
	if certificate == "" && key == "" {
		return nil
	}
	pair, err := tls.LoadX509KeyPair(certificate, key)
	if err != nil {
		return fmt.Errorf("%s and %s: %w", certificateName, keyName, err)
	}
	s.tls.Certificates = []tls.Certificate{pair}
	return nil
}

func (s *settings) readEndpoint() error {
	name, endpoint := s.signal.Setting("ENDPOINT")
	_, insecure := s.signal.Setting("INSECURE")
	switch {
	case endpoint == "" && s.grpc:
		endpoint = "http://localhost:4317"
	case endpoint == "":
		endpoint = "http://localhost:4318"
	case !s.grpc || strings.Contains(endpoint, "://"):
	case strings.EqualFold(insecure, "true"):
		endpoint = "http://" + endpoint
	default:
		endpoint = "https://" + endpoint
	}
	u, err := url.Parse(endpoint)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" {
		return fmt.Errorf("%s is not a URL such as http://collector:4318", name)
	}
	switch s.url = u; {
	case s.grpc:
		s.url = &url.URL{Scheme: u.Scheme, User: u.User, Host: u.Host, Path: grpcMethods[s.signal]}
	case name == prefix+"ENDPOINT": // a signal's own is taken as it is
		s.url = u.JoinPath("v1", string(s.signal))
	}
	return nil
}

func (s *settings) readHeaders() error {
	name, headers := s.signal.Setting("HEADERS")
	for i, entry := range strings.Split(headers, ",") {
		if strings.TrimSpace(entry) == "" {
			continue
		}
		key, encoded, found := strings.Cut(entry, "=")
		key = strings.TrimSpace(key)
		value, err := url.PathUnescape(strings.TrimSpace(encoded))
		if !found || err != nil || !httpguts.ValidHeaderFieldName(key) || !httpguts.ValidHeaderFieldValue(value) {
			return fmt.Errorf("%s: entry %d is not name=value, with the value percent-encoded", name, i+1)
		}
		s.header.Set(key, value)
	}
	return nil
}

func (s *settings) readCompression() error {
	name, compression := s.signal.Setting("COMPRESSION")
	s.gzip = strings.EqualFold(compression, "gzip")
	if !s.gzip && compression != "" && !strings.EqualFold(compression, "none") {
		return fmt.Errorf("%s is %q, and not gzip or none", name, compression)
	}
	return nil
}

func (s *settings) readTimeout() error {
	name, timeout := s.signal.Setting("TIMEOUT")
	if timeout == "" {
		return nil
	}
	milliseconds, err := strconv.ParseUint(timeout, 10, 31)
	if err != nil {
		return fmt.Errorf("%s is %q, and not a whole number of milliseconds", name, timeout)
	}
	s.timeout = time.Duration(milliseconds) * time.Millisecond
	return nil
}

// minSecretBytes leaves alone a word such as the "1" of "tenant=1", which would garble a text.
const minSecretBytes = 4

// hide takes out of a collector's answer what it may have quoted of the headers.
func (s *settings) hide(text string) string {
	for _, values := range s.header {
		for _, word := range strings.Fields(values[0]) {
			if len(word) >= minSecretBytes {
				text = strings.ReplaceAll(text, word, "[hidden]")
			}
		}
	}
	return text
}
