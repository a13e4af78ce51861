package peertest

import (
	"math/rand/v2"
	"net"
	"testing"
)

// FreePort returns a loopback port that nothing listens on, and keeps other tests off it until this one ends.
// It lies below those that the system hands out, and the UDP port of its number serves as a lock.
func FreePort(t testing.TB) int {
	t.Helper()
	const first, count, tries = 20_000, 12_000, 100
	loopback := net.IPv4(127, 0, 0, 1)
	for range tries {
		port := first + rand.IntN(count)
		lock, err := net.ListenUDP("udp", &net.UDPAddr{IP: loopback, Port: port})
		if err != nil {
			continue
		}
		t.Cleanup(func() { _ = lock.Close() })
		if listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: loopback, Port: port}); err == nil {
			_ = listener.Close()
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}
