package roscheck

import (
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/wiring"
)

// Reads holds the fields that a section can see, so that no others need be decoded.
type Reads struct {
	Read    Selections // of topics, by name
	Replies Selections // of services, by type
	Results Selections // of actions, by type
	Goals   Selections // that are served, by the server's name
}

// Selections holds the fields that are read of several messages.
type Selections map[string]rosmsg.Selection

func (all Selections) add(key string, queries ...*plan.Query) {
	selected, known := all[key]
	if !known {
		selected = rosmsg.Selection{}
	}
	for _, query := range queries {
		if query != nil {
			selected = selected.Union(selection(query))
		}
	}
	all[key] = selected
}

func fieldsRead(section *wiring.Section) Reads {
	reads := Reads{Read: Selections{}, Replies: Selections{}, Results: Selections{}, Goals: Selections{}}
	for _, percept := range section.Percepts {
		reads.Read.add(percept.Filter.String(), percept.Valid, percept.When)
	}
	for _, action := range section.Actions {
		var queries []*plan.Query
		if r := action.Result; r != nil {
			queries = []*plan.Query{r.Accepted, r.Failed, r.Stopped, r.Succeeded, r.Reason}
		}
		switch {
		case action.Start == nil: // the loader has said so
		case action.Role == wiring.CallsService:
			reads.Replies.add(action.Start.Topic.Type, queries...)
		case action.Role == wiring.CallsAction:
			reads.Results.add(action.Start.Topic.Type, queries...)
		case action.Result != nil:
			reads.Read.add(action.Result.Filter.String(), queries...)
		}
	}
	for _, server := range section.Servers {
		reads.Goals.add(server.Name, server.Desire, server.Feedback, server.Values)
	}
	return reads
}

// selection takes all that lies under each longest path msg.a[0].b in a query.
func selection(query *plan.Query) rosmsg.Selection {
	selected := rosmsg.Selection{}
	partOfLonger := map[*plan.Expr]bool{}
	visitor := plan.Visitor{Expr: func(e *plan.Expr) {
		path, intoMessage := fieldPath(e)
		if !intoMessage {
			return
		}
		if e.Op == plan.Call {
			partOfLonger[e.Args[0]] = true
		}
		if !partOfLonger[e] {
			selected = selected.Union(rosmsg.Select(path...))
		}
	}}
	visitor.WalkCond(query.Cond)
	visitor.WalkExprs(query.Outputs...)
	return selected
}

// fieldPath follows only constant keys. It leaves out positions, as the selection of a list is that of each item.
func fieldPath(e *plan.Expr) (path []string, intoMessage bool) {
	if e.Op != plan.Call {
		return nil, e.Op == plan.Var && e.Slot == wiring.MsgSlot
	}
	if e.Name != calc.Field && e.Name != calc.Index && e.Name != "has" || e.Args[1].Op != plan.Const {
		return nil, false
	}
	path, intoMessage = fieldPath(e.Args[0])
	if name, named := e.Args[1].Value.Text(); named {
		path = append(path, name)
	}
	return path, intoMessage
}
