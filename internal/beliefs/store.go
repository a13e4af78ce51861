// Package beliefs holds what is true: indexed facts, queries over them, and
// the entailments that follow from them.
//
// A condition is compiled once into a Query, a chain of ops. Two machines run
// it. The solver searches for an answer now. A view keeps its partial matches
// as tokens, so that a change of a fact touches only the matches that it makes
// or breaks. Rules, watches and sets are all views.
package beliefs

import (
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/queue"
	"github.com/bdinode/bdinode/term"
)

// Store holds an agent's beliefs. Changes are staged, and count from the next Settle.
type Store struct {
	evaluator
	relations []*relation
	rootRules [][]*rule // by level
	levels    []level
	named     map[queryName][]*Query
	holders   map[*plan.Plan]*Holder
	costs     map[plan.Pos]*Cost // by line
	lowest    int                // no level below this has work

	now      time.Duration
	noExpiry bool
	timers   queue.Heap[*lifetime]

	staged  []stagedChange
	clock   uint64 // stamps facts and tokens in order of birth
	stored  int    // percepts, memories, constants and assumptions
	changes []change
	cause   int32 // the change being carried through, in changes

	touched []*Watch
	flipped []*Watch
	reports []Report

	spareTokens []*token
	spareViews  []*view
	spareFacts  []*fact
	answer      Answer
	triggerEnv  []term.Value
}

// relation is what is compiled about a plan.Relation.
type relation struct {
	*plan.Relation
	root      *table
	local     bool // some plan holds it
	level     int
	component int // relations that are defined through each other share one
	recursive bool
	orders    []*order
	listeners []listener
	triggers  []*trigger
	present   *Query // holds while the fact given as its inputs does
}

// New returns a store with the agent's rules compiled and no facts.
func New(agent *plan.Agent, noExpiry bool) *Store {
	s := &Store{noExpiry: noExpiry, cause: noCause, holders: map[*plan.Plan]*Holder{}, costs: map[plan.Pos]*Cost{}}
	s.store = s
	for _, declared := range agent.Relations {
		s.relations = append(s.relations, &relation{Relation: declared})
	}
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			for _, held := range heldBy(p) {
				s.relations[held.ID].local = true
			}
		}
	}
	top := s.stratify(agent.Rules)
	s.levels = make([]level, top+3) // the root rules, then the plans' rules, then the watchers
	s.lowest = len(s.levels)
	for _, r := range s.relations {
		r.root = &table{relation: r, level: r.level}
	}
	s.rootRules = make([][]*rule, top+1)
	for _, declared := range agent.Rules {
		level := s.relations[declared.Head.Relation.ID].level
		r := s.compileRule(declared, level)
		s.compileDirect(r)
		s.rootRules[level] = append(s.rootRules[level], r)
	}
	return s
}

func (s *Store) planLevel() int  { return len(s.levels) - 2 }
func (s *Store) watchLevel() int { return len(s.levels) - 1 }

// Work counts what the store has done. It measures cost without a clock.
type Work struct {
	Facts uint64 // facts matched, and compared in an index
	Reads uint64 // partial matches made, tried or undone
}

// Work returns the counts so far.
func (s *Store) Work() Work { return Work{Facts: s.visits + s.comparisons, Reads: s.tokenWork} }

// Overflow is the error that ended a search or a Settle which passed a limit.
// From then on the store's answers mean nothing.
func (s *Store) Overflow() *Fault { return s.overflow }

// Faults returns the expressions that had no value since the last call, once for each place.
func (s *Store) Faults() []Fault {
	faults := s.faults
	s.faults = nil
	return faults
}

// Fault adds to Faults, unless that place has been reported before.
func (s *Store) Fault(pos plan.Pos, err error) { s.fault(pos, err) }

// Facts returns the root's facts of a relation, in standard order.
func (s *Store) Facts(r *plan.Relation) []term.Fact {
	var facts []term.Fact
	for _, f := range s.relations[r.ID].root.sorted() {
		facts = append(facts, term.Fact{Name: r.Name, Args: f.args})
	}
	return facts
}

// change is a change of one fact, kept until the end of the Settle that carries it through.
type change struct {
	relation *relation
	old, new []term.Value
	had, has bool
	origin   int32 // the staged change that it follows from
}

const noCause = -1

// noteChange records what a fact is about to become, and makes that the cause of what follows.
func (s *Store) noteChange(f *fact, args []term.Value, alive bool, cause int32) {
	c := change{relation: f.table.relation, old: f.args, had: f.alive, new: args, has: alive, origin: cause}
	s.cause = int32(len(s.changes))
	if c.origin == noCause {
		c.origin = s.cause
	} else {
		c.origin = s.changes[c.origin].origin
	}
	s.changes = append(s.changes, c)
}

func (s *Store) explain(cause int32) cycle.Cause {
	if cause == noCause {
		return cycle.Cause{}
	}
	c := &s.changes[cause]
	return cycle.Cause{Belief: c.public(), Origin: s.changes[c.origin].public()}
}

func (c *change) public() (public cycle.Change) {
	if c.had {
		public.Old = term.Fact{Name: c.relation.Name, Args: c.old}
	}
	if c.has {
		public.New = term.Fact{Name: c.relation.Name, Args: c.new}
	}
	return public
}
