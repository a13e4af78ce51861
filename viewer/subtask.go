package viewer

import (
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/reconsider"
)

type place struct {
	File string `json:"file"`
	Line int    `json:"line"` // 0 for no place
}

func placeOf(pos plan.Pos) place { return place{pos.File, pos.Line} }

// subtask is what a click on a row of the tree shows.
type subtask struct {
	Row     *row      `json:"row"`
	Source  place     `json:"source"`
	Failure string    `json:"failure"`
	Reads   []readRow `json:"reads"` // its own, and then those above it, innermost first
}

type readRow struct {
	Text   string `json:"text"`
	Role   string `json:"role"`
	Owner  string `json:"owner"` // "" for the row's own
	Lost   bool   `json:"lost"`
	Source place  `json:"source"`
}

func subtaskOf(r *row) *subtask {
	s := &subtask{Row: r, Source: placeOf(r.last().Source), Reads: []readRow{}}
	for above := r; above != nil; above = above.parent {
		owner := ""
		if above != r {
			owner = above.title()
		}
		for _, n := range above.nodes {
			if above == r && n.Failure != "" {
				s.Failure = n.Failure
			}
			for i := range n.Support {
				s.Reads = append(s.Reads, readRowOf(&n.Support[i], owner))
			}
		}
	}
	return s
}

// title names a row away from the tree, where a bare `repeat` would say too little.
func (r *row) title() string {
	if n := r.last(); n.Kind == intentions.BranchNode || n.Kind == intentions.StepNode {
		return r.Kind + " in " + n.Goal.String()
	}
	return r.Text
}

func readRowOf(read *reconsider.ReadState, owner string) readRow {
	reading := &read.Reading
	watched := reading.Cond
	if !reading.Absent {
		watched, _ = watched.SplitOnce()
	}
	row := readRow{Text: watched.Format(reading.Values), Role: "holds", Owner: owner, Lost: read.Lost, Source: placeOf(read.Source)}
	switch {
	case reading.Rival != nil:
		row.Role, row.Text = "absent", "the earlier plan "+reading.Rival.Label()+": "+row.Text
	case reading.Absent:
		row.Role = "absent"
	}
	return row
}

// excerpt is the lines of a file around one.
type excerpt struct {
	First int      `json:"first"`
	Lines []string `json:"lines"`
}

const linesBefore, linesAfter = 30, 60

// excerptOf knows only the agent's own files, as they were loaded.
func excerptOf(agent *journal.Agent, at place) (*excerpt, bool) {
	for _, file := range agent.Files {
		if file.Name != at.File {
			continue
		}
		e := &excerpt{First: max(1, at.Line-linesBefore), Lines: []string{}}
		for i := range linesBefore + 1 + linesAfter {
			e.Lines = append(e.Lines, file.Line(e.First+i))
		}
		for len(e.Lines) > 0 && e.Lines[len(e.Lines)-1] == "" {
			e.Lines = e.Lines[:len(e.Lines)-1]
		}
		return e, true
	}
	return nil, false
}
