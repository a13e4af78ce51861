package wiring_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/wiring"
)

func TestOldProblemsOfATransportDoNotHideNewOnes(t *testing.T) {
	r := readyRig(t, `mqtt: {}`)
	for round := range 3 {
		r.notes, r.now = nil, r.now+time.Minute
		for i := range 200 {
			r.event(wiring.Event{Kind: wiring.Warned, Err: fmt.Errorf("problem %d.%d", round, i/2)})
		}
		if len(r.notes) != 33 { // one for each of 32, and one for all the rest
			t.Errorf("round %d has %d warnings", round, len(r.notes))
		}
	}
}
