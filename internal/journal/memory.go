package journal

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"slices"
	"sync"
)

// memory is the store of a node that keeps no journal, but can be asked why.
type memory struct {
	mutex    sync.Mutex
	segments map[string][]byte // only ever appended to, so readers can share them
}

func (m *memory) list() ([]string, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return sortNames(slices.Collect(maps.Keys(m.segments))), nil
}

func (m *memory) open(name string) (io.ReadCloser, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	data, found := m.segments[name]
	if !found {
		return nil, fs.ErrNotExist
	}
	return io.NopCloser(bytes.NewReader(data)), nil
}

func (m *memory) size(name string) int64 {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return int64(len(m.segments[name]))
}

func (m *memory) create(name string) (segmentFile, error) { return memoryFile{m, name}, nil }

func (m *memory) remove(name string) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	delete(m.segments, name)
	return nil
}

type memoryFile struct {
	*memory
	name string
}

func (f memoryFile) Write(data []byte) (int, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.segments == nil {
		f.segments = map[string][]byte{}
	}
	f.segments[f.name] = append(f.segments[f.name], data...)
	return len(data), nil
}

func (memoryFile) Sync() error  { return nil }
func (memoryFile) Close() error { return nil }
