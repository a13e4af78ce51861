package cli

import (
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

// warnOfGaps names the actions and percepts that a wiring leaves out. They
// are no errors, since another file or a Go program may supply them.
func warnOfGaps(loaded *config.Loaded, diags *source.Diagnostics) {
	if len(loaded.Wiring.Sections) == 0 {
		return
	}
	supplied := suppliedPercepts(loaded)
	for _, relation := range loaded.Agent.Relations {
		if relation.Kind == plan.Percept && !supplied[relation.Name] {
			diags.Warnf(source.Span{Pos: relation.Pos}, "the percept %q is not wired, so it would never hold", relation.Name)
		}
	}
	for _, action := range loaded.Agent.Actions {
		if !loaded.Wiring.Wires(action.Name) {
			diags.Warnf(source.Span{Pos: action.Pos}, "the action %q is not wired, so run would refuse the agent", action.Name)
		}
	}
}

// suppliedPercepts returns the names of the relations that have facts at the start, or that the wiring can give one.
func suppliedPercepts(loaded *config.Loaded) map[string]bool {
	supplied := map[string]bool{}
	note := func(facts []term.Fact) {
		for _, fact := range facts {
			supplied[fact.Name] = true
		}
	}
	note(loaded.Agent.Facts)
	for _, section := range loaded.Wiring.Sections {
		note(section.Connected)
		for _, entry := range section.Percepts {
			for _, atom := range slices.Concat(entry.Believe, entry.Add) {
				supplied[atom.Relation.Name] = true
			}
		}
	}
	return supplied
}
