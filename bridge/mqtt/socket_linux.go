package mqtt

import (
	"net"
	"syscall"
)

// quickAcks acknowledges what it reads at once. A broker that leaves Nagle's
// algorithm on, as Mosquitto does, holds each small message back until the one
// before is acknowledged, which Linux would put off for 40 ms.
type quickAcks struct {
	net.Conn
	raw syscall.RawConn
}

func withQuickAcks(socket *net.TCPConn) net.Conn {
	raw, err := socket.SyscallConn()
	if err != nil {
		return socket
	}
	return quickAcks{socket, raw}
}

func (q quickAcks) Read(buffer []byte) (int, error) {
	n, err := q.Conn.Read(buffer)
	// The kernel clears the option again by itself. Without it the link is only slower.
	_ = q.raw.Control(func(fd uintptr) { _ = syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_QUICKACK, 1) })
	return n, err
}
