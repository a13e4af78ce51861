package patrol

import (
	"math"
	"math/rand/v2"
)

// Point is a place, in metres east and north.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Pose is where something is and how it moves.
type Pose struct {
	Point
	Heading float64 `json:"heading"` // degrees anticlockwise from east
	Speed   float64 `json:"speed"`   // metres a second
}

var corners = map[string]Point{"sw": {0, 0}, "se": {Racetrack.X, 0}, "ne": Racetrack, "nw": {0, Racetrack.Y}}

func (p Point) distance(to Point) float64 { return math.Hypot(to.X-p.X, to.Y-p.Y) }

func (p Point) bearing(to Point) float64 { return math.Atan2(to.Y-p.Y, to.X-p.X) * 180 / math.Pi }

// fly moves on for one cycle.
func (p *Pose) fly() {
	sin, cos := math.Sincos(p.Heading * math.Pi / 180)
	p.X += cos * p.Speed * Cycle.Seconds()
	p.Y += sin * p.Speed * Cycle.Seconds()
}

// turn returns the shorter way from one heading to another, from -180 to 180.
func turn(from, to float64) float64 { return math.Remainder(to-from, 360) }

func compass(heading float64) float64 { return math.Mod(math.Mod(heading, 360)+360, 360) }

func between(random *rand.Rand, least, most float64) float64 {
	return least + random.Float64()*(most-least)
}
