package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/plan"
)

// agentFlags holds the flags of every command that loads an agent.
type agentFlags struct {
	policy policyFlag // "" leaves the agent's own
	set    setFlag

	offered  map[string]string                 // a ROS node's private parameters
	readFile func(path string) ([]byte, error) // nil for the usual way
}

// register adds --policy and --set to cmd.
func (f *agentFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(&f.policy, "policy", "when a read has stopped holding: "+policyNames()+" (default: the agent's own)")
	cmd.Flags().Var(&f.set, "set", "give one of the agent's params another value; may be repeated")
}

// needFiles is the Args of a command that takes an agent's files.
func needFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name at least one agent file")
	}
	return nil
}

// policyFlag is a flag that takes only the name of a policy.
type policyFlag plan.Policy

func (p *policyFlag) String() string { return string(*p) }

func (*policyFlag) Type() string { return "policy" }

func (p *policyFlag) Set(name string) error {
	if !slices.Contains(plan.Policies, plan.Policy(name)) {
		return fmt.Errorf("no policy %q; choose from %s", name, policyNames())
	}
	*p = policyFlag(name)
	return nil
}

func policyNames() string {
	names := make([]string, len(plan.Policies))
	for i, policy := range plan.Policies {
		names[i] = string(policy)
	}
	return strings.Join(names, ", ")
}

// setFlag gathers name=value pairs. Of two for one name, the later counts.
type setFlag map[string]string

func (s *setFlag) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(*s)) {
		pairs = append(pairs, name+"="+(*s)[name])
	}
	return strings.Join(pairs, " ")
}

func (*setFlag) Type() string { return "name=value" }

func (s *setFlag) Set(pair string) error {
	name, value, found := strings.Cut(pair, "=")
	if name = strings.TrimSpace(name); !found || name == "" {
		return errors.New("write name=value")
	}
	if *s == nil {
		*s = setFlag{}
	}
	(*s)[name] = value
	return nil
}
