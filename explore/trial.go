package explore

import (
	"errors"
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
	"github.com/bdinode/bdinode/term"
)

// What a trial costs of the budget, in ordinary cycles.
const (
	costOfStart   = 2
	costOfRunaway = 10_000
	workPerCycle  = 2000   // of beliefs.Work
	mostPerMove   = 10_000 // past this a trial is given up, lest one fast timer use up the budget
)

// trial is one run of a fresh agent. Its script is what has been played so far.
type trial struct {
	script
	x         *explorer
	player    *scenario.Player
	sightings []sighting
	over      bool // no further move can be played

	hung    uint64 // the call that will get no outcome
	guessed bool   // an action succeeded whose effects the tests do not show

	work     uint64
	events   int
	moveCost int
	failures map[string]int // of each goal, in the latest move
}

func (x *explorer) newTrial(s setup) *trial {
	t := &trial{x: x, script: script{setup: s}, failures: map[string]int{}}
	t.player = scenario.NewPlayer(x.agent, s.test(), x.Policy, scenario.Observer{Cycle: t.observe, Limit: t.limit})
	x.spent += costOfStart
	return t
}

// play reports whether the trial can go on.
func (t *trial) play(m move) bool {
	if t.over {
		return false
	}
	t.moves, t.moveCost = append(t.moves, m), 0
	clear(t.failures)
	failure := t.player.Play(m.item())
	if t.over = failure != nil; t.over && failure.Breach != nil {
		breach := failure.Breach
		t.see(symptom{kind: breaksNever, pos: breach.Pos}, breach.Text+" holds"+breach.With())
	}
	return !t.over
}

func (t *trial) playAll(moves []move) {
	for _, m := range moves {
		t.play(m)
	}
}

func (t *trial) see(s symptom, detail string) {
	if !slices.ContainsFunc(t.sightings, func(seen sighting) bool { return seen.symptom == s }) {
		t.sightings = append(t.sightings, sighting{s, detail, script{t.setup, slices.Clip(t.moves)}})
	}
}

func (t *trial) observe(core *bdi.Core, output *cycle.Output) {
	work := core.Work()
	done := work.Facts + work.Reads
	cost := 1 + int((done-t.work)/workPerCycle) //nolint:gosec // The core bounds a cycle's work.
	if output.Exhausted {
		cost += costOfRunaway
	}
	t.work, t.events, t.moveCost, t.x.spent = done, t.events+len(output.Events), t.moveCost+cost, t.x.spent+cost
	for i := range output.Events {
		e := &output.Events[i]
		t.x.reach.note(e)
		switch {
		case e.Kind == cycle.GoalFailed:
			t.failures[e.Goal.String()]++
		case e.Kind == cycle.Thrashing:
			t.see(symptom{kind: thrashes, pos: e.Source}, e.Goal.String()+" is dropped or preempted again and again, and no action succeeds")
		case e.Kind == cycle.Error && (output.Exhausted || output.Fatal != nil):
			t.see(symptom{kind: runsAway, pos: e.Source}, e.Text)
		}
	}
}

var errTooLong = errors.New("the move takes too long")

func (t *trial) limit() error {
	if t.moveCost > mostPerMove {
		return errTooLong
	}
	return t.x.ctx.Err()
}

// believed returns the facts of the relations that are wanted.
func (t *trial) believed(wanted func(*plan.Relation) bool) (facts []term.Fact) {
	for _, r := range t.x.agent.Relations {
		if wanted(r) {
			facts = append(facts, t.player.Core().Facts(r)...)
		}
	}
	return facts
}

// deviate plays a deviation and carries on with the rest of the script. It reports whether the agent reacted to it.
func (t *trial) deviate(d deviation, rest []move) (reacted bool) {
	before := t.events
	t.playAll(d.moves(rest))
	if d.replacesMove() {
		rest = rest[1:]
	}
	if d.kind == hangs {
		if !t.hang(d.call) {
			return true
		}
	}
	reacted = t.events > before || d.replacesMove()
	if d.undone {
		t.play(d.undoing())
	}
	t.carryOn(rest)
	return reacted
}

// patience is how many moves the world makes up in a row.
const patience = 6

// hang lets time pass until the agent has given the call up, and reports whether it has.
func (t *trial) hang(call scenario.Call) bool {
	t.hung = call.ID
	for range patience {
		if !slices.ContainsFunc(t.player.Calls(), func(c scenario.Call) bool { return c.ID == call.ID }) {
			return true
		}
		now, wake := t.player.Clock()
		if wake == plan.Never || !t.play(move{pass: wake - now, note: call.Action.String() + " hangs"}) {
			break
		}
	}
	return false
}

// carryOn plays the rest of a script as far as the agent can be brought back to it, and then lets things go well for a while.
func (t *trial) carryOn(rest []move) {
	for waited := 0; waited < patience && !t.over; {
		switch {
		case len(rest) > 0 && t.fits(rest[0]):
			t.play(rest[0])
			rest, waited = rest[1:], 0
		case t.oblige():
			waited++
		default:
			return
		}
	}
}

// fits reports whether each outcome of a move has a call to end.
func (t *trial) fits(m move) bool {
	calls := t.player.Calls()
	for _, outcome := range m.outcomes {
		i := slices.IndexFunc(calls, func(c scenario.Call) bool { return c.Action.Equal(outcome.Action) })
		if i < 0 {
			return false
		}
		calls = slices.Delete(calls, i, i+1)
	}
	return true
}

// oblige does what the agent waits for: it ends the oldest call, or else lets the next timer fire.
func (t *trial) oblige() bool {
	calls := t.player.Calls()
	now, wake := t.player.Clock()
	switch {
	case len(calls) > 0 && calls[0].Stopping:
		return t.play(ending(config.TestOutcome{Status: cycle.Stopped, Action: calls[0].Action}))
	case len(calls) > 0:
		success, known := t.x.world.success(calls[0].Action)
		t.guessed = t.guessed || !known
		return t.play(success)
	}
	return wake != plan.Never && t.play(move{pass: wake - now})
}
