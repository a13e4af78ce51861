package viewer

import (
	"slices"
	"sort"
	"sync"
	"time"
)

// maxDrawings bounds how far back a world can be scrubbed.
const maxDrawings = 10_000

// drawings is a world over time.
type drawings struct {
	mutex sync.Mutex
	all   []timedDrawing
}

type timedDrawing struct {
	*Drawing
	wall time.Time
}

// Draw shows a world as it is now. The view keeps the drawing. A nil view does nothing.
func (v *View) Draw(drawing *Drawing) {
	if v == nil {
		return
	}
	d := &v.drawings
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.all) == maxDrawings {
		d.all = slices.Delete(d.all, 0, maxDrawings/8)
	}
	d.all = append(d.all, timedDrawing{drawing, time.Now()})
}

// at returns the world as it was at a time, or else the oldest that is kept, or nil.
func (d *drawings) at(wall time.Time) *Drawing {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.all) == 0 {
		return nil
	}
	return d.all[max(0, sort.Search(len(d.all), func(i int) bool { return d.all[i].wall.After(wall) })-1)].Drawing
}

// Drawing is a picture of a demo's world, in the world's own units. X runs right, and Y runs up.
type Drawing struct {
	Width   float64 `json:"width"`
	Height  float64 `json:"height"`
	Caption string  `json:"caption"` // says in words what it shows
	Shapes  []Shape `json:"shapes"`  // from back to front
}

// Shape is a part of a drawing. It glides to its new place in the next drawing that has its ID.
type Shape struct {
	ID    string  `json:"id"`
	Form  Form    `json:"form"`
	Tone  Tone    `json:"tone"`
	X     float64 `json:"x"` // of its centre
	Y     float64 `json:"y"`
	W     float64 `json:"w"`
	H     float64 `json:"h"`
	Label string  `json:"label"`
}

// Form is the outline of a shape.
type Form string

// The forms.
const (
	Box     Form = "box"
	Ellipse Form = "ellipse"
)

// Tone is the part that a shape plays. The page picks the colour, for light and dark.
type Tone string

// The tones.
const (
	Ground Tone = "ground" // scenery
	Area   Tone = "area"   // a region or a target, in outline
	Robot  Tone = "robot"
	Thing  Tone = "thing"
	Alert  Tone = "alert" // what gets in the way
	Label  Tone = "label" // only the label
)
