package experiment

import (
	"math"
	"slices"
)

// measure is something that is measured in each run.
type measure int

const (
	finished measure = iota
	irrational
	conditions
	steps
	drops
	commands
	reaction
	cpu
	memory
	moves
	actions
	cycles
	measures
)

// sample is one run. A measure that it lacks is NaN.
type sample [measures]float64

// column is a measure as a table has it.
type column struct {
	measure measure
	key     string // in JSON and CSV
	title   string
	counted bool // the table gives the sum over all runs, as well as the mean
}

// commonColumns follow a table's own column of tasks finished.
var commonColumns = []column{
	{irrational, "irrational", "irrational actions", true},
	{conditions, "conditions", "conditions", false},
	{steps, "steps", "steps", false},
	{drops, "drops", "drops", false},
	{commands, "commands", "commands", false},
	{reaction, "reaction_ms", "reaction, ms", false},
	{cpu, "cpu_ms", "CPU, ms", false},
	{memory, "memory_kib", "memory, KiB", false},
}

// Table compares the contenders in one setting of a world, or in one role.
type Table struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Rows  []Row  `json:"rows"`

	columns []column
}

// Row is what one contender did, by the key of each column.
type Row struct {
	Name  string          `json:"name"`
	Stats map[string]Stat `json:"stats"`
}

// Stat sums up one measure over the runs that have it.
type Stat struct {
	N    int     `json:"n"`
	Sum  float64 `json:"sum"`
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"` // the sample's standard deviation
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
}

func summarize(c *contender, columns []column, samples []sample) Row {
	row := Row{Name: c.name, Stats: map[string]Stat{}}
	for _, column := range columns {
		var values []float64
		for i := range samples {
			values = append(values, samples[i][column.measure])
		}
		if column.measure == conditions {
			values = []float64{float64(c.conditions())}
		}
		row.Stats[column.key] = statOf(values)
	}
	return row
}

func statOf(values []float64) Stat {
	if values = slices.DeleteFunc(values, math.IsNaN); len(values) == 0 {
		return Stat{}
	}
	s := Stat{N: len(values), Min: slices.Min(values), Max: slices.Max(values)}
	for _, v := range values {
		s.Sum += v
	}
	s.Mean = s.Sum / float64(s.N)
	if s.Min == s.Max {
		return s
	}
	squares := 0.0
	for _, v := range values {
		squares += (v - s.Mean) * (v - s.Mean)
	}
	s.SD = math.Sqrt(squares / float64(s.N-1))
	return s
}
