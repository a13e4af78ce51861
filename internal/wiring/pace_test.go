package wiring_test

import (
	"fmt"
	"testing"
	"time"
)

func TestAStartThatIsRefusedOverAndOverFailsSlowly(t *testing.T) {
	r := readyRig(t, `mqtt: {actions: {grip: {start: {topic: a}}, move(X): {start: {topic: a}}}}`)
	r.down("down")
	refused := func(id uint64) string { return fmt.Sprint(id, " failed link_down unsent") }
	for id := uint64(1); id <= 128; id++ {
		r.start(id, "grip", refused(id))
	}
	r.start(129, "grip")
	r.start(130, "move 1", refused(130))
	r.start(131, "grip")
	r.cancel(131, refused(131))
	r.pass(99 * time.Millisecond)
	r.pass(time.Millisecond, refused(129))
	r.start(132, "grip", refused(132))
	r.start(133, "grip")
	r.pass(time.Minute, refused(133))
	r.start(134, "grip", refused(134))
	r.start(135, "grip", refused(135))
}
