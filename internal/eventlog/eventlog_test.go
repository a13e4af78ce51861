package eventlog_test

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

func TestACallAsTextAndJSON(t *testing.T) {
	event := &cycle.Event{
		Kind: cycle.Cancelled, At: 12400 * time.Millisecond, Call: 2, Action: term.NewFact("move", term.Int(4)),
		Goal: term.NewFact("put_down", term.Text("b3")), Plan: &plan.Plan{}, Source: plan.Pos{File: "a.yaml", Line: 31},
	}
	if got := eventlog.Text(event); got != "12.40s cancel move(4)" {
		t.Errorf("text: %s", got)
	}
	want := `{"at":12.4,"event":"cancelled","goal":"put_down(b3)","plan":"#1","source":"a.yaml:31","cause":"","message":"cancel move(4)","action":"move(4)","id":2}`
	if got := string(eventlog.AppendJSON(nil, event)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestEveryEventHasTheSameKeys(t *testing.T) {
	want := `{"at":0,"event":"log","goal":"","plan":"","source":"","cause":"hi","message":"log: hi"}`
	if got := string(eventlog.AppendJSON(nil, &cycle.Event{Kind: cycle.Log, Text: "hi"})); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSecondsAreExact(t *testing.T) {
	for d, want := range map[time.Duration]string{0: "0", 3 * time.Second: "3", 50 * time.Millisecond: "0.05", 1700000000000000001: "1700000000.000000001"} {
		if got := string(eventlog.AppendSeconds(nil, d)); got != want {
			t.Errorf("%d: got %s, want %s", d, got, want)
		}
	}
}

func TestEveryValueIsJSON(t *testing.T) {
	fact := term.NewFact("f", term.Bool(true), term.Uint(math.MaxUint64), term.Float(1e300), term.Text("a\"\n\xff"),
		term.List(term.Float(math.NaN()), term.Float(math.Inf(1))), term.Record(term.Field{Name: "x", Value: term.Float(math.Inf(-1))}))
	want := `["f",true,18446744073709551615,1e+300,"a\"\n\ufffd",["NaN","Infinity"],{"x":"-Infinity"}]`
	if got := eventlog.AppendFact(nil, fact); string(got) != want || !json.Valid(got) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
