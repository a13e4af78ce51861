package patrol

import (
	"math"
	"slices"
	"time"
)

const (
	turnRate     = 60 // degrees a second
	acceleration = 4  // metres a second, each second
	topSpeed     = 25

	// rememberedCalls bounds the results kept for commands that come twice.
	rememberedCalls = 64
)

var cameraTimes = map[string]time.Duration{Aim: 600 * time.Millisecond, Shoot: 400 * time.Millisecond, Stow: 400 * time.Millisecond}

// drone runs one call at a time, and between calls holds its heading and speed.
type drone struct {
	Pose
	name string
	duty int

	call    *call
	aimedAt string   // the contact, while the camera is out
	results []Result // oldest first
	fresh   []Result

	told    []*Report // the latest, and those within the grace before it
	chasing string    // what the latest steer was toward
	inRange map[string]time.Duration
}

type call struct {
	Command
	due     time.Duration // of a camera action
	faulted bool          // already counted as irrational
}

func newDrone(name string, duty int, at Point) drone {
	return drone{name: name, duty: duty, Pose: Pose{Point: at}, told: []*Report{{}}}
}

func (d *drone) latest() *Report { return d.told[len(d.told)-1] }

// Handle takes a command for a drone, whose next report tells what came of it.
// No call runs twice, and a cancel that comes first keeps its call from starting.
func (w *World) Handle(drone int, command Command) {
	d := &w.drones[drone]
	w.tallyOf(d).Commands++
	isRunning := d.call != nil && d.call.ID == command.ID
	switch {
	case slices.ContainsFunc(d.results, func(r Result) bool { return r.ID == command.ID }):
	case command.Op == Cancel:
		w.end(d, command.ID, Stopped, "")
	case !isRunning:
		if w.Tracer != nil {
			w.Tracer.Begin(command.ID, command.Action, command.Traceparent)
		}
		w.start(d, &call{Command: command, due: w.now + cameraTimes[command.Action]})
	}
}

func (w *World) tallyOf(d *drone) *Tally { return &w.Tally[d.latest().Role()] }

func (w *World) start(d *drone, c *call) {
	if reason := d.cannotTake(&c.Command); reason != "" {
		w.end(d, c.ID, Failed, reason)
		return
	}
	w.judgeStart(d, c)
	switch {
	case d.duty == 0 && (c.Action == Steer || c.Action == Aim):
		w.end(d, c.ID, Failed, "the drone has dropped out")
		return
	case c.Action == Shoot && d.aimedAt == "":
		w.end(d, c.ID, Failed, "the camera is not aimed")
		return
	case d.call != nil:
		w.end(d, d.call.ID, Stopped, "replaced")
	}
	d.call = c
	if c.Action == Steer {
		d.chasing, d.aimedAt = c.Toward, ""
		d.call.Heading = compass(c.Heading)
	}
}

// cannotTake says why a start makes no sense to the autopilot, or returns "".
func (d *drone) cannotTake(c *Command) string {
	switch {
	case c.Action != Steer && cameraTimes[c.Action] == 0:
		return "there is no such action"
	case d.call != nil && (d.call.Action != Steer || c.Action != Steer):
		return "the drone is busy"
	case c.Action == Steer && (c.Speed < 0 || c.Speed > topSpeed):
		return "the speed is not from 0 to 25"
	case c.Action == Aim && (lensReach[c.Lens] == 0 || c.Toward == ""):
		return "aim needs a contact, and the lens zoom or wide"
	}
	return ""
}

func (w *World) end(d *drone, id, status, reason string) {
	if w.Tracer != nil {
		w.Tracer.End(id, status, reason)
	}
	if d.call != nil && d.call.ID == id {
		d.call = nil
	}
	result := Result{id, status, reason}
	d.results = append(slices.Delete(d.results, 0, max(0, len(d.results)+1-rememberedCalls)), result)
	d.fresh = append(d.fresh, result)
}

// advance flies a drone for one cycle.
func (w *World) advance(d *drone) {
	switch c := d.call; {
	case c == nil:
	case c.Action == Steer && d.duty > 0:
		if d.steer(c.Heading, c.Speed) {
			w.end(d, c.ID, Succeeded, "")
		}
	case c.Action != Steer && w.now >= c.due:
		w.workCamera(d, c)
		w.end(d, c.ID, Succeeded, "")
	}
	d.fly()
}

// steer comes one cycle nearer to a heading and speed, and reports whether it has them.
func (d *drone) steer(heading, speed float64) bool {
	mostTurn, mostGain := turnRate*Cycle.Seconds(), acceleration*Cycle.Seconds()
	needTurn, needGain := turn(d.Heading, heading), speed-d.Speed
	d.Heading = compass(d.Heading + max(-mostTurn, min(mostTurn, needTurn)))
	d.Speed += max(-mostGain, min(mostGain, needGain))
	return math.Abs(needTurn) <= mostTurn && math.Abs(needGain) <= mostGain
}

func (w *World) workCamera(d *drone, c *call) {
	switch c.Action {
	case Aim:
		d.aimedAt = c.Toward
	case Stow:
		d.aimedAt = ""
	case Shoot:
		if subject := w.traffic.find(d.aimedAt); subject != nil && d.distance(subject.Point) <= trackRange {
			subject.photographed = true
			w.Tally[Lead].Photographs++
			w.note(d.name + " photographs " + subject.id)
		}
	}
}
