package patrol

import (
	"math"
	"slices"
)

const (
	// A contact comes into sight at one range, and is tracked out to another.
	sightRange = 200
	trackRange = 230

	// The standard deviations of the noise.
	positionNoise = 0.3   // metres
	headingNoise  = 0.3   // degrees
	contactNoise  = 0.005 // of the contact's range

	toldResults = 4
)

// sense makes each drone's report of this cycle.
func (w *World) sense() {
	for i := range w.drones {
		d, other := &w.drones[i], &w.drones[1-i]
		report := &Report{
			At: w.now.Seconds(), Duty: d.duty, Pose: w.measure(d.Pose), Partners: []Partner{}, Contacts: w.sightings(d),
			Results: append([]Result{}, d.results[max(0, len(d.results)-toldResults):]...), fresh: d.fresh,
		}
		if other.duty > 0 {
			report.Partners = append(report.Partners, Partner{Duty: other.duty, Pose: w.measure(other.Pose)})
		}
		d.fresh = nil
		d.told = append(slices.Delete(d.told, 0, max(0, len(d.told)-w.Grace)), report)
		d.timeContacts(w.now)
	}
}

func (w *World) sightings(d *drone) []Sighting {
	sightings := []Sighting{}
	for _, c := range w.traffic.contacts {
		distance := d.distance(c.Point)
		if c.photographed || distance > trackRange {
			continue
		}
		if _, tracked := d.latest().contact(c.id); tracked || distance <= sightRange {
			sightings = append(sightings, Sighting{c.id, w.blur(c.Point, contactNoise*distance)})
		}
	}
	return sightings
}

func (w *World) measure(p Pose) Pose {
	return Pose{w.blur(p.Point, positionNoise), tenths(compass(p.Heading + headingNoise*w.noise.NormFloat64())), tenths(p.Speed)}
}

func (w *World) blur(p Point, noise float64) Point {
	return Point{tenths(p.X + noise*w.noise.NormFloat64()), tenths(p.Y + noise*w.noise.NormFloat64())}
}

func tenths(x float64) float64 { return math.Round(x*10) / 10 }
