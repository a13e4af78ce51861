package wiring_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/wiring"
)

const table = `
mqtt:
  percepts:
    - {topic: table/+, when: X in msg.free, believe: free(X)}
    - {topic: "cell/${S}/ready", valid: 'msg in ["ON", "OFF"]', when: 'msg == "ON"', believe: free(S)}
    - {topic: orders/#, add: "order(msg.id, msg.item)"}
    - {topic: done, remove: "order(msg, _)"}
    - {topic: keep, add: free(msg)}
    - {topic: drop, remove: free(_)}
    - {topic: pose, when: msg.x > 0, believe: at(msg.x)}
`

func TestBelieveGivesAllFactsAnew(t *testing.T) {
	r := readyRig(t, table)
	r.hear("table/1", `{"free": [1, 4]}`, "+free(1)", "+free(4)")
	r.hear("table/1", `{"free": [4, 5]}`, "-free(1)", "+free(4)", "+free(5)")
	r.hear("table/1", ``, "-free(4)", "-free(5)")
	r.hear("cell/7/ready", "ON", `+free("7")`)
	r.hear("cell/8/ready", "OFF")
	r.hear("cell/7/ready", "OFF", `-free("7")`)
	r.hear("cell/7/ready/not", "ON")
}

func TestNoTopicWithdrawsAnothersFact(t *testing.T) {
	r := readyRig(t, table)
	r.hear("table/1", `{"free": ["a"]}`, "+free(a)")
	r.hear("table/2", `{"free": ["a", "a"]}`, "+free(a)", "+free(a)")
	r.hear("cell/a/ready", "ON", "+free(a)")
	r.hear("table/1", ``)
	r.hear("table/2", `{"free": []}`)
	r.hear("cell/a/ready", "OFF", "-free(a)")
}

func TestAddStaysUntilRemoved(t *testing.T) {
	r := readyRig(t, table)
	r.hear("orders", `{"id": 1, "item": "tea"}`, "+order(1, tea)")
	r.hear("orders/a/b", `{"id": 2, "item": "jam"}`, "+order(2, jam)")
	r.hear("orders", ``)
	r.hear("done", `1`, "-order(1, _)")
	r.hear("keep", "a", "+free(a)")
	r.hear("cell/a/ready", "ON", "+free(a)")
	r.hear("cell/a/ready", "OFF")
	r.hear("drop", "1", "-free(_)")
	r.hear("cell/a/ready", "ON", "+free(a)")
	r.hear("cell/a/ready", "OFF", "-free(a)")
}

func TestMalformedChangesNothingAndIsCounted(t *testing.T) {
	r := readyRig(t, table)
	r.hear("pose", `{"x": 1}`, "+at(1)")
	r.hear("cell/a/ready", "ON", "+free(a)")
	garbage := []string{`{"x": "1"}`, `{"x": null}`, `{}`, `[1]`, `{"x": 1`, "\x1b[2J"}
	for _, payload := range garbage {
		r.hear("pose", payload)
	}
	r.hear("cell/a/ready", "0N")
	r.hear("table/\n", `{"free": [1, null]}`)
	r.hear("keep", `[null]`)
	unread := message("pose", "")
	unread.Err = errors.New("too large")
	r.event(wiring.Event{Kind: wiring.Received, Message: unread})
	if got := r.Links()[0].Malformed; got != 10 || r.noted("on pose") != 1 || r.noted("\n") > 0 {
		t.Errorf("counted %d, noted %q", got, r.notes)
	}
	r.now += 10 * time.Second
	if r.hear("pose", "x"); r.noted("and 6 more") != 1 {
		t.Errorf("noted %q", r.notes)
	}
}

func TestNoDecisionIsMadeBlind(t *testing.T) {
	r := newRig(t, table+`    - {topic: must, when: msg > 5, believe: free(msg), required: true}
  connected: linked
  on_connect: {topic: ask, payload: {n: "${call.seq}"}}
`)
	waits := func(want string) {
		t.Helper()
		if got := r.Waiting(); r.Ready() || len(got) != 1 || !strings.HasPrefix(got[0], want) {
			t.Fatalf("waits for %q, want %q", got, want)
		}
	}
	r.down()
	waits("the mqtt link (cut)")
	r.up("#1 ask {n: 1}")
	waits("the retained messages")
	r.hear("pose", `{"x": 1}`) // expires during the wait
	r.hear("table/1", `{"free": [1, 2]}`)
	r.hear("table/1", `{"free": [2]}`)
	r.hear("orders", `{"id": 1, "item": "tea"}`)
	r.hear("orders", `{"id": 2, "item": "jam"}`)
	r.hear("done", "0")
	r.hear("done", "1")
	r.event(wiring.Event{Kind: wiring.LinkSynced})
	r.hear("must", "garbage")
	r.hear("must", "")
	waits("a message on must")
	r.now += 5 * time.Second
	r.hear("must", "1", "-order(0, old)", "+free(2)", "+linked", "+order(2, jam)")
	r.down("-linked")
	r.up("#2 ask {n: 2}")
	r.event(wiring.Event{Kind: wiring.LinkSynced}, "+linked")
}

func TestExpiryCountsFromWhenAFactWasHeard(t *testing.T) {
	for _, renewed := range []bool{false, true} {
		r := newRig(t, table)
		r.up()
		r.hear("pose", `{"x": 1}`)
		r.now += 4 * time.Second
		r.event(wiring.Event{Kind: wiring.LinkSynced}, "+at(1)")
		if renewed {
			r.hear("pose", `{"x": 1}`, "+at(1)")
			r.pass(time.Second)
		} else {
			r.pass(time.Second, "-at(1)")
		}
	}
}

func TestEveryLinkMustBeUpAtOnce(t *testing.T) {
	r := newRig(t, "mqtt: {}\nros: {}")
	r.up()
	r.event(wiring.Event{Kind: wiring.LinkSynced})
	r.down()
	r.event(wiring.Event{Kind: wiring.LinkUp, Link: 1})
	r.event(wiring.Event{Kind: wiring.LinkSynced, Link: 1})
	r.up()
	r.event(wiring.Event{Kind: wiring.LinkSynced}, "cycle")
	if work := wiring.NewEngine(load(t, "").Agent, nil, wiring.Options{}).Begin(0); work.Input == nil {
		t.Error("an agent with no links waits")
	}
}

func TestInboxReplacesOnlyWhatANewerMessageSaysAnew(t *testing.T) {
	inbox := wiring.NewInbox(load(t, table+`  actions: {grip: {start: {topic: g}, result: {topic: table/r, succeeded: "true"}}}`).Wiring)
	put := func(topic, payload string) {
		if err := inbox.Put(wiring.Event{Kind: wiring.Received, Message: message(topic, payload)}); err != nil {
			t.Fatal(err)
		}
	}
	drain := func() (got []string) {
		for event, ok := inbox.Take(); ok; event, ok = inbox.Take() {
			if name := event.Message.Topic.Name; name != "keep" {
				got = append(got, name+" "+event.Message.Body.String())
			}
		}
		return got
	}
	put("cell/a/ready", "ON")
	put("cell/a/ready", "OFF")
	if got := drain(); len(got) != 2 {
		t.Errorf("a node that keeps up got %q", got)
	}
	put("pose", `{"x": 1}`)
	_ = inbox.Put(wiring.Event{Kind: wiring.LinkSynced})
	put("pose", `{"x": 2}`)
	put("pose", `{"x": 3}`)
	for range wiring.Behind {
		put("keep", "1")
	}
	for _, m := range [][2]string{
		{"pose", `{"x": 4}`}, {"done", "1"}, {"done", "1"}, {"table/r", `{"free": []}`}, {"table/r", `{"free": []}`},
		{"pose", `{"x": 5}`}, {"pose", "junk"},
	} {
		put(m[0], m[1])
	}
	want := []string{"pose {x: 1}", " _", "done 1", "done 1", "table/r {free: []}", "table/r {free: []}", "pose {x: 5}", "pose junk"}
	if got := drain(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInboxOverflows(t *testing.T) {
	for size, fit := range map[int]int{0: wiring.MaxQueuedMessages, 1 << 20: wiring.MaxQueuedBytes >> 20} {
		inbox := wiring.NewInbox(load(t, table).Wiring)
		event := wiring.Event{Kind: wiring.Received, Message: message("keep", "1")}
		event.Message.Size = size
		count := 0
		for count <= fit && inbox.Put(event) == nil {
			count++
		}
		if count != fit || inbox.Put(wiring.Event{Kind: wiring.LinkDown}) != nil {
			t.Errorf("%d messages of %d bytes fit, want %d and then the news", count, size, fit)
		}
		if inbox.Take(); inbox.Put(event) != nil {
			t.Error("taking a message makes no room")
		}
	}
}
