package viewer

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// row is a line of the tree. It stands for a chain of nodes that a reader takes
// as one, such as an `achieve`, its goal and the goal's plan.
type row struct {
	Key   uint64           `json:"key"` // the ID of the first
	Depth int              `json:"depth"`
	Kind  string           `json:"kind"`
	Text  string           `json:"text"`
	Note  string           `json:"note"`
	Phase intentions.Phase `json:"phase"`
	Reads int              `json:"reads"`

	nodes  []*intentions.NodeState
	parent *row
}

func (r *row) last() *intentions.NodeState { return r.nodes[len(r.nodes)-1] }

// treeRows lists the rows from the top down.
func treeRows(state *bdi.Inspection) []*row {
	rows := []*row{}
	for i := range state.Intentions {
		in := &state.Intentions[i]
		root := len(rows)
		rows = appendRows(rows, in.Root, nil)
		rows[root].Kind = "intention"
		standing := "priority " + in.Priority.String()
		if in.PaysDebt {
			standing = "owed by the run before"
		}
		rows[root].Note = joinNotes(rows[root].Note, standing, doomNote(in.Doom))
	}
	return rows
}

func appendRows(rows []*row, n *intentions.NodeState, parent *row) []*row {
	r := &row{Key: n.ID, Phase: intentions.Running, nodes: []*intentions.NodeState{n}, parent: parent}
	if parent != nil {
		r.Depth = parent.Depth + 1
	}
	for joinsChild(r.last()) {
		r.nodes = append(r.nodes, r.last().Children[0])
	}
	for _, n := range r.nodes {
		r.describe(n)
		if r.Reads += len(n.Support); n.Phase != intentions.Running {
			r.Phase = n.Phase
		}
	}
	rows = append(rows, r)
	for _, child := range r.last().Children {
		rows = appendRows(rows, child, r)
	}
	return rows
}

func joinsChild(n *intentions.NodeState) bool {
	if len(n.Children) != 1 {
		return false
	}
	return n.Kind == intentions.GoalNode || n.Kind == intentions.StepNode && !sideBySide(n.Step)
}

func sideBySide(s *plan.Step) bool { return s.Kind == plan.Parallel || s.Kind == plan.Race }

func (r *row) describe(n *intentions.NodeState) {
	switch n.Kind {
	case intentions.GoalNode:
		r.Text = n.Goal.String()
	case intentions.PlanNode:
		if len(n.Plan.Goal.Plans) > 1 || n.Plan.Name != "" {
			r.Note = joinNotes(r.Note, "plan "+n.Plan.Label())
		}
	case intentions.BranchNode:
		if sideBySide(n.Step) {
			r.Kind, r.Text = "branch", strconv.Itoa(n.Branch+1)
		} else if n.Step.Kind == plan.If {
			r.Note = joinNotes(r.Note, [...]string{"then", "else"}[n.Branch])
		}
	case intentions.StepNode:
		r.Kind, r.Text, r.Note = n.Step.Kind.String(), stepText(n), stepNote(n)
	}
}

func stepText(n *intentions.NodeState) string {
	switch s := n.Step; {
	case n.Action.Name != "":
		return n.Action.String()
	case s.Action != nil:
		return plan.FormatTerm(s.Action.Name, s.Args, n.Frame)
	case s.Goal != nil:
		return plan.FormatTerm(s.Goal.Name, s.Args, n.Frame)
	case s.Until != nil:
		return "until " + s.Until.Format(unbind(n.Frame, s.Until))
	case s.Kind == plan.Wait || s.Kind == plan.If && (len(n.Children) == 0 || n.Children[0].Branch == 1):
		return s.Choice.Cond.Format(unbind(n.Frame, s.Choice.Cond))
	case s.Choice != nil:
		return s.Choice.Cond.Format(n.Frame)
	case s.Kind == plan.Sleep:
		return s.Args[0].Format(n.Frame)
	}
	return ""
}

// unbind leaves out what an earlier round bound for a condition that has no answer now.
func unbind(frame []term.Value, cond *plan.Cond) []term.Value {
	free := append([]term.Value(nil), frame...)
	for _, slot := range cond.Bound() {
		if slot < len(free) {
			free[slot] = term.Value{}
		}
	}
	return free
}

func stepNote(n *intentions.NodeState) (note string) {
	switch {
	case n.Phase == intentions.Held:
		note = "allowed only while " + n.Step.Action.Allowed.Format(n.Action.Args)
	case n.Phase == intentions.Offline:
		note = "its link is down"
	case n.Resource != "":
		note = fmt.Sprintf("call %d has %s", n.Blocker, n.Resource)
	case n.Call != 0:
		note = fmt.Sprintf("call %d", n.Call)
	}
	if n.Tries > 1 {
		note = joinNotes(note, fmt.Sprintf("try %d of %d", n.Tries, n.Step.Retry+1))
	}
	return note
}

func doomNote(doom intentions.Doom) string {
	if doom.Kind == cycle.Preempted {
		return "preempted for " + doom.Winner.String()
	}
	return string(doom.Kind)
}

func joinNotes(notes ...string) string {
	var given []string
	for _, note := range notes {
		if note != "" {
			given = append(given, note)
		}
	}
	return strings.Join(given, " · ")
}

// waitingRow is a goal that waits.
type waitingRow struct {
	Key      string       `json:"key"`
	Goal     string       `json:"goal"`
	Priority string       `json:"priority"`
	For      bdi.Obstacle `json:"for"`
	Reason   string       `json:"reason"`
	Source   place        `json:"source"`
}

func waitingRowOf(w *bdi.Waiting) waitingRow {
	row := waitingRow{Goal: w.Goal.String(), For: w.For, Source: placeOf(w.Source)}
	row.Key = w.Source.String() + " " + row.Goal
	if !w.Priority.IsZero() {
		row.Priority = w.Priority.String()
	}
	switch w.For {
	case bdi.ForResource:
		row.Reason = fmt.Sprintf("waits for %s, which %s has", w.Resource, w.Holder)
	case bdi.ForCleanup:
		row.Reason = fmt.Sprintf("waits for the cleanup of %s", w.Holder)
	case bdi.ForPlan:
		row.Reason = "waits for a plan to apply"
	case bdi.ForRest:
		row.Reason = fmt.Sprintf("failed, and rests until %.2fs", w.Until.Seconds())
	case bdi.ForLapse:
		row.Reason = "has had its turn, until its when lapses"
	}
	return row
}
