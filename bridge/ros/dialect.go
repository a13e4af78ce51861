// Package ros is the transport of a wiring's `ros` section: a ROS 1 node. It is
// not part of the Go API.
package ros

import (
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/roscheck"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/internal/wiring"
)

var rules = roscheck.Rules{Library: roswire.NewLibrary, CheckName: rosnode.CheckName}

// Dialect describes the `ros` section to the loader.
func Dialect() *wiring.Dialect {
	return &wiring.Dialect{
		Name: "ros", Typed: true, Calls: true, Serves: true,
		SectionKeys: []string{roscheck.MessagesKey},
		SendKeys:    []string{roscheck.LatchKey},
		Check: func(section *wiring.Section) (problems []wiring.Problem) {
			section.Checked, problems = rules.Check(section)
			return problems
		},
		CheckMessage: func(section *wiring.Section, m bridge.Message) error {
			return rules.CheckMessage(section, typesOf(section), m)
		},
	}
}

func typesOf(section *wiring.Section) *roscheck.Types { return section.Checked.(*roscheck.Types) }
