package delivery

import (
	"fmt"
	"math"
	"testing"
)

func newRobot(ends *[]string) *Robot {
	return &Robot{Speed: 1, Charge: 0.5, FillSpot: true, Note: func(string) {}, Ended: func(end End) {
		*ends = append(*ends, end.ID+" "+string(end.State))
	}}
}

func pass(r *Robot, seconds int) {
	for range seconds * 10 {
		r.Advance(0.1)
	}
}

func TestEachGoalEndsOnce(t *testing.T) {
	var ends []string
	r := newRobot(&ends)
	r.GoTo("replaced", Pose{X: 9})
	r.GoTo("shelf", Pose{X: 2})
	r.Cancel(Base, "replaced")
	pass(r, 3)
	r.Grip("grip", 0)
	pass(r, 1)
	r.GoTo("filled", Pose{X: 2, Y: 2})
	pass(r, 9)
	r.GoTo("cancelled", Pose{})
	r.Cancel(Base, "cancelled")
	r.GoTo("nowhere", Pose{X: math.NaN()})
	want := "[replaced stopped shelf succeeded grip succeeded filled failed cancelled stopped nowhere failed]"
	if got := fmt.Sprint(ends); got != want || len(r.Obstacles) != 1 || r.Charge > 0.45 {
		t.Errorf("got %s, with %+v", got, r)
	}
}

func TestAVelocityLapsesAndTheDockCharges(t *testing.T) {
	r := newRobot(new([]string))
	r.Drive(-0.2, 0)
	pass(r, 10)
	if math.Abs(r.Pose.X+0.1) > 1e-9 || r.Linear != 0 || r.Charge != 1 {
		t.Errorf("%+v", r)
	}
}
