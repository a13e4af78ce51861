// Package profile tells which lines of an agent cost the most. It counts work
// and not time, so the same inputs give the same profile on any machine.
package profile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
)

const (
	mostLines   = 20
	longestText = 80
)

// line keeps its text, as a reload may put another at the same place.
type line struct {
	pos  plan.Pos
	text string
}

// Profile adds up the work of any number of cores. The zero Profile is empty.
type Profile struct{ costs map[line]beliefs.Cost }

// Add takes in all that a core has done. Its agent was loaded from files.
func (p *Profile) Add(core *bdi.Core, files []*source.File) {
	if p.costs == nil {
		p.costs = map[line]beliefs.Cost{}
	}
	for pos, cost := range core.Costs() {
		at := line{pos: pos}
		if i := slices.IndexFunc(files, func(f *source.File) bool { return f.Name == pos.File }); i >= 0 {
			at.text = shorten(strings.TrimSpace(files[i].Line(pos.Line)))
		}
		sum := p.costs[at]
		p.costs[at] = beliefs.Cost{Visits: sum.Visits + cost.Visits, Matches: sum.Matches + cost.Matches}
	}
}

func shorten(text string) string {
	if letters := []rune(text); len(letters) > longestText {
		return string(letters[:longestText-1]) + "…"
	}
	return text
}

func (p *Profile) work(at line) uint64 { return p.costs[at].Visits + p.costs[at].Matches }

// Report returns a table of the costliest lines. It quotes the agent's files, so it may hold any character.
func (p *Profile) Report() []string {
	lines := slices.SortedFunc(maps.Keys(p.costs), func(a, b line) int {
		return cmp.Or(cmp.Compare(p.work(b), p.work(a)), beliefs.ComparePos(a.pos, b.pos), cmp.Compare(a.text, b.text))
	})
	if len(lines) == 0 {
		return []string{"profile: no condition read any belief"}
	}
	var total uint64
	for _, at := range lines {
		total += p.work(at)
	}
	report := []string{fmt.Sprintf("%6s %12s %12s  %s", "share", "visits", "matches", "line")}
	for _, at := range lines[:min(len(lines), mostLines)] {
		share, cost := 100*float64(p.work(at))/float64(total), p.costs[at]
		report = append(report, fmt.Sprintf("%5.1f%% %12d %12d  %s: %s", share, cost.Visits, cost.Matches, at.pos, at.text))
	}
	if more := len(lines) - mostLines; more > 0 {
		report = append(report, "and "+source.Count(more, "cheaper line"))
	}
	return report
}
