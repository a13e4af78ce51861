package lint

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
)

// An action declares no effects, so its name is the only sign of what it brings about.
var (
	emptyWords = []string{"set", "switch", "turn", "make", "is", "go", "goto", "move", "drive", "navigate", "to", "at", "up"}
	synonyms   = map[string]string{
		"grasp": "hold", "grab": "hold", "grip": "hold", "pick": "hold", "pickup": "hold",
		"release": "unhold", "drop": "unhold",
	}
)

// namedFor reports whether the action says in other words what the condition
// does: dock for docked, open_door for door(open), release for not holding(B).
func namedFor(step *plan.Step, c *plan.Cond) bool {
	negated := c.Op == plan.Not
	if negated {
		parts := c.Parts[0].Conjuncts()
		if len(parts) != 1 {
			return false
		}
		c = parts[0]
	}
	if c.Op != plan.Match || c.Relation.Kind == plan.Memory {
		return false
	}
	wanted, wantedValues := words(c.Relation.Name, c.Args)
	if negated {
		if len(wanted) != 1 {
			return false
		}
		wanted[0] = "un" + wanted[0]
	}
	said, saidValues := words(step.Action.Name, step.Args)
	if !subset(said, wanted) || !subset(wanted, said) {
		return false
	}
	if len(wanted) == 0 { // go(P) for at(P): only the values speak
		return len(wantedValues) > 0 && subset(wantedValues, saidValues)
	}
	return len(saidValues) == 0 || subset(wantedValues, saidValues)
}

// words returns the stems of a name and of its text arguments, and the shapes of its other arguments.
func words(name string, args []*plan.Expr) (stems, values []string) {
	all := strings.Split(strings.ToLower(name), "_")
	for _, arg := range args {
		if text, isText := arg.Value.Text(); isText {
			all = append(all, text)
		} else if arg.Op != plan.Wildcard && !arg.Binds {
			values = append(values, shaper{}.expr(arg))
		}
	}
	for _, word := range all {
		if !slices.Contains(emptyWords, word) {
			stems = append(stems, stem(word))
		}
	}
	return stems, values
}

func stem(word string) string {
	for _, ending := range []string{"ing", "ed", "e"} {
		if root, cut := strings.CutSuffix(word, ending); cut && len(root) > 2 && synonyms[word] == "" {
			word = root
			break
		}
	}
	if n := len(word); n > 3 && word[n-1] == word[n-2] { // stopped, but also fill and filled
		word = word[:n-1]
	}
	if synonym := synonyms[word]; synonym != "" {
		return synonym
	}
	return word
}
