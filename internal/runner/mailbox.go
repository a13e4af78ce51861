package runner

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// mailboxSize is how many inputs may wait before their senders have to.
const mailboxSize = 256

// mailbox is the way in for Go code. Percepts and outcomes share one queue, so
// what an action perceives before it returns is believed before it is over.
type mailbox struct {
	agent      atomic.Pointer[plan.Agent]
	inputs     chan *cycle.Input
	visits     chan func(*loop)
	successors chan *Successor
	closed     chan struct{}

	mutex sync.Mutex
	early map[string]*earlyFacts // by relation; nil from the first decision on
}

// earlyFacts is the net change to one relation before the first decision.
type earlyFacts struct {
	relation *plan.Relation
	added    map[string]heardFact // by key

	kept, gone []term.Fact // the agent's initial facts
}

type heardFact struct {
	term.Fact
	at time.Time
}

func newMailbox(agent *plan.Agent) *mailbox {
	m := &mailbox{
		early: map[string]*earlyFacts{}, inputs: make(chan *cycle.Input, mailboxSize),
		visits: make(chan func(*loop)), successors: make(chan *Successor), closed: make(chan struct{}),
	}
	m.retarget(agent)
	return m
}

// retarget has percepts checked against another agent, and keeps those gathered so far that fit it.
func (m *mailbox) retarget(agent *plan.Agent) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.agent.Store(agent)
	before := m.early
	if before == nil {
		return
	}
	m.early = map[string]*earlyFacts{}
	for _, relation := range agent.Relations {
		if old := before[relation.Name]; old != nil && wiring.SameShape(old.relation, relation) {
			m.early[relation.Name] = &earlyFacts{relation: relation, added: old.added, gone: old.gone}
		} else if relation.Kind == plan.Percept {
			m.early[relation.Name] = &earlyFacts{relation: relation, added: map[string]heardFact{}}
		}
	}
	for _, fact := range agent.Facts {
		if facts := m.early[fact.Name]; facts != nil {
			facts.kept = append(facts.kept, fact)
		}
	}
}

// Perceive removes and then adds percepts, in a cycle of their own, or in the
// first one if that is still to come. It waits only while the node is far behind.
func (r *Runner) Perceive(remove, add []term.Fact) error {
	m := r.mailbox
	in, agent := &cycle.Input{}, m.agent.Load()
	var err error
	if in.Remove, err = copyChecked(agent, remove, true); err != nil {
		return err
	}
	if in.Add, err = copyChecked(agent, add, false); err != nil {
		return err
	}
	if m.gather(agent, in) {
		return nil
	}
	return m.post(in)
}

func copyChecked(agent *plan.Agent, facts []term.Fact, arePatterns bool) ([]term.Fact, error) {
	copies := make([]term.Fact, len(facts))
	for i, fact := range facts {
		if err := bdi.CheckPercept(agent, fact, arePatterns); err != nil {
			return nil, fmt.Errorf("%s: %w", fact, err)
		}
		copies[i] = term.NewFact(fact.Name, slices.Clone(fact.Args)...)
	}
	return copies, nil
}

func (m *mailbox) post(in *cycle.Input) error {
	select {
	case <-m.closed:
		return ErrStopped
	default:
	}
	select {
	case m.inputs <- in:
		return nil
	case <-m.closed:
		return ErrStopped
	}
}

// gather keeps the input for the first decision, unless that has been taken.
func (m *mailbox) gather(agent *plan.Agent, in *cycle.Input) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.early == nil || agent != m.agent.Load() {
		return false
	}
	for _, pattern := range in.Remove {
		facts := m.early[pattern.Name]
		facts.removeInitial(pattern)
		maps.DeleteFunc(facts.added, func(_ string, heard heardFact) bool { return matches(pattern, heard.Fact) })
	}
	for _, fact := range in.Add {
		facts := m.early[fact.Name]
		key := term.NewFact(fact.Name, fact.Args[:facts.relation.Keys]...)
		facts.removeInitial(key) // what it replaced stays gone, even if it goes itself
		facts.added[key.String()] = heardFact{fact, time.Now()}
	}
	return true
}

func (e *earlyFacts) removeInitial(pattern term.Fact) {
	e.kept = slices.DeleteFunc(e.kept, func(fact term.Fact) bool {
		goes := matches(pattern, fact)
		if goes {
			e.gone = append(e.gone, fact)
		}
		return goes
	})
}

func matches(pattern, fact term.Fact) bool {
	for i, arg := range pattern.Args {
		if !arg.IsZero() && !term.Equal(arg, fact.Args[i]) {
			return false
		}
	}
	return true
}

// open adds all that was gathered to the first input.
func (m *mailbox) open(first *cycle.Input) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for _, name := range slices.Sorted(maps.Keys(m.early)) {
		facts := m.early[name]
		first.Remove = append(first.Remove, facts.gone...)
		for _, key := range slices.Sorted(maps.Keys(facts.added)) {
			if heard := facts.added[key]; time.Since(heard.at) < facts.relation.Expires {
				first.Add = append(first.Add, heard.Fact)
			}
		}
	}
	m.early = nil
}

func (m *mailbox) close() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.early = nil
	close(m.closed)
}
