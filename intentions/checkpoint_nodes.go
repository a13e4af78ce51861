package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

func (k *Checkpoint) pursuit(g *pursuit, parent *node) {
	k.node(&g.node, g, parent)
	g.deadline.owner = (*waiter)(&g.node)
	oneOf(k, &g.code, k.tree.goals)
	k.Values(&g.frame)
	k.Values(&g.results)
	codec.List(k.Codec, &g.spent, k.Values)
	k.Watch(&g.achieved, &g.node)
	k.Watches(&g.awaited, (*waiter)(&g.node))
	k.failure(&g.failure)
	k.Plan(k.Agent, &g.lastPlan)
	k.counters(&g.lastEnd)
	k.numbers(&g.setbacks)
	k.Bools(&g.justDropped)
	k.children(&g.node, func(child task) {
		run := &planRun{goal: g, scope: g.scope}
		if child != nil {
			run = child.(*block).run
		}
		k.planRun(run)
	})
}

func (k *Checkpoint) planRun(run *planRun) {
	g := run.goal
	oneOf(k, &run.code, g.code.plans)
	k.Values(&run.frame)
	codec.Uint(k.Codec, &run.phase)
	k.numbers(&run.heldBack)
	codec.Int(k.Codec, &run.timeLeft)
	if k.OwnScope(&run.own); run.own != nil {
		run.scope = run.own
	}
	if k.Reading() {
		run.block = run.newBody()
		run.steps = [...][]*stepCode{run.code.steps, run.code.steps, run.code.onAbort, run.code.finally}[run.phase]
		if run.cleaningUp() {
			run.atomic, run.watched = nil, false
		}
	}
	if codec.Pointer(k.Codec, &run.ledger) {
		k.ledger(run)
	}
	k.block(&run.block, &g.node)
}

func (k *Checkpoint) ledger(run *planRun) {
	steps := flatten(nil, run.code.steps)
	entries := run.ledger.entries
	codec.List(k.Codec, &entries, func(at **justification) {
		if k.Reading() {
			*at = &justification{}
			run.ledger.add(run, *at)
		}
		j := *at
		oneOf(k, &j.code, steps)
		k.Values(&j.frame)
		k.Values(&j.args)
		codec.List(k.Codec, &j.context, func(index *int32) { *index = int32(k.Index(int(*index), int(j.index)+1)) })
		k.Bools(&j.retracted)
		if j.support.Checkpoint(k.Checkpoint); !k.Reading() {
			return
		}
		if !j.retracted {
			j.noteLatest()
		}
		if j.support.Lost() != nil {
			run.ledger.suspect(j)
		}
	})
}

func flatten(all, steps []*stepCode) []*stepCode {
	for _, code := range steps {
		all = append(all, code)
		for _, nested := range code.blocks {
			all = flatten(all, nested)
		}
	}
	return all
}

func (k *Checkpoint) block(b *block, parent *node) {
	k.node(&b.node, b, parent)
	k.numbers(&b.next)
	k.Bools(&b.again, &b.undo, &b.cut)
	k.children(&b.node, func(child task) {
		s, saved := child.(*step)
		if !saved {
			s = &step{block: b}
		}
		k.step(s)
	})
}

func (k *Checkpoint) step(s *step) {
	oneOf(k, &s.code, s.block.steps)
	if k.node(&s.node, s, &s.block.node); k.Reading() {
		s.pause = s.newPause()
	}
	codec.Uint(k.Codec, &s.state)
	k.numbers(&s.tries)
	k.Bools(&s.committed)
	k.timer(&s.pause)
	if s.code.Kind == plan.Wait {
		k.Watch(&s.watch, (*waiter)(&s.node))
	} else {
		k.Watch(&s.watch, &s.node)
	}
	if codec.Pointer(k.Codec, &s.request) {
		k.request(s)
	}
	if codec.Pointer(k.Codec, &s.loop) {
		codec.List(k.Codec, &s.loop.taken, func(values *[]term.Value) { k.Values(values) })
		if k.Values(&s.loop.done); k.Reading() && !s.code.flat {
			s.followAnswers(k.tree)
		}
	}
	k.children(&s.node, func(child task) { k.stepChild(s, child) })
}

func (k *Checkpoint) stepChild(s *step, child task) {
	if s.code.Goal != nil {
		g, saved := child.(*pursuit)
		if !saved {
			g = s.newPursuit()
		}
		k.pursuit(g, &s.node)
		return
	}
	b, saved := child.(*block)
	if !saved {
		b = &block{}
	}
	if index := k.Index(b.position, len(s.code.blocks)); !saved {
		s.shapeBlock(b, index)
	}
	k.block(b, &s.node)
}

func (k *Checkpoint) request(s *step) {
	t, r := k.tree, s.request
	r.step, r.action = s, t.actions[s.code.Action.ID]
	k.Values(&r.args)
	k.Watch(&r.allowed, r)
	var callID uint64
	if r.call != nil {
		callID = r.call.id
	}
	k.counters(&r.order, &callID)
	stalled, offline := slices.Contains(s.intention.stalled, r), slices.Contains(t.offline, r)
	k.Bools(&r.held, &stalled, &offline)
	waitsFor := slices.IndexFunc(r.action.Uses, func(id int) bool { return r.queue == &t.resources[id].waiting })
	if waitsFor = k.Index(waitsFor+1, len(r.action.Uses)+1) - 1; !k.Reading() {
		return
	}
	if r.call = t.inFlight[callID]; r.call != nil {
		r.call.request = r
	}
	if stalled {
		s.intention.stalled = append(s.intention.stalled, r)
	}
	if offline {
		t.offline = append(t.offline, r)
	}
	if waitsFor >= 0 {
		r.queue = &t.resources[r.action.Uses[waitsFor]].waiting
		r.queue.Put(r)
	}
}
