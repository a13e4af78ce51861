// Package listen is the HTTP server of --listen. All that is mounted on it is
// read-only, is closed to pages of other origins, and drops clients that stall.
package listen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"time"
)

const (
	// patience is how long a client may take to send a request, or to take a piece of an answer.
	patience = 10 * time.Second

	// farewell is how long Close lets answers that are under way finish.
	farewell = 500 * time.Millisecond
)

// Server listens from Start until Close.
type Server struct {
	// Mux takes handlers at any time. It starts with /healthz.
	Mux *http.ServeMux

	url    string
	server *http.Server
	cancel context.CancelFunc
	ended  chan struct{}
}

// Address returns host:port for an address such as ":8080" or "8080", in which no host means loopback.
func Address(address string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("%q is not an address such as :8080 or 0.0.0.0:8080", address)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// Start listens on an address, as Address reads it. Port 0 takes a free one.
func Start(address string) (*Server, error) { return start(address, patience) }

func start(address string, patience time.Duration) (*Server, error) {
	address, err := Address(address)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, cmp.Or(errors.Unwrap(err), err))
	}
	host, _, _ := net.SplitHostPort(address)
	ctx, cancel := context.WithCancel(context.Background())
	s := &Server{Mux: http.NewServeMux(), url: pageURL(host, listener.Addr()), cancel: cancel, ended: make(chan struct{})}
	s.Mux.HandleFunc(healthPath, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	s.server = &http.Server{
		Handler:     &guard{next: s.Mux, names: ownNames(host), patience: patience},
		BaseContext: func(net.Listener) context.Context { return ctx },
		ErrorLog:    log.New(io.Discard, "", 0), // a client's bad manners are no news of the robot

		ReadHeaderTimeout: patience, IdleTimeout: 3 * patience, MaxHeaderBytes: 1 << 16,
	}
	go func() {
		defer close(s.ended)
		_ = s.server.Serve(listener) // it retries what can be retried, and the robot goes on without it
	}()
	return s, nil
}

func pageURL(host string, bound net.Addr) string {
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	_, port, _ := net.SplitHostPort(bound.String())
	return "http://" + net.JoinHostPort(host, port) + "/"
}

// URL returns where a browser on this machine finds the server, with a final slash.
func (s *Server) URL() string { return s.url }

// Close ends the context of every request, and returns when the port is free.
func (s *Server) Close() {
	s.cancel()
	ctx, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	if s.server.Shutdown(ctx) != nil {
		_ = s.server.Close()
	}
	<-s.ended
}
