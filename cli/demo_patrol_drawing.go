package cli

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/bdinode/bdinode/sim/patrol"
	"github.com/bdinode/bdinode/viewer"
)

// onPatrolMap measures from the south-west of the area, and keeps what has left it at its edge.
func onPatrolMap(p patrol.Point) patrol.Point {
	least, most := patrol.SouthWest, patrol.NorthEast
	return patrol.Point{X: max(least.X, min(most.X, p.X)) - least.X, Y: max(least.Y, min(most.Y, p.Y)) - least.Y}
}

// drawPatrol pictures the patrol for the live view, with 50 metres as the unit.
func drawPatrol(world *patrol.World) *viewer.Drawing {
	const unit, border = 50, 0.5
	scene, size := world.Scene(), onPatrolMap(patrol.NorthEast)
	d := &viewer.Drawing{Width: size.X/unit + 2*border, Height: size.Y/unit + 2*border}
	add := func(id, label string, form viewer.Form, tone viewer.Tone, at patrol.Point, width, height float64) {
		at = onPatrolMap(at)
		d.Shapes = append(d.Shapes, viewer.Shape{
			ID: id, Label: label, Form: form, Tone: tone, X: at.X/unit + border, Y: at.Y/unit + border, W: width, H: height,
		})
	}
	track := patrol.Racetrack
	add("racetrack", "", viewer.Box, viewer.Area, patrol.Point{X: track.X / 2, Y: track.Y / 2}, track.X/unit, track.Y/unit)
	for _, c := range scene.Contacts {
		if !c.Photographed {
			add(c.ID, c.ID, viewer.Ellipse, viewer.Thing, c.Point, 0.8, 0.8)
		}
	}
	for i, pose := range scene.Drones {
		tone := viewer.Robot
		if scene.Roles[i] == "away" {
			tone = viewer.Alert
		}
		add(patrol.Names[i], droneLetter(i), viewer.Ellipse, tone, pose.Point, 0.7, 0.7)
	}
	d.Caption = fmt.Sprintf("%s (A): %s; %s (B): %s; photographs: %d",
		patrol.Names[0], scene.Roles[0], patrol.Names[1], scene.Roles[1], world.Tally[patrol.Lead].Photographs)
	return d
}

func droneLetter(drone int) string { return strings.ToUpper(patrol.Names[drone][:1]) }

// mapPatrol pictures the patrol in text.
func mapPatrol(world *patrol.World) (lines []string) {
	const across, up = 12.5, 50 // metres in a character
	scene, size := world.Scene(), onPatrolMap(patrol.NorthEast)
	grid := make([][]byte, int(size.Y/up)+1)
	for row := range grid {
		grid[row] = bytes.Repeat([]byte{' '}, int(size.X/across)+1)
	}
	put := func(p patrol.Point, mark byte) {
		p = onPatrolMap(p)
		grid[len(grid)-1-int(math.Round(p.Y/up))][int(math.Round(p.X/across))] = mark
	}
	for x := 0.0; x <= patrol.Racetrack.X; x += 2 * across {
		for y := 0.0; y <= patrol.Racetrack.Y; y += up {
			if x == 0 || y == 0 || x == patrol.Racetrack.X || y == patrol.Racetrack.Y {
				put(patrol.Point{X: x, Y: y}, '.')
			}
		}
	}
	for _, c := range scene.Contacts {
		if !c.Photographed {
			put(c.Point, '*')
		}
	}
	for i, pose := range scene.Drones {
		put(pose.Point, droneLetter(i)[0])
	}
	edge := "        +" + strings.Repeat("-", len(grid[0])) + "+"
	for _, row := range grid {
		lines = append(lines, "        |"+string(row)+"|")
	}
	return append(append([]string{edge}, lines...), edge)
}
