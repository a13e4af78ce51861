package runner

import (
	"errors"
	"testing"
)

func TestAShutdownBeforeTheFirstDecisionRunsWhatIsOwed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		stirring(t, d)
		h := begin(t, cook, Options{State: d.afterCrash()})
		pass(1)
		h.Shutdown()
		pass(1)
		l := h.links[0]
		l.up()
		l.say("order", 3)
		l.say("stirred", 0)
		h.sent("stop2 park20")
		l.say("parked", 1)
		h.sent("park7")
		l.say("parked", 1)
		h.endsWith("")
		h.sent(cooled + " closed")
	})
}

func TestAShutdownThatNeverGetsALinkSaysWhatIsOwed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		stirring(t, d)
		h := begin(t, cook, Options{State: d.afterCrash()})
		pass(1)
		h.Shutdown()
		h.endsWith("left to the next run: the cleanup of meal(2), mix(2)")
	})
}

func TestCleanupThatAShutdownCutsShortStaysOwed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := begin(t, cook, Options{State: d, ShutdownTimeout: 1 << 50})
		l := h.links[0]
		l.up()
		l.say("order", 2)
		pass(10)
		h.Shutdown()
		pass(0.1)
		l.say("stirred", 0)
		l.Lost(errors.New("unplugged"))
		h.endsWith("left to the next run: the cleanup of meal(2), mix(2)")

		h = begin(t, cook, Options{State: d.afterCrash()})
		h.links[0].up()
		h.sent("park20")
		pass(11)
		h.sent(cooled)
	})
}

func TestAShutdownRightAfterAReloadWaitsForTheDisk(t *testing.T) {
	bubble(t, func(t *testing.T) {
		d := &disk{}
		h := stirring(t, d)
		h.reload(cook, "topic: order", "topic: wish") // whose link never comes up
		h.links[0].say("stirred", 0)
		for range 2 {
			pass(2.5)
			h.links[0].say("parked", 1)
		}
		pass(1.5)
		h.logged(Reloaded)
		h.Shutdown()
		h.endsWith("")
		if left := d.holds("call") + d.holds("cleanup"); left != 0 {
			t.Fatalf("%d records are left", left)
		}
	})
}
