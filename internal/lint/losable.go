package lint

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// LosableRead is a watched read that the world could take away, by the marks that the event of its loss bears.
type LosableRead struct {
	Source plan.Pos
	Rival  *plan.Plan // if set, the read is that this plan does not apply, and Source is the plan's
	Absent bool       // the read is that a condition has no answer
	Either bool       // the read is of whichever answer there is, or that there is none

	Plan *plan.Plan // in which it is written; nil for a desire's and an action's
	Text string     // its keyword, and what must stay true
}

// LosableReads returns the reads that stand under policy while some step takes
// time. An `achieved` and a loop's `until` are ends, and not among them.
func LosableReads(agent *plan.Agent, policy plan.Policy) []LosableRead {
	list := losableList{outline: newOutline(agent, policy), seen: map[*read]bool{}}
	for _, desire := range agent.Desires {
		list.addChain(desireRead(desire))
	}
	for _, s := range list.sites {
		if s.step.Kind == plan.Do {
			list.addChain(new(block).add(nil, read{kind: interlock, cond: s.step.Action.Allowed}))
		}
		if s.step.Action != nil || s.step.Goal != nil || s.step.Kind == plan.Wait || s.step.Kind == plan.Sleep {
			list.addChain(s.reads)
		}
	}
	return list.reads
}

type losableList struct {
	*outline
	seen  map[*read]bool
	reads []LosableRead
}

func (l *losableList) addChain(r *read) {
	for ; r != nil && !l.seen[r]; r = r.previous {
		l.seen[r] = true
		switch {
		case !l.watched(r) || r.kind == loopUntil || r.kind == goalAchieved:
		case r.kind == results:
			for _, p := range r.step.Goal.Plans {
				l.addChain(l.final[p])
			}
		case r.kind < dropIf && r.kind != rivalWhen && r.readsOnlyOwnAssumptions():
		case slices.ContainsFunc(r.cond.Relations(), func(relation *plan.Relation) bool { return relation.Kind != plan.Constant }):
			l.add(r)
		}
	}
}

func (l *losableList) add(r *read) {
	losable := LosableRead{
		Source: r.pos, Rival: r.rival, Absent: r.polarity == absent, Either: r.polarity == either,
		Plan: r.plan, Text: r.keyword() + ": " + r.describe(),
	}
	if r.rival != nil {
		losable.Plan = r.rival
	}
	l.reads = append(l.reads, losable)
}
