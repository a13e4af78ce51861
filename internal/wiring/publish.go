package wiring

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// answers holds the outputs that a standing query gives now.
type answers struct {
	byText map[string]answer
	count  uint64
}

type answer struct {
	values []term.Value
	age    uint64
}

func (a *answers) update(change cycle.Publication) {
	text := term.List(change.Values...).String()
	if change.Gone {
		delete(a.byText, text)
		return
	}
	if a.byText == nil {
		a.byText = map[string]answer{}
	}
	a.count++
	a.byText[text] = answer{change.Values, a.count}
}

func (a *answers) oldestFirst() []answer {
	return slices.SortedFunc(maps.Values(a.byText), func(x, y answer) int { return cmp.Compare(x.age, y.age) })
}

type publisher struct {
	*Publication
	link    *link
	current answers // kept only for a retained message
}

func (e *Engine) newPublisher(l *link, entry *Publication) *publisher {
	p := &publisher{Publication: entry, link: l}
	retained := slices.ContainsFunc(entry.Message.Topic.Options.Fields(), func(option term.Field) bool {
		return (option.Name == "retain" || option.Name == "latch") && term.Equal(option.Value, term.Bool(true))
	})
	e.publishers[entry.Query] = func(change cycle.Publication) {
		if retained {
			p.current.update(change)
		}
		switch {
		case change.Gone:
		case l.up:
			e.tell(l, entry.Message, change.Values, telling)
		case !retained:
			e.warn(p, "%s: did not publish the message of %s, as the link is down", l.name(), entry.Message.Pos)
		}
	}
	return p
}

func (e *Engine) publishAgain(p *publisher) {
	for _, held := range p.current.oldestFirst() {
		e.tell(p.link, p.Message, held.values, telling)
	}
}
