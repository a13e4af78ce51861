package wiring

import (
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// claim is one topic's reason to believe a fact.
type claim struct {
	fact term.Fact
	text string
}

func newClaim(fact term.Fact) claim { return claim{fact, fact.String()} }

// claims keeps one topic from withdrawing a fact that another still believes, or that was added to stay.
type claims struct {
	counts map[string]int
	pinned map[string]*table // what `add` gave, for each relation that is also believed
}

func newClaims(w *Wiring) *claims {
	c := &claims{counts: map[string]int{}, pinned: map[string]*table{}}
	for _, section := range w.Sections {
		for _, p := range section.Percepts {
			for _, atom := range p.Believe {
				c.pinned[atom.Relation.Name] = newTable(atom.Relation)
			}
		}
	}
	return c
}

func (c *claims) take(one claim) {
	c.counts[one.text]++
	if t := c.pinned[one.fact.Name]; t != nil && len(t.rows) > 0 && !t.has(one.fact) {
		delete(t.rows, t.key(one.fact)) // the new fact replaces one with its keys
	}
}

// release reports whether nothing holds the fact any more.
func (c *claims) release(one claim) bool {
	if c.counts[one.text]--; c.counts[one.text] > 0 {
		return false
	}
	delete(c.counts, one.text)
	t := c.pinned[one.fact.Name]
	return t == nil || len(t.rows) == 0 || !t.has(one.fact)
}

func (c *claims) pin(fact term.Fact) {
	if t := c.pinned[fact.Name]; t != nil {
		t.rows[t.key(fact)] = row{fact: fact}
	}
}

func (c *claims) unpin(pattern term.Fact) {
	if t := c.pinned[pattern.Name]; t != nil {
		t.remove(pattern)
	}
}

// table holds facts of one relation by their keys.
type table struct {
	relation *plan.Relation
	rows     map[string]row
}

type row struct {
	fact  term.Fact
	heard time.Duration
}

func newTable(relation *plan.Relation) *table { return &table{relation, map[string]row{}} }

func (t *table) keys(fact term.Fact) []term.Value { return fact.Args[:t.relation.Keys] }

func (t *table) key(fact term.Fact) string { return term.List(t.keys(fact)...).String() }

func (t *table) has(fact term.Fact) bool { return t.rows[t.key(fact)].fact.Equal(fact) }

func (t *table) remove(pattern term.Fact) {
	if slices.ContainsFunc(t.keys(pattern), term.Value.IsZero) {
		maps.DeleteFunc(t.rows, func(_ string, r row) bool { return matches(pattern, r.fact) })
	} else if key := t.key(pattern); matches(pattern, t.rows[key].fact) {
		delete(t.rows, key)
	}
}

func matches(pattern, fact term.Fact) bool {
	return pattern.Name == fact.Name &&
		slices.EqualFunc(pattern.Args, fact.Args, func(p, v term.Value) bool { return p.IsZero() || term.Equal(p, v) })
}
