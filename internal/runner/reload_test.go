package runner

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/links"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// reload returns the new agent, and the transport that the node gets in case it needs one.
func (h *harness) reload(text string, edits ...string) (*plan.Agent, *link) {
	h.t.Helper()
	loaded, spare := load(h.t, strings.NewReplacer(edits...).Replace(text)), &link{receivers: make(chan bridge.Receiver)}
	if err := h.Reload(Successor{Agent: loaded.Agent, Wiring: loaded.Wiring, Transports: []bridge.Transport{spare}}); err != nil {
		h.t.Fatal(err)
	}
	synctest.Wait()
	return loaded.Agent, spare
}

func (h *harness) believes(agent *plan.Agent, want string) {
	h.t.Helper()
	synctest.Wait()
	var got []string
	_ = h.Between(context.Background(), func(core *bdi.Core) {
		for _, r := range agent.Relations {
			for _, fact := range core.Facts(r) {
				got = append(got, fmt.Sprint(fact))
			}
		}
	})
	if strings.Join(got, " ") != want {
		h.t.Fatalf("the agent believes %q, want %q; the log:\n%s", got, want, h.log.take())
	}
}

func TestAReloadRunsTheOldCleanupAndKeepsPerceptsAndMemory(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, cook, Options{})
		l := h.links[0]
		l.up()
		l.say("order", 2)
		h.sent("heat7 stir2")
		h.reload(cook, "park${", "never${")
		agent, _ := h.reload(cook, "park${", "rest${", "heat(7)", "heat(8)")
		h.sent("stop2")
		l.say("stirred", 0)
		h.sent("park20")
		l.say("parked", 1)
		h.sent("park7")
		l.say("parked", 1)
		h.sent(cooled + " heat8 stir2")
		h.logged("the agent is being reloaded", Reloaded)
		h.believes(agent, "order(2) cooked(2)")
		l.say("order", 0)
		l.say("stirred", 0)
		pass(3)
		h.sent("stop2 rest20")
	})
}

const senses = `
percepts:
  near: {expires: 10s}
  job: {key: [id]}
  door: {fields: [state]}
  free: {key: [x]}
  online: {}
memory: {best: {fields: [x]}}
facts: [free(1), free(2), best(1)]
mqtt:
  connected: online
  percepts:
    - {topic: range, when: msg < 5, believe: near}
    - {topic: jobs, add: job(msg), remove: free(msg)}
    - {topic: door, believe: door(msg), required: true}
`

func sensing(t *testing.T) *harness {
	t.Helper()
	h := begin(t, senses, Options{})
	h.links[0].up()
	h.links[0].say("range", 4)
	h.links[0].say("jobs", 1)
	h.links[0].say("door", 1)
	pass(6)
	return h
}

func TestAPerceptExpiresNoLaterForReloads(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := sensing(t)
		h.reload(senses)
		pass(2)
		agent, _ := h.reload(senses)
		pass(1.9)
		h.believes(agent, "near job(1) door(1) free(2) online best(1)")
		pass(0.2)
		h.believes(agent, "job(1) door(1) free(2) online best(1)")
		h.sent("")
	})
}

func TestChangedEntriesReadTheLastMessageAgain(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := sensing(t)
		agent, _ := h.reload(senses, "msg < 5", "msg < 3", "[state]", "[state, age]", "door(msg)", "'door(msg, 0)'", "free(2)", "free(2), free(3)")
		h.believes(agent, "job(1) door(1, 0) free(2) free(3) online best(1)")
		agent, _ = h.reload(senses)
		h.believes(agent, "near job(1) door(1) free(2) free(3) online best(1)") // a percept outlasts the line that it began as
		h.links[0].say("range", 9)
		h.believes(agent, "job(1) door(1) free(2) free(3) online best(1)")
	})
}

func TestAReloadReadsAFieldThatWasNotDecoded(t *testing.T) {
	bubble(t, func(t *testing.T) {
		narrow := strings.Replace(senses, "door(msg)", "door(msg.a)", 1)
		h := begin(t, narrow, Options{})
		h.links[0].up()
		h.links[0].Receive(bridge.Message{Topic: bridge.Topic{Name: "door"}, JSON: `{"a": 1, "b": 2}`})
		h.believes(h.options.Agent, "door(1) free(1) free(2) online best(1)")
		agent, _ := h.reload(narrow, "msg.a", "msg.b")
		h.believes(agent, "door(2) free(1) free(2) online best(1)")
	})
}

func TestAMessageThatWasDecodedForOtherFieldsIsNotReadAgain(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h, next := sensing(t), load(t, strings.Replace(senses, "msg < 5", "msg < 3", 1))
		next.Wiring.Sections[0].Checked = "other fields"
		spare := &link{receivers: make(chan bridge.Receiver)}
		if err := h.Reload(Successor{Agent: next.Agent, Wiring: next.Wiring, Transports: []bridge.Transport{spare}}); err != nil {
			t.Fatal(err)
		}
		spare.up()
		h.believes(next.Agent, "near job(1) door(1) free(2) online best(1)")
	})
}

func TestALinkThatCannotResubscribeConnectsAgain(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := sensing(t)
		agent, spare := h.reload(senses, "topic: door", "topic: gate")
		h.sent("closed")
		spare.up()
		h.logged("waiting for a message on gate")
		spare.say("gate", 2)
		h.believes(agent, "near job(1) door(2) free(2) online best(1)")
	})
}

func TestMemoryWhoseDeclarationComesBackDoesToo(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := sensing(t)
		h.reload(senses, "best: {fields: [x]}", "best: {fields: [y]}", "best(1)", "best(5)")
		h.logged("keeping 1 fact of best aside")
		agent, _ := h.reload(senses, "best(1)", "best(9)")
		h.believes(agent, "near job(1) door(1) free(2) online best(1)")
	})
}

func TestAReloadBeforeTheFirstDecisionStillRecovers(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		stirring(t, d)
		h := begin(t, cook, Options{State: d.afterCrash()})
		h.reload(cook, "park${", "rest${")
		h.links[0].up()
		h.links[0].say("stirred", 0)
		h.sent("stop2 rest20")
	})
}

func TestAShutdownDuringAReloadStartsNoNewAgent(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, cook, Options{ShutdownTimeout: 1 << 50})
		h.links[0].up()
		h.links[0].say("order", 2)
		h.sent("heat7 stir2")
		h.reload(cook)
		h.Shutdown()
		h.endsWith("")
		h.sent("stop2 park20 " + cooled + " closed")
	})
}

func TestACallThatIsAcceptedAfterAReloadIsCancelledAgain(t *testing.T) {
	bubble(t, func(t *testing.T) {
		text := strings.Replace(follower, "stopped: msg == 0", `accepted: "msg == [call.id]"`, 1)
		h := begin(t, text, Options{Engine: wiring.Options{RunID: "r"}})
		h.links[0].up()
		h.links[0].say("target", 1)
		h.sent("go1")
		h.reload(text, "when: target(_)", "when: target(9)")
		h.sent("stop1")
		h.logged(Reloaded)
		h.links[0].Receive(bridge.Message{Topic: bridge.Topic{Name: "done"}, Body: term.List(term.Text("r-1"))})
		h.sent("stop1")
	})
}

func TestAReloadAnswersClientsThatWaitForTheFirstDecision(t *testing.T) {
	bubble(t, func(t *testing.T) {
		const server = `
percepts: {door: {}}
goals: {rest: {plans: [{steps: [wait: door]}]}}
ros:
  percepts: [{topic: door, believe: door, required: true}]
  serve: [{name: rest, goal: rest}]
`
		h := begin(t, server, Options{})
		h.links[0].up()
		h.links[0].Request("a", bridge.Message{Topic: bridge.Topic{Name: "rest"}, Body: term.Record()})
		h.sent("a:accepted")
		h.reload(server)
		h.sent("a:stopped")
	})
}

// resubscribing is a link whose topics can change while it is up.
type resubscribing struct{ *link }

func (r resubscribing) Connect(ctx context.Context, setup bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	_, err := r.link.Connect(ctx, setup, receiver)
	return r, err
}

func (r resubscribing) Resubscribe(bridge.Setup) { _, _ = r.sent.Write([]byte("resubscribed")) }

func TestOnlyTheConnectionThatTheEngineKnowsResubscribes(t *testing.T) {
	for known, want := range map[uint64]string{1: "closed", 2: "resubscribed"} {
		bubble(t, func(t *testing.T) {
			w, l := load(t, senses).Wiring, &link{receivers: make(chan bridge.Receiver)}
			inbox := wiring.NewInbox(w)
			all := links.Start(w, []bridge.Transport{resubscribing{l}}, inbox, nil)
			defer all.Close(context.Background())
			l.up()
			l.Lost(errors.New("unplugged"))
			l.up()
			l.sent.take()
			all.Rewire(w, []links.Heir{{Transport: l, SameTransport: true, Synced: known}}, wiring.NewInbox(w))
			if got := l.sent.take(); got != want {
				t.Errorf("with connection %d known, the second is %s", known, got)
			}
		})
	}
}
