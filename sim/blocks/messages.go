package blocks

import (
	"encoding/json"
	"errors"
	"fmt"
)

// The topics, after a prefix and a slash.
const (
	DefaultPrefix = "blocks"
	CommandTopic  = "command"
	StateTopic    = "state"
)

const maxCommandBytes = 4096

// ParseCommand reads a command's JSON payload.
func ParseCommand(payload []byte) (Command, error) {
	var command Command
	if len(payload) > maxCommandBytes {
		return Command{}, fmt.Errorf("it is longer than %d bytes", maxCommandBytes)
	}
	if json.Unmarshal(payload, &command) != nil {
		return Command{}, errors.New(`it is not JSON like {"id": "1", "op": "start", "action": "left"}`)
	}
	switch {
	case command.ID == "":
		return Command{}, errors.New("it has no id")
	case command.Op != Start && command.Op != Cancel:
		return Command{}, fmt.Errorf("its op is %q, and not start or cancel", command.Op)
	}
	return command, nil
}

// State is a report as it is sent.
type State struct {
	Gripper Cell         `json:"gripper"`
	Holding []string     `json:"holding"` // a list, so that a message without it is not taken for an empty gripper
	Blocks  []BlockState `json:"blocks"`
	Result  *Result      `json:"result,omitempty"`
	Tower   bool         `json:"tower"`
	Tally   Tally        `json:"tally"`
}

// BlockState says where a block is.
type BlockState struct {
	Name string `json:"name"`
	Cell
}

// State returns the report as it is sent.
func (r *Report) State() State {
	w := &r.World
	state := State{Gripper: w.gripper, Holding: []string{}, Result: r.Result, Tower: w.TowerStands(), Tally: r.Tally}
	if w.held != 0 {
		state.Holding = append(state.Holding, w.held.String())
	}
	for b := B1; b <= B4; b++ {
		if cell, found := w.Find(b); found {
			state.Blocks = append(state.Blocks, BlockState{b.String(), cell})
		}
	}
	return state
}

// Payload returns the report's State as JSON.
func (r *Report) Payload() []byte {
	payload, _ := json.Marshal(r.State()) // text, whole numbers and booleans always encode
	return payload
}
