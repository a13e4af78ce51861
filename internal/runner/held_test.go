package runner

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bdinode/bdinode/state"
)

const follower = `
percepts: {target: {fields: [x]}}
actions: {go(X): {uses: base, replace: true, stop_timeout: never}}
goals: {follow: {plans: [{steps: [find: target(X), do: go(X)]}]}}
desires: [{goal: follow, when: target(_)}]
mqtt:
  percepts: [{topic: target, when: msg > 0, believe: target(msg)}]
  actions:
    go(X):
      start: {topic: cmd, payload: "go${X}"}
      cancel: {topic: cmd, payload: "stop${X}"}
      result: {topic: done, succeeded: msg == 1, stopped: msg == 0}
`

func TestAStartThatIsReplacedWhileItWaitsIsNeverSent(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, follower, Options{State: &disk{}})
		h.links[0].up()
		h.links[0].say("target", 1)
		pass(0.5)
		h.links[0].say("target", 2)
		pass(5)
		h.sent("go2")
	})
}

func TestATargetThatMovesFasterThanTheDiskIsStillFollowed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, follower, Options{State: &disk{}})
		h.links[0].up()
		for x := range int64(11) {
			h.links[0].say("target", x+1)
			pass(0.35)
		}
		h.sent("go3 go6")
	})
}

func TestAStartOnALinkThatIsDownDoesNotWaitForTheDisk(t *testing.T) {
	bubble(t, func(t *testing.T) {
		h := begin(t, strings.Replace(follower, "[find:", "[sleep: 2s, find:", 1), Options{State: &disk{}})
		l := h.links[0]
		l.up()
		l.say("target", 1)
		pass(1)
		l.Lost(errors.New("unplugged"))
		pass(1.5)
		l.up()
		pass(2)
		h.sent("closed")
		h.logged("link_down")
	})
}

// stallingDisk takes as long as it is told over its next commit.
type stallingDisk struct {
	state.Volatile
	stalls chan time.Duration
}

func (d *stallingDisk) Commit(changes state.Records) error {
	select {
	case stall := <-d.stalls:
		time.Sleep(stall)
	default:
	}
	return d.Volatile.Commit(changes)
}

func TestCleanupDoesNotRunOutOfTimeWaitingForTheDisk(t *testing.T) {
	for name, c := range map[string]struct {
		from, to string
		patience float64
	}{
		"by default":             {"", "", 2},
		"with a timeout":         {"park(D): {uses: arm}", "park(D): {uses: arm, timeout: 1s}", 0.5},
		"with a cleanup_timeout": {"name: hot", "name: hot\n        cleanup_timeout: 600ms", 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, func(t *testing.T) {
				d := &stallingDisk{stalls: make(chan time.Duration, 1)}
				h := begin(t, strings.Replace(cook, c.from, c.to, 1), Options{State: d})
				l := h.links[0]
				l.up()
				l.say("order", 2)
				h.sent("heat7 stir2")
				d.stalls <- 25 * time.Second
				l.say("order", 0)
				l.say("stirred", 0)
				pass(c.patience - 0.01)
				h.sent("stop2")
				pass(0.02)
				h.sent("park20")
				l.say("parked", 1)
				synctest.Wait()
				l.say("parked", 1)
				h.sent("park7 " + cooled)
				h.logged("the disk is slow")
			})
		})
	}
}
