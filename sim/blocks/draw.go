package blocks

import (
	"fmt"
	"strings"
)

// Draw pictures the world in lines of plain text, from the top row down to the columns' numbers.
func (w *World) Draw() []string {
	var lines []string
	for y := Rows; y >= 1; y-- {
		var line strings.Builder
		for x := 1; x <= Columns; x++ {
			line.WriteString(w.drawCell(Cell{x, y}))
		}
		lines = append(lines, strings.TrimRight(line.String(), " "))
	}
	numbers := ""
	for x := 1; x <= Columns; x++ {
		numbers += fmt.Sprintf("  %d ", x)
	}
	return append(lines, strings.Repeat("====", Columns), strings.TrimRight(numbers, " "))
}

func (w *World) drawCell(c Cell) string {
	switch {
	case w.At(c) != 0:
		return "[" + w.At(c).String() + "]"
	case c == w.gripper && w.held != 0:
		return "|--|"
	case c == w.gripper:
		return `/--\`
	case c.X == w.gripper.X && c.Y > w.gripper.Y:
		return " || "
	}
	return "    "
}
