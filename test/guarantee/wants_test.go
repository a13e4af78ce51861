package guarantee_test

import (
	"cmp"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// want is one goal of one desire.
type want struct {
	desire    *plan.Desire
	args      row
	priority  term.Value
	since     int
	restUntil time.Duration
	root      *node // until its cleanup is over

	wanted, running, satisfied, latched bool
}

func (w *want) String() string {
	return term.NewFact(w.desire.Goal.Name, w.args...).String() + " of " + w.desire.Pos.String()
}

func (j *judge) wantOf(d *plan.Desire, args row) *want {
	for _, w := range j.wants {
		if w.desire == d && sameRow(w.args, args) {
			return w
		}
	}
	j.wants = append(j.wants, &want{desire: d, args: args})
	return j.wants[len(j.wants)-1]
}

// reviewWants works out what is wanted, after any change.
func (j *judge) reviewWants() {
	j.reviews++
	v, priorities := view{root: j.root}, map[*want]row{}
	for _, d := range j.root.agent.Desires {
		for _, a := range v.answers(d.When, nil) {
			args, _ := v.values(d.Args, a.frame)
			w := j.wantOf(d, args)
			priorities[w] = append(priorities[w], v.value(d.Priority, a.frame))
		}
	}
	for _, w := range j.wants {
		// The generated desires that have a `once` share no variable between it and the rest, or the priority.
		watched, once := w.desire.When.SplitOnce()
		achieved := w.desire.Goal.Achieved != nil && v.holds(w.desire.Goal.Achieved, w.args)
		given := len(priorities[w]) > 0 || w.latched && v.holds(watched, nil)
		if len(priorities[w]) > 0 {
			w.priority = slices.MaxFunc(priorities[w], term.Compare)
		}
		if achieved {
			w.restUntil = 0
		}
		w.satisfied = w.satisfied && given && !achieved
		wanted := given && !achieved && !w.satisfied && j.root.now >= w.restUntil && !j.shutdown
		if wanted && !w.wanted && !w.running {
			w.since = j.reviews
		}
		w.wanted, w.latched = wanted, len(once.Parts) > 0 && given && (wanted || w.running)
	}
}

// chosen goes down the whole ranking.
func (j *judge) chosen() (chosen []*want) {
	waits := map[bool]int{false: 1}
	ranking := slices.SortedFunc(slices.Values(j.wants), func(a, b *want) int {
		return cmp.Or(term.Compare(b.priority, a.priority), waits[a.running]-waits[b.running],
			a.since-b.since, a.desire.Index-b.desire.Index, compareRows(a.args, b.args))
	})
	for _, w := range ranking {
		if w.wanted && !slices.ContainsFunc(chosen, w.competes) && (w.running || j.hasPlan(w)) {
			chosen = append(chosen, w)
		}
	}
	return chosen
}

func overlap(a, b []int) bool {
	return slices.ContainsFunc(a, func(id int) bool { return slices.Contains(b, id) })
}

func (w *want) competes(other *want) bool {
	return w == other || overlap(w.desire.Uses, other.desire.Uses)
}

func (j *judge) hasPlan(w *want) bool {
	frame := with(w.args, len(w.args), term.List())
	return slices.ContainsFunc(w.desire.Goal.Plans, func(p *plan.Plan) bool {
		return len(view{root: j.root}.applicable(p, frame, nil)) > 0
	})
}

// blocked reports whether an intention, or its cleanup, still has what w needs.
func (j *judge) blocked(w *want) bool {
	return slices.ContainsFunc(j.wants, func(other *want) bool { return other.root != nil && w.competes(other) })
}

func (j *judge) adopted(n *node, e *cycle.Event) {
	desires := j.root.agent.Desires
	w := j.wantOf(desires[slices.IndexFunc(desires, func(d *plan.Desire) bool { return d.Pos == e.Source })], e.Goal.Args)
	if chosen := j.chosen(); !slices.Contains(chosen, w) || j.blocked(w) {
		j.fail(wholeRanking, "%s was adopted; the ranking gives %v, and blocked is %t", w, chosen, j.blocked(w))
	}
	n.want, w.root, w.running = w, n, true
}

func (j *judge) intentionEnded(w *want, how cycle.Kind) {
	if w.running = false; how != cycle.Abandoned {
		w.wanted, w.latched = false, false
	}
	switch {
	case how == cycle.Achieved:
		w.satisfied = w.desire.Goal.Achieved == nil
	case how == cycle.GoalFailed && w.desire.RetryAfter == plan.Never:
		w.satisfied = true
	case how == cycle.GoalFailed:
		w.restUntil = j.root.now + w.desire.RetryAfter
	}
	j.reviewWants()
}

func (j *judge) checkIntentions() {
	chosen := j.chosen()
	for _, w := range j.wants {
		switch isChosen := slices.Contains(chosen, w); {
		case w.running && !isChosen && !j.protected(w.root):
			j.fail(wholeRanking, "%s goes on; the ranking gives %v", w, chosen)
		case !w.running && isChosen && !j.blocked(w):
			j.fail(wholeRanking, "%s waits, though its turn has come", w)
		}
	}
}
