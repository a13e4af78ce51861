// Package examples carries the example agents inside the program, so that
// `bdinode demo` runs these very files from any folder. It is not part of the Go API.
package examples

import "embed"

// Files holds the examples, by their paths in this folder.
//
//go:embed blocks/*.yaml patrol/*.yaml
var Files embed.FS
