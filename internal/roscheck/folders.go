package roscheck

import "github.com/bdinode/bdinode/internal/wiring"

// Folders returns the folders under a section's `messages`. Check reports those that are none.
func Folders(section *wiring.Section) []string { return new(checker).folders(section) }
