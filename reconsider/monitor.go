// Package reconsider decides whether to go on. It turns what a subtask reads
// into watched guards, as the policy has it, and tells which reads are lost.
// What a loss brings about is up to package intentions.
//
// It is part of the engine, and no API: see package node.
package reconsider

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// policy is one answer to the question of when a read has stopped holding.
type policy struct {
	starting  bool // a plan's starting support counts
	growing   bool // and so does all that is read after it
	goesBack  bool // a step's lost read costs only the work from that step on
	justifies bool // the reads of a `given` belong to its assumption
	basis     basis
}

// basis says what an answer rests on.
type basis interface {
	// traced reports whether it needs to know which facts an answer matched.
	traced() bool
	compile(store *beliefs.Store, c *Condition, pinned []int)
	guards(store *beliefs.Store, c *Condition, answer *beliefs.Answer, site *Site) []beliefs.Guard
}

var policies = map[plan.Policy]policy{plan.Recheck: recheck, plan.DHJ: dhj, plan.FHJ: fhj, plan.None: none, plan.AJ: aj}

// Monitor makes and ends reads under one policy.
type Monitor struct {
	store  *beliefs.Store
	policy policy
}

// New returns the monitor for a policy.
func New(store *beliefs.Store, name plan.Policy) *Monitor {
	return &Monitor{store: store, policy: policies[name]}
}

// GoesBack reports whether losing a step's read drops only the work from that step on.
func (m *Monitor) GoesBack() bool { return m.policy.goesBack }

// Traces reports whether answers must tell which facts they matched.
func (m *Monitor) Traces() bool { return m.policy.basis.traced() }

// Counts reports whether the policy watches a plan's starting support, or else the reads after it.
func (m *Monitor) Counts(starting bool) bool {
	return m.policy.growing || starting && m.policy.starting
}

// Condition is a condition of which one answer is taken, compiled for the policy.
type Condition struct {
	Choice *plan.Choice
	Query  *beliefs.Query   // finds the answer
	held   []*beliefs.Query // the basis's own

	// If a part of the condition reads only assumptions: that part, and the rest.
	assumed, rest *beliefs.Query
}

// Compile prepares a choice, with whatever else spec asks of its query. A read
// of it is held to the values of the pinned slots.
func (m *Monitor) Compile(choice *plan.Choice, pinned []int, spec beliefs.Spec) *Condition {
	spec.Cond, spec.Rank, spec.Maximize, spec.Traced = choice.Cond, choice.Rank, choice.Maximize, m.Traces()
	c := &Condition{Choice: choice, Query: m.store.Compile(spec)}
	m.policy.basis.compile(m.store, c, pinned)
	return c
}

// CompileBranch is Compile for the condition of an `if`, whose having no answer is a read too.
func (m *Monitor) CompileBranch(choice *plan.Choice) *Condition {
	c := m.Compile(choice, choice.Used, beliefs.Spec{})
	if assumed, rest := splitAssumed(choice.Cond, nil); len(assumed.Relations()) > 0 && choice.Rank == nil {
		c.assumed, c.rest = m.store.Compile(beliefs.Spec{Cond: assumed}), m.store.Compile(beliefs.Spec{Cond: rest})
	}
	return c
}

// splitAssumed takes out the parts of a condition that read nothing but assumptions. If those are the
// plan's own, they cannot be lost. Left in, a counter would make each round's read differ from the last.
func splitAssumed(cond *plan.Cond, fixed []int) (assumed, rest *plan.Cond) {
	isContext := func(r *plan.Relation) bool { return r.Kind != plan.Assumption }
	if !slices.ContainsFunc(cond.Relations(), func(r *plan.Relation) bool { return !isContext(r) }) {
		return &plan.Cond{}, cond
	}
	return cond.Split(fixed, func(group *plan.Cond) bool { return !slices.ContainsFunc(group.Relations(), isContext) })
}

// Site is where a read is made, and whose support it joins.
type Site struct {
	Support *Support
	Step    int // of the subtask's own list, or Starting
	Scope   *beliefs.Scope
	Own     *beliefs.Scope // Scope if that is the reading plan's own, and else nil
	Frame   []term.Value
	Moment  int  // how many times the plan has changed its assumptions
	Repeats bool // the same read may be made here again and again
}

// Starting is the Step of the reads that a subtask's support starts with.
const Starting = -1

// Answered records that an answer, already bound in the site's frame, was read.
func (m *Monitor) Answered(c *Condition, answer *beliefs.Answer, site *Site) {
	m.answered(c, answer, c.Choice.Cond.Pos, site)
}

func (m *Monitor) answered(c *Condition, answer *beliefs.Answer, source plan.Pos, site *Site) {
	guards := m.policy.basis.guards(m.store, c, answer, site)
	if len(guards) == 0 {
		return
	}
	read := Read{Source: source, query: c.Query}
	if m.Traces() {
		read.frame = append(read.frame, site.Frame...)
	}
	m.join(read, guards, site)
}

// Unanswered records that a query had no answer. A condition that reads only
// inside `once` is not watched for that.
func (m *Monitor) Unanswered(q *beliefs.Query, extra term.Value, site *Site) {
	m.absent(Read{Source: q.Cond().Pos}, q, extra, site)
}

// Otherwise records that the condition of an `if` had no answer.
func (m *Monitor) Otherwise(c *Condition, site *Site) {
	if c.assumed != nil && site.Repeats && !m.policy.justifies && !c.Query.ReadsOnlyOnce() {
		if guard := c.assumed.Guard(site.Scope, site.Frame, term.Value{}); guard.Fixed(site.Own) {
			if m.store.Holds(c.assumed, site.Scope, site.Frame, term.Value{}) {
				absence := c.rest.Guard(site.Scope, site.Frame, term.Value{})
				absence.Absent = true
				m.join(Read{Source: c.Choice.Cond.Pos, query: c.Query, absent: true}, []beliefs.Guard{absence}, site)
			}
			return
		}
	}
	m.Unanswered(c.Query, term.Value{}, site)
}

// Outranks records that an earlier plan does not apply, given its spent answers.
func (m *Monitor) Outranks(rival *plan.Plan, applies *beliefs.Query, spent term.Value, site *Site) {
	read := Read{Source: rival.When.Cond.Pos, rival: rival}
	if read.Source.Line == 0 {
		read.Source = rival.Pos
	}
	m.absent(read, applies, spent, site)
}

func (m *Monitor) absent(read Read, q *beliefs.Query, extra term.Value, site *Site) {
	if !q.Varies() || q.ReadsOnlyOnce() {
		return
	}
	guard := q.Guard(site.Scope, site.Frame, extra)
	guard.Absent, read.absent, read.query = true, true, q
	m.join(read, []beliefs.Guard{guard}, site)
}

// Maintained records that a goal's `achieved` must go on holding, as a read of the step at source.
func (m *Monitor) Maintained(c *Condition, source plan.Pos, site *Site) {
	if answer := m.store.Best(c.Query, site.Scope, site.Frame, term.Value{}); answer != nil {
		answer.Bind(site.Frame)
		m.answered(c, answer, source, site)
		return
	}
	// It was undone while the goal's plan cleaned up, so the read is lost from the start.
	guard := c.Query.Guard(site.Scope, site.Frame, term.Value{})
	m.watch(&Read{Source: source, Step: site.Step, query: c.Query}, []beliefs.Guard{guard}, site.Support)
}

// Guard watches a guard that the author wrote, under any policy and on beliefs as they are now.
func (m *Monitor) Guard(guard beliefs.Guard, support *Support) {
	m.watch(&Read{Source: guard.Query.Cond().Pos, Step: Starting, query: guard.Query, absent: guard.Absent, written: true}, []beliefs.Guard{guard}, support)
}
