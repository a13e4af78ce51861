package generate

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Move is what the world does before one cycle.
type Move struct {
	Pass        time.Duration
	Punctual    bool // no more time passes than the core asked for
	Add, Remove []term.Fact
	Confirm     bool // every cancelled call stops
	Endings     []Ending
	Shutdown    bool
}

// Ending is an outcome for whichever call is there to take it.
type Ending struct {
	Which  int
	Stray  bool // it may be for a call that is over, or was never made
	Status cycle.Status
	Values []term.Value
}

func (g *generator) percept() term.Fact {
	r := pick(g, g.senses...)
	fact := term.Fact{Name: r.name}
	for range r.arity {
		fact.Args = append(fact.Args, term.Int(g.Int64N(domain)))
	}
	return fact
}

func (g *generator) moves() []Move {
	awake := term.NewFact("awake")
	moves := []Move{{}, {Add: []term.Fact{awake}}}
	for range 12 {
		moves[0].Add = append(moves[0].Add, g.percept())
	}
	for range 20 + g.IntN(40) {
		moves = append(moves, g.move())
	}
	for range g.IntN(4) { // a fresh start for goals that are done or stuck
		at := 2 + g.IntN(len(moves)-3)
		moves[at].Remove, moves[at+1].Add = append(moves[at].Remove, awake), append(moves[at+1].Add, awake)
	}
	moves[len(moves)-1-g.IntN(5)].Shutdown = true
	return moves
}

func (g *generator) move() Move {
	m := Move{Pass: pick[time.Duration](g, 0, 0, 0, 250, 500, 500, 2000) * time.Millisecond, Punctual: g.chance(80), Confirm: g.chance(60)}
	for range pick(g, 0, 1, 2, 2, 3) {
		m.Add = append(m.Add, g.percept())
	}
	for range pick(g, 0, 1, 1, 2) {
		pattern := g.percept()
		if g.chance(15) {
			pattern.Args = pattern.Args[:g.IntN(len(pattern.Args)+1)]
		}
		m.Remove = append(m.Remove, pattern)
	}
	for range pick(g, 0, 0, 0, 1, 1, 2) {
		ending := Ending{Which: g.IntN(60), Stray: g.chance(8), Status: cycle.Succeeded}
		if g.chance(14) {
			ending.Status = pick(g, cycle.Failed, cycle.Failed, cycle.Stopped)
		}
		if g.chance(95) {
			ending.Values = []term.Value{term.Int(g.Int64N(domain))}
		}
		m.Endings = append(m.Endings, ending)
	}
	return m
}

// World turns moves into inputs, by following the calls that a core makes.
type World struct {
	Now            time.Duration
	Wake           time.Duration // as the core last asked
	Open, Stopping []uint64      // calls with no outcome yet, and those of them that are cancelled

	lastCall uint64
}

// Input returns the input of the next cycle.
func (w *World) Input(m Move) *cycle.Input {
	at := w.Now + m.Pass
	if m.Punctual && w.Wake != plan.Never {
		at = max(w.Now, min(at, w.Wake))
	}
	w.Now = at
	in := &cycle.Input{At: at, Add: m.Add, Remove: m.Remove, Shutdown: m.Shutdown}
	for _, e := range m.Endings {
		outcome := cycle.Outcome{ID: uint64(e.Which) % (w.lastCall + 2), Status: e.Status, Values: e.Values, Reason: "jammed"}
		if !e.Stray && len(w.Open) > 0 {
			outcome.ID = w.Open[e.Which%len(w.Open)]
		}
		in.Outcomes = append(in.Outcomes, outcome)
	}
	if m.Confirm {
		for _, id := range w.Stopping {
			in.Outcomes = append(in.Outcomes, cycle.Outcome{ID: id, Status: cycle.Stopped})
		}
	}
	for _, outcome := range in.Outcomes {
		w.end(outcome.ID)
	}
	return in
}

// Observe takes in what a cycle decided.
func (w *World) Observe(out *cycle.Output) {
	w.Wake = out.Wake
	for _, id := range out.Over {
		w.end(id)
	}
	for _, command := range out.Commands {
		if command.Op == cycle.Cancel {
			w.Stopping = append(w.Stopping, command.ID)
			continue
		}
		w.end(command.Replaces)
		w.Open, w.lastCall = append(w.Open, command.ID), command.ID
	}
}

func (w *World) end(id uint64) {
	is := func(other uint64) bool { return other == id }
	w.Open, w.Stopping = slices.DeleteFunc(w.Open, is), slices.DeleteFunc(w.Stopping, is)
}
