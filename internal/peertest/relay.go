package peertest

import (
	"io"
	"net"
	"sync"
	"testing"
)

// Relay passes TCP connections on to a peer, and can cut them while the peer and its other clients go on.
type Relay struct {
	listener net.Listener
	target   string
	running  sync.WaitGroup

	mutex   sync.Mutex
	cut     bool
	sockets []net.Conn
}

// StartRelay starts a relay to host:port, which stops when the test ends.
func StartRelay(t testing.TB, target string) *Relay {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &Relay{listener: listener, target: target}
	r.running.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			r.pass(client)
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		r.Cut()
		r.running.Wait()
	})
	return r
}

// Address returns the host:port to connect to.
func (r *Relay) Address() string { return r.listener.Addr().String() }

// Cut closes every connection, and each new one until Mend.
func (r *Relay) Cut() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, socket := range r.sockets {
		_ = socket.Close()
	}
	r.cut, r.sockets = true, nil
}

// Mend lets new connections through again.
func (r *Relay) Mend() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.cut = false
}

func (r *Relay) pass(client net.Conn) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	var server net.Conn
	if !r.cut {
		server, _ = net.Dial("tcp", r.target)
	}
	if server == nil {
		_ = client.Close()
		return
	}
	r.sockets = append(r.sockets, client, server)
	for _, way := range [][2]net.Conn{{client, server}, {server, client}} {
		r.running.Go(func() {
			_, _ = io.Copy(way[0], way[1])
			_ = way[0].Close()
		})
	}
}
