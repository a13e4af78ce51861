package journal

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/transports"
)

// Agent is a loaded agent, with what it was loaded with.
type Agent struct {
	*config.Loaded
	Policy plan.Policy       // the one in force
	Set    map[string]string // the params that were overridden
}

// Options are those of the agent's cores.
func (a *Agent) Options() bdi.Options { return bdi.Options{Policy: a.Policy} }

// source is all that it takes to load an agent again.
type source struct {
	files    []pair // names and texts, in the order of reading
	set      []pair
	policy   plan.Policy
	dialects []string // in order, as that numbers the wiring's queries
}

type pair struct{ name, text string }

func sourceOf(a *Agent) *source {
	s := &source{policy: a.Policy}
	for _, file := range a.Files {
		s.files = append(s.files, pair{file.Name, file.Text})
	}
	for _, name := range slices.Sorted(maps.Keys(a.Set)) {
		s.set = append(s.set, pair{name, a.Set[name]})
	}
	for _, section := range a.Wiring.Sections {
		s.dialects = append(s.dialects, section.Dialect.Name)
	}
	return s
}

func (s *source) describe(c *codec.Codec) {
	for _, pairs := range []*[]pair{&s.files, &s.set} {
		codec.List(c, pairs, func(p *pair) {
			codec.Text(c, &p.name)
			codec.Text(c, &p.text)
		})
	}
	codec.Text(c, &s.policy)
	codec.List(c, &s.dialects, func(name *string) { codec.Text(c, name) })
}

func (s *source) load() (*Agent, error) {
	if s.policy != "" && !slices.Contains(plan.Policies, s.policy) {
		return nil, fmt.Errorf("this version has no policy %q", s.policy)
	}
	a := &Agent{Policy: s.policy, Set: map[string]string{}}
	for _, param := range s.set {
		a.Set[param.name] = param.text
	}
	var names []string
	texts := map[string]string{}
	for _, file := range s.files {
		names, texts[file.name] = append(names, file.name), file.text
	}
	// A name that was not recorded is a second path to a file that was, and so counts as empty.
	read := func(name string) ([]byte, error) { return []byte(texts[name]), nil }
	loaded, diags := config.Load(names, config.Options{Set: a.Set, ReadFile: read, Dialects: transports.Unchecked(s.dialects)})
	if loaded == nil {
		return nil, fmt.Errorf("the recorded agent does not load:\n%s", diags)
	}
	a.Loaded = loaded
	return a, nil
}

// Vary loads the agent's source again with more params set, and with one more file unless text is "".
func (a *Agent) Vary(set map[string]string, name, text string) (*Agent, error) {
	s := sourceOf(a)
	for _, name := range slices.Sorted(maps.Keys(set)) {
		s.set = append(s.set, pair{name, set[name]})
	}
	if text != "" {
		s.files = append(s.files, pair{name, text})
	}
	return s.load()
}
