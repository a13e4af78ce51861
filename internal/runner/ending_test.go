package runner

import (
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

func TestShutdownDeliversCancelsAndCleanupBeforeItCloses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		h.links[0].delay = time.Second
		h.Shutdown()
		h.endsWith("")
		h.sent("stop park closed")
	})
}

func TestShutdownWaitsForALinkOnWhichItOwesSomething(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		h.links[0].Lost(errors.New("unplugged"))
		h.sent("closed")
		h.Shutdown()
		time.Sleep(5 * time.Second)
		h.links[0].delay = time.Millisecond
		h.links[0].up()
		h.endsWith("")
		if got := h.links[0].sent.take(); !strings.Contains(got, "stop") || !strings.Contains(got, "park") {
			t.Errorf("the link got %q", got)
		}
	})
}

func TestShutdownWaitsForACancelThatTheCoreHasGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := begin(t, strings.Replace(rover, "finally: [{do: park}]", "", 1), Options{})
		h.links[0].up()
		h.links[0].say("target", 1)
		h.sent("1")
		h.links[0].Lost(errors.New("unplugged"))
		h.sent("closed")
		h.Shutdown()
		time.Sleep(2 * plan.DefaultStopTimeout)
		select {
		case <-h.ended:
			t.Fatal("the node left the robot driving")
		default:
		}
		h.links[0].up()
		h.endsWith("")
		h.sent("stop closed")
	})
}

func TestShutdownDeliversWhatCleanupPublishes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := begin(t, `
memory: {left: {}}
goals: {g: {plans: [{steps: [{wait: false}], finally: [{remember: left}]}]}}
desires: [{goal: g}]
mqtt: {publish: [{when: left, topic: news, payload: goodbye}]}
`, Options{})
		h.links[0].delay = time.Second
		h.links[0].up()
		h.Shutdown()
		h.endsWith("")
		h.sent("goodbye closed")
	})
}

func TestACancelThatWasNeverDeliveredIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		h.links[0].Lost(errors.New("unplugged"))
		h.Shutdown()
		h.endsWith("could not deliver the cancel of drive(1)")
	})
}

func TestHaltDeliversItsCancels(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		h.links[0].delay = haltPatience / 2
		h.Halt()
		h.endsWith("halted")
		h.sent("stop closed")
	})
}

func TestShutdownBeforeTheFirstDecisionEndsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := begin(t, rover, Options{})
		h.logged("waiting for")
		began := time.Now()
		h.Shutdown()
		h.endsWith("")
		if took := time.Since(began); took != 0 {
			t.Errorf("it took %s of virtual time", took)
		}
	})
}

func TestAnEndlessChainOfCyclesLetsAShutdownIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cycles atomic.Int64
		h := begin(t, `
percepts: {go: {}}
actions: {beep: {}}
goals: {g: {plans: [{steps: [{repeat: [{do: beep, optional: true}]}]}]}}
desires: [{goal: g, when: go}]
mqtt: {actions: {beep: {start: {topic: cmd, payload: beep}}}}
`, Options{Observers: []Observer{{Observe: func(*Record) { cycles.Add(1) }}}})
		h.links[0].up()
		h.links[0].Lost(errors.New("unplugged"))
		if err := h.Perceive(nil, []term.Fact{{Name: "go"}}); err != nil {
			t.Fatal(err)
		}
		for cycles.Load() < 100 {
			runtime.Gosched()
		}
		h.Shutdown()
		h.endsWith("")
	})
}

// Reaching a real limit takes the race detector half a minute, so the test sets Fatal itself.
func TestAFatalCycleHaltsTheNode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{step: func(core *bdi.Core, in *cycle.Input) (*cycle.Output, error) {
			out, err := core.Step(in)
			if len(in.Remove) > 0 && in.Remove[0].Name == "battery" {
				out.Fatal = errors.New("past the limit")
			}
			return out, err
		}})
		if err := h.Perceive([]term.Fact{{Name: "battery"}}, nil); err != nil {
			t.Fatal(err)
		}
		h.endsWith("past the limit")
		h.sent("stop closed")
	})
}
