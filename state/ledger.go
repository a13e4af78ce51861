package state

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// Ledger turns what a node does into changes of records, and records into what
// the next node takes over. It does no I/O, and belongs to the core's goroutine.
type Ledger struct {
	shelved  map[string]*memory // that no running agent has, by the ID of its declaration
	inUse    map[string]usage   // by name
	debts    []cycle.Debt       // of the last run, until an agent takes them over
	stale    []string           // the keys of those
	accounts map[uint64][]byte  // as last written, by intention
	flights  []wiring.Flight
	unsaved  Records
}

type memory struct {
	declaration
	facts [][]term.Value
}

type usage struct {
	id       string
	relation *plan.Relation
}

// Read returns the ledger of a store's records, which may be nil.
func Read(records Records) (*Ledger, error) {
	l := &Ledger{shelved: map[string]*memory{}, accounts: map[uint64][]byte{}, unsaved: Records{}}
	for _, key := range slices.Sorted(maps.Keys(records)) { // declarations come before facts
		if err := l.read(key, records[key]); err != nil {
			return nil, fmt.Errorf("the state is damaged: its record %q cannot be read: %w", key, err)
		}
	}
	for _, m := range l.shelved {
		slices.SortFunc(m.facts, tuple.Compare)
	}
	slices.SortStableFunc(l.flights, func(a, b wiring.Flight) int { return cmp.Compare(a.Number, b.Number) })
	for i := range l.flights {
		l.flights[i].Number = uint64(i + 1)
	}
	return l, nil
}

func (l *Ledger) read(key string, value []byte) error {
	switch kind, name, _ := strings.Cut(key, "/"); kind {
	case kindDeclaration:
		l.shelved[name] = &memory{}
		return codec.Decode(value, l.shelved[name].describe)
	case kindFact:
		var args []term.Value
		err := codec.Decode(value, func(c *codec.Codec) { c.Values(&args) })
		id, _, _ := strings.Cut(name, "/")
		m := l.shelved[id]
		if err != nil || m == nil || len(args) != len(m.columns) {
			return cmp.Or(err, errors.New("it fits no declaration"))
		}
		m.facts = append(m.facts, args)
		return nil
	case kindAccount:
		var debts []cycle.Debt
		err := codec.Decode(value, describeDebts(&debts))
		l.debts, l.stale = append(l.debts, debts...), append(l.stale, key)
		return err
	case kindCall:
		l.flights = append(l.flights, wiring.Flight{})
		return codec.Decode(value, describeFlight(&l.flights[len(l.flights)-1]))
	}
	return errors.New("it is of no known kind")
}

// Flights returns the calls that the last run left in flight, oldest first, and numbered anew from 1.
func (l *Ledger) Flights() []wiring.Flight { return l.flights }

// Owed names the goals whose cleanup is on record, in order.
func (l *Ledger) Owed() (goals []string) {
	debts := slices.Clone(l.debts)
	for _, value := range l.accounts {
		var more []cycle.Debt
		_ = codec.Decode(value, describeDebts(&more)) // it was encoded here
		debts = append(debts, more...)
	}
	for _, debt := range debts {
		goals = append(goals, debt.Plans[len(debt.Plans)-1].Goal.String())
	}
	slices.Sort(goals)
	return goals
}

// Bequeath returns what an agent that is about to start takes over, and a warning for each relation that it cannot.
func (l *Ledger) Bequeath(agent *plan.Agent) (legacy *cycle.Legacy, warnings []string) {
	legacy = &cycle.Legacy{Debts: l.debts}
	l.debts, l.inUse = nil, map[string]usage{}
	for _, r := range agent.Relations {
		if r.Kind != plan.Memory {
			continue
		}
		declared := declarationOf(r)
		id := declared.id()
		l.inUse[r.Name] = usage{id, r}
		if m := l.shelved[id]; m != nil {
			legacy.Memory = append(legacy.Memory, cycle.Remembered{Name: r.Name, Facts: m.facts})
			delete(l.shelved, id)
			continue
		}
		l.unsaved[kindDeclaration+"/"+id] = codec.Encode(nil, declared.describe)
		for _, fact := range agent.Facts {
			if fact.Name == r.Name {
				l.noteMemory(cycle.MemoryChange{Fact: fact})
			}
		}
	}
	for _, m := range l.shelved {
		if len(m.facts) > 0 {
			warnings = append(warnings, l.unused(m))
		}
	}
	slices.Sort(warnings)
	return legacy, warnings
}

func (l *Ledger) unused(m *memory) string {
	why := "the agent no longer has that memory"
	if now, declared := l.inUse[m.name]; declared {
		why = "its declaration has changed (" + now.relation.Pos.String() + ")"
	}
	return fmt.Sprintf("keeping %s of %s aside, such as %s, as %s; declare `%s` to have them back",
		source.Count(len(m.facts), "fact"), m.name, term.Fact{Name: m.name, Args: m.facts[0]}, why, &m.declaration)
}

// Shelve takes back the memory of an agent that has ended.
func (l *Ledger) Shelve(factsOf func(*plan.Relation) []term.Fact) {
	for _, used := range l.inUse {
		m := &memory{declaration: declarationOf(used.relation)}
		for _, fact := range factsOf(used.relation) {
			m.facts = append(m.facts, fact.Args)
		}
		l.shelved[used.id] = m
	}
	l.inUse = nil
}

// Note takes in what cycles have changed.
func (l *Ledger) Note(changes cycle.Changes) {
	for _, change := range changes.Memory {
		l.noteMemory(change)
	}
	for _, account := range changes.Accounts {
		if account.Intention == 0 { // the core has taken the last run's debts into this one
			for _, key := range l.stale {
				l.unsaved[key] = nil
			}
			l.stale = nil
		}
		l.noteAccount(account)
	}
}

func (l *Ledger) noteMemory(change cycle.MemoryChange) {
	used, args := l.inUse[change.Fact.Name], change.Fact.Args
	key := factKey(used.id, args[:used.relation.Keys])
	if l.unsaved[key] = nil; !change.Forgotten {
		l.unsaved[key] = codec.Encode(nil, func(c *codec.Codec) { c.Values(&args) })
	}
}

func (l *Ledger) noteAccount(account cycle.Account) {
	var value []byte
	if len(account.Debts) > 0 {
		value = codec.Encode(nil, describeDebts(&account.Debts))
	}
	if bytes.Equal(value, l.accounts[account.Intention]) {
		return
	}
	l.unsaved[accountKey(account.Intention)] = value
	if l.accounts[account.Intention] = value; value == nil {
		delete(l.accounts, account.Intention)
	}
}

// Launch notes a call that is about to start.
func (l *Ledger) Launch(f *wiring.Flight) {
	l.unsaved[callKey(f)] = codec.Encode(nil, describeFlight(f))
}

// Land notes that a call needs no cancel any more.
func (l *Ledger) Land(f *wiring.Flight) { l.unsaved[callKey(f)] = nil }

// Unsaved reports whether Take has anything to give.
func (l *Ledger) Unsaved() bool { return len(l.unsaved) > 0 }

// Take returns the changes since the last call.
func (l *Ledger) Take() Records {
	changes := l.unsaved
	l.unsaved = Records{}
	return changes
}
