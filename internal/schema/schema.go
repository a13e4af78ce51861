// Package schema describes the keys of agent files to editors, as a JSON Schema.
// It knows their shape only: what a condition or a name may be is for the loader.
package schema

import (
	"encoding/json"
	"maps"
)

// shape is a schema of draft 7, the latest that every editor reads.
type shape struct {
	Draft       string   `json:"$schema,omitempty"`
	Title       string   `json:"title,omitempty"`
	Description string   `json:"description,omitempty"`
	Ref         string   `json:"$ref,omitempty"`
	Types       []string `json:"type,omitempty"`
	Enum        []any    `json:"enum,omitempty"`
	AnyOf       []shape  `json:"anyOf,omitempty"`
	Items       *shape   `json:"items,omitempty"`
	Keys        keys     `json:"properties,omitempty"`
	OtherKeys   any      `json:"additionalProperties,omitempty"` // false, or the shape of their values
	Definitions keys     `json:"definitions,omitempty"`
}

type keys map[string]shape

// JSON returns the schema.
func JSON() []byte {
	root := record(sections()).is("An agent, or a part of one: its plans, its wiring or its tests.")
	root.Draft, root.Title = "http://json-schema.org/draft-07/schema#", "bdinode agent file, version 1"
	root.Definitions = keys{"plan": planEntry(), "step": step(), "rule": rule(), "test": test()}
	text, err := json.MarshalIndent(root, "", "  ")
	if err != nil {
		panic(err) // a shape holds nothing that JSON lacks
	}
	return append(text, '\n')
}

// The shapes of values, as wide as the loader takes them.
var (
	anything = shape{}
	scalar   = shape{Types: []string{"string", "number", "boolean", "null"}}
	// A condition, an expression, terms or names. A list stands for its items, joined with commas.
	phrase   = shape{Types: []string{"string", "number", "boolean", "array", "null"}}
	quantity = shape{Types: []string{"string", "number"}}
	flag     = shape{Types: []string{"boolean", "string"}} // text reads a param
)

func (s shape) is(description string) shape {
	s.Description = description
	return s
}

// record is a map with these keys and no others. Nothing stands for an empty one.
func record(groups ...keys) shape {
	all := keys{}
	for _, group := range groups {
		maps.Copy(all, group)
	}
	return shape{Types: []string{"object", "null"}, Keys: all, OtherKeys: false}
}

// named is a map whose keys are the author's.
func named(value shape) shape { return shape{Types: []string{"object", "null"}, OtherKeys: value} }

// list allows a single item for a list of one.
func list(item shape) shape { return oneOf(shape{Types: []string{"array"}, Items: &item}, item) }

func oneOf(choices ...shape) shape { return shape{AnyOf: choices} }

func defined(name string) shape { return shape{Ref: "#/definitions/" + name} }
