package node

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/lint"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/transports"
)

// Source says where an agent is, and what to change in it.
type Source struct {
	// Files, with those that they include, make the agent and its wiring.
	Files []string

	// FS holds the files. If it is nil, they are the operating system's.
	FS fs.FS

	// Policy, such as "dhj", overrides the agent's own.
	Policy string

	// Params override the agent's params. Each value is read as `--set` reads
	// it: as YAML, or as text if it is not YAML.
	Params map[string]string
}

// Agent is a checked agent. It never changes, and any number of nodes can share it.
type Agent struct {
	loaded   *config.Loaded
	policy   plan.Policy
	warnings []string
}

// Load reads an agent and makes the checks of `bdinode check`. Its error lists
// every fault, each with its file, line and column.
func Load(from Source) (*Agent, error) {
	policy := plan.Policy(from.Policy)
	if policy != "" && !slices.Contains(plan.Policies, policy) {
		return nil, fmt.Errorf("no policy %q; the policies are %v", policy, plan.Policies)
	}
	loaded, diags := transports.Load(from.Files, config.Options{FS: from.FS, Set: from.Params})
	if err := diags.Err(); err != nil {
		return nil, err
	}
	agent := &Agent{loaded: loaded, policy: cmp.Or(policy, loaded.Agent.Policy)}
	var outside lint.Outside
	for _, test := range loaded.Tests {
		for _, item := range test.Script {
			outside.Queries = append(outside.Queries, item.Holds)
		}
	}
	for _, warning := range lint.Check(loaded.Agent, agent.policy, outside) {
		diags.Warnf(source.Span{Pos: warning.Pos}, "%s", warning.Message)
	}
	for _, warning := range diags.All() {
		agent.warnings = append(agent.warnings, warning.String())
	}
	return agent, nil
}

// Warnings lists what is legal in the agent and probably not meant, each with its place.
func (a *Agent) Warnings() []string { return slices.Clone(a.warnings) }
