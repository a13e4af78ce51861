package transports

import "github.com/bdinode/bdinode/internal/wiring"

// Unchecked returns the named dialects without their own checks, which may need
// files that only the robot has. They load the same agent, but cannot run it.
func Unchecked(names []string) (dialects []*wiring.Dialect) {
	for _, name := range names {
		for _, transport := range builtIns() {
			if dialect := *transport.dialect; dialect.Name == name {
				dialect.Check, dialect.CheckMessage = nil, nil
				dialects = append(dialects, &dialect)
			}
		}
	}
	return dialects
}
