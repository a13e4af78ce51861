package wiring_test

import (
	"slices"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/wiring"
)

const cancelByArgument = `cancel: {topic: cmd, payload: "stop${X}"}`

func (r *rig) inFlight(want ...uint64) {
	r.Helper()
	if got := slices.Compact(slices.Sorted(r.InFlight())); !slices.Equal(got, want) {
		r.Fatalf("calls %v are in flight, want %v", got, want)
	}
}

func TestACallIsCancelledIfItsCancelledReplacementMayBeLost(t *testing.T) {
	r := running(t, start, cancelByArgument, byID)
	r.replace(1, 2, "move 5", "#2 cmd 5")
	r.cancel(2, "withdraw #2", "#3 cmd stop5")
	r.down("down")
	r.up("#4 cmd stop5", "#5 cmd stop4", "up")
}

func TestAReplacedCallIsInFlightUntilItsReplacementIsDelivered(t *testing.T) {
	r := running(t, start, cancelByArgument, byID)
	r.replace(1, 2, "move 5", "#2 cmd 5")
	r.cancel(2, "withdraw #2", "#3 cmd stop5")
	r.apply(cycle.Output{Over: []uint64{2}})
	r.inFlight(1, 2)
	r.sent(2, nil)
	r.sent(3, nil)
	r.inFlight()
}

func TestACallThatMayYetBeAcceptedIsInFlight(t *testing.T) {
	r := running(t, start, cancel, `result: {topic: res, when: msg.id == call.id, accepted: msg.s == on, succeeded: msg.s == ok}`)
	r.cancel(1, "#2 cmd stop")
	r.sent(2, nil, "1 stopped")
	r.inFlight(1)
	r.pass(time.Second)
	r.inFlight()
}

func TestARecoveredCancelIsRepeatedHoweverLateTheLinkComes(t *testing.T) {
	flight, _ := moveRig(t, "mqtt", start, cancel, every, byID).Flight(&cycle.Command{ID: 1, Action: action("move 4")})
	r := newRig(t, "mqtt: {actions: {move(X): {"+start+", "+cancel+", "+every+", "+byID+"}}}")
	r.Recover([]wiring.Flight{flight})
	r.pass(time.Minute)
	r.up("#1 cmd stop")
	r.pass(100*time.Millisecond, "#2 cmd stop")
	r.pass(time.Second)
}
