// Package fields names the parts of a message that the wiring reads, and decodes only those.
package fields

import "maps"

// Selection names the fields of a message that somebody reads, so that the
// rest need not be decoded. A nil Selection is all of it. The selection of a
// list is that of each of its items.
type Selection map[string]Selection

// Union returns what either s or other selects.
func (s Selection) Union(other Selection) Selection {
	if s == nil || other == nil {
		return nil
	}
	union := maps.Clone(s)
	for name, part := range other {
		if mine, both := s[name]; both {
			part = mine.Union(part)
		}
		union[name] = part
	}
	return union
}

// Select returns the selection of all that lies under one path of fields.
func Select(path ...string) Selection {
	if len(path) == 0 {
		return nil
	}
	return Selection{path[0]: Select(path[1:]...)}
}
