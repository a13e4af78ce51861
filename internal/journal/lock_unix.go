//go:build unix

package journal

import (
	"errors"
	"io"
	"os"
	"syscall"
)

func lockPath(folder string) (io.Closer, error) {
	file, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	// A file system that has no locks is used without: no segment is ever opened twice for writing.
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		_ = file.Close()
		return nil, errLocked
	}
	return file, nil
}
