package wiring

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// gathering folds all that is heard before the first decision into one input,
// whose size follows what is believed and not how long the wait was.
type gathering struct {
	tables   map[string]*table
	initial  []term.Fact // the agent's own percepts
	requests []cycle.Request
}

const fromTheStart = time.Duration(-1)

func newGathering(agent *plan.Agent) *gathering {
	g := &gathering{tables: map[string]*table{}}
	for _, relation := range agent.Relations {
		if relation.Kind == plan.Percept {
			g.tables[relation.Name] = newTable(relation)
		}
	}
	for _, fact := range agent.Facts {
		if t := g.tables[fact.Name]; t != nil {
			t.rows[t.key(fact)] = row{fact, fromTheStart}
			g.initial = append(g.initial, fact)
		}
	}
	return g
}

// take leaves out the state of the links, which are all up at the first decision.
func (g *gathering) take(in *cycle.Input) {
	if in == nil {
		return
	}
	for _, pattern := range in.Remove {
		g.tables[pattern.Name].remove(pattern)
	}
	for _, fact := range in.Add {
		t := g.tables[fact.Name]
		t.rows[t.key(fact)] = row{fact, in.At}
	}
	g.requests = append(g.requests, in.Requests...)
}

func (g *gathering) withdraw(id uint64) {
	g.requests = slices.DeleteFunc(g.requests, func(r cycle.Request) bool { return r.ID == id })
}

func (g *gathering) input(now time.Duration) (*cycle.Input, aging) {
	in, aged := &cycle.Input{At: now, Requests: g.requests}, aging{unrenewed: map[string]bool{}}
	for _, name := range slices.Sorted(maps.Keys(g.tables)) {
		t := g.tables[name]
		for _, key := range slices.Sorted(maps.Keys(t.rows)) {
			switch r := t.rows[key]; {
			case r.heard == fromTheStart:
			case now-r.heard >= t.relation.Expires:
				delete(t.rows, key)
			default:
				in.Add = append(in.Add, r.fact)
				if t.relation.Expires != plan.Never && r.heard < now {
					aged.add(r.fact, r.heard+t.relation.Expires)
				}
			}
		}
	}
	for _, fact := range g.initial {
		if !g.tables[fact.Name].has(fact) {
			in.Remove = append(in.Remove, fact)
		}
	}
	slices.SortStableFunc(aged.facts, func(a, b agedFact) int { return cmp.Compare(a.expiry, b.expiry) })
	return in, aged
}

// aging expires what was heard before the first decision. The core would count its time only from then.
type aging struct {
	facts     []agedFact // by expiry
	unrenewed map[string]bool
}

type agedFact struct {
	claim
	expiry time.Duration
}

func (a *aging) add(fact term.Fact, expiry time.Duration) {
	c := newClaim(fact)
	a.facts, a.unrenewed[c.text] = append(a.facts, agedFact{c, expiry}), true
}

func (a *aging) renew(in *cycle.Input) {
	if in != nil && len(a.facts) > 0 {
		for _, fact := range in.Add {
			delete(a.unrenewed, fact.String())
		}
	}
}

func (a *aging) next() time.Duration {
	if len(a.facts) == 0 {
		return plan.Never
	}
	return a.facts[0].expiry
}

func (e *Engine) expireAged() {
	for a := &e.aged; a.next() <= e.now; a.facts = a.facts[1:] {
		if old := a.facts[0]; a.unrenewed[old.text] {
			delete(a.unrenewed, old.text)
			in := e.input()
			in.Remove = append(in.Remove, old.fact)
		}
	}
}
