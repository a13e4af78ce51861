package wiring

import (
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/plan"
)

// Queries returns all that reads a result's message. The result may be nil, and so may each query.
func (r *Result) Queries() []*plan.Query {
	if r == nil {
		return nil
	}
	return []*plan.Query{r.Accepted, r.Failed, r.Stopped, r.Succeeded, r.Reason}
}

// readings holds the fields that each entry of a section reads, with the topics that it listens to.
type readings []reading

type reading struct {
	filter   Filter
	selected fields.Selection
}

func readingsOf(section *Section) (all readings) {
	for _, p := range section.Percepts {
		all = append(all, reading{p.Filter, FieldsRead(p.Valid, p.When)})
	}
	for _, a := range section.Actions {
		if a.Result != nil {
			all = append(all, reading{a.Result.Filter, FieldsRead(a.Result.Queries()...)})
		}
	}
	return all
}

func (all readings) on(topic string) fields.Selection {
	selected := fields.Selection{}
	for _, r := range all {
		if r.filter.Takes(topic) {
			selected = selected.Union(r.selected)
		}
	}
	return selected
}

// FieldsRead takes all that lies under each longest path msg.a[0].b in the queries, of which any may be nil.
func FieldsRead(queries ...*plan.Query) fields.Selection {
	selected := fields.Selection{}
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
			selected = selected.Union(fields.Select(path...))
		}
	}}
	for _, query := range queries {
		if query != nil {
			clear(partOfLonger)
			visitor.WalkCond(query.Cond)
			visitor.WalkExprs(query.Outputs...)
		}
	}
	return selected
}

// fieldPath follows only constant keys. It leaves out positions, as the selection of a list is that of each item.
func fieldPath(e *plan.Expr) (path []string, intoMessage bool) {
	if e.Op != plan.Call {
		return nil, e.Op == plan.Var && e.Slot == MsgSlot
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
