package patrol

import (
	"encoding/json"
	"errors"
	"fmt"
)

// The topics are the prefix, a drone's name and one of these, between slashes.
const (
	DefaultPrefix = "patrol"
	CommandTopic  = "command"
	StateTopic    = "state"
)

// The ops of a command.
const (
	Start  = "start"
	Cancel = "cancel"
)

// The actions.
const (
	Steer = "steer"
	Aim   = "aim"
	Shoot = "shoot"
	Stow  = "stow"
)

// The statuses of a result.
const (
	Succeeded = "succeeded"
	Failed    = "failed"
	Stopped   = "stopped"
)

// Command starts or cancels the call that ID names.
type Command struct {
	ID          string  `json:"id"`
	Op          string  `json:"op"`
	Action      string  `json:"action"`
	Toward      string  `json:"toward"` // steer: a corner, a contact or "lead"; aim: a contact
	Heading     float64 `json:"heading"`
	Speed       float64 `json:"speed"`
	Lens        string  `json:"lens"`
	Traceparent string  `json:"traceparent"`
}

// String writes a start as a term. Its text is quoted, as anyone may have sent it.
func (c *Command) String() string {
	switch c.Action {
	case Steer:
		return fmt.Sprintf("steer(%q, %g, %g)", c.Toward, c.Heading, c.Speed)
	case Aim:
		return fmt.Sprintf("aim(%q, %q)", c.Toward, c.Lens)
	case Shoot, Stow:
		return c.Action
	}
	return fmt.Sprintf("%q", c.Action)
}

const maxCommandBytes = 4096

// ParseCommand reads a command's JSON payload.
func ParseCommand(payload []byte) (Command, error) {
	var command Command
	switch {
	case len(payload) > maxCommandBytes:
		return Command{}, fmt.Errorf("it is longer than %d bytes", maxCommandBytes)
	case json.Unmarshal(payload, &command) != nil:
		return Command{}, errors.New(`it is not JSON like {"id": "1", "op": "start", "action": "stow"}`)
	case command.ID == "":
		return Command{}, errors.New("it has no id")
	case command.Op != Start && command.Op != Cancel:
		return Command{}, fmt.Errorf("its op is %q, and not start or cancel", command.Op)
	}
	return command, nil
}

// Result is the end of a call.
type Result struct {
	ID     string `json:"id"`
	Status string `json:"status"`
	Reason string `json:"reason"`
}

// Partner is the other drone, while it is on duty.
type Partner struct {
	Duty int `json:"duty"`
	Pose
}

// Sighting is a contact as a drone's sensor places it.
type Sighting struct {
	ID string `json:"id"`
	Point
}

// Report is all that a drone is told in one cycle.
type Report struct {
	At       float64    `json:"at"`   // simulated seconds
	Duty     int        `json:"duty"` // 0 while it has dropped out; of two on duty, the lower leads
	Pose     Pose       `json:"pose"`
	Partners []Partner  `json:"partners"`
	Contacts []Sighting `json:"contacts"`
	Results  []Result   `json:"results"` // the latest few, oldest first

	fresh []Result // those that no earlier report told
}

// Role says whether the report tells the drone that it leads.
func (r *Report) Role() Role {
	if r.Duty == 0 || len(r.Partners) > 0 && r.Partners[0].Duty < r.Duty {
		return Wing
	}
	return Lead
}

func (r *Report) contact(id string) (Point, bool) {
	for _, c := range r.Contacts {
		if c.ID == id {
			return c.Point, true
		}
	}
	return Point{}, false
}

// Payload returns the report as JSON.
func (r *Report) Payload() []byte {
	payload, _ := json.Marshal(r) // every number in it is finite
	return payload
}
