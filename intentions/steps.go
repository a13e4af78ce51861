package intentions

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// perform begins one try of the step.
func (s *step) perform(t *Tree) {
	switch s.code.Kind {
	case plan.Find:
		if s.read(t) {
			s.succeed(t)
		} else {
			s.fail(t, reasonNoAnswer)
		}
	case plan.Wait, plan.If:
		s.resume(t)
	case plan.ForEach:
		s.startForEach(t)
	case plan.Repeat:
		s.startRepeat(t)
	case plan.Steps, plan.Atomic, plan.Parallel, plan.Race:
		for i := range s.code.blocks {
			s.newBlock(t, i)
		}
		if len(s.children) == 0 {
			s.succeed(t)
		}
	default:
		s.performWithArgs(t)
	}
}

func (s *step) performWithArgs(t *Tree) {
	var answer *beliefs.Answer
	if s.code.choice != nil {
		if answer = s.choose(t); answer == nil {
			s.fail(t, reasonNoAnswer)
			return
		}
		answer = answer.Clone() // working out the arguments is a search too
	}
	args, ok := s.code.arguments(t, s.block.run.scope, s.block.run.frame)
	if !ok {
		s.fail(t, reasonNoValue)
		return
	}
	switch s.code.Kind {
	case plan.Do:
		s.request = t.ask(s, args)
	case plan.Achieve, plan.Maintain:
		s.pursue(t, args)
	case plan.Sleep:
		s.sleep(t, args[0])
	case plan.Log:
		t.emit(&s.node, cycle.Event{Kind: cycle.Log, Source: s.code.Pos, Text: joinText(args)})
		s.succeed(t)
	case plan.Fail:
		s.fail(t, joinText(args))
	default:
		if run := s.block.run; run.ledger != nil && s.code.Relation.Kind == plan.Assumption {
			run.enter(t, s, answer, args)
		} else if answer != nil && s.code.Kind == plan.Assume {
			s.record(t, answer)
		}
		s.changeBeliefs(t, args)
	}
}

// resume goes on with a try when the step is ready again.
func (s *step) resume(t *Tree) {
	switch s.code.Kind {
	case plan.Wait:
		if s.read(t) {
			s.succeed(t)
		} else if s.watch == nil {
			s.watch = t.store.Watch(s.guard(s.code.choice.Query), (*waiter)(&s.node))
		}
	case plan.If:
		s.branch(t)
	case plan.ForEach:
		s.nextRound(t)
	default: // a sleep is over
		s.succeed(t)
	}
}

func (s *step) childEnded(t *Tree, child *node) {
	switch o, kind := child.outcome, s.code.Kind; {
	case s.verdict.status != undecided:
		s.decide(t, o)
	case o.status == dropped && (kind == plan.If || kind == plan.ForEach):
		t.wake(&s.node)
	case o.status == dropped || o.status == succeeded && kind == plan.Repeat:
		s.newBlock(t, child.position)
	case o.status == succeeded && kind == plan.ForEach:
		s.roundDone(t)
	case o.status == failed || kind != plan.Parallel || len(s.children) == 0:
		s.decide(t, o)
	}
}

func (code *stepCode) arguments(t *Tree, scope *beliefs.Scope, frame []term.Value) (args []term.Value, ok bool) {
	if code.args == nil {
		return nil, true
	}
	answer := t.store.Best(code.args, scope, frame, term.Value{})
	if answer == nil {
		return nil, false
	}
	return answer.Outputs(), true
}

// choose binds the best answer of the step's condition, if there is one.
func (s *step) choose(t *Tree) *beliefs.Answer {
	run := s.block.run
	answer := t.store.Best(s.code.choice.Query, run.scope, run.frame, term.Value{})
	if answer != nil {
		answer.Bind(run.frame)
		t.trace(cycle.Mark{Kind: cycle.Answered, Step: s.code.Step, Frame: run.frame}, &s.node)
	}
	return answer
}

func (s *step) record(t *Tree, answer *beliefs.Answer) {
	if site, watched := s.block.site(t, false); watched {
		t.monitor.Answered(s.code.choice, answer, &site)
	}
}

func (s *step) read(t *Tree) (found bool) {
	answer := s.choose(t)
	if answer != nil {
		s.record(t, answer)
	}
	return answer != nil
}

func (s *step) branch(t *Tree) {
	const then, otherwise = 0, 1
	if answer := s.choose(t); answer != nil {
		if site, watched := s.newBlock(t, then).site(t, true); watched {
			t.monitor.Answered(s.code.choice, answer, &site)
		}
	} else if site, watched := s.newBlock(t, otherwise).site(t, true); watched {
		t.monitor.Otherwise(s.code.choice, &site)
	}
}

func (s *step) changeBeliefs(t *Tree, args []term.Value) {
	run, relation := s.block.run, s.code.Relation
	undo := beliefs.NoUndo
	if t.monitor.GoesBack() && !run.cleaningUp() {
		undo = run.next
	}
	t.noteMemory(s.code, args)
	switch {
	case s.code.Kind == plan.Assume:
		t.store.Assume(run.own, relation, args, undo)
	case s.code.Kind == plan.Remember:
		t.store.Put(relation, args)
	case relation.Kind == plan.Assumption:
		t.store.Forget(run.own, relation, args, undo)
	default:
		t.store.Remove(relation, args)
	}
	if t.store.Settle() {
		t.commit(s)
	}
	s.succeed(t)
}

func (s *step) sleep(t *Tree, length term.Value) {
	duration, err := calc.Duration(length)
	if err != nil {
		t.store.Fault(s.code.Args[0].Pos, err)
		s.fail(t, reasonNoValue)
		return
	}
	t.setTimer(&s.pause, duration)
}

func joinText(pieces []term.Value) string {
	var text strings.Builder
	for _, piece := range pieces {
		text.WriteString(calc.Text(piece))
	}
	return text.String()
}

func (s *step) pursue(t *Tree, args []term.Value) {
	if s.block.run.goal.level+1 >= MaxDepth {
		t.runaway(&s.node, s.code.Pos, fmt.Sprintf("goals nest %d deep", MaxDepth))
		return
	}
	g := s.newPursuit()
	g.code, g.frame = t.goals[s.code.Goal.ID], goalFrame(args)
	t.attach(&g.node, g, &s.node, 0)
	g.begin(t, cycle.Pursued, s.code.Pos)
}

func (s *step) newPursuit() *pursuit {
	return &pursuit{caller: s, level: s.block.run.goal.level + 1, scope: s.block.run.scope}
}

// takesSupport reports whether the support of the subgoal's plan becomes this step's.
func (s *step) takesSupport(t *Tree) bool {
	return len(s.code.Into) > 0 && !s.code.IntoOnce && s.block.watched && t.monitor.Counts(false)
}

// takeResults binds what a subgoal returned, and takes on what that, or a maintained goal, rests on.
func (s *step) takeResults(t *Tree, g *pursuit) {
	s.bind(g.results)
	site, watched := s.block.site(t, false)
	if !watched {
		return
	}
	t.monitor.Adopt(&g.support, &site)
	if s.code.Kind == plan.Maintain {
		site.Frame = make([]term.Value, max(len(g.code.Frame), g.code.Arity))
		copy(site.Frame, g.fact().Args)
		t.monitor.Maintained(g.code.achieved, s.code.Pos, &site)
	}
	if site.Support.Lost() != nil {
		t.alert(&s.block.subtask.node)
	}
}

func (s *step) bind(results []term.Value) {
	for i, slot := range s.code.Into {
		if slot != plan.Discard {
			s.block.run.frame[slot] = results[i]
		}
	}
}
