package cli

import (
	"os"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
)

func wholeFile(name string) source.Span { return source.Span{Pos: plan.Pos{File: name}} }

// refuseFolders meets the habit that `test` teaches. A folder may hold several
// wirings, and which one moves the robot is not to be guessed.
func refuseFolders(files []string) *source.Diagnostics {
	diags := new(source.Diagnostics)
	for _, name := range files {
		if info, err := os.Stat(name); err == nil && info.IsDir() {
			diags.Errorf(wholeFile(name), "this is a folder, which only test and explore take; name the agent's file and its wiring")
		}
	}
	return diags
}

// warnOfLoneWiring explains why every name in a wiring is unknown.
func warnOfLoneWiring(files []string, diags *source.Diagnostics) {
	if len(files) > 0 && !slices.ContainsFunc(files, func(name string) bool { return !holdsOnlyWiring(name) }) {
		diags.Warnf(wholeFile(files[0]), "this is only wiring; name the agent's file too")
	}
}

func holdsOnlyWiring(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || info.Size() > source.MaxFileBytes {
		return false // a pipe cannot be read again
	}
	data, _ := os.ReadFile(name)
	root := source.Parse(name, data, new(source.Diagnostics)).Root
	if root == nil {
		return false
	}
	wires := false
	for _, section := range root.Entries {
		switch section.Name {
		case "mqtt", "ros", "ros2":
			wires = true
		case "version":
		default:
			return false
		}
	}
	return wires
}
