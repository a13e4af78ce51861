package mqtt

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// readsOfMsg are the ways to read a message. Each is a condition that binds X.
var readsOfMsg = []string{
	"X = msg", "X = msg.a", "X = msg.a.b", `X = msg["a"]["b"]`, "X = msg.a[0]", "X = msg.a[1].b", "X = msg.a[0][0].b",
	"X = msg[params.key]", "X = msg[T]", "X = msg.a[T].b", "X = msg[msg.c]", "X = msg.a[msg.b].c",
	"X = has(msg, a)", "X = has(msg.a, b)", "X = has(msg, T)", "X = has(msg, msg.c)", "not has(msg.a, b), X = 1",
	"X = len(msg)", "X = len(msg.a) + len(msg.a.b)", "X = [msg.a.b, text(msg.a)]", "X = {k: msg.a}.k.b", "X = [msg][0].b",
	"M = msg, X = M.a", "X in msg.a", "P in msg.a, X = P.b", "K in [a, b], X = msg[K]", "msg.a, X = 1", "msg.a == msg.b, X = 1",
	"(X = msg.a.b or X = msg.c)", "X = count(P in msg.a, P != msg.b)", "X = [msg.b for P in msg.a]", "X = sum(len(msg.b) for P in msg.a)",
	"X = max(msg.a)", "X = msg.b in msg.a",
}

// readingPlaces are the keys of a wiring where such a condition may stand.
var readingPlaces = []string{
	`percepts: [{topic: "in/${T}", when: 'READ', believe: seen(X)}]`,
	`percepts: [{topic: "in/${T}", valid: 'READ', add: seen(msg.c)}]`,
	`percepts: [{topic: "in/${T}", when: 'READ', remove: seen(X)}, {topic: "#", believe: seen(msg.a.c)}]`,
	`actions: {go: {start: {topic: go}, result: {topic: "in/${T}", succeeded: 'READ', values: [X]}}}`,
	`actions: {go: {start: {topic: go}, result: {topic: "in/${T}", failed: 'READ', reason: X, succeeded: true, values: [msg.c]}}}`,
	`actions: {go: {start: {topic: go}, result: {topic: "in/${T}", when: 'READ', succeeded: true, values: [X], stopped: 'has(msg, b)', reason: msg.c}}}`,
	`actions: {go: {start: {topic: go}, result: {topic: "in/${T}", accepted: 'READ', succeeded: true, values: [1]}}}`,
}

func anyJSON(depth int) *rapid.Generator[any] {
	scalar := rapid.SampledFrom([]any{nil, true, 0, 1, "a", "b"})
	if depth == 0 {
		return scalar
	}
	return rapid.OneOf(scalar, rapid.SliceOfN(anyJSON(depth-1), 0, 2).AsAny(), anyObject(depth-1).AsAny())
}

func anyObject(depth int) *rapid.Generator[map[string]any] {
	inner := anyJSON(depth)
	return rapid.MapOfN(rapid.SampledFrom([]string{"a", "b", "c", "d"}), inner, 2, 4)
}

func TestALargePayloadMeansTheSameAsASmallOne(t *testing.T) {
	const agent = "params: {key: b}\npercepts: {seen: {key: [x]}}\nactions: {go: {returns: [x]}}\nmqtt:\n  "
	texts := []string{ // shapes that chance seldom gives
		`{"a": [[{"b": 1, "c": 2}], {"b": 3, "d": 4}], "b": 0, "c": "b"}`, `{"a": [{"c": 5, "d": 6}, null], "b": 0}`,
		`{"a": {"b": 1}, "a": {"c": 2}, "\u0062": 3, "c": 4, "c": null}`,
	}
	for seed, objects := 0, anyObject(2); len(texts) < 150; seed++ {
		if text, _ := json.Marshal(objects.Example(seed)); len(text) <= wholeUpTo {
			texts = append(texts, string(text))
		}
	}
	for _, read := range readsOfMsg {
		for _, place := range readingPlaces {
			section := strings.Replace(place, "READ", read, 1)
			loaded, diags := loadText(agent + section)
			if loaded == nil {
				t.Fatal(diags)
			}
			effects := map[string]bool{}
			for _, text := range texts {
				small, large := effectOf(loaded, text), effectOf(loaded, "{"+strings.Repeat(" ", wholeUpTo)+text[1:])
				if effects[small] = true; small != large {
					t.Fatalf("%s\n%s gives %s\nand when padded, %s", section, text, small, large)
				}
			}
			// Only `accepted` hides X, so a read that always has a value always gives the same there.
			if len(effects) < 2 && !strings.Contains(place, "accepted") {
				t.Errorf("%s makes the same of every payload: %v", section, effects)
			}
		}
	}
}

// effectOf returns the input and the warnings that a payload gives, while a call of any wired action runs.
func effectOf(loaded *config.Loaded, payload string) string {
	engine := wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkUp})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkSynced})
	event := hear(wiring.NewInbox(loaded.Wiring), "in/a", []byte(payload))
	if len(loaded.Wiring.Sections[0].Actions) > 0 {
		start := cycle.Command{Op: cycle.Start, ID: 1, Action: term.NewFact("go")}
		event.Ticket = engine.Apply(0, &cycle.Output{Commands: []cycle.Command{start}}).Orders[0].Ticket
	}
	work := engine.Handle(0, event)
	return fmt.Sprint(work.Input, work.Notes)
}
