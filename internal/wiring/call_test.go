package wiring_test

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// The parts of an entry for move(X).
const (
	start     = `start: {topic: cmd, payload: "${X}"}`
	cancel    = `cancel: {topic: cmd, payload: stop}`
	every     = `every: 100ms`
	byID      = `result: {topic: res, when: msg.id == call.id, accepted: msg.s == on, succeeded: msg.s == ok, failed: "msg.s == bad or msg.e > 0", stopped: msg.s == off, reason: msg.why}`
	byState   = `result: {topic: res, accepted: msg == on, succeeded: msg == ok, stopped: msg == off}`
	plainDone = `result: {topic: res, succeeded: msg == ok}`
)

func moveRig(t *testing.T, dialect string, parts ...string) *rig {
	t.Helper()
	return readyRig(t, dialect+": {actions: {move(X): {"+strings.Join(parts, ", ")+"}}}")
}

// running returns a rig in which the start of call 1 has been delivered.
func running(t *testing.T, parts ...string) *rig {
	t.Helper()
	r := moveRig(t, "mqtt", parts...)
	r.start(1, "move 4", "#1 cmd 4")
	r.sent(1, nil)
	return r
}

func TestOnlyStart(t *testing.T) {
	r := moveRig(t, "mqtt", start)
	r.start(1, "move 4", "#1 cmd 4")
	if r.Flushed() {
		t.Error("flushed with a start on its way")
	}
	r.sent(1, nil, "1 succeeded")
	r.start(2, "move 4", "#2 cmd 4")
	r.sent(2, errors.New("no"), "2 failed not_sent")
	r.start(3, "move 4", "#3 cmd 4")
	r.cancel(3, "withdraw #3")
	r.sent(3, nil, "3 succeeded")
	r.start(4, "move 4", "#4 cmd 4")
	r.cancel(4, "withdraw #4")
	r.sent(4, bridge.ErrWithdrawn, "4 stopped")
	r.start(5, "grip") // a Go function's
	if !r.Flushed() {
		t.Error("not flushed")
	}
}

func TestResultsAreTriedInOrder(t *testing.T) {
	for payload, want := range map[string]string{
		`{"id": "r-1", "s": "ok"}`:                      "1 succeeded",
		`{"id": "r-1", "s": "bad", "why": "jam"}`:       "1 failed jam",
		`{"id": "r-1", "s": "bad"}`:                     "1 failed failed",
		`{"id": "r-1", "s": "off", "e": 1, "why": 404}`: "1 failed 404",
		`{"id": "r-1", "s": "ok", "e": 1}`:              "1 failed failed",
		`{"id": "r-1", "s": "off", "why": "button"}`:    "1 stopped button",
	} {
		r := running(t, start, byID)
		r.hear("res", `{"id": "r-1", "s": "ok"}`) // not accepted yet
		r.hear("res", `{"id": "r-1", "s": "on"}`)
		r.hear("res", `{"id": "r-2", "s": "ok"}`)
		r.hear("res", "garbage")
		r.hear("res", payload, want)
		r.hear("res", payload)
	}
}

func TestValuesAndPerceptsLandTogether(t *testing.T) {
	r := readyRig(t, `
mqtt:
  percepts: {topic: res, when: "has(msg, x)", believe: at(msg.x)}
  actions:
    scan: {start: {topic: cmd}, result: {topic: res, when: S in msg.all, succeeded: "S.ok, N = S.n", values: [N + msg.x]}}`)
	r.start(1, "scan", "#1 cmd _")
	r.hear("res", `{"x": 1, "all": [{"ok": false, "n": 1}, {"ok": true, "n": 6}]}`, "withdraw #1", "+at(1)", "1 succeeded 7")
	r.start(2, "scan", "#2 cmd _")
	r.sent(2, nil)
	r.hear("res", `{"all": [{"ok": true, "n": 6}]}`, "-at(1)", "2 failed no_value")
}

func TestWithNoWhenAMessageEndsOneCall(t *testing.T) {
	r := readyRig(t, "mqtt: {actions: {grip: {start: {topic: cmd}, "+plainDone+"}, move(X): {"+start+", "+plainDone+"}}}")
	r.start(1, "move 4", "#1 cmd 4")
	r.start(2, "grip", "#2 cmd _")
	r.sent(1, nil)
	r.sent(2, nil)
	r.hear("res", "ok", "1 succeeded")
	r.event(wiring.Event{Kind: wiring.Received, Ticket: 1, Message: message("res", "ok")}) // it came before the start went
	r.hear("res", "ok", "2 succeeded")
}

func TestResultTopicsFollowTheCall(t *testing.T) {
	r := running(t, start, `result: {topic: "arm${X}/${call.id}/${State}", succeeded: State == done}`)
	r.hear("arm5/r-1/done", "1")
	r.hear("arm4/r-2/done", "1")
	r.hear("arm4/r-1/busy", "1")
	r.replay("arm4/r-1/done", "1", "1 succeeded")
}

func TestRetainedResults(t *testing.T) {
	r := running(t, start, byState)
	r.replay("res", "on")
	r.replay("res", "off")
	r.hear("res", "ok")
	r.hear("res", "on")
	r.replay("res", "ok", "1 succeeded")
	running(t, start, plainDone).replay("res", "ok")
	running(t, start, byID).replay("res", `{"id": "r-1", "s": "bad"}`, "1 failed failed")
}

func TestAResultMayComeOnTheNextConnection(t *testing.T) {
	r := running(t, start, plainDone)
	r.down("down")
	r.up("up")
	r.event(wiring.Event{Kind: wiring.Received, Message: message("res", "ok")}, "1 succeeded")
}

func TestCancel(t *testing.T) {
	r := running(t, start, cancel, plainDone)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil, "1 stopped")

	r = running(t, start, cancel, byState)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil)
	r.hear("res", "on", "#3 cmd stop")
	r.hear("res", "on")
	r.hear("res", "ok", "withdraw #3", "1 succeeded")

	r = running(t, start, plainDone)
	r.cancel(1)
	r.apply(cycle.Output{Over: []uint64{1}})
	r.hear("res", "ok")
}

func TestLateAcceptanceOfAStoppedCall(t *testing.T) {
	r := running(t, start, cancel, `result: {topic: res, when: msg.id == call.id, accepted: msg.s == on, succeeded: msg.s == ok}`)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil, "1 stopped")
	r.hear("res", `{"id": "r-1", "s": "on"}`, "#3 cmd stop")
	r.hear("res", `{"id": "r-1", "s": "ok"}`)

	r = running(t, start, cancel, `result: {topic: res, accepted: msg == on, succeeded: msg == ok}`)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil, "1 stopped")
	r.hear("res", "on") // it may be about the next call
}

func TestCancelNeverOvertakesItsStart(t *testing.T) {
	r := moveRig(t, "mqtt", start, cancel, plainDone)
	r.start(1, "move 4", "#1 cmd 4")
	r.cancel(1, "withdraw #1", "#2 cmd stop")

	r = moveRig(t, "ros", start, cancel, plainDone)
	r.start(1, "move 4", "#1 cmd 4")
	r.cancel(1, "withdraw #1")
	r.sent(1, bridge.ErrWithdrawn, "1 stopped")
	r.start(2, "move 5", "#2 cmd 5")
	r.cancel(2, "withdraw #2")
	r.apply(cycle.Output{Over: []uint64{2}})
	r.sent(2, nil, "#3 cmd stop")
	r.sent(3, nil)
	if owed := r.Owed(); owed != nil {
		t.Errorf("owes %q", owed)
	}
}

func TestStream(t *testing.T) {
	r := running(t, start, cancel, every)
	r.pass(99 * time.Millisecond)
	r.pass(time.Millisecond, "#2 cmd 4")
	r.pass(time.Second, "#3 cmd 4")
	r.down("down")
	r.pass(time.Second)
	r.up("up")
	r.pass(100*time.Millisecond, "#4 cmd 4")
	r.cancel(1, "withdraw #4", "#5 cmd stop")
	r.pass(time.Second)
	r.sent(5, nil, "1 stopped")
	if r.Wake() != plan.Never {
		t.Error("a timer is left")
	}

	r = moveRig(t, "ros", start, cancel, every)
	r.start(1, "move 4", "#1 cmd 4")
	r.pass(time.Second) // no backlog for a late subscriber
	r.sent(1, nil)
	r.pass(100*time.Millisecond, "#2 cmd 4")
	r.sent(2, errors.New("no"), "#3 cmd stop", "1 failed not_sent")
}

func TestRepeatsWithAResult(t *testing.T) {
	r := running(t, start, cancel, every, byState)
	r.pass(100*time.Millisecond, "#2 cmd 4")
	r.sent(2, nil)
	r.hear("res", "on")
	r.pass(time.Second)
	r.cancel(1, "#3 cmd stop")
	r.pass(100*time.Millisecond, "#4 cmd stop")
	r.sent(3, nil)
	r.sent(4, nil)
	r.pass(900 * time.Millisecond) // stop_timeout
	r.down("down")
	r.up("up")

	r = running(t, start, cancel, every, byState)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil)
	r.hear("res", "off", "1 stopped")
	r.pass(100 * time.Millisecond)
}

func TestReplace(t *testing.T) {
	r := running(t, start, cancel, every, byID)
	r.replace(1, 2, "move 5", "#2 cmd 5")
	r.sent(2, nil)
	r.hear("res", `{"id": "r-1", "s": "off"}`)
	r.pass(100*time.Millisecond, "#3 cmd 5")
	r.down("down")
	r.replace(2, 3, "move 6", "3 failed link_down unsent")
	r.up("#4 cmd stop", "up") // or move(5) would run on with no one to stop it
}

func TestNoCommandIsSentLate(t *testing.T) {
	r := newRig(t, "mqtt: {on_connect: {topic: hi}, actions: {move(X): {"+start+", "+cancel+", "+byState+"}}}")
	r.up("#1 hi _")
	r.event(wiring.Event{Kind: wiring.LinkSynced}, "cycle")
	r.start(1, "move 4", "#2 cmd 4")
	r.sent(2, nil)
	r.down("down")
	r.start(2, "move 5", "2 failed link_down unsent")
	r.cancel(1)
	r.apply(cycle.Output{Over: []uint64{1}})
	if owed := r.Owed(); !slices.Equal(owed, []string{"move(4)"}) {
		t.Errorf("owes %q", owed)
	}
	r.up("#3 cmd stop", "#4 hi _", "up")
	r.down("down")
	r.up("#5 cmd stop", "#6 hi _", "up")
	r.sent(5, nil)
	r.start(3, "move 6", "#7 cmd 6")
	r.down("down", "3 failed link_down unsent") // the robot may have it
	r.up("#8 cmd stop", "#9 hi _", "up")
	r.sent(8, nil)
	r.start(4, "move 7", "#10 cmd 7")
	r.event(wiring.Event{Kind: wiring.LinkDown, Ticket: 9}, "down", "4 failed link_down unsent") // it cannot have it
	r.up("#11 hi _", "up")
}

func TestTemplates(t *testing.T) {
	r := readyRig(t, `
mqtt:
  actions:
    grip:
      given: at(P)
      start:
        topic: ${params.site}/${params.rooms[P]}
        payload: {a: "${P}", b: 'x ${[1, P]}', c: [null, "1", 1.5, on], n: "${call.seq}", t: "${call.time}", id: "${call.id}"}
    move(X):
      start: {topic: "arm/${X}", payload: "${call.seq}"}
      cancel: {topic: stop, payload: "${len(X)}"}`)
	r.start(1, "grip", "1 failed no_answer")
	r.answer = cycle.Answer{Found: true, Values: []term.Value{term.Text("hall")}}
	r.start(2, "grip", `#1 plant/a/up/hall {a: hall, b: "x [1, hall]", c: [_, "1", 1.5, on], id: "r-2", n: 1, t: "2030-01-02T03:04:05.000Z"}`)
	r.answer = cycle.Answer{}
	r.start(3, "move a", "#2 arm/a 1")
	r.start(4, "move b", "#3 arm/b 1")
	r.start(5, "move a", "#4 arm/a 2")
	for _, bad := range []string{`""`, "a/b", "+", "a#", "a\tb", "7" /* whose cancel has no value */} {
		r.start(6, "move "+bad, "6 failed no_value")
	}
}

func TestDefaultIdentities(t *testing.T) {
	loaded := load(t, `mqtt: {actions: {grip: {start: {topic: a, payload: "${call.id} ${call.traceparent}"}}}}`)
	send := func(options wiring.Options) []string {
		e := wiring.NewEngine(loaded.Agent, loaded.Wiring, options)
		e.Handle(0, wiring.Event{Kind: wiring.LinkUp})
		text, _ := e.Apply(0, &cycle.Output{Commands: []cycle.Command{{Op: cycle.Start, ID: 1, Action: action("grip")}}}).Orders[0].Message.Body.Text()
		return strings.Fields(text)
	}
	a, b := send(wiring.Options{}), send(wiring.Options{Traceparent: func(*cycle.Command) string { return "mine" }})
	if a[0] == b[0] || b[1] != "mine" || !regexp.MustCompile(`^[a-z0-9-]+ 00-[0-9a-f]{32}-[0-9a-f]{16}-01$`).MatchString(strings.Join(a, " ")) {
		t.Errorf("two runs sent %q and %q", a, b)
	}
}
