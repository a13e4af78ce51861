package journal

import (
	"errors"
	"fmt"
	"io"
	"os"
)

var errLocked = errors.New("another node is writing it; give each node a journal of its own")

// lockFolder makes the folder if need be. The system lets go of the lock however the process ends.
func lockFolder(path string) (io.Closer, error) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("cannot write the journal %s: it is a file, and a journal is a folder", path)
	}
	if err := os.MkdirAll(path, 0o750); err != nil {
		return nil, fmt.Errorf("cannot write the journal: %w", err)
	}
	lock, err := lockPath(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write the journal %s: %w", path, err)
	}
	return lock, nil
}
