// Package rosbridge speaks the rosbridge protocol over a WebSocket: it dials,
// writes and reads frames, and puts fragments together.
package rosbridge

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"
)

// DefaultURL is where rosbridge listens unless it is told otherwise.
const DefaultURL = "ws://localhost:9090"

// Address is where a server is, and how to trust it.
type Address struct {
	url *url.URL // its user, path and query may be secret
	tls *tls.Config
}

// ParseAddress reads a URL, and the PEM file of the authorities to trust, if
// there is one. Its errors quote no part of the URL, which may be a password.
func ParseAddress(text, caFile string) (*Address, error) {
	text = cmp.Or(strings.TrimSpace(text), DefaultURL)
	bare := !strings.Contains(text, "://")
	if bare {
		text = "ws://" + text
	}
	where, err := url.Parse(text)
	switch {
	case err != nil || where.Hostname() == "" || strings.Contains(where.EscapedPath()+where.RawQuery+where.Fragment, "@"):
		return nil, errors.New("rosbridge is not a URL such as ws://host:9090; in a user or password, write / ? # @ % as %2F %3F %23 %40 %25")
	case where.Scheme != "ws" && where.Scheme != "wss":
		return nil, errors.New("rosbridge must start with ws:// or wss://")
	case bare && where.Port() == "":
		where.Host = net.JoinHostPort(where.Hostname(), "9090")
	}
	a := &Address{url: where, tls: &tls.Config{MinVersion: tls.VersionTLS12}}
	if caFile == "" {
		return a, nil
	}
	if where.Scheme != "wss" {
		return nil, fmt.Errorf("rosbridge-ca is set, but %s is not encrypted; use wss://", a)
	}
	authorities, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fmt.Errorf("rosbridge-ca: %w", err)
	}
	a.tls.RootCAs = x509.NewCertPool()
	if !a.tls.RootCAs.AppendCertsFromPEM(authorities) {
		return nil, fmt.Errorf("rosbridge-ca: %s holds no PEM certificate", caFile)
	}
	return a, nil
}

// String names the server without any secret.
func (a *Address) String() string { return a.url.Scheme + "://" + a.url.Host }
