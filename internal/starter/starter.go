// Package starter holds the small agent that `bdinode init` writes.
package starter

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/schema"
)

// Those at the top are for every transport, and each folder has one transport's own.
//
//go:embed files
var files embed.FS

// Write writes the agent, its wiring for a transport and the schema into a
// folder, and returns their paths. If it cannot write them all, or one is there already, it writes none.
func Write(folder, transport string) (written []string, err error) {
	contents, err := contentsFor(transport)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err := create(path, contents[name]); err != nil {
			for _, own := range written {
				err = errors.Join(err, os.Remove(own))
			}
			return nil, err
		}
		written = append(written, path)
	}
	return written, nil
}

func contentsFor(transport string) (map[string][]byte, error) {
	contents := map[string][]byte{"bdinode.schema.json": schema.JSON()}
	err := fs.WalkDir(files, "files", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if name, own := strings.CutPrefix(strings.TrimPrefix(path, "files/"), transport+"/"); own || !strings.Contains(name, "/") {
			contents[name], err = files.ReadFile(path)
		}
		return err
	})
	return contents, err
}

func create(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s is there already, so nothing was written; name another folder", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
