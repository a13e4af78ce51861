package rosmsg

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxFileBytes = 1 << 20
	// A workspace is searched only so deep and so wide, as a path may name any folder.
	maxCrawlDepth   = 8
	maxCrawlFolders = 20_000
)

var definitionFolders = []string{"msg", "srv", "action"}

// folder is a Source on disk.
type folder struct {
	packages func(pkg string) []string // the folders that may be that package
}

// Share returns the packages that are installed directly in a folder such as /usr/share.
func Share(path string) Source {
	return folder{func(pkg string) []string { return []string{filepath.Join(path, pkg)} }}
}

// Loose returns the definitions in a folder, under whatever package is asked for.
func Loose(path string) Source {
	return folder{func(string) []string { return []string{path} }}
}

// Workspace returns the packages at or anywhere below a folder. A package is
// called what its package.xml says, or else as its folder is. The folder may
// also be a package's own msg, srv or action.
func Workspace(path string) Source {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	var found map[string][]string
	return folder{func(pkg string) []string {
		if found == nil {
			found = crawl(path)
		}
		return append(slices.Clone(found[pkg]), filepath.Join(path, pkg))
	}}
}

// crawl goes breadth first, so that the limits cut off only what lies deepest.
func crawl(root string) map[string][]string {
	found := map[string][]string{}
	level := []string{root}
	if slices.Contains(definitionFolders, filepath.Base(root)) {
		name, _ := packageName(filepath.Dir(root))
		found[name] = []string{filepath.Dir(root)}
	}
	for depth, seen := 0, 0; depth <= maxCrawlDepth && len(level) > 0; depth++ {
		var next []string
		for _, dir := range level {
			name, declared := packageName(dir)
			found[name] = append(found[name], dir)
			if seen++; !declared && seen+len(next) < maxCrawlFolders {
				next = append(next, subfolders(dir)...)
			}
		}
		level = next
	}
	return found
}

func subfolders(dir string) (folders []string) {
	entries, _ := os.ReadDir(dir) // what cannot be read holds no packages
	for _, entry := range entries {
		if entry.Type().IsRegular() || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		if _, err := os.Stat(filepath.Join(path, "CATKIN_IGNORE")); err == nil {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			folders = append(folders, path)
		}
	}
	return folders
}

func packageName(dir string) (name string, declared bool) {
	var manifest struct {
		Name string `xml:"name"`
	}
	text, err := readText(filepath.Join(dir, "package.xml"))
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // names are ASCII
	if err != nil || decoder.Decode(&manifest) != nil || manifest.Name == "" {
		return filepath.Base(dir), false
	}
	return strings.TrimSpace(manifest.Name), true
}

func (f folder) Open(pkg, file string) (File, error) {
	for _, dir := range f.packages(pkg) {
		for _, path := range []string{filepath.Join(dir, filepath.Ext(file)[1:], file), filepath.Join(dir, file)} {
			if _, err := os.Stat(path); err == nil {
				text, err := readText(path)
				return File{Path: path, Text: text}, err
			}
		}
	}
	return File{}, ErrNotFound
}

func (f folder) List(pkg string) (files []string) {
	for _, dir := range f.packages(pkg) {
		for _, inside := range append([]string{"."}, definitionFolders...) {
			entries, _ := os.ReadDir(filepath.Join(dir, inside)) // most of these do not exist
			for _, entry := range entries {
				files = append(files, entry.Name())
			}
		}
	}
	return files
}

// readText reads UTF-8 or, after a byte order mark, UTF-16.
func readText(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a file", path)
	case info.Size() > maxFileBytes:
		return "", fmt.Errorf("%s is larger than 1 MiB, which is the limit for a definition", path)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	return string(text), err
}
