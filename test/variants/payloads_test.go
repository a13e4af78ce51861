package variants_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/bridge/mqtt"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

const listener = `
percepts: {seen: {key: [x]}}
actions: {go: {}}
mqtt:
  percepts:
    - {topic: range, when: msg.metres < 2, believe: seen(msg.metres)}
    - {topic: number, when: msg < 2, believe: seen(msg)}
    - {topic: flag, when: msg == true, believe: seen(flag)}
    - {topic: bare, when: msg.blocked, believe: seen(bare)}
    - {topic: negated, when: not msg.clear, believe: seen(negated)}
    - {topic: code, when: msg.code != 0, believe: seen(code)}
    - {topic: codes, when: "msg in [1, 2]", believe: seen(codes)}
    - {topic: items, when: "I in msg, I.on == true", believe: seen(items)}
    - {topic: serial, when: msg.id == "7", believe: seen(serial)}
    - {topic: either, valid: 'msg in [0, 1, "ON"]', when: msg == 1 or msg == "ON", believe: seen(either)}
    - {topic: switch, valid: 'msg in ["ON", "OFF"]', when: msg == "ON", believe: seen(switch)}
    - {topic: "cell/${N}", when: N == 1, believe: seen(cell)}
  actions:
    go:
      start: {topic: cmd}
      result: {topic: result, succeeded: msg.code == 0, failed: msg.code != 0}
`

// ear passes payloads through a real broker and the transport, and each into an engine of its own.
type ear struct {
	t      *testing.T
	loaded *config.Loaded
	inbox  *wiring.Inbox
	robot  *peertest.Client
}

func newEar(t *testing.T) *ear {
	broker, loaded := peertest.StartMosquitto(t, "set_tcp_nodelay true"), mustLoad(t, listener)
	transport, err := mqtt.New(loaded.Wiring.Sections[0], config.MQTTSettings{Broker: broker.URL()})
	if err != nil {
		t.Fatal(err)
	}
	e := &ear{t, loaded, wiring.NewInbox(loaded.Wiring), peertest.Connect(t, broker.URL())}
	running := links.Start(loaded.Wiring, []bridge.Transport{transport}, e.inbox, nil)
	t.Cleanup(func() { _ = running.Close(context.Background()) })
	e.await(wiring.LinkSynced)
	return e
}

func (e *ear) await(kind wiring.EventKind) (event wiring.Event) {
	e.t.Helper()
	peertest.Eventually(e.t, "an event", func() (ok bool) {
		event, ok = e.inbox.Take()
		return ok && event.Kind == kind
	})
	return event
}

// hears returns the facts, outcomes and warnings that a payload gives while a call runs.
func (e *ear) hears(topic, payload string) string {
	e.t.Helper()
	engine := wiring.NewEngine(e.loaded.Agent, e.loaded.Wiring, wiring.Options{})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkUp})
	engine.Handle(0, wiring.Event{Kind: wiring.LinkSynced})
	start := engine.Apply(0, &cycle.Output{Commands: []cycle.Command{{Op: cycle.Start, ID: 1, Action: term.NewFact("go")}}})
	e.robot.Retain(topic, payload)
	event := e.await(wiring.Received)
	event.Ticket = start.Orders[0].Ticket
	work := engine.Handle(0, event)
	var got []string
	if work.Input != nil {
		for _, fact := range work.Input.Add {
			got = append(got, fact.String())
		}
		for _, outcome := range work.Input.Outcomes {
			got = append(got, fmt.Sprint(outcome.Status))
		}
	}
	for _, note := range work.Notes {
		got = append(got, note.Text)
	}
	return strings.Join(got, "; ")
}

func (e *ear) refuses(topic, payload, cause string) {
	e.t.Helper()
	got := e.hears(topic, payload)
	if !strings.HasPrefix(got, "mqtt: ") {
		e.t.Errorf("%.60q on %s is read as %q", payload, topic, got)
	}
	contains(e.t, payload, got, cause)
}

func TestPayloadsThatMeanTheSame(t *testing.T) {
	e := newEar(t)
	for _, c := range [][3]string{
		{"range", `{"metres":1.5}`, "seen(1.5)"},
		{"range", "\ufeff{\"metres\": 1.5}", "seen(1.5)"},
		{"range", "{\"metres\": 1.5}\x00", "seen(1.5)"},
		{"range", "\ufeff{\r\n\t\"metres\": 15E-1\r\n}\r\n\x00\x00", "seen(1.5)"},
		{"number", " 1.50\u00a0\n", "seen(1.5)"},
		{"switch", "ON\r\n\x00", "seen(switch)"},
		{"switch", `"ON"`, "seen(switch)"},
		{"flag", "true\n", "seen(flag)"},
		{"flag", "false", ""},
		{"codes", "1.0", "seen(codes)"},
		{"either", "ON", "seen(either)"},
		{"either", "1", "seen(either)"},
		{"serial", `{"id": 8}`, ""},
		{"result", `{"code": 0.0}`, "succeeded"},
		{"result", `{"code": "jam"}`, "failed"},
		{"result", `{"progress": 1}`, ""},
	} {
		if got := e.hears(c[0], c[1]); got != c[2] {
			t.Errorf("%q on %s gives %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestPayloadsThatAreRefusedWithTheCause(t *testing.T) {
	e := newEar(t)
	for _, c := range [][3]string{
		{"range", `{"metres": "1.5"}`, `the text "1.5"`},
		{"range", `{"metres": 1,5}`, "is not valid JSON"},
		{"range", `{'metres': 1.5}`, "is not valid JSON"},
		{"range", `{“metres”: 1.5}`, "is not valid JSON"},
		{"range", "{\"metres\":\u00a01.5}", "is not valid JSON"},
		{"range", `{"metres": NaN}`, "is not valid JSON: invalid character 'N'"},
		{"range", `{"Metres": 1.5}`, `no field "metres"`},
		{"number", "1,5", `the text "1,5"`},
		{"number", "\xff\xfe1\x00", "neither JSON nor UTF-8"},
		{"flag", "True", `the text "True" is compared with the boolean true`},
		{"flag", "1", "the number 1 is compared with the boolean true"},
		{"bare", `{"blocked": True}`, "is not valid JSON: invalid character 'T'"},
		{"bare", `{"blocked": "true"}`, `the text "true"`},
		{"bare", `{"blocked": 1}`, "the number 1"},
		{"negated", `{"clear": "true"}`, `the text "true"`},
		{"code", `{"code": "0"}`, `the text "0" is compared with the number 0`},
		{"codes", `"1"`, `the text "1" is compared with the number 1`},
		{"codes", "garbage", `the text "garbage" is compared with the number 1`},
		{"items", `[{"on": "true"}]`, `the text "true" is compared with the boolean true`},
		{"serial", `{"id": 7}`, `the number 7 is compared with the text "7"`},
		{"switch", "on", `the text "on" is not valid`},
		{"cell/1", "{}", `the text "1" is compared with the number 1`},
		{"result", `{"code": "0"}`, `cannot read a result of go (a.yaml:19): the text "0" is compared with the number 0`},
		{"result", `{'code': 0}`, "is not valid JSON"},
	} {
		e.refuses(c[0], c[1], c[2])
	}
}
