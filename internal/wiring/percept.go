package wiring

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// reader works out what a message says to one entry. It is safe for concurrent use.
type reader struct {
	*Percept
	valid, when *beliefs.Formula
}

func newReader(p *Percept) reader {
	r := reader{Percept: p, when: beliefs.NewFormula(guardComparisons(p.When, true))}
	if p.Valid != nil {
		r.valid = beliefs.NewFormula(p.Valid)
	}
	return r
}

// match returns the entry's inputs, if it takes the message's topic.
func (r *reader) match(m *bridge.Message) ([]term.Value, bool) {
	if !r.Filter.Takes(m.Topic.Name) {
		return nil, false
	}
	return r.Filter.Match(m.Topic.Name, []term.Value{MsgSlot: m.Body, CallSlot: term.Record()})
}

// read returns the outputs of each answer, or why the message is malformed.
func (r *reader) read(m *bridge.Message, inputs []term.Value) ([][]term.Value, error) {
	if m.Err != nil {
		return nil, m.Err
	}
	if r.Valid != nil {
		if _, found, fault := r.valid.Best(inputs); !found && fault != nil {
			return nil, fault
		} else if !found {
			return nil, fmt.Errorf("%s is not valid", calc.Describe(m.Body))
		}
	}
	answers, fault := r.when.All(inputs)
	if fault != nil {
		return nil, fault
	}
	for _, answer := range answers {
		if slices.ContainsFunc(answer, hasNull) {
			return nil, errNull
		}
	}
	return answers, nil
}

var errNull = errors.New("a null has no value")

func hasNull(v term.Value) bool {
	return v.IsZero() || slices.ContainsFunc(v.Items(), hasNull) ||
		slices.ContainsFunc(v.Fields(), func(f term.Field) bool { return hasNull(f.Value) })
}

func isEmpty(m *bridge.Message) bool { return m.Err == nil && m.Body.IsZero() }

type perceptEntry struct {
	reader
	heard    bool
	believed map[string][]claim // by topic
}

func newPerceptEntry(p *Percept) *perceptEntry {
	return &perceptEntry{reader: newReader(p), believed: map[string][]claim{}}
}

func (e *Engine) perceive(l *link, m *bridge.Message) {
	var added []term.Fact
	for _, p := range l.percepts {
		inputs, ok := p.match(m)
		if !ok {
			continue
		}
		if isEmpty(m) {
			e.believeAnew(p, m.Topic.Name, nil)
			continue
		}
		answers, err := p.read(m, inputs)
		if err != nil {
			l.malformed++
			err = cmp.Or(brokenJSON(m.Body), err)
			e.warn(p, "%s: ignored a malformed message on %s (%s): %v", l.name(), m.Topic.Name, p.Pos, err)
			continue
		}
		if p.Required && !p.heard {
			l.unheard--
		}
		p.heard = true
		added = append(added, e.takeAnswers(p, m.Topic.Name, answers)...)
	}
	// As in a cycle, additions come after the removals of every entry.
	for _, fact := range added {
		e.claims.pin(fact)
	}
}

// takeAnswers returns the facts that the entry's `add` gave.
func (e *Engine) takeAnswers(p *perceptEntry, topic string, answers [][]term.Value) (added []term.Fact) {
	var believed, removed []term.Fact
	for _, values := range answers {
		believed, values = instantiate(believed, p.Believe, values)
		added, values = instantiate(added, p.Add, values)
		removed, _ = instantiate(removed, p.Remove, values)
	}
	for _, pattern := range removed {
		e.claims.unpin(pattern)
	}
	e.believeAnew(p, topic, believed)
	if len(added)+len(removed) > 0 {
		in := e.input()
		in.Remove, in.Add = append(in.Remove, removed...), append(in.Add, added...)
	}
	return added
}

// instantiate appends a fact for each atom, and returns the values that are left.
func instantiate(facts []term.Fact, atoms []plan.Atom, values []term.Value) ([]term.Fact, []term.Value) {
	for _, atom := range atoms {
		args := make([]term.Value, len(atom.Args))
		for i, arg := range atom.Args {
			if arg.Op != plan.Wildcard {
				args[i], values = values[0], values[1:]
			}
		}
		facts = append(facts, term.Fact{Name: atom.Relation.Name, Args: args})
	}
	return facts, values
}

func (e *Engine) believeAnew(p *perceptEntry, topic string, facts []term.Fact) {
	fresh := make([]claim, len(facts))
	for i, fact := range facts {
		fresh[i] = newClaim(fact)
		e.believe(fresh[i])
	}
	for _, old := range p.believed[topic] {
		e.disbelieve(old)
	}
	if len(fresh) == 0 {
		delete(p.believed, topic)
	} else {
		p.believed[topic] = fresh
	}
}

// believe adds the fact even if it holds already, which renews its `expires`.
func (e *Engine) believe(c claim) {
	e.claims.take(c)
	in := e.input()
	in.Add = append(in.Add, c.fact)
}

func (e *Engine) disbelieve(c claim) {
	if e.claims.release(c) {
		in := e.input()
		in.Remove = append(in.Remove, c.fact)
	}
}
