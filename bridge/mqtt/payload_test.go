package mqtt

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

var payloads = map[string]string{
	"":                         "_",
	" \r\n":                    `""`,
	" ON\r\n":                  `"ON"`,
	"ON\x00":                   `"ON"`,
	`"a b"`:                    `"a b"`,
	"4.0":                      "4",
	"007":                      `"007"`,
	"18446744073709551615":     "18446744073709551615",
	"\ufeff{\"x\": 1}\r\n\x00": "{x: 1}",
	`{"x": null, "y": [true]}`: "{y: [true]}",
	`{"x": 1`:                  `"{\"x\": 1"`,
	"null":                     "the payload is null",
	"\xff\xfe1\x00":            "the payload is neither JSON nor UTF-8 text",
	strings.Repeat("[", 1e5):   "the payload nests deeper than the limit of 64",

	`["\"` + strings.Repeat("[", 99) + `"]`: `["\"` + strings.Repeat("[", 99) + `"]`,
}

func TestDecode(t *testing.T) {
	for payload, want := range payloads {
		m := decode([]byte(payload))
		got := m.Body.String()
		if m.Err != nil {
			got = m.Err.Error()
		}
		if got != want {
			t.Errorf("%.40q gives %s, want %s", payload, got, want)
		}
	}
}

func TestEncode(t *testing.T) {
	for want, body := range map[string]term.Value{
		"": {}, `a "b"`: term.Text(`a "b"`), "1.5": term.Float(1.5),
		`["a\"<",null]`: term.List(term.Text(`a"<`), term.Value{}),
	} {
		if got, err := encode(bridge.Message{Topic: bridge.Topic{Name: "t"}, Body: body}); err != nil || string(got) != want {
			t.Errorf("%s gives %q, %v", body, got, err)
		}
	}
	for topic, body := range map[string]term.Value{
		"nan": term.Float(math.NaN()), "big": term.Text(strings.Repeat("x", maxPayloadBytes+1)), "\uffff": {}, "\xff": {}, "": {},
	} {
		if _, err := encode(bridge.Message{Topic: bridge.Topic{Name: topic}, Body: body}); err == nil {
			t.Errorf("%q is not refused", topic)
		}
	}
}

func TestCoverTakesEachWantedTopicOnce(t *testing.T) {
	names := func(levels ...string) *rapid.Generator[string] {
		return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(levels), 1, 3), func(parts []string) string {
			name := strings.Join(parts, "/")
			if before, _, found := strings.Cut(name, "#"); found {
				return before + "#"
			}
			return name
		})
	}
	matching := func(filters []string, topic string) (count int) {
		for _, text := range filters {
			var filter wiring.Filter
			for level := range strings.SplitSeq(text, "/") {
				filter = append(filter, wiring.Level{Name: level})
			}
			if filter.Takes(topic) {
				count++
			}
		}
		return count
	}
	rapid.Check(t, func(t *rapid.T) {
		filters := rapid.SliceOfN(names("a", "b", "$s", "", "+", "#"), 1, 5).Draw(t, "filters")
		for _, topic := range rapid.SliceOfN(names("a", "b", "$s", ""), 30, 30).Draw(t, "topics") {
			wanted, got := matching(filters, topic) > 0, matching(cover(filters), topic)
			if got > 1 || wanted && got == 0 || wanted != takes(filters, topic) {
				t.Fatalf("%q takes %q %d times", cover(filters), topic, got)
			}
		}
	})
}

const fuzzed = `
percepts: {seen: {key: [a, b]}}
actions: {say(X): {}}
mqtt:
  percepts:
    - {topic: "a/${A}/#", believe: "seen(A, msg)"}
    - {topic: +/b, when: "X in msg.x, X > 0", add: "seen(X, 1)", remove: "seen(_, X)"}
  actions:
    say(X): {start: {topic: "out/${X}", payload: {x: "${X}"}}}
`

// FuzzMessage checks that what is heard gives only whole facts, and that echoing it gives one topic level and sound JSON.
func FuzzMessage(f *testing.F) {
	loaded, diags := loadText(fuzzed)
	if loaded == nil {
		f.Fatal(diags)
	}
	for payload := range payloads {
		f.Add("a/b", []byte(payload))
	}
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		engine := wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{})
		engine.Handle(0, wiring.Event{Kind: wiring.LinkUp})
		engine.Handle(0, wiring.Event{Kind: wiring.LinkSynced})
		event := hear(wiring.NewInbox(loaded.Wiring), topic, payload)
		work, err := engine.Handle(0, event), event.Message.Err
		if work.Input == nil {
			return
		}
		for _, fact := range work.Input.Add {
			if err != nil || fact.Args[0].IsZero() || fact.Args[1].IsZero() {
				t.Fatalf("believes %s after %v", fact, err)
			}
			say := cycle.Command{Op: cycle.Start, ID: 1, Action: term.NewFact("say", fact.Args[1])}
			for _, order := range engine.Apply(0, &cycle.Output{Commands: []cycle.Command{say}}).Orders {
				sent, err := encode(order.Message)
				var back term.Value
				if err != nil || back.UnmarshalJSON(sent) != nil || !term.Equal(back, order.Message.Body) || strings.Count(order.Message.Topic.Name, "/") != 1 {
					t.Fatalf("sends %q on %q: %v", sent, order.Message.Topic.Name, err)
				}
			}
		}
	})
}

func hear(inbox *wiring.Inbox, topic string, payload []byte) wiring.Event {
	event := wiring.Event{Kind: wiring.Received, Message: decode(payload)}
	event.Message.Topic.Name = topic
	_ = inbox.Put(event)
	event, _ = inbox.Take()
	return event
}

const scanner = `
percepts: {seen: {fields: [x]}}
actions: {go: {}}
mqtt:
  percepts:
    - {topic: +/scan, valid: "has(msg, ok)", believe: seen(msg.header.seq)}
    - {topic: whole/scan, believe: seen(msg)}
  actions:
    go: {start: {topic: go}, result: {topic: arm/+, succeeded: msg.done}}
`

var scan = []byte(`{"header": {"seq": 7, "frame": "laser"}, "ranges": [` + strings.Repeat("12.345678, ", 1080) + `0], "ok": 1, "done": true}`)

func TestOnlyFieldsThatAreReadAreDecoded(t *testing.T) {
	loaded, _ := loadText(scanner)
	var whole term.Value
	_ = whole.UnmarshalJSON(scan)
	for topic, want := range map[string]string{
		"base/scan": "{header: {seq: 7}, ok: 1}", "arm/scan": "{done: true, header: {seq: 7}, ok: 1}", "whole/scan": whole.String(),
	} {
		if got := hear(wiring.NewInbox(loaded.Wiring), topic, scan).Message.Body.String(); got != want {
			t.Errorf("%s gives %.200s", topic, got)
		}
	}
}

func BenchmarkLaserScan(b *testing.B) {
	loaded, _ := loadText(scanner)
	inbox := wiring.NewInbox(loaded.Wiring)
	for _, name := range []string{"base", "whole"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				hear(inbox, name+"/scan", scan)
			}
		})
	}
}

func loadText(text string) (*config.Loaded, string) {
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{
		Dialects: []*wiring.Dialect{Dialect()},
		ReadFile: func(string) ([]byte, error) { return []byte(text), nil },
	})
	return loaded, diags.String()
}

func TestDialectChecksItsOwnKeys(t *testing.T) {
	for section, want := range map[string]string{
		`on_connect: {topic: a, qos: 3}`:      "2:36: qos is 0, 1 or 2",
		`on_connect: {topic: a/+, qos: 3}`:    "2:38: qos is 0, 1 or 2",
		`on_connect: {topic: a, retain: yes}`: "2:39: retain is true or false",
		`on_connect: {topic: "\uffff"}`:       "2:28: the topic",
		`status: a/+`:                         "2:16: a message cannot be sent",
		`status: [a]`:                         "2:16: status is a topic",
		`percepts: {topic: $share/g/a}`:       "2:26: a shared subscription",
		`actions: {go: {start: {topic: a}, cancel: {topic: a, qos: 0}}}`:       "may let a cancel with qos 0 overtake",
		`actions: {go: {start: {topic: a, type: b}}}`:                          `has no key "type"`,
		`actions: {go: {start: {topic: a}, service: {name: a}}}, serve: [a,b]`: `has no key "service"`,
	} {
		if _, got := loadText("actions: {go: {}}\nmqtt: {" + section + "}"); !strings.Contains(got, want) {
			t.Errorf("%s gives\n%swant %q", section, got, want)
		}
	}
}
