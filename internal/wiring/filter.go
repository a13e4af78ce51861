package wiring

import (
	"strings"

	"github.com/bdinode/bdinode/term"
)

// Filter is the topics that an entry listens to, level by level.
type Filter []Level

// Level is one level of a filter: a name, "+" for any one level, or a last "#" for all the rest.
type Level struct {
	Name     string
	Captured bool // a "+" whose text is an input of the entry
}

// String returns the filter as a subscription.
func (f Filter) String() string {
	names := make([]string, len(f))
	for i, level := range f {
		names[i] = level.Name
	}
	return strings.Join(names, "/")
}

// Match reports whether the filter takes the topic, and appends the levels that it captures to inputs.
func (f Filter) Match(topic string, inputs []term.Value) ([]term.Value, bool) {
	// MQTT keeps topics that start with $ from filters that start with a wildcard.
	if len(f) == 0 || strings.HasPrefix(topic, "$") && (f[0].Name == "+" || f[0].Name == "#") {
		return nil, false
	}
	more := true
	for _, level := range f {
		if level.Name == "#" {
			return inputs, true
		}
		if !more {
			return nil, false
		}
		var name string
		name, topic, more = strings.Cut(topic, "/")
		switch {
		case level.Captured:
			inputs = append(inputs, term.Text(name))
		case level.Name != "+" && level.Name != name:
			return nil, false
		}
	}
	return inputs, !more
}

// Takes reports whether the filter takes the topic.
func (f Filter) Takes(topic string) bool {
	_, ok := f.Match(topic, nil)
	return ok
}
