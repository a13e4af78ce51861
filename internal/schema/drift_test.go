package schema_test

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/transports"
)

// The loader answers an unknown key with the list of those that it takes there.
// So the test puts one at every place that the schema has, and compares. Where
// the schema has no list of keys, the loader must have none either.
func TestTheSchemaHasExactlyTheLoadersKeys(t *testing.T) {
	w := walk{T: t, entered: map[*jsonschema.Schema]bool{}}
	w.place(nil, compiled(t))
	if w.compared < 40 {
		t.Errorf("compared only %d lists of keys", w.compared)
	}
}

type walk struct {
	*testing.T
	entered  map[*jsonschema.Schema]bool
	compared int
}

// anyName stands in a path for a key that the author chooses.
const anyName = "a"

func (w *walk) place(path []string, s *jsonschema.Schema) {
	forms := mapsOf(s)
	var described []string
	for _, m := range forms {
		described = append(described, slices.Collect(maps.Keys(m.Properties))...)
	}
	loaded := loadersKeys(w.T, path)
	for _, key := range loaded {
		if !slices.Contains(described, key) {
			w.Errorf("at /%s, the loader takes %q, and the schema lacks it", strings.Join(path, "/"), key)
		}
	}
	for _, key := range described {
		if !slices.Contains(loaded, key) {
			w.Errorf("at /%s, the schema has %q, and the loader does not take it", strings.Join(path, "/"), key)
		}
	}
	if len(loaded) > 0 {
		w.compared++
	}
	for _, m := range forms {
		w.enter(path, m)
	}
}

func (w *walk) enter(path []string, m *jsonschema.Schema) {
	if w.entered[m] {
		return
	}
	w.entered[m] = true
	if values, named := m.AdditionalProperties.(*jsonschema.Schema); named {
		w.place(append(slices.Clone(path), anyName), values)
	} else if m.AdditionalProperties != false {
		w.Errorf("at /%s, the schema allows unknown keys", strings.Join(path, "/"))
	}
	for _, key := range slices.Sorted(maps.Keys(m.Properties)) {
		if !strings.HasSuffix(m.Properties[key].Description, ".") {
			w.Errorf("at /%s, %q has no description", strings.Join(path, "/"), key)
		}
		w.place(append(slices.Clone(path), key), m.Properties[key])
	}
}

// mapsOf returns the forms of s that are maps. It needs no lists, as one item may stand for any of them.
func mapsOf(s *jsonschema.Schema) (found []*jsonschema.Schema) {
	if s.Ref != nil {
		return mapsOf(s.Ref)
	}
	if s.Properties != nil || s.AdditionalProperties != nil {
		return []*jsonschema.Schema{s}
	}
	for _, choice := range s.AnyOf {
		found = append(found, mapsOf(choice)...)
	}
	return found
}

type object = map[string]any

// beside has what a key needs next to it before the loader looks into it.
func beside(path []string) object {
	switch key := path[len(path)-1]; {
	case key == "tolerance" && path[len(path)-2] == "plans":
		return object{"when": true}
	case key == "tolerance":
		return object{"find": true}
	case key == "then" || key == "else":
		return object{"if": true}
	case key == "result":
		return object{"start": object{"topic": "t"}}
	case key == "feedback":
		return object{"goal": "g"}
	case key == "qos":
		return object{"topic": "t", "name": "n", "type": "p/T"}
	}
	return object{}
}

const strangeKey = "zzzzzzzzzz"

var keyList = regexp.MustCompile(`has no key "` + strangeKey + `"; its keys are (.*)|has (.*), and no "` + strangeKey + `"`)

func loadersKeys(t *testing.T, path []string) []string {
	document := object{strangeKey: 1}
	if slices.Index(path, "feedback") == len(path)-1 && len(path) > 0 {
		document["payload"] = 1 // or the whole map is the payload
	}
	for i := len(path); i > 0; i-- {
		outer := beside(path[:i])
		outer[path[i-1]], document = document, outer
	}
	text, err := json.Marshal(document)
	if err != nil {
		t.Fatal(err)
	}
	_, diags := transports.Load([]string{"probe.yaml"}, config.Options{ReadFile: func(string) ([]byte, error) { return text, nil }})
	for _, diagnostic := range diags.All() {
		if match := keyList.FindStringSubmatch(diagnostic.Message); match != nil {
			return strings.Split(strings.Replace(match[1]+match[2], " and ", ", ", 1), ", ")
		}
	}
	return nil
}
