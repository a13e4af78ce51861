package ros2

import (
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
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

// The server's feedback can reach rosbridge before its answer to the goal does.
func TestACancelAfterFeedbackButBeforeAcceptanceIsNotLost(t *testing.T) {
	r := newRig(t, ros2test.Options{Threads: true}, usualWiring)
	action := r.server.Offer("go")
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(t, action.Goals)
	goal.Feedback(object{})
	call.reports(bridge.Accepted, "")
	call.cancel()
	r.until("the early cancel", func() bool { return r.server.CancelsDropped() > 0 })
	goal.Accept()
	take(t, goal.Cancelled.Done())
}

func TestARejectedGoalFails(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.carrier.silence = 20 * time.Millisecond
		r.connect()
		action.AcceptAnother() // as a busy server is the one that rejects
		r.seesGoals(1)
		call := r.start("a", "go", `{}`)
		take(r.T, action.Goals).Reject()
		call.reports(bridge.Failed, "rejected")
	})
}

func TestAGoalThatOnlySeemedRejectedIsCancelled(t *testing.T) {
	t.Parallel()
	for name, threads := range map[string]bool{"as it comes": false, "with threads": true} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, ros2test.Options{Threads: threads}, usualWiring)
			action := r.server.Offer("go")
			r.carrier.silence = 20 * time.Millisecond
			r.connect()
			call := r.start("a", "go", `{}`)
			goal := take(t, action.Goals)
			call.reports(bridge.Failed, "rejected")
			r.until("the early cancel", func() bool { return r.server.CancelsDropped() > 0 })
			goal.Accept()
			take(t, goal.Cancelled.Done())
		})
	}
}

func TestASilentGoalFailsOnlyWhenItsServerIsGone(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.carrier.silence = 20 * time.Millisecond
		r.connect()
		r.traits.showsStatus = false // or a goal that this test is slow to accept would count as rejected
		r.start("earlier", "go", `{}`)
		take(r.T, action.Goals).Accept()
		r.seesGoals(1)
		call := r.start("a", "go", `{}`)
		take(r.T, action.Goals).Accept()
		r.seesGoals(2)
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

func (r *rig) seesGoals(count int) {
	r.Helper()
	r.until("the status", func() bool {
		active, _ := r.connection.server("go").activeGoals()
		return len(active) == count
	})
}

// interrupt cuts the link while a goal runs beside another node's, and cancels it on the next connection, as the engine does.
func interrupt(r *rig, meanwhile func(*ros2test.Goal)) (ours, theirs *ros2test.Goal) {
	action := r.server.Offer("go")
	r.connect()
	theirs = action.AcceptAnother()
	r.seesGoals(1)
	call := r.start("a", "go", `{}`)
	ours = take(r.T, action.Goals)
	ours.Accept()
	r.seesGoals(2)
	r.relay.Cut()
	r.goesDown()
	_ = r.Close(r.Context())
	meanwhile(ours)
	r.relay.Mend()
	r.connect()
	call.cancel()
	return ours, theirs
}

func TestAGoalThatOutlivedItsLinkIsCancelled(t *testing.T) {
	t.Parallel()
	for name, restarts := range map[string]bool{"the network failed": false, "rosbridge restarted": true} {
		t.Run(name, func(t *testing.T) {
			everyServer(t, func(r *rig) {
				ours, theirs := interrupt(r, func(*ros2test.Goal) {
					if restarts {
						r.server.Restart()
					}
				})
				take(r.T, ours.Cancelled.Done())
				r.calling.Wait()
				r.locked(func() {
					if r.hasWarned("out of reach") || theirs.Cancelled.Err() != nil {
						r.Errorf("warned %q; the other goal: %v", r.warnings, theirs.Cancelled.Err())
					}
				})
			})
		})
	}
}

func TestAGoalWhoseCancelIsRefusedIsOutOfReach(t *testing.T) {
	everyServer(t, func(r *rig) {
		interrupt(r, func(ours *ros2test.Goal) {
			ours.RefuseCancels()
			r.carrier.question = 200 * time.Millisecond
		})
		r.warns("a goal of go is out of reach")
	})
}

func TestAGoalThatWasNeverListedIsOutOfReachOfANewRosbridge(t *testing.T) {
	everyServer(t, func(r *rig) {
		action := r.server.Offer("go")
		r.connect()
		call := r.start("a", "go", `{}`)
		ours := take(r.T, action.Goals)
		r.relay.Cut()
		r.goesDown()
		r.hangUp()
		r.server.Restart()
		theirs := action.AcceptAnother()
		ours.Accept()
		r.relay.Mend()
		r.carrier.question = 200 * time.Millisecond
		r.connect()
		call.cancel()
		if r.warns("a goal of go is out of reach"); theirs.Cancelled.Err() != nil {
			r.Error("it cancelled another node's goal")
		}
	})
}

func TestAGoalThatIsAcceptedAfterTheOutageIsCancelled(t *testing.T) {
	r := newRig(t, ros2test.Options{Threads: true}, usualWiring)
	action := r.server.Offer("go")
	r.server.Publish("go"+statusTopic, object{"status_list": []any{}}, true)
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(t, action.Goals)
	r.relay.Cut()
	r.goesDown()
	r.hangUp()
	r.relay.Mend()
	r.connect()
	call.cancel()
	r.until("repeated cancels", func() bool { return r.server.CancelsDropped() > 2 })
	goal.Accept()
	take(t, goal.Cancelled.Done())
}

// succeedKilled leaves a goal running, and connects a transport that knows of it only what --state keeps.
func succeedKilled(r *rig, question time.Duration) (*pending, *ros2test.Goal) {
	action := r.server.Offer("go")
	r.connect()
	call := r.start("a", "go", `{}`)
	goal := take(r.T, action.Goals)
	goal.Accept()
	r.hangUp()
	r.carrier = quickTransport(r.T, r.section, config.RosbridgeSettings{URL: r.relay.Address()})
	r.connect()
	r.question = question
	return call, goal
}

func TestTheGoalOfAKilledNodeIsCancelledWhereClientsShareGoals(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	call, goal := succeedKilled(r, peertest.Patience)
	call.cancel()
	take(t, goal.Cancelled.Done())
	goal.End(ros2test.Canceled, object{})
	r.calling.Wait()
	r.locked(func() {
		if r.hasWarned("out of reach") {
			t.Error(r.warnings)
		}
	})
}

func TestTheGoalOfAKilledNodeIsOtherwiseOutOfReach(t *testing.T) {
	r := newRig(t, ros2test.Options{Release: ros2test.V4_1, Threads: true}, usualWiring)
	call, _ := succeedKilled(r, 100*time.Millisecond)
	call.cancel()
	r.warns("a goal of go is out of reach")
}

func TestAnOwedCancelHidesNoWarning(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	call, _ := succeedKilled(r, time.Hour)
	call.cancel()
	r.start("b", "ask", `{}`)
	r.warns("waiting for a server of ask")
}

func TestAUUIDIsTakenOnlyWhenThereIsNoDoubt(t *testing.T) {
	const one = `{"goal_info": {"goal_id": {"uuid": "one"}}, "status": 2}`
	for _, c := range []struct {
		expected   []string
		list, want string
		window     time.Duration
	}{
		{[]string{"a"}, one, "a one", time.Hour},
		{[]string{"a"}, one + `, {"goal_info": {"goal_id": {"uuid": "old"}}, "status": 4}`, "a one", time.Hour},
		{[]string{"a"}, one + `, {"goal_info": {"goal_id": {"uuid": "two"}}, "status": 1}`, " ", time.Hour},
		{[]string{"a", "b"}, one, " ", time.Hour},
		{[]string{"a"}, one, " ", 0},
		{nil, one, " ", time.Hour},
	} {
		server := actionServer{expected: c.expected, lastGoal: time.Now()}
		if id, uuid := server.setStatus([]byte(`{"status_list": [`+c.list+`]}`), c.window); id+" "+uuid != c.want {
			t.Errorf("%+v gave %q %q", c, id, uuid)
		}
	}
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
