package wiring

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/term"
)

const (
	maxRecentBytes = 2 << 20
	recentOverhead = 256 // of one message, besides its size on the wire
)

// Recent keeps the last message of each topic, as far as there is room, so
// that an entry that a reload changes need not wait for the next one.
type Recent struct {
	messages map[recentKey]recentMessage
	bytes    int
	count    uint64
}

type recentKey struct{ link, topic string }

type recentMessage struct {
	body  term.Value
	json  string // if set, body may lack fields
	size  int
	heard time.Duration
	order uint64
}

// Note takes in a message that the engine has just handled.
func (r *Recent) Note(e *Engine, event *Event) {
	m := &event.Message
	if event.Kind != Received || m.Err != nil {
		return
	}
	key, size := recentKey{e.links[event.Link].name(), m.Topic.Name}, m.Size+recentOverhead
	if r.bytes -= r.messages[key].size; m.Body.IsZero() || r.bytes+size > maxRecentBytes {
		delete(r.messages, key)
		return
	}
	if r.messages == nil {
		r.messages = map[recentKey]recentMessage{}
	}
	r.bytes, r.count = r.bytes+size, r.count+1
	r.messages[key] = recentMessage{m.Body, m.JSON, size, e.now, r.count}
}

func (r *Recent) forget(link string) {
	for key, m := range r.messages {
		if key.link == link {
			r.bytes -= m.size
			delete(r.messages, key)
		}
	}
}

// readAgain has each entry of a new engine believe what it makes of the last
// messages, where that is not what it took over. Events are not repeated.
func (r *Recent) readAgain(e *Engine) {
	oldestFirst := func(a, b recentKey) int { return cmp.Compare(r.messages[a].order, r.messages[b].order) }
	for _, key := range slices.SortedFunc(maps.Keys(r.messages), oldestFirst) {
		last, l := r.messages[key], e.linkNamed(key.link)
		if last.json != "" {
			last.body = fields.FromJSON(last.json, nil)
		}
		if e.now = last.heard; l == nil || !e.believeAgain(l, &bridge.Message{Topic: bridge.Topic{Name: key.topic}, Body: last.body}) {
			r.bytes -= last.size
			delete(r.messages, key) // it would grow stale
		}
		e.early.take(e.work.Input)
		e.work.Input = nil
	}
}

// believeAgain reports whether any entry takes the message's topic.
func (e *Engine) believeAgain(l *link, m *bridge.Message) (taken bool) {
	for _, p := range l.percepts {
		inputs, matches := p.match(m)
		if taken = taken || matches; !matches {
			continue
		}
		answers, err := p.read(m, inputs)
		if err != nil {
			continue
		}
		l.markHeard(p)
		var facts []term.Fact
		for _, values := range answers {
			facts, _ = instantiate(facts, p.Believe, values)
		}
		if !slices.EqualFunc(facts, p.believed[m.Topic.Name], func(f term.Fact, c claim) bool { return f.Equal(c.fact) }) {
			e.believeAnew(p, m.Topic.Name, facts)
		}
	}
	return taken
}

// MoveTo puts the events that wait into another inbox. places gives each link's number there, or -1.
// Nothing may be put into either meanwhile. It returns the links, as numbered there, that overflowed.
func (in *Inbox) MoveTo(next *Inbox, places []int) (overflowed []int) {
	for event, waits := in.Take(); waits; event, waits = in.Take() {
		if event.Link = places[event.Link]; event.Link >= 0 && next.Put(event) != nil {
			overflowed = append(overflowed, event.Link)
		}
	}
	return overflowed
}
