package runner

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

const rover = `
percepts:
  target: {fields: [x]}
  battery: {fields: [level]}
actions:
  drive(X): {uses: base}
  park: {uses: base}
goals:
  go:
    plans:
      - steps: [{find: target(X)}, {do: drive(X)}]
        finally: [{do: park}]
desires: [{goal: go, when: "target(_), not battery(0)"}]
mqtt:
  percepts: [{topic: target, believe: target(msg)}]
  actions:
    drive(X): {every: 1h, start: {topic: cmd, payload: "${X}"}, cancel: {topic: cmd, payload: stop}}
    park: {start: {topic: cmd, payload: park}}
`

const battery = `
ros:
  percepts:
    - {topic: battery, believe: battery(msg), required: true}
    - {topic: battery, when: msg < 0, remove: target(_), required: true}
`

func driving(t *testing.T, options Options) *harness {
	t.Helper()
	h := begin(t, rover, options)
	h.links[0].up()
	h.links[0].say("target", 1)
	h.sent("1")
	return h
}

func TestTheFirstDecisionWaitsForEveryLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := begin(t, rover+battery, Options{})
		h.logged("waiting for the mqtt link, and the ros link")
		h.links[0].up()
		h.links[0].say("target", 1)
		h.links[0].say("target", 2)
		h.links[1].up()
		h.logged("waiting for a message on battery (a.yaml:22)\n")
		h.sent("")
		h.links[1].say("battery", 50)
		h.sent("2")
		h.logged("ready")
		h.links[1].say("battery", 0)
		h.sent("stop park")
	})
}

func TestTheTextLogTellsADropInThreeLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		h.log.take()
		time.Sleep(12400 * time.Millisecond)
		h.links[0].say("target", 2)
		want := `12.40s dropped go: target(1) no longer holds (a.yaml:11), because target(1) became target(2)
12.40s cancel drive(1)
12.40s start drive(2)
`
		if got := h.log.take(); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	})
}

func TestEachMessageHasACycleAndAnIdleNodeHasNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cycles tape
		h := begin(t, rover+battery, Options{Observers: []Observer{{Observe: func(r *Record) {
			if r.Input != nil {
				_, _ = cycles.Write([]byte("|"))
				for _, fact := range r.Input.Add {
					_, _ = cycles.Write([]byte(fact.String()))
				}
			}
		}}}})
		h.links[0].up()
		h.links[1].up()
		for level := range int64(3) {
			h.links[1].say("battery", level)
		}
		time.Sleep(24 * time.Hour)
		if got, want := cycles.take(), "|battery(0)|battery(1)|battery(2)"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestAStartIsRepeatedOnTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		time.Sleep(150 * time.Minute)
		h.sent("1 1")
	})
}

// simulatedClock moves only when the test sets it.
type simulatedClock struct {
	now, alarmAt atomic.Int64
	alarm        chan time.Time
}

func (c *simulatedClock) Now() time.Duration { return time.Duration(c.now.Load()) }

func (c *simulatedClock) Alarm(at time.Duration) <-chan time.Time {
	c.alarmAt.Store(int64(at))
	return c.alarm
}

func (c *simulatedClock) set(now time.Duration) {
	synctest.Wait()
	if c.now.Store(int64(now)); int64(now) >= c.alarmAt.Load() {
		c.alarm <- time.Time{}
	}
}

func TestTimersFollowTheAgentsClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		clock := &simulatedClock{alarm: make(chan time.Time)}
		clock.alarmAt.Store(int64(plan.Never))
		h := begin(t, `
percepts: {bell: {}}
goals: {g: {plans: [{steps: [{sleep: 10s}, {log: slept}, {wait: bell}, {log: rang}]}]}}
desires: [{goal: g}]
`, Options{Clock: clock})
		time.Sleep(time.Hour)
		clock.set(9 * time.Second)
		if log := h.log.take(); strings.Contains(log, "slept") {
			t.Fatalf("it woke early:\n%s", log)
		}
		clock.set(11 * time.Second)
		h.logged("11.00s log: slept")
		clock.set(time.Second)
		if err := h.Perceive(nil, []term.Fact{{Name: "bell"}}); err != nil {
			t.Fatal(err)
		}
		h.logged("11.00s log: rang")
	})
}

func TestRequestsReachTheCoreAndAreAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := begin(t, `
goals: {nap(T): {plans: [{steps: [{sleep: 1s}, {log: "${T}"}]}]}}
ros: {serve: [{name: nap, goal: nap(msg)}]}
`, Options{})
		h.links[0].up()
		h.links[0].Request("a", bridge.Message{Topic: bridge.Topic{Name: "nap"}, Body: term.Int(1)})
		time.Sleep(2 * time.Second)
		h.sent("a:accepted a:succeeded")
		h.links[0].Request("b", bridge.Message{Topic: bridge.Topic{Name: "nap"}, Body: term.Int(2)})
		h.sent("b:accepted")
		h.Shutdown()
		h.endsWith("")
		h.sent("b:stopped closed")
	})
}

func TestAStalledObserverLosesRecordsAndHoldsNothingUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var seen, missed, all int
		stall := make(chan struct{})
		h := driving(t, Options{Observers: []Observer{
			{Observe: func(r *Record) {
				<-stall
				if missed += r.Missed; r.Missed == 0 {
					seen++
				}
			}},
			{Observe: func(r *Record) { all += max(1, r.Missed) }},
		}})
		for level := range int64(maxBacklog) {
			if err := h.Perceive(nil, []term.Fact{term.NewFact("battery", term.Int(level+1))}); err != nil {
				t.Fatal(err)
			}
		}
		h.links[0].say("target", 2)
		h.sent("stop 2")
		close(stall)
		synctest.Wait()
		if missed == 0 || seen > maxBacklog || seen+missed != all {
			t.Errorf("it saw %d and missed %d of %d", seen, missed, all)
		}
	})
}

func TestAStalledObserverDoesNotKeepTheNodeFromStopping(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stall := make(chan struct{})
		defer close(stall)
		h := driving(t, Options{Observers: []Observer{{Observe: func(*Record) { <-stall }}}})
		h.Shutdown()
		h.endsWith("")
		h.logged("start park")
	})
}

func TestBetweenHoldsTheCoreStill(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := driving(t, Options{})
		var during string
		err := h.Between(context.Background(), func(*bdi.Core) {
			h.links[0].say("target", 2)
			during = "sent: " + h.links[0].sent.take()
		})
		if err != nil || during != "sent: " {
			t.Errorf("got %v and %q", err, during)
		}
		h.sent("stop 2")
		h.Shutdown()
		h.endsWith("")
		if err := h.Between(context.Background(), nil); !errors.Is(err, ErrStopped) {
			t.Errorf("after the end, got %v", err)
		}
	})
}
