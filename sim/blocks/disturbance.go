package blocks

import (
	"fmt"
	"math/rand/v2"
)

// Disturbance is a block that someone other than the gripper moved.
type Disturbance struct {
	Block    Block
	From, To Cell // From is the zero Cell if the block is new
}

func (d Disturbance) String() string {
	if d.From == (Cell{}) {
		return fmt.Sprintf("someone puts a new block %s at (%d, %d)", d.Block, d.To.X, d.To.Y)
	}
	return fmt.Sprintf("someone moves %s from (%d, %d) to (%d, %d)", d.Block, d.From.X, d.From.Y, d.To.X, d.To.Y)
}

// disturbances lists what could happen now: the top block of any stack, or a
// new fourth one, goes on top of any other column where the gripper leaves room.
func (w *World) disturbances(fourth bool) []Disturbance {
	var loose []Disturbance
	if _, found := w.Find(B4); fourth && !found {
		loose = append(loose, Disturbance{Block: B4})
	}
	for x := 1; x <= Columns; x++ {
		if top := (Cell{x, w.Height(x)}); top.Y > 0 {
			loose = append(loose, Disturbance{Block: w.restingAt(top), From: top})
		}
	}
	var all []Disturbance
	for _, d := range loose {
		for x := 1; x <= Columns; x++ {
			d.To = Cell{x, w.Height(x) + 1}
			if x != d.From.X && d.To != w.gripper && w.At(d.To) == 0 {
				all = append(all, d)
			}
		}
	}
	return all
}

func (w *World) disturb(d Disturbance) {
	if d.From != (Cell{}) {
		w.set(d.From, 0)
	}
	w.set(d.To, d.Block)
}

// Meddling says how a world is disturbed. The zero Meddling leaves it still.
type Meddling struct {
	Seed   uint64
	Count  int     // disturbances at random, between actions; what is left of them comes once the tower stands
	Rate   float64 // the chance of one after each action
	Fourth bool    // whether one of them may bring b4

	// FillSpot plays the paper's Figure 3, once: as the gripper begins to lower
	// its block onto the table, someone puts another block there.
	FillSpot bool
}

// meddler is a Meddling under way.
type meddler struct {
	Meddling
	random *rand.Rand
}

func newMeddler(m Meddling) meddler { return meddler{m, seeded(m.Seed)} }

// afterAction may disturb the world, at the rate that was set.
func (m *meddler) afterAction(w *World) *Disturbance {
	if m.Count <= 0 || m.random.Float64() >= m.Rate {
		return nil
	}
	return m.atRandom(w)
}

// atRandom spends one of the disturbances. It favours those that put a block
// on a stack or by the gripper, since most others change nothing that matters.
func (m *meddler) atRandom(w *World) *Disturbance {
	choices := w.disturbances(m.Fourth)
	for _, d := range choices {
		if d.To.Y > 1 || (d.To.X >= w.gripper.X-1 && d.To.X <= w.gripper.X+1) {
			choices = append(choices, d, d)
		}
	}
	d := choices[m.random.IntN(len(choices))]
	m.Count--
	w.disturb(d)
	return &d
}

// duringAction fills the spot, if this is the moment.
func (m *meddler) duringAction(w *World, action Action) *Disturbance {
	spot := Cell{w.gripper.X, 1}
	if !m.FillSpot || action != Down || w.held == 0 || w.gripper.below().below() != spot {
		return nil
	}
	for _, d := range w.disturbances(true) {
		if d.To == spot {
			m.FillSpot = false
			w.disturb(d)
			return &d
		}
	}
	return nil
}
