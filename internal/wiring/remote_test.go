package wiring_test

import (
	"testing"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

const (
	service = `service: {name: srv, payload: "${X}"}`
	goal    = `action: {name: act, payload: "${X}"}`
)

func TestService(t *testing.T) {
	r := moveRig(t, "ros", service, `result: {succeeded: msg.ok, reason: msg.why}`)
	r.start(1, "move 4", "#1 call srv 4")
	r.report(1, bridge.Succeeded, `{"ok": false, "why": "jam"}`, "", "1 failed jam")
	r.start(2, "move 4", "#2 call srv 4")
	r.cancel(2, "withdraw #2")
	r.report(2, bridge.Succeeded, `{"ok": true}`, "", "2 succeeded")
	r.start(3, "move 4", "#3 call srv 4")
	r.cancel(3, "withdraw #3")
	r.report(3, bridge.Withdrawn, "", "", "3 stopped")
	r.start(4, "move 4", "#4 call srv 4")
	r.report(4, bridge.Failed, "", "threw", "4 failed threw")
	r.start(5, "move 4", "#5 call srv 4")
	r.down("down", "5 failed link_down") // not unsent, so never called twice
	r.up("up")

	r = moveRig(t, "ros", service)
	r.start(1, "move 4", "#1 call srv 4")
	r.report(1, bridge.Succeeded, `{"ok": false}`, "", "1 succeeded")
}

func TestGoal(t *testing.T) {
	r := readyRig(t, "ros: {actions: {move(X): {"+goal+"}, scan: {action: {name: s}, result: {values: msg.n}}}}")
	r.start(1, "scan", "#1 call s _")
	r.report(1, bridge.Accepted, "", "")
	r.report(1, bridge.Succeeded, `{"n": 3}`, "", "1 succeeded 3")
	r.start(2, "move 4", "#2 call act 4")
	r.cancel(2, "withdraw #2", "cancel r-2")
	r.report(2, bridge.Accepted, "", "", "cancel r-2")
	r.report(2, bridge.Stopped, "", "", "2 stopped")
	r.start(3, "move 4", "#3 call act 4")
	r.report(3, bridge.Accepted, "", "")
	r.report(3, bridge.Failed, "{}", "no path", "3 failed no path")
	r.start(4, "move 4", "#4 call act 4")
	r.report(4, bridge.Accepted, "", "")
	r.replace(4, 5, "move 5", "withdraw #4", "#5 call act 5")
	r.report(5, bridge.Accepted, "", "")
	r.report(4, bridge.Stopped, "", "")
	r.down("down", "5 failed link_down")
	r.up("cancel r-5", "up")
	r.start(6, "move 4", "#6 call act 4")
	r.cancel(6, "withdraw #6", "cancel r-6")
	r.apply(cycle.Output{Over: []uint64{6}})
	r.down("down")
	r.up("cancel r-6", "up")
}

func published(query int, gone bool, values ...term.Value) cycle.Output {
	return cycle.Output{Published: []cycle.Publication{{Query: query, Gone: gone, Values: values}}}
}

func TestPublish(t *testing.T) {
	r := readyRig(t, `
mqtt:
  publish:
    - {when: free(X), topic: "free/${X}", payload: {n: "${call.seq}"}, retain: true}
    - {when: at(X), topic: at, payload: "${X + 1}"}`)
	r.apply(published(0, false, term.Int(1)), "#1 free/1 {n: 1}")
	r.apply(published(0, false, term.Int(2)), "#2 free/2 {n: 1}")
	r.apply(published(1, false, term.Int(5)), "#3 at 5")
	r.apply(published(0, false, term.Text("a/b")))
	r.apply(published(0, true, term.Int(1)))
	r.down()
	r.apply(published(0, false, term.Int(3)))
	r.apply(published(1, false, term.Int(6)))
	r.up("#4 free/2 {n: 2}", "#5 free/3 {n: 1}")
}

func TestServe(t *testing.T) {
	r := newRig(t, `
ros:
  serve:
    - {name: get, goal: fetch(msg.x), priority: msg.p, values: {n: "${N + msg.x}"}, feedback: {when: at(P), payload: {left: "${msg.x - P}"}}}`)
	request := func(id, body string, want ...string) {
		t.Helper()
		r.event(wiring.Event{Kind: wiring.Requested, Request: id, Message: message("get", body)}, want...)
	}
	r.up()
	request("early", `{"x": 1, "p": 0}`, "answer early accepted _")
	r.event(wiring.Event{Kind: wiring.Recalled, Request: "early"}, "answer early stopped _")
	request("a", `{"x": 10, "p": 2}`, "answer a accepted _")
	r.event(wiring.Event{Kind: wiring.LinkSynced}, "want 2 fetch(10) 2")
	r.apply(published(0, false, term.Int(3)), "answer a feedback {left: 7}")
	request("bad", `{"x": 1, "p": "high"}`, "answer bad failed _")
	request("b", `{"x": 4, "p": 0}`, "answer b accepted _", "answer b feedback {left: 1}", "want 4 fetch(4) 0")
	r.apply(cycle.Output{Finished: []cycle.Outcome{{ID: 2, Status: cycle.Succeeded, Values: []term.Value{term.Int(5)}}}}, "answer a succeeded {n: 15}")
	r.event(wiring.Event{Kind: wiring.Recalled, Request: "b"}, "unwant 4")
	r.apply(cycle.Output{Finished: []cycle.Outcome{{ID: 4, Status: cycle.Stopped}}}, "answer b stopped _")
	request("c", `{"x": 3, "p": 0}`, "answer c accepted _", "answer c feedback {left: 0}", "want 5 fetch(3) 0")
	r.down("unwant 5")
	r.apply(cycle.Output{Finished: []cycle.Outcome{{ID: 5, Status: cycle.Stopped}}})
}
