// Package patrol is a world of two survey drones, lead and wing, after the
// second experiment of Wray and Laird (JAIR 19, 2003). It is continuous, noisy
// and partly hidden, and judges each command by what the drone had been told.
// It serves bdinode's own commands and tests, and is not part of the Go API.
package patrol

import (
	"math/rand/v2"
	"time"
)

const (
	// Cycle is the time from one report to the next.
	Cycle = 67 * time.Millisecond

	// DefaultDuration is the length of the paper's runs.
	DefaultDuration = 10 * time.Minute
)

// Names are those of the drones. The first starts as the lead.
var Names = [2]string{"alpha", "bravo"}

// Role says whether a drone leads. One that has dropped out counts as the wing.
type Role int

// The roles.
const (
	Lead Role = iota
	Wing
)

// Mission says which patrol is flown.
type Mission struct {
	Seed     uint64 // decides the contacts, the noise and when the lead drops out
	Duration time.Duration

	// Grace is how many cycles a drone may lag: a command is irrational only if
	// it is so by the latest report and by as many before it.
	Grace int
}

// Tally counts what the drone in one role did.
type Tally struct {
	Commands    int // starts and cancels
	Irrational  int
	Photographs int           // of a contact that was still there
	Aims        int           // that were not irrational
	Reaction    time.Duration // the sum, over those, of the time from in range to aiming
	Cycles      int           // on duty beside a lead; the wing only
	InFormation int           // those of them within formationRange of it
}

// Tracer hears of each call's start and end.
type Tracer interface {
	Begin(id, action, traceparent string)
	End(id, status, reason string)
}

// World is a mission under way. It has no clock, goroutine or transport.
type World struct {
	Mission
	Tally [2]Tally // by role

	// Note, if set, is told what happens, a line at a time.
	Note   func(text string)
	Tracer Tracer // may be nil

	now     time.Duration
	drones  [2]drone
	traffic traffic
	noise   *rand.Rand

	dropOut, rejoin time.Duration // of the first drone
}

const formationRange = 60 // metres

// New returns a world at time 0, in which each drone hovers and has its first report.
func New(mission Mission) *World {
	stream := func(n uint64) *rand.Rand { return rand.New(rand.NewPCG(mission.Seed, n)) }
	w := &World{Mission: mission, traffic: newTraffic(stream(1)), noise: stream(2)}
	faults := stream(3)
	share := func(least, most float64) time.Duration {
		return time.Duration(between(faults, least, most) * float64(mission.Duration))
	}
	w.dropOut = share(0.25, 0.75)
	w.rejoin = w.dropOut + share(0.05, 0.1)
	w.drones[0] = newDrone(Names[0], 1, Point{0, 0})
	w.drones[1] = newDrone(Names[1], 2, Point{-30, -20})
	w.sense()
	return w
}

// Now returns the simulated time.
func (w *World) Now() time.Duration { return w.now }

// Over reports whether the mission's time is up.
func (w *World) Over() bool { return w.now >= w.Duration }

// Report returns what a drone is told in this cycle. Nothing changes it afterwards.
func (w *World) Report(drone int) *Report { return w.drones[drone].latest() }

// Tick lets one cycle pass, and makes each drone's next report.
func (w *World) Tick() {
	w.now += Cycle
	for i := range w.drones {
		w.judgeRunning(&w.drones[i])
		w.advance(&w.drones[i])
	}
	w.traffic.advance(w.now)
	w.changeDuty()
	w.countFormation()
	w.sense()
}

func (w *World) changeDuty() {
	switch first := &w.drones[0]; {
	case first.duty == 1 && w.now >= w.dropOut:
		first.duty, first.Speed = 0, 0
		w.note(first.name + " drops out, and " + Names[1] + " has the lead")
	case first.duty == 0 && w.now >= w.rejoin:
		first.duty = 3
		w.note(first.name + " is back, as the wing")
	}
}

func (w *World) countFormation() {
	if a, b := &w.drones[0], &w.drones[1]; a.duty > 0 && b.duty > 0 {
		w.Tally[Wing].Cycles++
		if a.distance(b.Point) <= formationRange {
			w.Tally[Wing].InFormation++
		}
	}
}

func (w *World) note(text string) {
	if w.Note != nil {
		w.Note(text)
	}
}
