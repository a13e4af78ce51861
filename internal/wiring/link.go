package wiring

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/cycle"
)

// link is the state of one section.
type link struct {
	index   int
	section *Section

	up, synced bool
	epoch      uint64
	before     uint64 // the last ticket from before this connection
	cause      error  // why it is down

	percepts   []*perceptEntry
	unheard    int // required entries that have had no message
	malformed  uint64
	actions    []*actionEntry
	owed       []*call // whose cancel is not delivered, oldest cancel first
	publishers []*publisher
	servers    []*server
	seq        map[string]int64
	problems   []string // that the transport has warned of
}

func (e *Engine) newLink(index int, section *Section) *link {
	l := &link{index: index, section: section, seq: map[string]int64{}}
	for _, p := range section.Percepts {
		l.percepts = append(l.percepts, newPerceptEntry(p))
		if p.Required {
			l.unheard++
		}
	}
	for _, a := range section.Actions {
		entry := &actionEntry{Action: a, link: l}
		l.actions = append(l.actions, entry)
		e.actions[a.Action.Name] = entry
	}
	for _, p := range section.Publish {
		l.publishers = append(l.publishers, e.newPublisher(l, p))
	}
	for _, s := range section.Servers {
		l.servers = append(l.servers, e.newServer(l, s))
	}
	return l
}

func (l *link) name() string { return l.section.Dialect.Name }

// subject keeps one of a transport's problems from hiding another, up to a number that bounds the log.
func (e *Engine) subject(l *link, problem error) any {
	const maxProblems = 32
	i := slices.Index(l.problems, problem.Error())
	if i < 0 && len(l.problems) < maxProblems {
		i, l.problems = len(l.problems), append(l.problems, problem.Error())
	}
	for old := 0; i < 0 && old < maxProblems; old++ { // one that has died down makes room
		if about := [2]any{l, old}; e.options.Wall().Sub(e.warnings[about].last).Abs() >= warningPause {
			i, l.problems[old] = old, problem.Error()
			delete(e.warnings, about)
		}
	}
	return [2]any{l, i}
}

func (l *link) waiting() []string {
	switch {
	case !l.up && l.cause != nil:
		return []string{fmt.Sprintf("the %s link (%v)", l.name(), l.cause)}
	case !l.up:
		return []string{"the " + l.name() + " link"}
	case !l.synced:
		return []string{"the retained messages of " + l.name()}
	}
	var waits []string
	for _, p := range l.percepts {
		if p.Required && !p.heard {
			waits = append(waits, fmt.Sprintf("a message on %s (%s)", p.Filter, p.Pos))
		}
	}
	return waits
}

func (e *Engine) order(l *link, order Order) {
	order.Link, order.Epoch = l.index, l.epoch
	e.work.Orders = append(e.work.Orders, order)
}

func (e *Engine) linkUp(l *link, epoch uint64) {
	l.up, l.epoch, l.before, l.cause = true, epoch, e.lastTicket, nil
	e.note(slog.LevelInfo, "%s: the link is up", l.name())
	for _, c := range slices.Clone(l.owed) {
		e.sendCancel(c)
	}
	for _, template := range l.section.OnConnect {
		e.tell(l, template, nil, greeting)
	}
	for _, p := range l.publishers {
		e.publishAgain(p)
	}
	e.reportLink(l)
}

// linkSynced is when `connected` starts to hold, as until then the agent believes what it heard before the outage.
func (e *Engine) linkSynced(l *link) {
	if l.up && !l.synced {
		l.synced = true
		for _, fact := range l.section.Connected {
			e.believe(newClaim(fact))
		}
	}
}

func (e *Engine) linkDown(l *link, cause error, lastGiven uint64) {
	l.cause = cause
	if !l.up {
		e.warn(&l.cause, "%s: cannot connect, and will go on trying: %v", l.name(), cause)
		return
	}
	e.note(slog.LevelError, "%s: the link is down: %v", l.name(), cause)
	if l.synced {
		for _, fact := range l.section.Connected {
			e.disbelieve(newClaim(fact))
		}
	}
	l.up, l.synced = false, false
	e.reportLink(l)
	for _, ticket := range slices.Sorted(maps.Keys(e.sendings)) {
		if s := e.sendings[ticket]; s != nil && s.link == l {
			delete(e.sendings, ticket)
			e.lost(s, ticket, ticket <= lastGiven)
		}
	}
	for _, s := range l.servers {
		e.dropRequests(s)
	}
}

func (e *Engine) reportLink(l *link) {
	if len(l.actions) == 0 {
		return
	}
	names := make([]string, len(l.actions))
	for i, entry := range l.actions {
		names[i] = entry.Action.Action.Name
	}
	in := e.input()
	in.Links = append(in.Links, cycle.Link{Actions: names, Up: l.up})
}
