package scenario

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/source"
)

// FindAgents returns the first file of each agent with tests in the folder and
// those below it. A file that another includes is part of that agent and not
// one of its own, and wiring is no agent.
func FindAgents(folder string) (agents []string, err error) {
	names, err := yamlFiles(folder)
	if err != nil {
		return nil, err
	}
	files := survey{}
	var candidates []*file
	for _, name := range names {
		f := files.open(name)
		if f.err != nil {
			return nil, f.err
		}
		if !f.isWiring && !slices.Contains(candidates, f) {
			candidates = append(candidates, f)
		}
	}
	// Of files that include each other, the first stands for them all.
	included := map[*file]bool{}
	for _, f := range candidates {
		if !included[f] {
			for _, other := range f.reach()[1:] {
				included[other] = true
			}
		}
	}
	for _, f := range candidates {
		if !included[f] && slices.ContainsFunc(f.reach(), func(part *file) bool { return part.hasTests }) {
			agents = append(agents, f.name)
		}
	}
	return agents, nil
}

func yamlFiles(folder string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("in %s: %w", folder, err)
		}
		hidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		extension := strings.ToLower(filepath.Ext(name))
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && (extension == ".yaml" || extension == ".yml"):
			names = append(names, filepath.Join(folder, name))
		}
		return nil
	})
	return names, err
}

// file is as much of a YAML file as tells whether it starts an agent.
type file struct {
	name               string
	err                error
	hasTests, isWiring bool
	includes           []*file
}

// reach returns f, and then all that it includes.
func (f *file) reach() []*file {
	reached := []*file{f}
	for i := 0; i < len(reached); i++ {
		for _, next := range reached[i].includes {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return reached
}

// survey holds files by their real path.
type survey map[string]*file

// Sections that make a broken file worth reporting, since it may have tests.
var mayHaveTests = regexp.MustCompile(`(?m)^(tests|include|goals|desires) *:`)

func (s survey) open(name string) *file {
	identity, _ := filepath.Abs(name)
	if target, err := filepath.EvalSymlinks(identity); err == nil {
		identity = target
	}
	if f := s[identity]; f != nil {
		return f
	}
	f := &file{name: name}
	s[identity] = f
	data, err := source.ReadFile(nil, name)
	if f.err = err; err != nil {
		return f
	}
	parsed := source.Parse(name, data, new(source.Diagnostics)) // loading reports what is wrong
	if parsed.Root == nil || parsed.Partial {
		f.hasTests = mayHaveTests.MatchString(parsed.Text) || mayHaveTests.Match(data)
		return f
	}
	sections := map[string]*source.Node{}
	for _, entry := range parsed.Root.Entries {
		sections[entry.Name] = entry.Value
	}
	for _, include := range sections["include"].List() {
		target := strings.ReplaceAll(include.Scalar, `\`, "/")
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(name), target)
		}
		f.includes = append(f.includes, s.open(target))
	}
	has := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return sections[key] != nil })
	}
	f.hasTests = len(sections["tests"].List()) > 0 || has("test") && has("goals", "rules") // a slip must not pass unseen
	f.isWiring = has("mqtt", "ros", "ros2") && !has("tests", "goals", "desires", "rules") && len(f.includes) <= 1
	return f
}
