package simulation_test

import (
	"errors"
	"maps"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/state"
	"github.com/bdinode/bdinode/term"
)

// disk holds what was committed. A commit takes time, and one that the power cuts is made whole or not at all.
type disk struct {
	*world
	dice
	records state.Records
	writing state.Records // nil between commits

	busySince, idleSince time.Duration

	full, hung bool // until the next run; for the next commit
}

// mounted is the disk as one run has it.
type mounted struct {
	*disk
	user *node
}

func (d *disk) mount(n *node) state.Store {
	d.full, d.hung, d.writing = false, false, nil
	return mounted{d, n}
}

func (m mounted) Load() (state.Records, error) {
	m.Lock()
	defer m.Unlock()
	return maps.Clone(m.records), nil
}

func (m mounted) Commit(changes state.Records) error {
	errFull := errors.New("no space left on device")
	m.Lock()
	defer m.Unlock()
	if m.user.dead {
		return errFull
	}
	if m.writing != nil {
		m.fail("two commits run at once")
	}
	if m.writing = changes; m.now() != m.idleSince {
		m.busySince = m.now()
	}
	took := m.between(ms, 20*ms)
	if m.hung {
		took = m.between(2*time.Second, 45*time.Second)
		m.hung, m.user.diskFailed = false, took > 30*time.Second
	} else if m.chance(m.roughness) {
		took = m.between(100*ms, 900*ms)
	}
	if m.unlocked(func() { time.Sleep(took) }); m.user.dead {
		return errFull
	}
	m.judge.audit()
	if m.full {
		m.writing, m.user.diskFailed = nil, true
		m.judge.abortAll()
		return errFull
	}
	m.finish()
	return nil
}

func (d *disk) finish() {
	d.log("the disk commits %d changes", len(d.writing))
	for key, value := range d.writing {
		if d.records[key] = value; value == nil {
			delete(d.records, key)
		}
	}
	d.writing, d.idleSince = nil, d.now()
}

// slow reports whether cleanup may have waited for half of the agent's shortest timeout.
func (d *disk) slow() bool { return d.writing != nil && d.now()-d.busySince >= 365*ms }

func (d *disk) cutPower() {
	if d.writing != nil && d.chance(0.5) {
		d.finish()
	}
}

func (d *disk) spoil() {
	if d.chance(0.6) {
		d.full = true
		d.note("full disk")
	} else {
		d.hung = true
		d.note("hung disk")
	}
}

func (d *disk) count(kind string) (count int) {
	for key := range d.records {
		if strings.HasPrefix(key, kind+"/") {
			count++
		}
	}
	return count
}

// memory is the agent's, in a form that can be compared.
type memory struct {
	opened, closed, reached int64
	done                    uint64 // a bit for each job
}

func memoryOf(agent *plan.Agent, factsOf func(*plan.Relation) []term.Fact) *memory {
	m := &memory{}
	counts := map[string]*int64{"opened": &m.opened, "closed": &m.closed, "reached": &m.reached}
	for _, relation := range agent.Relations {
		if relation.Kind != plan.Memory {
			continue
		}
		for _, fact := range factsOf(relation) {
			if value, _ := fact.Args[0].Int(); fact.Name == "done" {
				m.done |= 1 << value
			} else {
				*counts[fact.Name] = value
			}
		}
	}
	return m
}

// memory returns what a node would remember that started now.
func (d *disk) memory() *memory {
	ledger, err := state.Read(d.records)
	if err != nil {
		d.fail("%v", err)
		return &memory{}
	}
	agent := d.editions[0].Agent
	legacy, _ := ledger.Bequeath(agent)
	return memoryOf(agent, func(r *plan.Relation) (facts []term.Fact) {
		for _, kept := range legacy.Memory {
			for _, args := range kept.Facts {
				if kept.Name == r.Name {
					facts = append(facts, term.NewFact(r.Name, args...))
				}
			}
		}
		return facts
	})
}
