package cli

import (
	"fmt"
	"strconv"

	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/viewer"
)

// drawBlocks pictures the blocks world for the live view, with a cell as the unit.
func drawBlocks(w *blocks.World) *viewer.Drawing {
	const table = 0.6 // the height of its top
	const ceiling = table + blocks.Rows
	d := &viewer.Drawing{Width: blocks.Columns, Height: ceiling}
	box := func(id string, tone viewer.Tone, label string, x, bottom, width, height float64) {
		d.Shapes = append(d.Shapes, viewer.Shape{ID: id, Form: viewer.Box, Tone: tone, Label: label, X: x - 0.5, Y: bottom + height/2, W: width, H: height})
	}
	box("table", viewer.Ground, "", (blocks.Columns+1)/2.0, table-0.12, blocks.Columns, 0.12)
	box("rail", viewer.Ground, "", (blocks.Columns+1)/2.0, ceiling-0.08, blocks.Columns, 0.08)
	for x := 1; x <= blocks.Columns; x++ {
		box("column "+strconv.Itoa(x), viewer.Label, strconv.Itoa(x), float64(x), 0, 1, 0.4)
	}

	gripper := w.Gripper()
	x, palm := float64(gripper.X), table+float64(gripper.Y-1)
	box("arm", viewer.Ground, "", x, palm+0.2, 0.1, ceiling-palm-0.2)
	for b := blocks.B1; b <= blocks.B4; b++ {
		if cell, found := w.Find(b); found {
			tone := viewer.Thing
			if b == blocks.B4 {
				tone = viewer.Alert
			}
			box(b.String(), tone, b.String(), float64(cell.X), table+float64(cell.Y-1)+0.03, 0.86, 0.94)
		}
	}
	reach, drop := 0.5, 0.05
	d.Caption = fmt.Sprintf("the gripper is at (%d, %d)", gripper.X, gripper.Y)
	if held := w.Held(); held != 0 {
		reach, drop, d.Caption = 0.47, 0.3, d.Caption+", and holds "+held.String()
	}
	box("left finger", viewer.Robot, "", x-reach, palm-drop, 0.12, 0.5)
	box("right finger", viewer.Robot, "", x+reach, palm-drop, 0.12, 0.5)
	box("palm", viewer.Robot, "", x, palm+0.04, 1.06, 0.2)
	return d
}
