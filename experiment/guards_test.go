package experiment

import (
	"io/fs"
	"reflect"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/bdinode/bdinode/examples"
)

// bare returns an agent's file without its guards, tolerances, policy and tests.
func bare(t *testing.T, files fs.FS, name string) any {
	t.Helper()
	var agent any
	text, err := fs.ReadFile(files, name)
	if err == nil {
		err = yaml.Unmarshal(text, &agent)
	}
	if err != nil {
		t.Fatal(err)
	}
	return strip(agent)
}

func strip(node any) any {
	switch node := node.(type) {
	case map[string]any:
		for _, key := range []string{"while", "drop_if", "tolerance", "policy", "tests", "never"} {
			delete(node, key)
		}
		for key, value := range node {
			node[key] = strip(value)
		}
	case []any:
		var items []any
		for _, item := range node {
			if step, _ := item.(map[string]any); step["while"] != nil && step["steps"] != nil {
				items = append(items, strip(step["steps"]).([]any)...)
			} else {
				items = append(items, strip(item))
			}
		}
		return items
	}
	return node
}

func TestKBACIsTheSameAgentWithGuards(t *testing.T) {
	for _, world := range []string{"blocks", "patrol"} {
		if !reflect.DeepEqual(bare(t, examples.Files, world+"/agent.yaml"), bare(t, agents, "agents/"+world+".yaml")) {
			t.Errorf("agents/%s.yaml differs from examples/%[1]s/agent.yaml in more than its guards", world)
		}
	}
}

func TestEachGuardIsLeftOutAloneAndWhole(t *testing.T) {
	contenders, guards, err := forgetful("patrol")
	if err != nil {
		t.Fatal(err)
	}
	whole, _ := loadGuarded("patrol")
	var sizes []int
	for i, c := range contenders {
		sizes = append(sizes, countConditions(whole.agent)-countConditions(c.agent))
		if left := len(guardsOf(c.agent)); left != len(guards)-1 {
			t.Errorf("without %s, %d guards are left", guards[i].Condition, left)
		}
	}
	if want := []int{2, 2, 1, 5, 2}; !reflect.DeepEqual(sizes, want) {
		t.Errorf("the guards have %v conditions, and not %v", sizes, want)
	}
}
