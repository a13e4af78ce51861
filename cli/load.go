package cli

import (
	"cmp"
	"io"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/lint"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/transports"
)

// checkedAgent is an agent in whose files there is no error.
type checkedAgent struct {
	*config.Loaded
	policy plan.Policy // the one in force
}

// check makes the checks of `check`. If they find an error, the agent is nil.
func (f *agentFlags) check(files []string) (*checkedAgent, *source.Diagnostics) {
	if diags := refuseFolders(files); diags.HasErrors() {
		return nil, diags
	}
	loaded, diags := transports.Load(files, config.Options{Set: f.set, Offered: f.offered, ReadFile: f.readFile})
	if diags.HasErrors() {
		warnOfLoneWiring(files, diags)
		return nil, diags
	}
	agent := &checkedAgent{Loaded: loaded, policy: cmp.Or(plan.Policy(f.policy), loaded.Agent.Policy)}
	for _, warning := range lint.Check(loaded.Agent, agent.policy, outsideUses(loaded)) {
		diags.Warnf(source.Span{Pos: warning.Pos}, "%s", warning.Message)
	}
	return agent, diags
}

// load is check, and writes what it finds to stderr. If that includes an error, it returns errReported.
func (f *agentFlags) load(files []string, stderr io.Writer) (*checkedAgent, error) {
	agent, diags := f.check(files)
	_, _ = io.WriteString(stderr, diags.String())
	if agent == nil {
		return nil, errReported
	}
	return agent, nil
}

// loadUnwired is load for a command that has no robot. The wiring is checked, and then plays no part.
func (f *agentFlags) loadUnwired(files []string, stderr io.Writer) (*checkedAgent, error) {
	agent, err := f.load(files, stderr)
	if err != nil {
		return nil, err
	}
	agent.Agent.Publish = nil
	for _, action := range agent.Agent.Actions {
		action.Given = nil
	}
	return agent, nil
}

func outsideUses(loaded *config.Loaded) (outside lint.Outside) {
	for _, section := range loaded.Wiring.Sections {
		for _, server := range section.Servers {
			outside.Goals = append(outside.Goals, server.Goal)
		}
	}
	for _, test := range loaded.Tests {
		for _, item := range test.Script {
			outside.Queries = append(outside.Queries, item.Holds)
		}
	}
	return outside
}
