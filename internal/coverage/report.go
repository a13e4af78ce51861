package coverage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

var verdicts = [kinds]string{planKind: "never selected", stepKind: "never taken", readKind: "never lost"}

// Report returns a line for each part that was not exercised, in the order of
// the source, and then the counts. The line of a plan stands for all that is in it.
func (r *Record) Report() (lines []string) {
	var exercised, total [kinds]int
	for _, at := range slices.SortedFunc(maps.Keys(r.parts), comparePlaces) {
		total[at.kind]++
		switch part := r.parts[at]; {
		case r.exercised[at]:
			exercised[at.kind]++
		case part.plan == nil || r.exercised[planPlace(part.plan)]:
			lines = append(lines, fmt.Sprintf("%s: %s: %s", at.pos, verdicts[at.kind], part.text))
		}
	}
	return append(lines, fmt.Sprintf("coverage: %d of %d plans selected, %d of %d steps taken, %d of %d watched reads lost",
		exercised[planKind], total[planKind], exercised[stepKind], total[stepKind], exercised[readKind], total[readKind]))
}

func comparePlaces(a, b place) int {
	return cmp.Or(strings.Compare(a.pos.File, b.pos.File), cmp.Compare(a.pos.Line, b.pos.Line), cmp.Compare(a.pos.Col, b.pos.Col),
		cmp.Compare(a.kind, b.kind), cmp.Compare(a.form, b.form))
}
