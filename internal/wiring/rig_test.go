package wiring_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// The two kinds of link: one ordered stream to a broker, and a connection to each subscriber.
var dialects = []*wiring.Dialect{
	{Name: "mqtt", Wildcards: true, Ordered: true, SendKeys: []string{"retain"}},
	{Name: "ros", Calls: true, Serves: true},
}

const declarations = `
params: {site: plant/a, rooms: {hall: up/hall}}
percepts:
  free: {key: [x]}
  at: {fields: [x], expires: 5s}
  order: {key: [id], fields: [item]}
  linked: {}
facts: [order(0, old)]
actions:
  move(X): {stop_timeout: 1s}
  grip: {}
  scan: {returns: [n]}
goals:
  fetch(X): {returns: [N], plans: [{steps: [{do: scan, into: [N]}]}]}
`

func load(t testing.TB, text string) *config.Loaded {
	t.Helper()
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{
		Dialects: dialects,
		ReadFile: func(string) ([]byte, error) { return []byte(declarations + text), nil },
	})
	if loaded == nil {
		t.Fatal(diags)
	}
	return loaded
}

// rig plays the core and the first link. Each of its steps checks all that the engine then asks for.
type rig struct {
	*testing.T
	*wiring.Engine
	now    time.Duration
	given  uint64 // the last ticket
	epoch  uint64
	notes  []string
	answer cycle.Answer // for the next start
}

func newRig(t *testing.T, text string) *rig {
	t.Helper()
	loaded, r := load(t, text), &rig{T: t}
	r.Engine = wiring.NewEngine(loaded.Agent, loaded.Wiring, wiring.Options{
		RunID: "r",
		Wall:  func() time.Time { return time.Date(2030, 1, 2, 4, 4, 5, 0, time.FixedZone("", 3600)).Add(r.now) },
	})
	r.expect(r.Begin(0))
	return r
}

func readyRig(t *testing.T, text string) *rig {
	t.Helper()
	r := newRig(t, text)
	r.up()
	r.event(wiring.Event{Kind: wiring.LinkSynced}, "cycle")
	return r
}

func (r *rig) expect(work wiring.Work, want ...string) {
	r.Helper()
	var got []string
	for _, order := range work.Orders {
		if order.Epoch != r.epoch {
			r.Fatalf("an order is for connection %d, not %d", order.Epoch, r.epoch)
		}
		r.given = max(r.given, order.Ticket)
		got = append(got, describeOrder(order))
	}
	for _, note := range work.Notes {
		r.notes = append(r.notes, note.Text)
	}
	if got = append(got, describeInput(work.Input)...); !slices.Equal(got, want) {
		r.Fatalf("\n got %q\nwant %q\nnotes %q", got, want, r.notes)
	}
}

func describeOrder(o wiring.Order) string {
	switch o.Kind {
	case wiring.Send:
		return fmt.Sprintf("#%d %s %s", o.Ticket, o.Message.Topic.Name, o.Message.Body)
	case wiring.Call:
		return fmt.Sprintf("#%d call %s %s", o.Ticket, o.Call.Topic.Name, o.Call.Body)
	case wiring.Withdraw:
		return fmt.Sprintf("withdraw #%d", o.Ticket)
	case wiring.CancelGoal:
		return "cancel " + o.Call.ID
	default:
		return fmt.Sprintf("answer %s %s %s", o.Request, o.Progress.State, o.Progress.Body)
	}
}

func describeInput(in *cycle.Input) (lines []string) {
	if in == nil {
		return nil
	}
	for _, fact := range in.Remove {
		lines = append(lines, "-"+fact.String())
	}
	for _, fact := range in.Add {
		lines = append(lines, "+"+fact.String())
	}
	for _, link := range in.Links {
		lines = append(lines, map[bool]string{true: "up", false: "down"}[link.Up])
	}
	for _, o := range in.Outcomes {
		line := fmt.Sprint(o.ID, " ", o.Status, " ", o.Reason)
		for _, value := range o.Values {
			line += value.String()
		}
		if o.Unsent {
			line += " unsent"
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	for _, request := range in.Requests {
		lines = append(lines, fmt.Sprint("want ", request.ID, " ", request.Goal, " ", request.Priority))
	}
	for _, id := range in.Withdraw {
		lines = append(lines, fmt.Sprint("unwant ", id))
	}
	if lines == nil {
		return []string{"cycle"}
	}
	return lines
}

func value(text string) (v term.Value) {
	if text != "" && v.UnmarshalJSON([]byte(text)) != nil {
		return term.Text(text)
	}
	return v
}

func message(topic, payload string) bridge.Message {
	return bridge.Message{Topic: bridge.Topic{Name: topic}, Body: value(payload)}
}

func (r *rig) event(event wiring.Event, want ...string) {
	r.Helper()
	r.expect(r.Handle(r.now, event), want...)
}

func (r *rig) up(want ...string) {
	r.Helper()
	r.epoch++
	r.event(wiring.Event{Kind: wiring.LinkUp, Epoch: r.epoch}, want...)
}

func (r *rig) down(want ...string) {
	r.Helper()
	r.event(wiring.Event{Kind: wiring.LinkDown, Ticket: r.given, Err: errors.New("cut")}, want...)
}

func (r *rig) hear(topic, payload string, want ...string) {
	r.Helper()
	r.event(wiring.Event{Kind: wiring.Received, Ticket: r.given, Message: message(topic, payload)}, want...)
}

func (r *rig) replay(topic, payload string, want ...string) {
	r.Helper()
	m := message(topic, payload)
	m.Retained = true
	r.event(wiring.Event{Kind: wiring.Received, Ticket: r.given, Message: m}, want...)
}

func (r *rig) sent(ticket uint64, err error, want ...string) {
	r.Helper()
	r.event(wiring.Event{Kind: wiring.Sent, Ticket: ticket, Err: err}, want...)
}

func (r *rig) report(ticket uint64, state bridge.State, body, reason string, want ...string) {
	r.Helper()
	r.event(wiring.Event{Kind: wiring.Progressed, Ticket: ticket, Progress: bridge.Progress{State: state, Body: value(body), Reason: reason}}, want...)
}

func (r *rig) apply(out cycle.Output, want ...string) {
	r.Helper()
	r.expect(r.Apply(r.now, &out), want...)
}

// action reads "move 4".
func action(text string) term.Fact {
	if name, argument, found := strings.Cut(text, " "); found {
		return term.NewFact(name, value(argument))
	}
	return term.NewFact(text)
}

func (r *rig) start(id uint64, text string, want ...string) {
	r.Helper()
	r.replace(0, id, text, want...)
}

func (r *rig) replace(old, id uint64, text string, want ...string) {
	r.Helper()
	r.apply(cycle.Output{Commands: []cycle.Command{{Op: cycle.Start, ID: id, Action: action(text), Replaces: old, Given: r.answer}}}, want...)
}

func (r *rig) cancel(id uint64, want ...string) {
	r.Helper()
	r.apply(cycle.Output{Commands: []cycle.Command{{Op: cycle.Cancel, ID: id}}}, want...)
}

func (r *rig) pass(d time.Duration, want ...string) {
	r.Helper()
	r.now += d
	if len(want) > 0 && r.Wake() > r.now {
		r.Fatalf("the engine would not be woken until %v", r.Wake())
	}
	r.expect(r.Tick(r.now), want...)
}

func (r *rig) noted(part string) (count int) {
	for _, note := range r.notes {
		if strings.Contains(note, part) {
			count++
		}
	}
	return count
}
