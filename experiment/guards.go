package experiment

import (
	"context"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// Guard is what happens when KBAC forgets one of its guards, over all the runs of an experiment.
type Guard struct {
	Source     string  `json:"source"`
	Goal       string  `json:"goal"`
	Condition  string  `json:"condition"`
	Irrational int     `json:"irrational"`
	Runs       int     `json:"runs"`
	Spoilt     int     `json:"runs_with_irrational"`
	Finished   float64 `json:"finished"` // tasks in a run, as a mean
	Commands   float64 `json:"commands"` // in a run, of all drones, as a mean
}

// guard is one change that an agent's author thought of: a `drop_if`, or those
// neighbouring parts of a `while` that share variables of their own.
type guard struct {
	goal   *plan.Goal
	cond   *plan.Cond
	remove func()
}

func guardsOf(agent *plan.Agent) (guards []guard) {
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			if p.DropIf != nil {
				guards = append(guards, guard{goal, p.DropIf, func() { p.DropIf = nil }})
			}
			p.WalkSteps(func(step *plan.Step) {
				clauses := clausesOf(step.While)
				for i, clause := range clauses {
					guards = append(guards, guard{goal, clause, func() { step.While = without(clauses, i) }})
				}
			})
		}
	}
	return guards
}

func clausesOf(c *plan.Cond) (clauses []*plan.Cond) {
	if c == nil {
		return nil
	}
	for _, part := range c.Conjuncts() {
		clauses = append(clauses, &plan.Cond{Pos: part.Pos, Parts: []*plan.Cond{part}})
		first := slices.IndexFunc(clauses, func(clause *plan.Cond) bool { return reads(part, clause.Bound()) })
		if first < 0 {
			continue
		}
		for _, later := range clauses[first+1:] {
			clauses[first].Parts = append(clauses[first].Parts, later.Parts...)
		}
		clauses = clauses[:first+1]
	}
	return clauses
}

func reads(c *plan.Cond, slots []int) (found bool) {
	plan.Visitor{Expr: func(e *plan.Expr) { found = found || e.Op == plan.Var && slices.Contains(slots, e.Slot) }}.WalkCond(c)
	return found
}

func without(clauses []*plan.Cond, i int) *plan.Cond {
	rest := slices.Delete(slices.Clone(clauses), i, i+1)
	if len(rest) == 0 {
		return nil
	}
	return &plan.Cond{Pos: rest[0].Pos, Parts: rest}
}

// forgetful returns the KBAC agent once for each of its guards, with that guard taken out.
func forgetful(world string) (contenders []*contender, guards []Guard, err error) {
	for i := 0; ; i++ {
		c, err := loadGuarded(world)
		if err != nil {
			return nil, nil, err
		}
		all := guardsOf(c.agent)
		if i == len(all) {
			return contenders, guards, nil
		}
		g := all[i]
		g.remove()
		contenders = append(contenders, c)
		guards = append(guards, Guard{Source: "experiment/" + g.cond.Pos.String(), Goal: g.goal.Name, Condition: g.cond.Format(nil)})
	}
}

// leaveOut plays the whole experiment again without each guard in turn.
func (w *world) leaveOut(ctx context.Context, options *Options) ([]Guard, error) {
	contenders, guards, err := forgetful(w.name)
	if err != nil {
		return nil, err
	}
	played, err := w.playAll(ctx, options, "guards", contenders)
	if err != nil {
		return nil, err
	}
	for i := range guards {
		g := &guards[i]
		g.Runs = w.settings * options.Runs
		for views := range slices.Chunk(played[i], w.views) {
			for run := range options.Runs {
				before := g.Irrational
				for _, view := range views {
					g.Irrational += int(view[run][irrational])
					g.Commands += view[run][commands]
				}
				g.Spoilt += min(1, g.Irrational-before)
				g.Finished += views[0][run][finished]
			}
		}
		g.Finished /= float64(g.Runs)
		g.Commands /= float64(g.Runs)
	}
	return guards, nil
}
