// Package blocks is the Dynamic Blocks World of Wray and Laird (JAIR 19, 2003):
// a gripper, a few blocks, and someone who moves them behind the agent's back.
// It serves bdinode's own commands and tests, and is not part of the Go API.
package blocks

import (
	"errors"
	"slices"
	"strconv"
)

// The size of the grid. Columns and rows count from 1, and row 1 is on the table.
const (
	Columns = 9
	Rows    = 5
)

// Block names a block. The zero Block is none.
type Block uint8

// The blocks. B4 is no part of the tower. With a fifth, a stack could be too high to carry a block over.
const (
	B1 Block = iota + 1
	B2
	B3
	B4
)

func (b Block) String() string { return "b" + strconv.Itoa(int(b)) }

// Cell is a place in the grid.
type Cell struct {
	X int `json:"x"`
	Y int `json:"y"`
}

func (c Cell) below() Cell  { return Cell{c.X, c.Y - 1} }
func (c Cell) inGrid() bool { return c.X >= 1 && c.X <= Columns && c.Y >= 1 && c.Y <= Rows }

// Action is something that the gripper can be told to do.
type Action string

// The actions.
const (
	Left    Action = "left"
	Right   Action = "right"
	Up      Action = "up"
	Down    Action = "down"
	Grip    Action = "grip"
	Release Action = "release"
)

// Actions lists every action.
var Actions = []Action{Left, Right, Up, Down, Grip, Release}

// Why the world refuses an action.
var (
	ErrOutOfGrid        = errors.New("that is outside the grid")
	ErrCollision        = errors.New("a block is in the way")
	ErrNothingToGrip    = errors.New("there is nothing to grip")
	ErrNothingToRelease = errors.New("there is nothing to release")
	ErrMidAir           = errors.New("the block is in mid-air")
	ErrUnknownAction    = errors.New("there is no such action")
)

// World is one state of the world. It is a plain value: copy it, compare it, or use it as a key.
type World struct {
	resting [Columns][Rows]Block
	gripper Cell
	held    Block
}

// Gripper returns where the gripper is.
func (w *World) Gripper() Cell { return w.gripper }

// Held returns the block in the gripper, or 0.
func (w *World) Held() Block { return w.held }

// At returns the block in a cell, held or not, or 0.
func (w *World) At(c Cell) Block {
	if w.held != 0 && c == w.gripper.below() {
		return w.held
	}
	return w.restingAt(c)
}

func (w *World) restingAt(c Cell) Block {
	if !c.inGrid() {
		return 0
	}
	return w.resting[c.X-1][c.Y-1]
}

func (w *World) set(c Cell, b Block) { w.resting[c.X-1][c.Y-1] = b }

// Height counts the blocks that rest in a column.
func (w *World) Height(x int) int {
	if h := slices.Index(w.resting[x-1][:], 0); h >= 0 {
		return h
	}
	return Rows
}

// Find returns where a block is, and whether it is in the world at all.
func (w *World) Find(b Block) (Cell, bool) {
	if w.held == b {
		return w.gripper.below(), true
	}
	for x := range w.resting {
		if y := slices.Index(w.resting[x][:], b); y >= 0 {
			return Cell{x + 1, y + 1}, true
		}
	}
	return Cell{}, false
}

// TowerStands reports whether b1 rests on b2, b2 on b3 and b3 on the table, with the gripper empty.
func (w *World) TowerStands() bool {
	return w.held == 0 && slices.ContainsFunc(w.resting[:], func(stack [Rows]Block) bool {
		return stack[0] == B3 && stack[1] == B2 && stack[2] == B1
	})
}

// Do carries out an action. An error is a refusal, and nothing has changed.
func (w *World) Do(action Action) error {
	switch action {
	case Left:
		return w.move(-1, 0)
	case Right:
		return w.move(1, 0)
	case Up:
		return w.move(0, 1)
	case Down:
		return w.move(0, -1)
	case Grip:
		return w.grip()
	case Release:
		return w.release()
	}
	return ErrUnknownAction
}

func (w *World) move(dx, dy int) error {
	to := Cell{w.gripper.X + dx, w.gripper.Y + dy}
	// Stacks have no gaps, so the lowest cell that moves decides.
	lowest := to
	if w.held != 0 {
		lowest = to.below()
	}
	switch {
	case !to.inGrid() || !lowest.inGrid():
		return ErrOutOfGrid
	case w.restingAt(lowest) != 0:
		return ErrCollision
	}
	w.gripper = to
	return nil
}

func (w *World) grip() error {
	under := w.gripper.below()
	if w.restingAt(under) == 0 {
		return ErrNothingToGrip
	}
	w.held = w.restingAt(under)
	w.set(under, 0)
	return nil
}

func (w *World) release() error {
	under := w.gripper.below()
	switch {
	case w.held == 0:
		return ErrNothingToRelease
	case under.Y != w.Height(under.X)+1:
		return ErrMidAir
	}
	w.set(under, w.held)
	w.held = 0
	return nil
}

// Tally counts what happened in a world.
type Tally struct {
	Actions      int `json:"actions"`    // carried out or refused
	Irrational   int `json:"irrational"` // refused
	Cancelled    int `json:"cancelled"`  // stopped while under way
	Moves        int `json:"moves"`      // blocks that the gripper set down
	Disturbances int `json:"disturbances"`
}

// do carries out an action and counts it.
func (t *Tally) do(w *World, action Action) error {
	err := w.Do(action)
	t.Actions++
	switch {
	case err != nil:
		t.Irrational++
	case action == Release:
		t.Moves++
	}
	return err
}
