package blocks

import (
	"slices"
	"time"
)

// Op is what a command asks for.
type Op string

// The commands.
const (
	Start  Op = "start"
	Cancel Op = "cancel"
)

// Command starts or cancels the call that ID names.
type Command struct {
	ID     string `json:"id"`
	Op     Op     `json:"op"`
	Action Action `json:"action,omitempty"`

	Traceparent string `json:"traceparent,omitempty"` // the W3C trace context of a start
}

// Tracer hears of each call's start and end, on the controller's goroutine.
type Tracer interface {
	Begin(id, action, traceparent string)
	End(id, status, reason string)
}

// Status is how a call ended.
type Status string

// The statuses.
const (
	Succeeded Status = "succeeded"
	Failed    Status = "failed"
	Stopped   Status = "stopped"
)

// Result is the end of a call.
type Result struct {
	ID     string `json:"id"`
	Action Action `json:"action,omitempty"` // empty if the cancel came before the start
	Status Status `json:"status"`
	Reason string `json:"reason,omitempty"`
}

// Report is all that a controller has to tell at one moment, so that no
// result is ever heard without the state that it led to.
type Report struct {
	World       World
	Tally       Tally
	Result      *Result      // the latest, or nil
	Fresh       bool         // Result is told for the first time
	Disturbance *Disturbance // what just happened, or nil
	Done        bool         // the tower stands, and no disturbance or action is pending
}

const (
	// rememberedCalls bounds the results kept for commands that come twice.
	rememberedCalls = 1024

	// filledSpotTime is the least that the move onto a filled spot takes, so
	// that the scene turns on the agent's policy and not on the machine's load.
	filledSpotTime = 2 * time.Second
)

// Controller gives a world's actions a duration and lets them be cancelled. An
// action takes effect, or is refused, at its end. A Controller has no clock,
// goroutine or transport: it is told the time.
type Controller struct {
	Tracer Tracer // may be nil

	world      World
	tally      Tally
	meddler    meddler
	actionTime time.Duration

	running *Command
	due     time.Duration // the end of the running action, or of the pause after the last change
	results []*Result     // oldest first
	latest  *Result
}

// NewController returns a controller at time 0.
func NewController(start World, meddling Meddling, actionTime time.Duration) *Controller {
	return &Controller{world: start, meddler: newMeddler(meddling), actionTime: actionTime, due: actionTime}
}

// Report tells how things stand.
func (c *Controller) Report() Report {
	return Report{
		World: c.world, Tally: c.tally, Result: c.latest,
		Done: c.running == nil && c.meddler.Count <= 0 && c.world.TowerStands(),
	}
}

// Handle takes a command, and returns a report if there is something to tell.
// No call runs twice: a command for one that is over gets the same result
// again, and a cancel that comes first keeps its call from ever starting.
func (c *Controller) Handle(now time.Duration, command Command) (Report, bool) {
	if i := slices.IndexFunc(c.results, func(r *Result) bool { return r.ID == command.ID }); i >= 0 {
		c.latest = c.results[i]
		return c.Report(), true
	}
	isRunning := c.running != nil && c.running.ID == command.ID
	if c.Tracer != nil && command.Op == Start && !isRunning {
		c.Tracer.Begin(command.ID, string(command.Action), command.Traceparent)
	}
	switch {
	case command.Op == Cancel && isRunning:
		command, c.running = *c.running, nil
		c.due = now + c.actionTime
		c.tally.Cancelled++
		return c.end(command, Stopped, ""), true
	case command.Op == Cancel:
		return c.end(command, Stopped, ""), true
	case isRunning:
		return Report{}, false
	case !slices.Contains(Actions, command.Action):
		return c.end(command, Failed, ErrUnknownAction.Error()), true
	case c.running != nil:
		return c.end(command, Failed, "the gripper is busy"), true
	}
	return c.start(now, command)
}

func (c *Controller) start(now time.Duration, command Command) (Report, bool) {
	c.running, c.due = &command, now+c.actionTime
	disturbance := c.meddler.duringAction(&c.world, command.Action)
	if disturbance == nil {
		return Report{}, false
	}
	c.due = now + max(c.actionTime, filledSpotTime)
	return c.disturbed(c.Report(), disturbance), true
}

// Wake says when Advance next has something to do, if ever.
func (c *Controller) Wake() (time.Duration, bool) {
	return c.due, c.running != nil || (c.meddler.Count > 0 && c.world.TowerStands())
}

// Advance lets time pass, and returns a report if something happened.
func (c *Controller) Advance(now time.Duration) (Report, bool) {
	if due, pending := c.Wake(); !pending || now < due {
		return Report{}, false
	}
	c.due = now + c.actionTime
	if c.running == nil {
		disturbance := c.meddler.atRandom(&c.world)
		return c.disturbed(c.Report(), disturbance), true
	}
	command, status, reason := *c.running, Succeeded, ""
	c.running = nil
	if err := c.tally.do(&c.world, command.Action); err != nil {
		status, reason = Failed, err.Error()
	}
	disturbance := c.meddler.afterAction(&c.world)
	return c.disturbed(c.end(command, status, reason), disturbance), true
}

func (c *Controller) end(command Command, status Status, reason string) Report {
	c.latest = &Result{ID: command.ID, Action: command.Action, Status: status, Reason: reason}
	if c.Tracer != nil {
		c.Tracer.End(command.ID, string(status), reason)
	}
	if len(c.results) == rememberedCalls {
		c.results = c.results[1:]
	}
	c.results = append(c.results, c.latest)
	report := c.Report()
	report.Fresh = true
	return report
}

// disturbed counts a disturbance, if there was one, and adds it to a report.
func (c *Controller) disturbed(report Report, d *Disturbance) Report {
	if d != nil {
		c.tally.Disturbances++
		report.Tally, report.Disturbance = c.tally, d
	}
	return report
}
