package patrol

import (
	"fmt"
	"time"
)

// Scene is the world as an onlooker sees it, without noise.
type Scene struct {
	Drones   [2]Pose
	Roles    [2]string // lead, wing or away
	Contacts []SceneContact
}

// SceneContact is a contact, whether or not a drone sees it.
type SceneContact struct {
	Sighting
	Photographed bool
}

// The racetrack's extent from the origin, and the area in which contacts appear.
var (
	Racetrack = Point{600, 200}
	SouthWest = Point{-100, -150}
	NorthEast = Point{700, 350}
)

// Scene returns how things stand.
func (w *World) Scene() Scene {
	var scene Scene
	for i := range w.drones {
		d := &w.drones[i]
		scene.Drones[i], scene.Roles[i] = d.Pose, [...]string{Lead: "lead", Wing: "wing"}[d.latest().Role()]
		if d.duty == 0 {
			scene.Roles[i] = "away"
		}
	}
	for _, c := range w.traffic.contacts {
		scene.Contacts = append(scene.Contacts, SceneContact{Sighting{c.id, c.Point}, c.photographed})
	}
	return scene
}

// Summary counts what has happened so far, in one line.
func (w *World) Summary() string {
	lead, wing := &w.Tally[Lead], &w.Tally[Wing]
	return fmt.Sprintf("flown: %v, contacts: %d, photographs: %d, commands of the lead: %d, of the wing: %d, irrational: %d",
		w.now.Truncate(time.Second), w.traffic.appeared, lead.Photographs, lead.Commands, wing.Commands, lead.Irrational+wing.Irrational)
}
