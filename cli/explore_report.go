package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/bdinode/bdinode/explore"
	"github.com/bdinode/bdinode/internal/source"
)

// exploreReport writes all but the tests as comments, so that the whole of it can stand under `tests:`.
type exploreReport struct{ io.Writer }

func (r exploreReport) comment(format string, args ...any) {
	_, _ = fmt.Fprintf(r, "# %s\n", oneLine(fmt.Sprintf(format, args...)))
}

func (r exploreReport) heading(files []string, set string, options explore.Options) {
	if set != "" {
		set = ", with " + set
	}
	r.comment("Exploring %s under %s%s, seed %d", strings.Join(files, ", "), options.Policy, set, options.Seed)
	_, _ = fmt.Fprintln(r)
}

func (r exploreReport) findings(findings []explore.Finding) {
	for _, finding := range findings {
		r.comment("%s: %s: %s", finding.Pos, finding.Kind, finding.Message)
		_, _ = fmt.Fprintln(r, finding.Test)
	}
}

func (r exploreReport) coverage(c explore.Coverage, options explore.Options) {
	tried, known := 0, 0
	for _, tally := range c.Alone {
		tried, known = tried+tally.Tried, known+tally.Known
	}
	r.comment("Tried %d of %d single deviations, at %d of %d points in %s:", tried, known, c.PointsTried, c.Points, source.Count(c.Tests, "test"))
	for _, tally := range c.Alone {
		r.comment("  %-24s %6d of %d", tally.Kind, tally.Tried, tally.Known)
	}
	spent := fmt.Sprint(c.Spent)
	if c.Spent >= options.Budget { // the last run is played to its end
		spent = "all"
	}
	r.comment("Tried %s with several deviations. Spent %s of a --budget of %d.", source.Count(c.Combined, "run"), spent, options.Budget)
	r.comment("Reached %d of %s; the tests alone reach %d.", c.Plans-len(c.Unreached), source.Count(c.Plans, "plan"), c.PlansInTests)
	const mostListed = 10
	for _, p := range c.Unreached[:min(len(c.Unreached), mostListed)] {
		r.comment("  %s: not reached: plan %s of %s", p.Pos, p.Label(), p.Goal.Name)
	}
	if more := len(c.Unreached) - mostListed; more > 0 {
		r.comment("  and %d more", more)
	}
	for _, never := range c.Idle {
		r.comment("%s: this never asks about something that no run started", never.Pos)
	}
}

func (r exploreReport) verdict(findings []explore.Finding, nevers int) {
	counts := map[explore.Kind]int{}
	for _, finding := range findings {
		counts[finding.Kind]++
	}
	verdict := fmt.Sprintf("%d of %s broken", counts[explore.BrokenNever], source.Count(nevers, "never"))
	if nevers == 0 {
		verdict = "No never: section to check"
	}
	verdict += fmt.Sprintf(", %d stuck, %d thrashing", counts[explore.Stuck], counts[explore.Thrashing])
	if counts[explore.Runaway] > 0 {
		verdict += fmt.Sprintf(", %d runaway", counts[explore.Runaway])
	}
	r.comment("%s.", verdict)
}
