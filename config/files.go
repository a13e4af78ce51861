package config

import (
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
)

const maxAgentFiles = 10_000

var sectionKeys = []string{
	"version", "name", "include", "policy", "params", "percepts", "memory", "assumptions",
	"facts", "rules", "actions", "goals", "desires", "never", "mqtt", "ros", "ros2", "tests",
}

// readFile takes in a file, and then those that it includes. includedAt is nil for a file of the command line.
func (l *loader) readFile(name string, includedAt *source.Node) {
	identity := l.options.identity(name)
	if l.read[identity] {
		return
	}
	l.read[identity] = true
	data, err := l.options.read(name)
	if len(l.read) > maxAgentFiles {
		err = errors.New("an agent may have at most 10,000 files")
	}
	if err != nil {
		l.reportUnread(name, includedAt, err)
		return
	}
	file := source.Parse(name, data, l.diags)
	l.Files = append(l.Files, file)
	fields := file.Root.Fields("an agent file", sectionKeys...)
	if file.Root == nil || file.Partial || fields.Flawed {
		l.Names.Incomplete = true
	}
	for _, entry := range fields.Entries {
		l.sections[entry.Name] = append(l.sections[entry.Name], entry.Value)
		if entry.Name == "mqtt" || entry.Name == "ros" || entry.Name == "ros2" {
			l.Sections = append(l.Sections, entry)
		}
	}
	for _, include := range fields.Get("include").List() {
		if target, ok := include.Word("the path of a file"); ok {
			l.readFile(l.options.beside(name, target), include)
		} else {
			l.Names.Incomplete = true
		}
	}
}

func (l *loader) reportUnread(name string, includedAt *source.Node, err error) {
	l.Names.Incomplete = true
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if includedAt != nil {
		includedAt.Errorf("cannot read %s: %v", name, err)
		return
	}
	l.diags.Errorf(source.Span{Pos: plan.Pos{File: name}}, "cannot read this file: %v", err)
}

// identity is the same for two paths of one file.
func (o Options) identity(name string) string {
	if o.FS != nil {
		return path.Clean(name)
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}

// beside returns the path of a file that another includes. A backslash is a separator on every system.
func (o Options) beside(including, target string) string {
	target = strings.ReplaceAll(target, `\`, "/")
	switch {
	case o.FS != nil:
		return path.Join(path.Dir(including), target)
	case filepath.IsAbs(target):
		return filepath.Clean(target)
	}
	return filepath.Join(filepath.Dir(including), target)
}

func (o Options) read(name string) ([]byte, error) {
	if o.ReadFile != nil {
		return o.ReadFile(name)
	}
	return source.ReadFile(o.FS, name)
}
