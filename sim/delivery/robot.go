// Package delivery is a simulated mobile manipulator: a base that drives to
// goals or follows a velocity, a gripper and a battery. It is not part of the Go API.
package delivery

import (
	"fmt"
	"math"

	"github.com/bdinode/bdinode/bridge"
)

const (
	gripTime = 0.5 // seconds
	// velocityLasts is how long the base follows a velocity that is not repeated, in seconds.
	velocityLasts  = 0.5
	clearance      = 0.3  // metres from an obstacle, and from the dock to charge
	drainPerMetre  = 0.02 // of a full battery
	chargePerSec   = 0.1
	closedWidth    = 0.01
	fillPauseTime  = 2.0 // so that the scene turns on the agent's policy, and not on the machine's load
	preemptedByNew = "a newer goal came"
)

// Pose is a place on the floor in metres, and a heading in radians.
type Pose struct{ X, Y, Yaw float64 }

func (p Pose) String() string { return fmt.Sprintf("(%.2f, %.2f)", p.X, p.Y) }

func (p Pose) distance(to Pose) float64 { return math.Hypot(to.X-p.X, to.Y-p.Y) }

// Part is one of the robot's action servers.
type Part string

// The parts.
const (
	Base    Part = "move_base"
	Gripper Part = "gripper"
)

// End is how a goal ended.
type End struct {
	Part   Part
	ID     string
	State  bridge.State
	Reason string
}

// Robot has no clock, goroutine or transport: it is told how much time passes.
// Its dock is where it starts, at the origin.
type Robot struct {
	Speed    float64 // metres a second, toward a goal
	Charge   float64 // from 0 to 1
	FillSpot bool    // once, an obstacle appears where the robot is taking something
	Note     func(text string)
	Ended    func(End)

	Pose            Pose
	Width           float64 // of the gripper
	Linear, Angular float64
	Obstacles       []Pose

	goals       map[Part]string
	target      Pose
	targetWidth float64
	carrying    bool
	gripLeft    float64
	driveLeft   float64
	pauseLeft   float64
}

// GoTo starts toward a goal.
func (r *Robot) GoTo(id string, target Pose) {
	r.begin(Base, id)
	r.target, r.pauseLeft = target, 0
	if sum := target.X + target.Y + target.Yaw; math.IsNaN(sum) || math.IsInf(sum, 0) {
		r.end(Base, bridge.Failed, "the goal is not a pose")
		return
	}
	r.Note("going to " + target.String())
}

// Grip starts to move the fingers.
func (r *Robot) Grip(id string, width float64) {
	r.begin(Gripper, id)
	r.targetWidth, r.gripLeft = width, gripTime
}

// Drive sets the velocity, unless it is not a number.
func (r *Robot) Drive(linear, angular float64) {
	if sum := linear + angular; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		r.Linear, r.Angular, r.driveLeft = linear, angular, velocityLasts
	}
}

// Cancel stops a goal, if it is the part's present one.
func (r *Robot) Cancel(part Part, id string) {
	if r.goals[part] == id {
		r.end(part, bridge.Stopped, "cancelled")
	}
}

// Goal returns the id of a part's goal, or "".
func (r *Robot) Goal(part Part) string { return r.goals[part] }

func (r *Robot) begin(part Part, id string) {
	if r.goals[part] != "" {
		r.end(part, bridge.Stopped, preemptedByNew)
	}
	if r.goals == nil {
		r.goals = map[Part]string{}
	}
	r.goals[part] = id
}

func (r *Robot) end(part Part, state bridge.State, reason string) {
	id := r.goals[part]
	delete(r.goals, part)
	if reason != "" {
		r.Note(fmt.Sprintf("%s %s at %s: %s", part, state, r.Pose, reason))
	}
	r.Ended(End{Part: part, ID: id, State: state, Reason: reason})
}

// Advance lets some seconds pass.
func (r *Robot) Advance(seconds float64) {
	before := r.Pose
	if r.goals[Base] != "" {
		r.navigate(seconds)
	} else {
		r.roll(min(seconds, r.driveLeft))
	}
	if r.driveLeft = max(0, r.driveLeft-seconds); r.driveLeft == 0 {
		r.Linear, r.Angular = 0, 0
	}
	r.Charge = max(0, r.Charge-drainPerMetre*before.distance(r.Pose))
	if r.Pose == before && r.Pose.distance(Pose{}) < clearance {
		r.Charge = min(1, r.Charge+chargePerSec*seconds)
	}
	if r.gripLeft -= seconds; r.goals[Gripper] != "" && r.gripLeft <= 0 {
		r.Width, r.carrying = r.targetWidth, r.targetWidth < closedWidth
		r.Note(map[bool]string{true: "gripped", false: "released"}[r.carrying] + " at " + r.Pose.String())
		r.end(Gripper, bridge.Succeeded, "")
	}
}

func (r *Robot) roll(seconds float64) {
	sin, cos := math.Sincos(r.Pose.Yaw)
	r.Pose = Pose{r.Pose.X + r.Linear*cos*seconds, r.Pose.Y + r.Linear*sin*seconds, r.Pose.Yaw + r.Angular*seconds}
}

func (r *Robot) navigate(seconds float64) {
	if r.pauseLeft -= seconds; r.pauseLeft > 0 {
		return
	}
	left, step := r.Pose.distance(r.target), r.Speed*seconds
	if r.FillSpot && r.carrying && left-step < 1 {
		r.FillSpot, r.pauseLeft = false, fillPauseTime
		r.Obstacles = append(r.Obstacles, r.target)
		r.Note("someone puts a box at " + r.target.String())
		return
	}
	for _, obstacle := range r.Obstacles {
		if obstacle.distance(r.target) < clearance && left-step < clearance {
			r.end(Base, bridge.Failed, "an obstacle is at the goal")
			return
		}
	}
	if left <= step {
		r.Pose = r.target
		r.Note("arrived at " + r.Pose.String())
		r.end(Base, bridge.Succeeded, "")
		return
	}
	heading := math.Atan2(r.target.Y-r.Pose.Y, r.target.X-r.Pose.X)
	r.Pose = Pose{r.Pose.X + step*math.Cos(heading), r.Pose.Y + step*math.Sin(heading), heading}
}
