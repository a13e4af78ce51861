package why

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

const onlyTime = "only the passing of time"

// Input tells in one short line what a cycle took in.
func Input(in *cycle.Input) string {
	var parts []string
	for _, o := range in.Outcomes {
		parts = append(parts, fmt.Sprintf("call %d %s", o.ID, o.Status))
	}
	if len(in.Remove) > 0 {
		parts = append(parts, "remove "+some(in.Remove))
	}
	if len(in.Add) > 0 {
		parts = append(parts, "add "+some(in.Add))
	}
	for _, link := range in.Links {
		parts = append(parts, map[bool]string{true: "a link came up", false: "a link went down"}[link.Up])
	}
	for _, request := range in.Requests {
		parts = append(parts, "a request for "+request.Goal.String())
	}
	if len(in.Withdraw) > 0 {
		parts = append(parts, "the cancel of a request")
	}
	switch {
	case in.Halt:
		parts = append(parts, "a halt")
	case in.Shutdown:
		parts = append(parts, "a shutdown")
	case in.Reload:
		parts = append(parts, "a reload")
	case len(parts) == 0:
		return onlyTime
	}
	return strings.Join(parts, "; ")
}

func some(facts []term.Fact) string {
	const most = 4
	var texts []string
	for _, fact := range facts[:min(most, len(facts))] {
		texts = append(texts, fact.String())
	}
	if len(facts) > most {
		texts = append(texts, fmt.Sprintf("and %d more", len(facts)-most))
	}
	return strings.Join(texts, ", ")
}
