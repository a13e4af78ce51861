package source

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// longestSuggested bounds the work of comparing two names.
const longestSuggested = 80

// DidYouMean returns `; did you mean "x"?` for the candidate that name is most likely a slip for, or "".
func DidYouMean(name string, candidates []string) string {
	return Suggestion(Nearest(name, slices.Values(candidates)))
}

// Suggestion returns `; did you mean "x"?`, or "" for no name.
func Suggestion(name string) string {
	if name == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", name)
}

// Nearest returns the candidate that name is most likely a slip for, or "". The order of the candidates does not matter.
func Nearest(name string, candidates iter.Seq[string]) (best string) {
	typed := fold(name)
	if len(typed) > longestSuggested {
		return ""
	}
	least := min((len(typed)+1)/3, 3)
	for candidate := range candidates {
		other := fold(candidate)
		if candidate == name || max(len(other)-len(typed), len(typed)-len(other)) > least {
			continue
		}
		if d := distance(typed, other); d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	return best
}

func fold(name string) []rune {
	return []rune(strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == ' ' || isOddSpace(r) {
			return -1
		}
		return r
	}, strings.ToLower(norm.NFKC.String(name))))
}

// distance counts the insertions, deletions, replacements and swaps of neighbours between a and b.
func distance(a, b []rune) int {
	var rows [3][longestSuggested + 4]int
	older, old, row := &rows[0], &rows[1], &rows[2]
	for j := range len(b) + 1 {
		old[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			row[j+1] = 1 + min(old[j], old[j+1], row[j])
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}

// Count writes "1 argument" or "2 arguments".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
