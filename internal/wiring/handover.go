package wiring

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Heir says what the link of a new section takes over at a reload.
type Heir struct {
	Of           int  // the link whose connection it keeps, or -1
	Resubscribes bool // that connection will say Synced again
}

// Percepts are what a core believes of the world.
type Percepts interface {
	Facts(*plan.Relation) []term.Fact
	Expiry(term.Fact) time.Duration
}

// HandOver returns an engine for another agent, which has heard all that this
// one has. No call may be in flight but those that Recover is given again. The new engine wants Begin.
func (e *Engine) HandOver(now time.Duration, agent *plan.Agent, w *Wiring, heirs []Heir, believed Percepts, recent *Recent) *Engine {
	e.now = now
	next := NewEngine(agent, w, e.options)
	next.lastTicket, next.lastID, next.lastAsked = e.lastTicket, e.lastID, e.lastAsked
	e.handPercepts(next, believed)
	for i, l := range next.links {
		if heir := heirs[i]; heir.Of >= 0 {
			old := e.links[heir.Of]
			l.up, l.synced, l.epoch, l.before, l.cause = old.up, old.synced && !heir.Resubscribes, old.epoch, old.before, old.cause
		}
		if old := e.linkNamed(l.name()); old != nil {
			l.seq, l.malformed = old.seq, old.malformed
			next.takeClaims(l, old)
			if !reflect.DeepEqual(l.section.Checked, old.section.Checked) { // its transport decoded other fields
				recent.forget(l.name())
			}
			e.handLingering(l, old)
		}
	}
	e.dropUnclaimed(next)
	recent.readAgain(next)
	next.now = e.now
	for i, l := range next.links {
		if l.synced {
			for _, fact := range l.section.Connected {
				next.believe(newClaim(fact))
			}
		}
		if l.up && (heirs[i].Resubscribes || l.unheard > 0) { // the robot may need asking for what is new
			for _, template := range l.section.OnConnect {
				next.tell(l, template, nil, greeting)
			}
		}
	}
	return next
}

// Dismiss answers the clients whose goals wait for a first decision that will not come. It goes before HandOver.
func (e *Engine) Dismiss() []Order {
	for _, number := range slices.Sorted(maps.Keys(e.requests)) {
		e.withdrawRequest(e.requests[number])
	}
	return e.finish().Orders
}

// handLingering passes on the calls that will need their cancel again if the robot accepts them after all.
func (e *Engine) handLingering(l, old *link) {
	for _, was := range old.actions {
		i := slices.IndexFunc(l.actions, func(is *actionEntry) bool {
			return is.Action.Action.Name == was.Action.Action.Name && is.Result != nil && is.recallText() == was.recallText()
		})
		for _, c := range was.calls {
			if i >= 0 && e.lingers(c) {
				c.entry, l.actions[i].calls = l.actions[i], append(l.actions[i].calls, c)
			}
		}
	}
}

// Synced returns the epoch of a link that is up, with its retained messages in, and otherwise 0.
func (e *Engine) Synced(link int) uint64 {
	if l := e.links[link]; l.synced {
		return l.epoch
	}
	return 0
}

func (e *Engine) linkNamed(name string) *link {
	if i := slices.IndexFunc(e.links, func(l *link) bool { return l.name() == name }); i >= 0 {
		return e.links[i]
	}
	return nil
}

// SameShape reports whether the facts of one relation mean the same in another.
func SameShape(a, b *plan.Relation) bool {
	return a.Name == b.Name && a.Kind == b.Kind && a.Keys == b.Keys && a.Arity == b.Arity && slices.Equal(a.Columns, b.Columns)
}

// handPercepts gives each percept the time at which it was heard, so that it expires no later for the reload.
func (e *Engine) handPercepts(next *Engine, believed Percepts) {
	for _, relation := range e.agent.Relations {
		t := next.early.tables[relation.Name]
		if t == nil || !SameShape(relation, t.relation) {
			continue
		}
		for _, fact := range e.agent.Facts { // those that have gone do not come back
			if fact.Name == relation.Name {
				t.remove(fact)
			}
		}
		for _, r := range e.rowsOf(relation, believed) {
			t.rows[t.key(r.fact)] = r
		}
		if was, is := e.claims.pinned[relation.Name], next.claims.pinned[relation.Name]; was != nil && is != nil {
			maps.Copy(is.rows, was.rows)
		}
	}
}

func (e *Engine) rowsOf(relation *plan.Relation, believed Percepts) (rows []row) {
	if !e.Ready() {
		for _, r := range e.early.tables[relation.Name].rows {
			if r.heard == fromTheStart {
				r.heard = e.now
			}
			rows = append(rows, r)
		}
		return rows
	}
	earlier := map[string]time.Duration{}
	for _, old := range e.aged.facts {
		if e.aged.unrenewed[old.text] {
			earlier[old.text] = old.expiry
		}
	}
	for _, fact := range believed.Facts(relation) {
		r := row{fact: fact, heard: e.now}
		if expiry := believed.Expiry(fact); expiry != plan.Never {
			r.heard = cmp.Or(earlier[fact.String()], expiry) - relation.Expires
		}
		rows = append(rows, r)
	}
	return rows
}

// believers returns the entries that can believe a relation on a topic.
func (l *link) believers(topic, relation string) []*perceptEntry {
	return slices.DeleteFunc(slices.Clone(l.percepts), func(p *perceptEntry) bool {
		return !p.Filter.Takes(topic) || !slices.ContainsFunc(p.Believe, func(a plan.Atom) bool { return a.Relation.Name == relation })
	})
}

// takeClaims lets a topic's next message withdraw what its last one made the old agent believe.
func (e *Engine) takeClaims(l, old *link) {
	for _, was := range old.percepts {
		for _, p := range l.percepts {
			if was.heard && slices.Equal(p.Filter, was.Filter) && sameRelations(p.Believe, was.Believe) {
				l.markHeard(p)
			}
		}
		for topic, claims := range was.believed {
			for _, c := range claims {
				heirs := l.believers(topic, c.fact.Name)
				if len(heirs) == 0 || !slices.ContainsFunc(was.Believe, func(a plan.Atom) bool {
					return SameShape(a.Relation, e.early.tables[c.fact.Name].relation)
				}) {
					continue
				}
				p := heirs[min(slices.Index(old.believers(topic, c.fact.Name), was), len(heirs)-1)]
				p.believed[topic] = append(p.believed[topic], c)
				e.claims.counts[c.text]++
			}
		}
	}
}

func sameRelations(a, b []plan.Atom) bool {
	return slices.EqualFunc(a, b, func(x, y plan.Atom) bool { return SameShape(x.Relation, y.Relation) })
}

func (l *link) markHeard(p *perceptEntry) {
	if p.Required && !p.heard {
		l.unheard--
	}
	p.heard = true
}

// dropUnclaimed withdraws what was believed on the word of an entry that is gone, as nothing else ever would.
func (e *Engine) dropUnclaimed(next *Engine) {
	for name, t := range next.early.tables {
		pinned := e.claims.pinned[name]
		if pinned != nil && !SameShape(pinned.relation, t.relation) {
			continue
		}
		maps.DeleteFunc(t.rows, func(_ string, r row) bool {
			text := r.fact.String()
			return r.heard != fromTheStart && e.claims.counts[text] > 0 && next.claims.counts[text] == 0 && (pinned == nil || !pinned.has(r.fact))
		})
	}
}
