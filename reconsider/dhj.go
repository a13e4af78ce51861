package reconsider

import "github.com/bdinode/bdinode/internal/beliefs"

// dhj is Dynamic Hierarchical Justification as Wray and Laird give it: a
// subtask rests on the very facts that it matched, and any change drops it whole.
var dhj = policy{starting: true, growing: true, basis: matchedFacts{}}

type matchedFacts struct{}

func (matchedFacts) traced() bool { return true }

func (matchedFacts) compile(*beliefs.Store, *Condition, []int) {}

func (matchedFacts) guards(store *beliefs.Store, _ *Condition, answer *beliefs.Answer, site *Site) []beliefs.Guard {
	return store.Trace(answer, site.Scope, nil)
}
