package roscheck

import (
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/wiring"
)

// fieldsRead returns, for each topic, the fields of its messages that the section can see.
func fieldsRead(section *wiring.Section) map[string]rosmsg.Selection {
	read := map[string]rosmsg.Selection{}
	add := func(filter wiring.Filter, queries ...*plan.Query) {
		selected, known := read[filter.String()]
		if !known {
			selected = rosmsg.Selection{}
		}
		for _, query := range queries {
			if query != nil {
				selected = selected.Union(selection(query))
			}
		}
		read[filter.String()] = selected
	}
	for _, percept := range section.Percepts {
		add(percept.Filter, percept.Valid, percept.When)
	}
	for _, action := range section.Actions {
		if r := action.Result; r != nil {
			add(r.Filter, r.Accepted, r.Failed, r.Stopped, r.Succeeded, r.Reason)
		}
	}
	return read
}

// selection takes all that lies under each longest path msg.a.b in a query.
func selection(query *plan.Query) rosmsg.Selection {
	selected := rosmsg.Selection{}
	partOfLonger := map[*plan.Expr]bool{}
	visitor := plan.Visitor{Expr: func(e *plan.Expr) {
		path, intoMessage := fieldPath(e)
		if len(path) > 0 {
			partOfLonger[e.Args[0]] = true
		}
		if intoMessage && !partOfLonger[e] {
			selected = selected.Union(rosmsg.Select(path...))
		}
	}}
	visitor.WalkCond(query.Cond)
	visitor.WalkExprs(query.Outputs...)
	return selected
}

func fieldPath(e *plan.Expr) (path []string, intoMessage bool) {
	if e.Op != plan.Call || e.Name != calc.Field {
		return nil, e.Op == plan.Var && e.Slot == wiring.MsgSlot
	}
	name, _ := e.Args[1].Value.Text()
	path, intoMessage = fieldPath(e.Args[0])
	return append(path, name), intoMessage
}
