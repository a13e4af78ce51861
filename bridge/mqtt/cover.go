package mqtt

import (
	"slices"
	"strings"
)

// cover returns filters that take all that the given ones do, and of which no
// two take the same topic. A broker may send a message once for each
// subscription that matches it, and a copy cannot be told from a second event.
func cover(filters []string) []string {
	var apart []string
	for _, filter := range filters {
		for i := 0; i < len(apart); i++ {
			if overlap(apart[i], filter) {
				filter = widen(apart[i], filter)
				apart, i = slices.Delete(apart, i, i+1), -1
			}
		}
		apart = append(apart, filter)
	}
	return apart
}

func wild(level string) bool { return level == "+" || level == "#" }

// overlap reports whether some topic matches both filters. Either may be a plain topic.
func overlap(a, b string) bool {
	// Topics that start with $ are kept from filters that start with a wildcard.
	if strings.HasPrefix(a, "$") != strings.HasPrefix(b, "$") {
		return false
	}
	for {
		x, restA, moreA := strings.Cut(a, "/")
		y, restB, moreB := strings.Cut(b, "/")
		switch {
		case x == "#" || y == "#":
			return true
		case x != y && !wild(x) && !wild(y):
			return false
		case !moreA || !moreB:
			return moreA == moreB || restA == "#" || restB == "#"
		}
		a, b = restA, restB
	}
}

// widen returns the narrowest filter that takes all that two overlapping ones do.
func widen(a, b string) string {
	x, y := strings.Split(a, "/"), strings.Split(b, "/")
	var levels []string
	for i := range max(len(x), len(y)) {
		switch {
		case i == len(x) || i == len(y) || x[i] == "#" || y[i] == "#":
			return strings.Join(append(levels, "#"), "/")
		case x[i] == y[i]:
			levels = append(levels, x[i])
		default:
			levels = append(levels, "+")
		}
	}
	return strings.Join(levels, "/")
}

func takes(filters []string, topic string) bool {
	return slices.ContainsFunc(filters, func(filter string) bool { return overlap(filter, topic) })
}
