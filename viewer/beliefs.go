package viewer

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// belief is a fact at the root.
type belief struct {
	fact     term.Fact
	relation *plan.Relation
	folded   string // once it has been searched
}

type beliefRow struct {
	Key    string `json:"key"` // its text
	Kind   string `json:"kind"`
	Source place  `json:"source"`
}

func (b *belief) row() beliefRow {
	kinds := [...]string{"percept", "memory", "assumption", "entailment", "constant"}
	return beliefRow{Key: b.fact.String(), Kind: kinds[b.relation.Kind], Source: placeOf(b.relation.Pos)}
}

func beliefsOf(p *journal.Player) []belief {
	all := []belief{}
	relations := slices.SortedFunc(slices.Values(p.Agent.Agent.Relations), func(a, b *plan.Relation) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name))
	})
	for _, relation := range relations {
		for _, fact := range p.Core.Facts(relation) {
			all = append(all, belief{fact: fact, relation: relation})
		}
	}
	return all
}

// search returns the beliefs that hold the text, whatever its case and spacing.
func search(all []belief, text string) (found []belief) {
	if text = fold(text); text == "" {
		return all
	}
	for i := range all {
		b := &all[i]
		if b.folded == "" {
			b.folded = fold(b.fact.String())
		}
		if strings.Contains(b.folded, text) {
			found = append(found, *b)
		}
	}
	return found
}

func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, text)
}
