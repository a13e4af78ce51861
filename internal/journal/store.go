package journal

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const extension = ".bdij"

// store is where segments are kept. It is safe for concurrent use.
type store interface {
	list() ([]string, error) // the names that segments could have, oldest first
	open(name string) (io.ReadCloser, error)
	size(name string) int64                  // 0 if it is not there
	create(name string) (segmentFile, error) // never one that exists
	remove(name string) error
}

type segmentFile interface {
	io.WriteCloser
	Sync() error
}

func segmentName(number uint64) string { return fmt.Sprintf("%08d%s", number, extension) }

// segmentNumber returns 0 for a name that is no segment's.
func segmentNumber(name string) uint64 {
	number, err := strconv.ParseUint(strings.TrimSuffix(name, extension), 10, 63)
	if err != nil || segmentName(number) != name {
		return 0
	}
	return number
}

func sortNames(names []string) []string {
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(segmentNumber(a), segmentNumber(b)) })
	return names
}

// folder is a store on disk.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) list() (names []string, err error) {
	entries, err := os.ReadDir(string(f))
	for _, entry := range entries {
		if segmentNumber(entry.Name()) > 0 {
			names = append(names, entry.Name())
		}
	}
	return sortNames(names), err
}

func (f folder) open(name string) (io.ReadCloser, error) {
	if info, err := os.Stat(f.path(name)); err == nil && !info.Mode().IsRegular() {
		return nil, errForeign
	}
	return os.Open(f.path(name))
}

func (f folder) size(name string) int64 {
	info, err := os.Stat(f.path(name))
	if err != nil {
		return 0
	}
	return info.Size()
}

func (f folder) create(name string) (segmentFile, error) {
	return os.OpenFile(f.path(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640)
}

func (f folder) remove(name string) error { return os.Remove(f.path(name)) }
