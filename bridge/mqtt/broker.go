package mqtt

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/coder/websocket"

	"github.com/bdinode/bdinode/config"
)

// broker is where to connect, and as whom.
type broker struct {
	url            *url.URL // without a user; its path and query may still hold a token
	user, password string
	tls            *tls.Config // nil for a plain connection
}

type scheme struct {
	port   string
	secure bool
}

var schemes = map[string]scheme{
	"tcp": {"1883", false}, "mqtt": {"1883", false},
	"ssl": {"8883", true}, "tls": {"8883", true}, "mqtts": {"8883", true},
	"ws": {"80", false}, "wss": {"443", true},
}

func newBroker(settings config.MQTTSettings) (*broker, error) {
	address, err := parseURL(cmp.Or(strings.TrimSpace(settings.Broker), "tcp://localhost"))
	if err != nil {
		return nil, err
	}
	b := &broker{url: address, user: cmp.Or(settings.User, address.User.Username())}
	b.password, _ = address.User.Password()
	address.User = nil
	if settings.PasswordFile != "" {
		text, err := os.ReadFile(settings.PasswordFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt-password-file: %w", err)
		}
		b.password = strings.TrimRight(strings.TrimPrefix(string(text), "\ufeff"), "\r\n")
	}
	switch {
	case b.password != "" && b.user == "":
		return nil, errors.New("a password needs mqtt-user")
	case schemes[address.Scheme].secure:
		b.tls, err = newTLS(settings, address.Hostname())
	case settings.CAFile+settings.CertFile+settings.KeyFile != "":
		err = fmt.Errorf("a certificate is set, but %s is not encrypted; use ssl:// or wss://", b)
	}
	return b, err
}

// parseURL quotes nothing in its errors, as any part of a bad URL may be a password.
func parseURL(text string) (*url.URL, error) {
	if !strings.Contains(text, "://") {
		text = "tcp://" + text
	}
	address, err := url.Parse(text)
	if err != nil || address.Hostname() == "" || strings.Contains(address.EscapedPath()+address.RawQuery+address.Fragment, "@") {
		return nil, errors.New("mqtt-broker is not a URL such as tcp://host:1883; in a user or password, write / ? # @ % as %2F %3F %23 %40 %25")
	}
	scheme, known := schemes[address.Scheme]
	if !known {
		return nil, errors.New("mqtt-broker must start with tcp://, ssl://, ws:// or wss://")
	}
	address.Host = net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), scheme.port))
	return address, nil
}

func newTLS(settings config.MQTTSettings, host string) (*tls.Config, error) {
	secure := &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12}
	if settings.CAFile != "" {
		text, err := os.ReadFile(settings.CAFile)
		if err != nil {
			return nil, fmt.Errorf("mqtt-ca: %w", err)
		}
		secure.RootCAs = x509.NewCertPool()
		if !secure.RootCAs.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("mqtt-ca: %s holds no PEM certificate", settings.CAFile)
		}
	}
	if settings.CertFile == "" && settings.KeyFile != "" {
		return nil, errors.New("mqtt-key needs mqtt-cert")
	}
	if settings.CertFile != "" {
		pair, err := tls.LoadX509KeyPair(settings.CertFile, cmp.Or(settings.KeyFile, settings.CertFile))
		if err != nil {
			return nil, fmt.Errorf("mqtt-cert and mqtt-key: %w", err)
		}
		secure.Certificates = []tls.Certificate{pair}
	}
	return secure, nil
}

// String names the broker without any secret.
func (b *broker) String() string { return b.url.Scheme + "://" + b.url.Host }

// speak sets up TLS and WebSocket, as the URL asks, on an open socket.
func (b *broker) speak(ctx context.Context, socket net.Conn, askedForCertificate *bool) (net.Conn, error) {
	stream := socket
	if b.tls != nil {
		secure := tls.Client(socket, presenting(b.tls, askedForCertificate))
		if err := secure.HandshakeContext(ctx); err != nil {
			return nil, err
		}
		stream = secure
	}
	if !strings.HasPrefix(b.url.Scheme, "ws") {
		return stream, nil
	}
	open := func(context.Context, string, string) (net.Conn, error) { return stream, nil }
	client := &http.Client{
		Transport:     &http.Transport{DialContext: open, DialTLSContext: open},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	ws, _, err := websocket.Dial(ctx, b.url.String(), &websocket.DialOptions{HTTPClient: client, Subprotocols: []string{"mqtt"}})
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	if err != nil {
		return nil, err
	}
	return webSocket{websocket.NetConn(context.Background(), ws, websocket.MessageBinary), ws}, nil
}

type webSocket struct {
	net.Conn
	ws *websocket.Conn
}

// Close does not wait for a broker that may be gone to agree.
func (w webSocket) Close() error {
	err := w.ws.CloseNow()
	_ = w.Conn.Close() // stops its timers
	return err
}
