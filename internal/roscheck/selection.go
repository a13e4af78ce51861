package roscheck

import (
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/plan"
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
type Selections map[string]fields.Selection

func (all Selections) add(key string, queries ...*plan.Query) {
	selected := wiring.FieldsRead(queries...)
	if others, known := all[key]; known {
		selected = selected.Union(others)
	}
	all[key] = selected
}

func fieldsRead(section *wiring.Section) Reads {
	reads := Reads{Read: Selections{}, Replies: Selections{}, Results: Selections{}, Goals: Selections{}}
	for _, percept := range section.Percepts {
		reads.Read.add(percept.Filter.String(), percept.Valid, percept.When)
	}
	for _, action := range section.Actions {
		queries := action.Result.Queries()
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
