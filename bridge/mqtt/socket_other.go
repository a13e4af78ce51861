//go:build !linux

package mqtt

import "net"

// withQuickAcks does nothing, as only Linux has the option.
func withQuickAcks(socket *net.TCPConn) net.Conn { return socket }
