package patrol

import (
	"math"
	"time"
)

// The standing orders, which any agent is judged by.
const (
	cruiseSpeed = 12
	sweepSpeed  = 18
	crowd       = 3 // with so many contacts in sight, the lead sweeps: it flies fast, and uses the wide lens

	towardLead = "lead"
	mostAstray = 45   // degrees between a heading and the place that it is toward
	wingAstray = 90   // and between the wing's heading and a lead that it has lost: past this it flies away
	reachSlack = 1.25 // how far past its reach a lens may be aimed
)

var lensReach = map[string]float64{"zoom": 40, "wide": 80}

// tactic returns the speed and the lens that the orders give for what a report shows.
func (r *Report) tactic() (speed float64, lens string) {
	if len(r.Contacts) >= crowd {
		return sweepSpeed, "wide"
	}
	return cruiseSpeed, "zoom"
}

// objection says how a steer or an aim goes against a report, or returns "".
func (r *Report) objection(c *Command) string {
	switch following := c.Action == Steer && c.Toward == towardLead; {
	case r.Duty == 0:
		return "it has dropped out"
	case following && r.Role() == Lead:
		return "it has the lead itself"
	case following:
		return r.objectToFollowing(c)
	case r.Role() == Wing:
		return "it is the wing"
	case c.Action == Aim:
		return r.objectToAim(c)
	}
	return r.objectToSteer(c)
}

// objectToFollowing leaves the wing's station to the agent, so any heading will do within the formation.
func (r *Report) objectToFollowing(c *Command) string {
	lead := r.Partners[0].Point
	if r.Pose.distance(lead) > formationRange && math.Abs(turn(c.Heading, r.Pose.bearing(lead))) > wingAstray {
		return "that heading leads further out of formation"
	}
	return ""
}

func (r *Report) objectToSteer(c *Command) string {
	place, isCorner := corners[c.Toward]
	sighted, inSight := r.contact(c.Toward)
	if inSight {
		place = sighted
	}
	switch speed, _ := r.tactic(); {
	case !isCorner && !inSight:
		return "that contact is not in sight"
	case isCorner && len(r.Contacts) > 0:
		return "a contact is waiting"
	case c.Speed != speed:
		return "that is the wrong speed for the number of contacts"
	case math.Abs(turn(c.Heading, r.Pose.bearing(place))) > mostAstray:
		return "that heading does not lead there"
	}
	return ""
}

func (r *Report) objectToAim(c *Command) string {
	place, inSight := r.contact(c.Toward)
	switch _, lens := r.tactic(); {
	case !inSight:
		return "that contact is not in sight"
	case c.Lens != lens:
		return "that is the wrong lens for the number of contacts"
	case r.Pose.distance(place) > reachSlack*lensReach[lens]:
		return "that contact is out of range"
	}
	return ""
}

// objection says how a command goes against every report within the grace, or returns "".
func (d *drone) objection(c *Command) (why string) {
	for _, report := range d.told {
		if why = report.objection(c); why == "" {
			break
		}
	}
	return why
}

// judgeStart judges a call as it arrives. A photograph is judged by its aim, and must then be finished.
func (w *World) judgeStart(d *drone, c *call) {
	switch {
	case c.Action == Steer && d.aimedAt != "":
		w.fault(d, c, "the camera is still out")
	case c.Action == Shoot && d.aimedAt == "":
		w.fault(d, c, "the camera is not aimed")
	case c.Action == Steer || c.Action == Aim:
		w.fault(d, c, d.objection(&c.Command))
	}
	if c.Action == Aim && !c.faulted {
		w.tallyOf(d).Aims++
		if since, timed := d.inRange[c.Toward]; timed {
			w.tallyOf(d).Reaction += w.now - since
		}
	}
}

// judgeRunning judges a steer that the drone has left running after its latest report.
func (w *World) judgeRunning(d *drone) {
	if c := d.call; c != nil && c.Action == Steer && !c.faulted {
		w.fault(d, c, d.objection(&c.Command))
	}
}

func (w *World) fault(d *drone, c *call, why string) {
	if why != "" {
		c.faulted = true
		w.tallyOf(d).Irrational++
		w.note(d.name + "'s " + c.String() + " is irrational: " + why)
	}
}

// timeContacts notes since when each contact has been in range with the drone free to aim at it.
func (d *drone) timeContacts(now time.Duration) {
	report, before := d.latest(), d.inRange
	d.inRange = nil
	if report.Role() != Lead || d.aimedAt != "" || d.call != nil && d.call.Action != Steer {
		return
	}
	_, lens := report.tactic()
	_, chasing := report.contact(d.chasing)
	for _, c := range report.Contacts {
		if chasing && c.ID != d.chasing || report.Pose.distance(c.Point) > lensReach[lens] {
			continue
		}
		if d.inRange == nil {
			d.inRange = map[string]time.Duration{}
		}
		d.inRange[c.ID] = now
		if since, timed := before[c.ID]; timed {
			d.inRange[c.ID] = since
		}
	}
}
