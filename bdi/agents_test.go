package bdi_test

import (
	"flag"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// TestMain makes the property tests quick and repeatable. Flags override both.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

func load(t testing.TB, text string) *plan.Agent {
	t.Helper()
	loaded, diagnostics := config.Load([]string{"agent.yaml"}, config.Options{FS: fstest.MapFS{"agent.yaml": {Data: []byte(text)}}})
	if loaded == nil {
		t.Fatalf("%v", diagnostics.All())
	}
	return loaded.Agent
}

func step(t testing.TB, core *bdi.Core, in *cycle.Input) *cycle.Output {
	out, err := core.Step(in)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func fact(name string, args ...int) term.Fact {
	f := term.Fact{Name: name}
	for _, arg := range args {
		f.Args = append(f.Args, term.Int(int64(arg)))
	}
	return f
}

func facts(n int, each func(i int) term.Fact) []term.Fact {
	all := make([]term.Fact, n)
	for i := range all {
		all[i] = each(i)
	}
	return all
}

func commands(out *cycle.Output) (text string) {
	for i, command := range out.Commands {
		if i > 0 {
			text += ", "
		}
		text += string(command.Op) + " " + command.Action.String()
	}
	return text
}
