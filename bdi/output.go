package bdi

import (
	"cmp"
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// publication owns the set of one of the agent's Publish queries.
type publication int

func (c *Core) resetOutput() {
	out := &c.out
	*out = cycle.Output{
		At: c.now, Commands: reuse(out.Commands), Over: reuse(out.Over), Published: reuse(out.Published),
		Finished: reuse(out.Finished), Answers: reuse(out.Answers), Events: reuse(out.Events),
	}
}

// reuse empties a list. A very long one is let go, so that one burst does not hold memory for good.
func reuse[T any](list []T) []T {
	const longest = 1024
	if cap(list) > longest {
		return nil
	}
	clear(list)
	return list[:0]
}

func (c *Core) finishOutput() {
	faults := c.store.Faults()
	slices.SortFunc(faults, func(a, b beliefs.Fault) int {
		return beliefs.ComparePos(a.Pos, b.Pos)
	})
	for _, fault := range faults {
		c.tree.Emit(cycle.Event{Kind: cycle.Warning, Source: fault.Pos, Text: "no value: " + fault.Error()})
	}
	c.out.Published = netPublications(c.out.Published)
	slices.SortFunc(c.out.Finished, func(a, b cycle.Outcome) int { return cmp.Compare(a.ID, b.ID) })
	c.out.Wake, c.out.Exhausted = c.tree.Wake(), c.tree.Exhausted()
	if !c.halted {
		c.out.Wake = min(c.out.Wake, c.store.Wake(), c.nextRestEnd())
	}
	c.out.Done, c.out.Fatal = c.shutdown && c.tree.Idle(), c.fatal
}

// netPublications sorts the changes, and leaves out those that the same cycle took back.
func netPublications(changes []cycle.Publication) []cycle.Publication {
	compare := func(a, b cycle.Publication) int {
		return cmp.Or(cmp.Compare(a.Query, b.Query), tuple.Compare(a.Values, b.Values))
	}
	slices.SortStableFunc(changes, compare)
	net := changes[:0]
	for _, change := range changes {
		if last := len(net) - 1; last >= 0 && compare(net[last], change) == 0 {
			net = net[:last]
		} else {
			net = append(net, change)
		}
	}
	return net
}

// maxQuestions bounds the compiled questions that are kept for the next time they are asked.
const maxQuestions = 1024

func (c *Core) answer(question cycle.Question) cycle.Answer {
	if c.fatal != nil {
		return cycle.Answer{}
	}
	q := c.questions[question.Query]
	if q == nil {
		if c.questions == nil || len(c.questions) == maxQuestions {
			c.questions = map[*plan.Query]*beliefs.Query{}
		}
		q = c.store.CompileQuery(question.Query, false)
		c.questions[question.Query] = q
	}
	answer := c.store.Best(q, nil, question.Inputs, term.Value{})
	if answer == nil {
		return cycle.Answer{}
	}
	return cycle.Answer{Found: true, Values: answer.Outputs()}
}
