// Package transports is the one list of the transports that are built in.
// Whatever loads an agent does so here, so that its wiring is checked too.
package transports

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/bridge/mqtt"
	"github.com/bdinode/bdinode/bridge/ros"
	"github.com/bdinode/bdinode/bridge/ros2"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
)

type builtIn struct {
	dialect *wiring.Dialect
	open    func(*wiring.Section, *config.Settings) (bridge.Transport, error)
}

func builtIns() []builtIn {
	return []builtIn{
		{mqtt.Dialect(), func(section *wiring.Section, settings *config.Settings) (bridge.Transport, error) {
			return mqtt.New(section, settings.MQTT)
		}},
		{ros.Dialect(), openROS},
		{ros2.Dialect(), func(section *wiring.Section, settings *config.Settings) (bridge.Transport, error) {
			return ros2.New(section, settings.Rosbridge)
		}},
	}
}

// Load is config.Load with the dialect of every transport.
func Load(paths []string, options config.Options) (*config.Loaded, *source.Diagnostics) {
	options.Dialects = nil
	for _, transport := range builtIns() {
		options.Dialects = append(options.Dialects, transport.dialect)
	}
	return config.Load(paths, options)
}

// CheckRunnable refuses a section that Load passed over, as the agent would be blind to its percepts.
func CheckRunnable(loaded *config.Loaded) error {
	for _, section := range loaded.Sections {
		if !has(loaded.Wiring, section.Name) {
			return fmt.Errorf("%s: this version has no transport for %q", section.Key.Pos, section.Name)
		}
	}
	return nil
}

// Open returns a transport for each section of the wiring, in order: the one
// that own has under the section's name, or else the built-in one. It connects none.
func Open(w *wiring.Wiring, settings *config.Settings, own map[string]bridge.Transport) ([]bridge.Transport, error) {
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if !has(w, name) {
			return nil, fmt.Errorf("there is a transport for %q, but the agent has no such section", name)
		}
	}
	opened := make([]bridge.Transport, len(w.Sections))
	for i, section := range w.Sections {
		opened[i] = own[section.Dialect.Name]
		for _, transport := range builtIns() {
			if opened[i] != nil || transport.dialect.Name != section.Dialect.Name {
				continue
			}
			var err error
			if opened[i], err = transport.open(section, settings); err != nil {
				return nil, err
			}
		}
	}
	return opened, nil
}

func has(w *wiring.Wiring, name string) bool {
	return slices.ContainsFunc(w.Sections, func(s *wiring.Section) bool { return s.Dialect.Name == name })
}
