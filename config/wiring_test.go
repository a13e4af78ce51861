package config_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

const wiredAgent = `
params: {robot: r1, odd: a+b}
percepts: {p: {key: [x]}, brief: {expires: 1s}}
memory: {m: {}}
actions: {go(X): {}, safe: {allowed: brief}, scan: {returns: [n]}}
goals: {g(X): {plans: [{steps: [{do: go(X)}]}]}}
`

func loadWired(text string) (*config.Loaded, *source.Diagnostics) {
	files := map[string]string{"agent.yaml": wiredAgent, "w.yaml": text}
	return config.Load([]string{"agent.yaml", "w.yaml"}, config.Options{
		ReadFile: func(path string) ([]byte, error) { return []byte(files[path]), nil },
		Dialects: []*wiring.Dialect{
			{Name: "mqtt", Wildcards: true, SectionKeys: []string{"status"}},
			{Name: "ros", Typed: true, Calls: true, Serves: true},
		},
	})
}

// Each text gives exactly one diagnostic, at the place marked with ».
var wiringFaults = map[string]string{
	`mqtt: {»percept: []}`:                                                             `did you mean "percepts"`,
	`mqtt: {percepts: »{topic: a}}`:                                                    `needs "believe", "add" or "remove"`,
	`mqtt: {percepts: »{add: p(1)}}`:                                                   `needs "topic"`,
	`mqtt: {percepts: [»a]}`:                                                           "must be a map",
	`mqtt: {percepts: {topic: a, add: »m}}`:                                            "is not a percept",
	`mqtt: {percepts: {topic: a, add: p(»Y)}}`:                                         "not bound",
	`mqtt: {percepts: {topic: a, add: p(»call.id)}}`:                                   "there is no call",
	`mqtt: {percepts: {topic: a, when: »m, add: p(1)}}`:                                "belief",
	`mqtt: {percepts: {topic: »"a/b${X}", add: p(X)}}`:                                 "one whole level",
	`mqtt: {percepts: {topic: »"${X}/${X}", add: p(X)}}`:                               "only once",
	`mqtt: {percepts: {topic: »a/#/b, add: p(1)}}`:                                     "must come last",
	`mqtt: {percepts: {topic: »a/b+, add: p(1)}}`:                                      "whole levels",
	`mqtt: {percepts: {topic: »"", add: p(1)}}`:                                        "cannot be empty",
	`mqtt: {percepts: {topic: "a/»${params.odd}", add: p(1)}}`:                         "cannot stand in a topic",
	`mqtt: {percepts: {topic: a, when: »msg == "ON", believe: p(1)}}`:                  "warning: msg is compared with text",
	`mqtt: {percepts: {topic: a, when: "»msg in [a, b]", believe: p(1)}}`:              "warning: msg is compared with text",
	`mqtt: {connected: »brief}`:                                                        `cannot have "expires"`,
	`mqtt: {status: "${params.»robt}"}`:                                                `did you mean "robot"`,
	`mqtt: {on_connect: {topic: »a/+}}`:                                                "goes to one topic",
	`mqtt: {on_connect: {topic: a, payload: "${call.»ids}"}}`:                          "call has no field",
	`mqtt: {on_connect: {topic: "${call.»seq}"}}`:                                      "cannot be a part",
	`mqtt: {publish: {when: "p(X), X > »call.seq", topic: a}}`:                         "cannot read call",
	`mqtt: {actions: {»went: {start: {topic: a}}}}`:                                    `no action "went"`,
	`mqtt: {actions: {»go(X): {}}}`:                                                    `needs "start"`,
	`mqtt: {actions: {go(X): {start: {topic: a}}, »go(Y): {start: {topic: a}}}}`:       "already wired",
	`mqtt: {actions: {go(X): {start: {topic: a}, »every: 1s}}}`:                        "nothing could stop",
	`mqtt: {actions: {go(X): {start: {topic: a}, cancel: {topic: a}, every: »0}}}`:     "at least 1ms",
	`mqtt: {actions: {go(X): {start: {topic: a}, minimize: »X}}}`:                      `no "given"`,
	`mqtt: {actions: {go(X): {start: {topic: a}, result: »{topic: a}}}}`:               "warning: with no",
	`mqtt: {actions: {»scan: {start: {topic: a}}}}`:                                    `needs a "result"`,
	`mqtt: {actions: {scan: {start: {topic: a}, result: {topic: a, values: »1}}}}`:     `needs "succeeded"`,
	`mqtt: {actions: {scan: {start: {topic: a}, result: {topic: a, values: »[1,2]}}}}`: "returns 1 value, not 2",
	`mqtt: {actions: {»safe: {start: {topic: a}, result: {topic: a, failed: msg}}}}`:   `warning: "safe" has no "cancel"`,
	`ros: {percepts: »{topic: a, add: p(1)}}`:                                          `needs "type"`,
	`ros: {percepts: {topic: »"a/${X}", type: t, add: p(X)}}`:                          "known before the run",
	`ros: {actions: {safe: {service: {name: a, type: t}, »every: 1s}}}`:                "sent only once",
	`ros: {actions: {safe: {service: {name: a, type: t}, »action: {}}}}`:               "only one of",
	`ros: {serve: {name: a, type: t, goal: »h(msg.x)}}`:                                `no goal "h"`,
}

func TestWiringFaultsArePlaced(t *testing.T) {
	for text, want := range wiringFaults {
		before, after, _ := strings.Cut(text, "»")
		_, diags := loadWired(before + after)
		place := fmt.Sprintf("w.yaml:1:%d: ", len(before)+1)
		if all := diags.All(); len(all) != 1 || !strings.HasPrefix(all[0].String(), place) || !strings.Contains(all[0].String(), want) {
			t.Errorf("%s gives\n%swant %s%s", text, diags, place, want)
		}
	}
}

func FuzzWiring(f *testing.F) {
	for text := range wiringFaults {
		f.Add(strings.Replace(text, "»", "", 1))
	}
	f.Add(typedWiring)
	f.Fuzz(func(t *testing.T, text string) {
		loaded, diags := loadWired(text)
		if loaded == nil != diags.HasErrors() {
			t.Fatalf("loaded %v with\n%s", loaded, diags)
		}
		if loaded != nil {
			wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{}).Begin(0)
		}
	})
}

const typedWiring = `
ros:
  percepts: {topic: "${params.robot}/scan", type: S, when: "P in msg.poses, has(P, z), Q = P.at", add: "p(Q.x + msg.v[0])"}
  actions:
    go(X):
      service: {name: srv, type: T, payload: {a: "${X}", b: ["to ${X}", "${params.robot}", 1]}}
      result: {failed: not msg.ok, reason: msg.why}
  serve: {name: job, type: J, goal: g(msg.id), feedback: {left: "${count(p(_))}"}}
`

func describeShape(s *wiring.Shape) string {
	if s == nil {
		return "-"
	}
	var parts []string
	for _, item := range s.Items {
		parts = append(parts, describeShape(item))
	}
	for _, field := range s.Fields {
		parts = append(parts, field.Name+"="+describeShape(field.Shape))
	}
	return [...]string{s.Value.String(), "any", "text", fmt.Sprint(parts), fmt.Sprint(parts)}[s.Kind]
}

func TestADialectSeesWhatIsReadAndWritten(t *testing.T) {
	loaded, diags := loadWired(typedWiring)
	if loaded == nil {
		t.Fatal(diags)
	}
	var got []string
	for _, use := range loaded.Wiring.Sections[0].Uses {
		line := fmt.Sprint(use.Topic.Name, " ", use.Topic.Type, " ", describeShape(use.Payload), " ", describeShape(use.Feedback))
		for _, read := range use.Reads {
			line += " msg"
			for _, step := range read.Path {
				line += "." + step.Field
			}
		}
		got = append(got, line)
	}
	want := []string{
		"r1/scan S - - msg.poses msg.poses..at msg.poses..at.x msg.v.",
		"srv T [a=any b=[text r1 1]] - msg.ok msg.why",
		"job J - [left=any] msg.id",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestGivenAndPublishReadBeliefs(t *testing.T) {
	loaded, diags := loadWired(`
desires: {goal: g(10), when: brief}
mqtt:
  actions: {go(X): {given: p(Y), minimize: abs(X - Y), start: {topic: go, payload: ["${X}", "${Y}"]}}}
  publish: {when: p(Y), topic: "n/${Y > 5}", payload: {all: "${count(p(_))}", seq: "${call.seq}"}}`)
	if loaded == nil {
		t.Fatal(diags)
	}
	engine := wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkUp})
	out, err := bdi.New(loaded.Agent, bdi.Options{}).Step(&cycle.Input{Add: []term.Fact{
		term.NewFact("brief"), term.NewFact("p", term.Int(1)), term.NewFact("p", term.Int(9)), term.NewFact("p", term.Int(11)),
	}})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, order := range engine.Apply(0, out).Orders {
		got = append(got, order.Message.Topic.Name+" "+order.Message.Body.String())
	}
	if want := []string{"go [10, 9]", "n/false {all: 3, seq: 1}", "n/true {all: 3, seq: 1}"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
