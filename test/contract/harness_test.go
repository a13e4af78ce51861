// Package contract_test holds the rules of the language that a tests: script
// cannot see. The agents in this folder hold the others.
package contract_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// robot drives one core, and keeps the events that no check has taken yet.
type robot struct {
	t      *testing.T
	text   string
	core   *bdi.Core
	now    time.Duration
	out    *cycle.Output
	events []cycle.Event
}

func load(t *testing.T, text string) *config.Loaded {
	t.Helper()
	path := filepath.Join(t.TempDir(), "agent.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded, diags := config.Load([]string{path}, config.Options{})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func start(t *testing.T, policy plan.Policy, text string) *robot {
	t.Helper()
	return &robot{t: t, text: text, core: bdi.New(load(t, text).Agent, bdi.Options{Policy: policy})}
}

// facts reads terms of whole numbers and quoted text, such as `free(1)`.
func (r *robot) facts(terms []string) (facts []term.Fact) {
	r.t.Helper()
	for _, text := range terms {
		name, args, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
		var list term.Value
		if err := list.UnmarshalJSON([]byte("[" + args + "]")); err != nil {
			r.t.Fatalf("%s: %v", text, err)
		}
		facts = append(facts, term.NewFact(name, list.Items()...))
	}
	return facts
}

func (r *robot) step(input *cycle.Input) *robot {
	r.t.Helper()
	input.At = r.now
	out, err := r.core.Step(input)
	if err != nil {
		r.t.Fatal(err)
	}
	r.out, r.events = out, append(r.events, out.Events...)
	return r
}

func (r *robot) add(terms ...string) *robot {
	r.t.Helper()
	return r.step(&cycle.Input{Add: r.facts(terms)})
}

func (r *robot) remove(terms ...string) *robot {
	r.t.Helper()
	return r.step(&cycle.Input{Remove: r.facts(terms)})
}

func (r *robot) end(id uint64, status cycle.Status) *robot {
	r.t.Helper()
	return r.step(&cycle.Input{Outcomes: []cycle.Outcome{{ID: id, Status: status}}})
}

func (r *robot) at(now time.Duration) *robot {
	r.t.Helper()
	r.now = now
	return r.step(&cycle.Input{})
}

// sends checks the commands of the latest cycle.
func (r *robot) sends(want ...string) *robot {
	r.t.Helper()
	var got []string
	for _, command := range r.out.Commands {
		got = append(got, string(command.Op)+" "+command.Action.String())
	}
	if !slices.Equal(got, want) {
		r.t.Fatalf("sent %q, want %q", got, want)
	}
	return r
}

func (r *robot) wakes(want time.Duration) {
	r.t.Helper()
	if r.out.Wake != want {
		r.t.Fatalf("wakes at %s, want %s", r.out.Wake, want)
	}
}

// take checks how many events of a kind came since it was last called for that kind, and returns them.
func (r *robot) take(kind cycle.Kind, want int) (taken []cycle.Event) {
	r.t.Helper()
	var rest []cycle.Event
	var story []string
	for i := range r.events {
		if len(story) < 40 {
			story = append(story, r.events[i].Message())
		}
		if r.events[i].Kind == kind {
			taken = append(taken, r.events[i])
		} else {
			rest = append(rest, r.events[i])
		}
	}
	if len(taken) != want {
		r.t.Fatalf("%d %s events, want %d, among:\n%s", len(taken), kind, want, strings.Join(story, "\n"))
	}
	r.events = rest
	return taken
}

func (r *robot) one(kind cycle.Kind) *cycle.Event {
	r.t.Helper()
	return &r.take(kind, 1)[0]
}

// placed checks that the event's source is a line of the agent that holds the marker.
func (r *robot) placed(event *cycle.Event, marker string) {
	r.t.Helper()
	line := event.Source.Line
	if line < 1 || !strings.Contains(strings.Split(r.text, "\n")[line-1], marker) || filepath.Base(event.Source.File) != "agent.yaml" {
		r.t.Errorf("%q has the source %q, want the line with %q", event.Message(), event.Source, marker)
	}
}
