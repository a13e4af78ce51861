// Package bdi is the core: it decides which goals to pursue, and runs the cycle.
//
// A core is a function from a time and a batch of inputs to commands and
// events. It has no goroutines, clock or I/O, and the same inputs give the same
// outputs.
//
// It is part of the engine, and no API: see package node.
package bdi

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Options vary how an agent runs.
type Options struct {
	Policy   plan.Policy // the agent's own if empty
	Facts    []term.Fact // initial facts besides the agent's, already checked
	NoExpiry bool
	Tracer   cycle.Tracer
}

// Core runs one agent. Only one goroutine may use it at a time.
type Core struct {
	names
	agent   *plan.Agent
	initial []term.Fact
	store   *beliefs.Store
	tree    *intentions.Tree
	out     cycle.Output
	now     time.Duration

	desires
	ranking
	publish   []*beliefs.Query
	questions map[*plan.Query]*beliefs.Query

	started, shutdown, halted bool
	fatal                     error
}

// New returns a core that has not had its first cycle.
func New(agent *plan.Agent, options Options) *Core {
	c := &Core{names: newNames(agent), agent: agent, initial: slices.Concat(agent.Facts, options.Facts)}
	c.store = beliefs.New(agent, options.NoExpiry)
	c.tree = intentions.New(agent, cmp.Or(options.Policy, agent.Policy, plan.Recheck), c.store, &c.out, options.Tracer)
	c.resources = make([]resource, len(agent.Resources))
	for _, declared := range agent.Desires {
		c.all = append(c.all, c.compileDesire(declared))
	}
	for _, q := range agent.Publish {
		c.publish = append(c.publish, c.store.CompileQuery(q, true))
	}
	return c
}

// Work returns how much the core has looked at so far.
func (c *Core) Work() beliefs.Work {
	work := c.store.Work()
	work.Reads += c.ranked
	return work
}

// Facts returns the root's facts of a relation, in standard order.
func (c *Core) Facts(r *plan.Relation) []term.Fact { return c.store.Facts(r) }

// Step runs one cycle. The output is valid until the next. An error means that the input is bad, and has changed nothing.
func (c *Core) Step(in *cycle.Input) (*cycle.Output, error) {
	if err := c.check(in); err != nil {
		return nil, err
	}
	c.now = in.At
	c.resetOutput()
	c.tree.BeginCycle(in.At)
	if c.fatal == nil {
		c.perceive(in)
	}
	c.takeInputs(in)
	if in.Halt {
		c.halt()
	}
	c.deliberate()
	c.tree.Dispatch()
	for _, question := range in.Ask {
		c.out.Answers = append(c.out.Answers, c.answer(question))
	}
	if c.overflowed() {
		c.tree.Dispatch()
	}
	c.finishOutput()
	return &c.out, nil
}

func (c *Core) perceive(in *cycle.Input) {
	c.store.Advance(in.At)
	if !c.started {
		if in.Legacy != nil {
			c.inherit(in.Legacy)
		}
		for _, fact := range c.initial {
			c.store.Put(c.relations[fact.Name], fact.Args)
		}
		c.store.Settle()
	}
	for _, pattern := range in.Remove {
		c.store.Remove(c.relations[pattern.Name], pattern.Args)
	}
	for _, fact := range in.Add {
		c.store.Put(c.relations[fact.Name], fact.Args)
	}
	if !c.started {
		c.start()
	}
	c.store.Settle()
}

func (c *Core) start() {
	c.started = true
	c.store.Start()
	c.collect()
}

func (c *Core) collect() {
	c.initial = nil
	for _, d := range c.all {
		c.store.Collect(d.answers.Guard(nil, nil, term.Value{}), d)
	}
	for i, q := range c.publish {
		c.store.Collect(q.Guard(nil, nil, term.Value{}), publication(i))
	}
}

func (c *Core) takeInputs(in *cycle.Input) {
	for _, link := range in.Links {
		for _, name := range link.Actions {
			c.tree.SetReachable(c.actions[name], link.Up)
		}
	}
	for i := range in.Outcomes {
		c.tree.TakeOutcome(&in.Outcomes[i])
	}
	for _, request := range in.Requests {
		c.takeRequest(request)
	}
	for _, id := range in.Withdraw {
		c.withdrawRequest(id)
	}
	if in.Shutdown && !c.halted {
		c.tree.Shutdown()
	}
	if (in.Shutdown || in.Reload) && !c.shutdown {
		c.shutdown = true
		c.touchAll()
	}
}

// deliberate does the first thing that there is to do, again and again, so
// that each kind of thing is finished before any of the next is begun.
func (c *Core) deliberate() {
	before, _ := c.store.Effort()
	for !c.overflowed() {
		c.takeNews()
		if c.halted {
			return
		}
		if done, limit := c.store.Effort(); done-before > limit {
			c.tree.Exhaust()
		}
		moved := c.tree.ReviewFulfilled() || c.reviewDesires() || c.tree.Review() ||
			c.tree.Recover() || !c.tree.Recovering() && c.rank() || c.tree.Advance() || c.tree.Interlock()
		if !moved {
			return
		}
	}
}

// takeNews passes on what beliefs, timers and intentions have to tell.
func (c *Core) takeNews() {
	c.tree.Expire()
	if c.fatal != nil {
		return
	}
	c.store.Reports(c.takeReport)
	c.store.Flipped(func(w *beliefs.Watch) {
		if wanted, ok := w.Owner.(*want); ok {
			c.touch(wanted)
		} else {
			c.tree.Notice(w)
		}
	})
	c.tree.News(c.takeIntentionNews)
	c.endRests()
}

// overflowed halts the core if beliefs have just passed a limit, and reports whether that is so.
func (c *Core) overflowed() bool {
	fault := c.store.Overflow()
	if fault == nil || c.fatal != nil {
		return false
	}
	c.fatal = fmt.Errorf("%s: %w", fault.Pos, fault.Err)
	c.tree.Emit(cycle.Event{Kind: cycle.Error, Source: fault.Pos, Text: fault.Error()})
	c.halt()
	return true
}

func (c *Core) halt() {
	if !c.halted {
		c.halted, c.shutdown = true, true
		c.tree.Halt()
		c.stopRequests()
	}
}
