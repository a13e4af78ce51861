package source

import (
	"io"
	"io/fs"
	"os"
	"path"
)

// ReadFile reads no more of a file than Parse needs to refuse it. A nil files is the operating system's.
func ReadFile(files fs.FS, name string) ([]byte, error) {
	var file io.ReadCloser
	var err error
	if files != nil {
		file, err = files.Open(path.Clean(name))
	} else {
		file, err = os.Open(name)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, MaxFileBytes+1))
}
