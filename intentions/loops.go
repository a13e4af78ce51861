package intentions

import (
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// loop is the state of a for_each.
type loop struct {
	answers *beliefs.Set   // as they are now
	taken   [][]term.Value // or, if it changes assumptions, those still to do of the ones at its start
	done    []term.Value
}

func (s *step) startRepeat(t *Tree) {
	if s.code.until != nil {
		s.watch = t.store.Watch(s.guard(s.code.until), &s.node)
	}
	if s.fulfilled() {
		s.succeed(t)
	} else {
		s.newBlock(t, 0)
	}
}

func (s *step) startForEach(t *Tree) {
	s.loop = &loop{}
	if s.code.flat {
		s.takeAnswers(t)
	} else {
		s.followAnswers(t)
	}
	s.nextRound(t)
}

func (s *step) followAnswers(t *Tree) {
	s.loop.answers = t.store.Queue(s.guard(s.code.answers), s.code.Choice.Rank != nil && s.code.Choice.Maximize)
}

// takeAnswers reads the whole set of answers: each of them, and that there is no other.
func (s *step) takeAnswers(t *Tree) {
	run, code, l := s.block.run, s.code, s.loop
	site, watched := s.block.site(t, false)
	for _, answer := range t.store.All(code.choice.Query, run.scope, run.frame) {
		answer.Bind(run.frame)
		if code.rounds.Contains(l.done, run.frame) {
			continue
		}
		l.done = code.rounds.Add(l.done, run.frame)
		values := make([]term.Value, len(code.variables))
		for i, slot := range code.variables {
			values[i] = run.frame[slot]
		}
		l.taken = append(l.taken, values)
		if watched {
			t.monitor.Answered(code.choice, answer, &site)
		}
	}
	if watched {
		t.monitor.Unanswered(code.answers, term.List(l.done...), &site)
	}
}

// bindRound binds the best answer that has not had its round, and reports whether there is one.
func (s *step) bindRound(t *Tree) (found bool) {
	l, frame := s.loop, s.block.run.frame
	bind := func(values []term.Value) {
		for i, value := range values[len(values)-len(s.code.variables):] {
			frame[s.code.variables[i]] = value
		}
	}
	if s.code.flat {
		if len(l.taken) > 0 {
			bind(l.taken[0])
		}
		return len(l.taken) > 0
	}
	_, found = t.store.First(l.answers, func(values []term.Value) bool {
		bind(values)
		return s.code.rounds.Contains(l.done, frame)
	})
	return found
}

func (s *step) nextRound(t *Tree) {
	if !s.bindRound(t) {
		s.succeed(t)
		return
	}
	run := s.block.run
	t.trace(cycle.Mark{Kind: cycle.Answered, Step: s.code.Step, Frame: run.frame}, &s.node)
	site, watched := s.newBlock(t, 0).site(t, true)
	if !watched || s.code.flat {
		return
	}
	answer := &beliefs.Answer{}
	if s.code.retrace != nil {
		answer = t.store.Best(s.code.retrace, run.scope, run.frame, term.Value{})
	}
	if answer != nil { // else the store has overflowed
		t.monitor.Answered(s.code.choice, answer, &site)
	}
}

func (s *step) roundDone(t *Tree) {
	if l := s.loop; s.code.flat {
		l.taken = l.taken[1:]
	} else {
		l.done = s.code.rounds.Add(l.done, s.block.run.frame)
	}
	if s.bindRound(t) {
		t.wake(&s.node)
	} else {
		s.succeed(t)
	}
}
