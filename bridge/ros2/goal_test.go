package ros2

import (
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/term"
)

func TestAGoalEndsByItsStatus(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.connect()
		for id, c := range map[string]struct {
			status  int
			message string
			state   bridge.State
			reason  string
		}{
			"a": {ros2test.Succeeded, "", bridge.Succeeded, ""},
			"b": {ros2test.Aborted, "", bridge.Failed, "aborted"},
			"c": {ros2test.Aborted, "no path", bridge.Failed, "no path"},
			"d": {ros2test.Canceled, "", bridge.Stopped, ""},
			"e": {0, "", bridge.Failed, "the goal ended with status 0"},
		} {
			call := r.start(id, "go", `{}`)
			goal := take(r.T, action.Goals)
			goal.Accept()
			goal.Feedback(object{"distance_remaining": 2})
			call.reports(bridge.Accepted, "")
			if m := r.nextMessage(); m.Topic.Name != "go/_action/feedback" || !term.Equal(m.Body, value(`{"feedback": {"distance_remaining": 2}}`)) {
				r.Errorf("the feedback is %+v", m)
			}
			goal.End(c.status, object{"error_msg": c.message})
			if got := call.reports(c.state, c.reason); !term.Equal(got, value(`{"error_msg": "`+c.message+`"}`)) {
				r.Errorf("the result is %s", got)
			}
		}
	})
}

func TestARunningGoalHoldsUpNothing(t *testing.T) {
	everyServer(t, func(r *rig) {
		action, driven := r.server.Offer("go"), make(chan object, 1)
		r.server.Listen("cmd_vel", func(m object) { driven <- m })
		r.server.Serve("ask", func(object) object { return object{} })
		r.connect()
		call := r.start("a", "go", `{}`)
		goal := take(r.T, action.Goals)
		goal.Accept()
		r.send(r.Context(), r.topic("drive"), `{}`)
		take(r.T, driven)
		r.start("b", "ask", `{}`).reports(bridge.Succeeded, "")
		r.start("c", "go", `{}`)
		second := take(r.T, action.Goals)
		second.Accept()
		call.cancel()
		take(r.T, goal.Cancelled.Done())
		goal.End(ros2test.Canceled, object{})
		if call.reports(bridge.Stopped, ""); second.Cancelled.Err() != nil {
			r.Error("the cancel hit another goal too")
		}
	})
}

func TestACancelBeforeAcceptanceIsNotLost(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.connect()
		call := r.start("a", "go", `{}`)
		goal := take(r.T, action.Goals)
		call.cancel()
		r.until("early cancels", func() bool { return len(r.server.Frames("cancel_action_goal")) > 1 })
		goal.Accept()
		take(r.T, goal.Cancelled.Done())
	})
}

func TestARejectedGoalFails(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.carrier.silence = 20 * time.Millisecond
		r.connect()
		call := r.start("a", "go", `{}`)
		take(r.T, action.Goals).Reject()
		call.reports(bridge.Failed, "rejected")
	})
}

func TestASilentGoalFailsOnlyWhenItsServerIsGone(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.carrier.silence = 20 * time.Millisecond
		r.connect()
		r.start("earlier", "go", `{}`)
		take(r.T, action.Goals).Accept()
		r.until("the status", func() bool {
			active, _ := r.connection.server("go").activeGoals()
			return len(active) > 0
		})
		call := r.start("a", "go", `{}`)
		take(r.T, action.Goals).Accept()
		asked := len(r.server.Frames("call_service"))
		r.until("questions", func() bool { return len(r.server.Frames("call_service")) > asked+6 })
		action.Kill()
		call.reports(bridge.Failed, "server_lost")
	})
}

func TestACallWaitsForItsServerAndIsNeverSentLate(t *testing.T) {
	everyServer(t, func(r *rig) {
		r.connect()
		for _, action := range []string{"go", "ask"} {
			late := r.start("late-"+action, action, `{"which": "late"}`)
			r.warns("waiting for a server of " + action)
			late.withdraw()
			late.reports(bridge.Withdrawn, "")
		}
		goal, question := r.start("a", "go", `{"which": "new"}`), r.start("b", "ask", `{"which": "new"}`)
		asked := make(chan object, 10)
		r.server.Serve("ask", func(request object) object { asked <- request; return object{"success": true} })
		action := r.server.Offer("go")
		got := take(r.T, action.Goals)
		got.Accept()
		got.End(ros2test.Succeeded, object{})
		goal.reports(bridge.Succeeded, "")
		reply := question.reports(bridge.Succeeded, "")
		if first := <-asked; got.Args["which"] != "new" || first["which"] != "new" || len(asked)+len(action.Goals) > 0 || !term.Equal(reply, value(`{"success": true}`)) {
			r.Errorf("the servers got %v and %v, and %d more; the reply is %s", got.Args, first, len(asked)+len(action.Goals), reply)
		}
	})
}

// interrupt cuts the link while a goal runs, and cancels that on the next connection, as the engine does.
func interrupt(r *rig, meanwhile func()) *ros2test.Goal {
	action := r.server.Offer("go")
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(r.T, action.Goals)
	goal.Accept()
	r.relay.Cut()
	r.goesDown()
	_ = r.Close(r.Context())
	meanwhile()
	r.relay.Mend()
	r.connect()
	call.cancel()
	return goal
}

func TestAGoalThatOutlivedItsLinkIsCancelled(t *testing.T) {
	everyServer(t, func(r *rig) {
		goal := interrupt(r, func() {})
		take(r.T, goal.Cancelled.Done())
		goal.End(ros2test.Canceled, object{})
		r.calling.Wait()
		r.locked(func() {
			if len(r.warnings) > 0 {
				r.Errorf("warned %q", r.warnings)
			}
		})
	})
}

func TestAGoalThatRosbridgeForgotIsOutOfReach(t *testing.T) {
	everyServer(t, func(r *rig) {
		interrupt(r, func() {
			r.server.Restart()
			r.carrier.question = 200 * time.Millisecond
		})
		r.warns("the goal a on go is out of reach")
	})
}

func TestAnOwedCancelOutlastsASecondOutage(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	action := r.server.Offer("go")
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(t, action.Goals)
	goal.Accept()
	for _, cancels := range []bool{false, true} {
		r.relay.Cut()
		if r.goesDown(); cancels {
			call.cancel()
		}
		r.hangUp()
		r.relay.Mend()
		r.connect()
	}
	take(t, goal.Cancelled.Done())
}

func TestCloseCancelsWhatRuns(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.connect()
		r.start("a", "go", `{}`)
		goal := take(r.T, action.Goals)
		goal.Accept()
		closed := make(chan error)
		go func() { closed <- r.Close(r.Context()) }()
		take(r.T, goal.Cancelled.Done())
		goal.End(ros2test.Canceled, object{})
		if err := take(r.T, closed); err != nil {
			r.Error(err)
		}
	})
}

func TestAServerThatAnswersNoQuestionsStillCarriesGoals(t *testing.T) {
	r := newRig(t, ros2test.Options{Closed: true}, usualWiring)
	action := r.server.Offer("go")
	r.carrier.question = 100 * time.Millisecond
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(t, action.Goals)
	goal.Accept()
	call.cancel()
	take(t, goal.Cancelled.Done())
}
