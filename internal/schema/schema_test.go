package schema_test

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/schema"
	"github.com/bdinode/bdinode/internal/source"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// compiled also checks the schema against that of its draft.
func compiled(t *testing.T) *jsonschema.Schema {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(schema.JSON()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("bdinode.schema.json", document); err != nil {
		t.Fatal(err)
	}
	s, err := compiler.Compile("bdinode.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// data is a node as an editor's YAML 1.2 parser sees it.
func data(node *source.Node) any {
	switch node.Kind {
	case source.Map:
		entries := map[string]any{}
		for _, entry := range node.Entries {
			entries[entry.Name] = data(entry.Value)
		}
		return entries
	case source.List:
		items := []any{}
		for _, item := range node.Items {
			items = append(items, data(item))
		}
		return items
	case source.Scalar:
		var plain any
		if node.IsQuoted() || json.Unmarshal([]byte(node.Scalar), &plain) != nil {
			return node.Scalar
		}
		return plain
	default:
		return nil
	}
}

func parse(t *testing.T, name string, text []byte) any {
	t.Helper()
	var diags source.Diagnostics
	root := source.Parse(name, text, &diags).Root
	if diags.HasErrors() {
		t.Fatal(diags.Err())
	}
	return data(root)
}

var agentSection = regexp.MustCompile(`(?m)^(percepts|goals|rules|desires|never|tests|include|mqtt|ros|ros2):`)

func TestEveryAgentFileOfTheRepositoryIsValid(t *testing.T) {
	s, validated := compiled(t), 0
	err := filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", ".tools", "tools", "errors"}, entry.Name()) {
			return fs.SkipDir // errors holds the loader's files that are wrong on purpose
		}
		if !strings.HasSuffix(path, ".yaml") {
			return nil
		}
		text, err := os.ReadFile(path)
		if err == nil && agentSection.Match(text) {
			validated++
			for agent := range bytes.SplitSeq(text, []byte("\n---\n")) { // some testdata holds several
				if err := s.Validate(parse(t, path, agent)); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
		return err
	})
	if err != nil || validated < 50 {
		t.Errorf("found only %d agent files: %v", validated, err)
	}
}

func TestSlipsAreInvalid(t *testing.T) {
	s := compiled(t)
	for _, text := range []string{
		`goal: {}`,
		`version: 2`,
		`policy: eager`,
		`memory: {seen: {expires: 2s}}`,
		`actions: [move]`,
		`actions: {move: {timeout: [2s]}}`,
		`goals: {g: {plans: [{steps: [move]}]}}`,
		`goals: {g: {plans: [{steps: [{parallel: [[{if: a, then: {doo: move}}]]}]}]}}`,
		`mqtt: {percepts: [{topic: a, type: std_msgs/String}]}`,
		`ros: {actions: {move: {start: {retain: true}}}}`,
		`ros2: {serve: []}`,
		`ros2: {percepts: {qos: {deep: 1}}}`,
		`tests: [{script: [{expects: []}]}]`,
	} {
		if s.Validate(parse(t, "slip.yaml", []byte(text))) == nil {
			t.Errorf("the schema allows %s", text)
		}
	}
}
