//go:build unix

package rosnode

import "syscall"

// writeNow returns how many bytes the socket took without waiting. It leaves an error for the next Write to find.
func (w *wire) writeNow(data []byte) (written int) {
	if socket, err := w.SyscallConn(); err == nil {
		_ = socket.Write(func(fd uintptr) bool {
			written, _ = syscall.Write(int(fd), data)
			return true
		})
	}
	return max(written, 0)
}
