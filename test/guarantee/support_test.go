package guarantee_test

import (
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// basis is what a read rests on: a check, all of its parts, or any one of them.
// An answer can have several proofs, of which the core may rest on any, so a
// basis can be neither surely held nor surely lost.
type basis struct {
	scope *scope
	check func(view) bool

	relation *plan.Relation // if the check is that a fact is there
	args     row

	parts  []*basis
	either bool
}

func (v view) leaf(check func(view) bool) *basis { return &basis{scope: v.scope, check: check} }

func (v view) presence(r *plan.Relation, args row) *basis {
	return &basis{scope: v.scope, relation: r, args: args, check: func(v view) bool { return hasRow(v.facts(r), args) }}
}

func (b *basis) holds(v view, surely bool) bool {
	switch {
	case b.check != nil:
		return b.check(v.from(b.scope))
	case b.either && !surely:
		return slices.ContainsFunc(b.parts, func(part *basis) bool { return part.holds(v, surely) })
	}
	return !slices.ContainsFunc(b.parts, func(part *basis) bool { return !part.holds(v, surely) })
}

// traced follows the entailments of the view's own plan back to what they came from.
func (v view) traced(b *basis) *basis {
	traced := &basis{either: b.either}
	for _, part := range b.parts {
		traced.parts = append(traced.parts, v.traced(part))
	}
	if b.check == nil {
		return traced
	}
	if b.relation == nil || v.scope == nil || b.scope.owner(b.relation) != v.scope {
		return b
	}
	for _, rule := range v.scope.plan.Rules {
		if rule.Head.Relation != b.relation {
			continue
		}
		for _, a := range v.answers(rule.When, v.scope.frame) {
			if args, _ := v.values(rule.Head.Args, a.frame); sameRow(args, b.args) {
				traced.parts, traced.either = append(traced.parts, v.traced(&basis{parts: a.trail})), true
			}
		}
	}
	if len(traced.parts) == 0 {
		return b
	}
	return traced
}

// starting is the step of the reads that a subtask's support starts with.
const starting = -1

type read struct {
	cond   *plan.Cond
	basis  *basis
	step   int
	frozen map[*scope]facts
}

// ownedBy returns the read with a plan's assumptions fixed as they are now.
func (r read) ownedBy(own *scope) read {
	frozen := map[*scope]facts{own: own.assumed}
	maps.Copy(frozen, r.frozen)
	r.frozen = frozen
	return r
}

func (j *judge) surelyHolds(r read) bool { return r.basis.holds(view{j.root, nil, r.frozen}, true) }
func (j *judge) surelyLost(r read) bool  { return !r.basis.holds(view{j.root, nil, r.frozen}, false) }

// answered is the read of an answer, held to the values of some slots.
func (j *judge) answered(v view, c *plan.Choice, used []int, frame row) read {
	if j.policy == plan.Recheck {
		watched, _ := c.Cond.SplitOnce()
		return read{cond: c.Cond, basis: v.leaf(func(v view) bool {
			return slices.ContainsFunc(v.answers(watched, frame), func(a answer) bool { return alike(c, used, a.frame, frame) })
		})}
	}
	proofs, bound := &basis{either: true}, c.Cond.Bound()
	for _, a := range v.answers(c.Cond, frame) {
		if sameRow(project(a.frame, bound), project(frame, bound)) {
			proofs.parts = append(proofs.parts, &basis{parts: a.trail})
		}
	}
	return read{cond: c.Cond, basis: proofs}
}

// unanswered is the read that a condition does not come to have answers.
func unanswered(v view, c *plan.Cond, answers func(view) []answer) read {
	return read{cond: c, basis: v.leaf(func(v view) bool { return c.ReadsOnlyOnce() || len(answers(v)) == 0 })}
}

// watch adds a read that was made in a block to the support of its subtask, if the policy watches it.
func (j *judge) watch(block *node, r read, isStarting bool) {
	if block.unwatched || j.policy != plan.Recheck && j.policy != plan.DHJ {
		return
	}
	owner := block.subtask
	if r.step = owner.next; isStarting && owner == block {
		r.step = starting
	}
	r.basis = j.view(block).traced(r.basis)
	owner.reads = append(owner.reads, r.ownedBy(block.scope))
}

// applicable returns the answers with which a plan applies, best first.
func (v view) applicable(p *plan.Plan, frame row, spent []row) []answer {
	return slices.DeleteFunc(except(v.ranked(p.When, frame), p.When, p.When.Used, spent), func(a answer) bool {
		return p.DropIf != nil && v.from(newScope(v.scope, p, a.frame)).holds(p.DropIf, a.frame)
	})
}

// startingSupport is what a plan rests on from its start.
func (j *judge) startingSupport(n *node) (reads []read) {
	goal, p := n.parent, n.plan
	context := j.view(goal)
	if j.policy != plan.None {
		reads = append(reads, j.answered(context, p.When, p.When.Used, n.frame))
		for _, rival := range p.Goal.Plans[:p.Index] {
			spent, frame := slices.Clone(goal.spent[rival]), n.frame[:p.FailureSlot()+1]
			reads = append(reads, unanswered(context, rival.When.Cond, func(v view) []answer { return v.applicable(rival, frame, spent) }))
		}
	}
	if frame := n.frame; p.DropIf != nil {
		reads = append(reads, read{cond: p.DropIf, basis: j.view(n).leaf(func(v view) bool { return !v.holds(p.DropIf, frame) })})
	}
	for i := range reads {
		reads[i].step = starting
	}
	return reads
}
