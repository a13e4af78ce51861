// Package config turns YAML files into a checked agent with its tests and
// wiring, with every error placed, and reads a node's settings.
package config

import (
	"io/fs"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Options says how to load.
type Options struct {
	// Set overrides params. Each value is read as YAML, or as text if it is not YAML.
	Set map[string]string
	// Offered is like Set, which comes first, but a name that is no param is passed over.
	Offered map[string]string
	// FS holds the files; nil stands for the operating system's.
	FS fs.FS
	// ReadFile, if set, reads each file instead.
	ReadFile func(path string) ([]byte, error)
	// Dialects say how to read each transport's section. One that has no dialect is passed over.
	Dialects []*wiring.Dialect
}

// Loaded is what a set of files says.
type Loaded struct {
	Agent    *plan.Agent
	Tests    []*Test
	Files    []*source.File // every file that was read, in order
	Sections []Section      // the wiring as written, in the order of the files
	Wiring   *wiring.Wiring // the sections that have a dialect; never nil
	Names    *resolve.Names // to resolve more text against the agent
}

// Section is the `mqtt`, `ros` or `ros2` section of one file.
type Section = source.Entry

// loader holds the work of one Load.
type loader struct {
	*Loaded
	options   Options
	diags     *source.Diagnostics
	read      map[string]bool           // files, by identity
	sections  map[string][]*source.Node // by key, in the order of the files
	resources map[string]int
}

// Load reads the files, and those that they include, as one agent. The
// diagnostics are never nil. If they hold an error, the agent is nil.
func Load(paths []string, options Options) (*Loaded, *source.Diagnostics) {
	l := newLoader(options)
	if len(paths) == 0 {
		l.diags.Errorf(source.Span{}, "name at least one agent file")
	}
	for _, path := range paths {
		l.readFile(path, nil)
	}
	l.loadAgent()
	l.Wiring = loadWiring(l.Names, l.Agent, l.Sections, options.Dialects, l.diags)
	l.loadTests()
	if l.diags.HasErrors() {
		return nil, l.diags
	}
	return l.Loaded, l.diags
}

func newLoader(options Options) *loader {
	names := &resolve.Names{
		Relations: resolve.Table[*plan.Relation]{}, Actions: resolve.Table[*plan.Action]{},
		Goals: resolve.Table[*plan.Goal]{}, Flawed: map[string]bool{},
	}
	return &loader{
		Loaded:  &Loaded{Agent: &plan.Agent{Policy: plan.Recheck}, Names: names},
		options: options, diags: &source.Diagnostics{},
		read: map[string]bool{}, sections: map[string][]*source.Node{}, resources: map[string]int{},
	}
}

// loadAgent declares every name before it resolves any, so that order does not matter.
func (l *loader) loadAgent() {
	l.loadHeader()
	l.loadParams()
	l.declareStored("percepts", plan.Percept)
	l.declareStored("memory", plan.Memory)
	l.declareStored("assumptions", plan.Assumption)
	rules := l.declareRules(l.items("rules"))
	goals := l.declareGoals()
	l.loadFacts()
	l.loadRootRules(rules)
	l.loadActions()
	for _, goal := range goals {
		l.loadGoal(goal)
	}
	fillUses(l.Agent.Goals)
	for _, node := range l.items("desires") {
		l.loadDesire(node)
	}
	l.loadNever()
}

// Query resolves a condition on root beliefs. Its outputs are its variables, in
// the order of binding. Several goroutines may call it at once.
func (l *Loaded) Query(text string) (*plan.Query, error) {
	var diags source.Diagnostics
	scope := l.Names.NewScope().WithBeliefs(true)
	scope.Cond(source.Inline("ask", text, &diags))
	if diags.HasErrors() {
		return nil, queryError(diags.All())
	}
	return scope.Query(scope.Variables()...), nil
}

// queryError is one line, as it goes into a reply and not onto a terminal.
type queryError []source.Diagnostic

func (e queryError) Error() string {
	var texts []string
	for _, diagnostic := range e {
		if !diagnostic.Warning {
			texts = append(texts, diagnostic.String())
		}
	}
	return strings.Join(texts, "; ")
}

// items returns the items of a section that is a list, from all files.
func (l *loader) items(section string) (items []*source.Node) {
	for _, node := range l.sections[section] {
		items = append(items, node.List()...)
	}
	return items
}

// entries returns the entries of a section that is a map, from all files.
func (l *loader) entries(section string) (entries []source.Entry) {
	for _, node := range l.sections[section] {
		if node.Kind != source.Map && node.Kind != source.Null {
			l.Names.Incomplete = true
		}
		entries = append(entries, node.Map(`"`+section+`"`)...)
	}
	return entries
}

func (l *loader) definedTwice(at source.Span, kind, name string, first plan.Pos) {
	l.diags.Errorf(at, "the %s %q is defined twice; it is first at %s", kind, name, first)
}
