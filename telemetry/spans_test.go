package telemetry

import (
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"
	"pgregory.net/rapid"

	"github.com/bdinode/bdinode/internal/cycle"
)

func TestADropIsAnEventAndTheNextPlanLinksToIt(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "deliver"), fact("door", "open"), fact("free", 4))
	r.remove(fact("door", "open"))
	r.finish(cycle.Stopped)
	r.finish(cycle.Succeeded)
	r.finish(cycle.Succeeded)
	r.shutDown()
	r.expect(`
goal work: achieved
  plan work indoors: dropped [dropped]
    action move: stopped [cancelled]
    action beep: succeeded
  plan work outdoors: succeeded after_drop
    goal go: achieved
      plan go #1: succeeded
        action move: succeeded
`)
	r.checkWhole()
	dropped := r.only("plan work indoors")
	if !r.only("plan work outdoors").Links()[0].SpanContext.Equal(dropped.SpanContext()) {
		t.Error("the next plan links to another span than the dropped plan's")
	}
	for key, want := range map[attribute.Key]string{
		sourceKey: "a.yaml:14", "code.file.path": "a.yaml", "code.line.number": "14",
		readKey: "door(open)", beliefKey: "door(open) went", causeKey: "door(open) went",
	} {
		if got := value(dropped.Events()[0].Attributes, key); !strings.HasSuffix(got, want) {
			t.Errorf("the drop's %s is %q, want %q", key, got, want)
		}
	}
}

func TestWorkAfterGoingBackLinksToTheDrop(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "deliver"), fact("free", 4), fact("free", 5))
	r.remove(fact("free", 4))
	r.finish(cycle.Stopped)
	r.finish(cycle.Succeeded)
	r.shutDown()
	r.expect(`
goal work: achieved
  plan work outdoors: succeeded [dropped]
    goal go: abandoned
      plan go #1: stopped
        action move: stopped [cancelled]
    goal go: achieved
      plan go #1: succeeded after_drop
        action move: succeeded
`)
}

func TestAFailureIsAnError(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "deliver"), fact("door", "open"), fact("free", 4))
	r.finish(cycle.Failed)
	r.finish(cycle.Succeeded)
	r.finish(cycle.Failed)
	r.shutDown()
	r.expect(`
goal work: failed ERROR
  plan work indoors: failed ERROR [plan_failed]
    action move: failed ERROR
    action beep: succeeded
  plan work outdoors: failed ERROR [plan_failed] after_failure
    goal go: failed ERROR
      plan go #1: failed ERROR [plan_failed]
        action move: failed ERROR
`)
	if reason := r.named("action move")[0].Status().Description; !strings.HasPrefix(reason, "jammed") || !utf8.ValidString(reason) {
		t.Errorf("the reason is %q", reason)
	}
}

func TestAGoalLastsUntilItsCleanupIsDone(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "deliver"), fact("door", "open"))
	r.remove(fact("job", "deliver"))
	r.shutDown()
	if goal, cleanup := r.only("goal work"), r.only("action beep"); goal.EndTime().Before(cleanup.EndTime()) {
		t.Errorf("the goal ended at %v, and its cleanup at %v", goal.EndTime(), cleanup.EndTime())
	}
}

func TestAnIntentionThatOnlyWaitsIsVisibleAndIsCut(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "patrol"))
	r.pass(announceAfter)
	r.only("running goal work")
	r.pass(maxTraceAge)
	r.finish(cycle.Succeeded)
	r.shutDown()
	r.expect(`
goal work: continued
  plan work patrol: continued
    goal go: continued
      plan go #1: continued
        action move: continued
  running goal work: 
goal work: abandoned [withdrawn] continues
  plan work patrol: stopped continues
    goal go: achieved continues
      plan go #1: succeeded continues
        action move: succeeded continues
    action wave: succeeded [cancelled]
`)
	r.checkWhole()
}

func TestAPatrolOfAWeekIsAChainOfBoundedTraces(t *testing.T) {
	for name, pause := range map[string]time.Duration{"slow": 7 * 24 * time.Hour / 2000, "fast": 0} {
		r := newRig(t)
		r.add(fact("job", "patrol"))
		for range 2000 {
			r.pass(pause)
			r.finish(cycle.Succeeded)
		}
		r.shutDown()
		r.checkWhole()
		sizes := map[trace.TraceID]int{}
		for _, s := range r.recorder.Ended() {
			if sizes[s.SpanContext().TraceID()]++; sizes[s.SpanContext().TraceID()] > maxTraceSpans+20 {
				t.Fatalf("%s: a trace has too many spans", name)
			}
		}
		roots := r.named("goal work")
		if len(roots) < 4 || len(roots) != len(sizes) {
			t.Fatalf("%s: %d roots in %d traces", name, len(roots), len(sizes))
		}
		for i, root := range roots[1:] {
			if !root.Links()[0].SpanContext.Equal(roots[i].SpanContext()) {
				t.Fatalf("%s: trace %d does not link to the one before", name, i+1)
			}
		}
	}
}

func TestLostEventsLeakNothingAndTracingResumes(t *testing.T) {
	r := newRig(t)
	r.add(fact("job", "patrol"))
	r.stalled = true
	for range maxBacklog / 2 {
		r.finish(cycle.Succeeded)
	}
	if queued := len(r.ledger.queue); queued != maxBacklog+1 {
		t.Fatalf("%d entries wait, want the limit and its mark", queued)
	}
	r.stalled = false
	r.pass(0)
	if open := len(r.recorder.Started()) - len(r.recorder.Ended()); open != 0 {
		t.Fatalf("%d spans are open across the gap", open)
	}
	clear(r.traceparents)
	for range 4 {
		r.finish(cycle.Succeeded)
	}
	r.shutDown()
	r.checkWhole()
	roots := r.named("goal work")
	before, after := value(roots[len(roots)-2].Attributes(), outcomeKey), value(roots[len(roots)-1].Attributes(), outcomeKey)
	if len(r.traceparents) != 4 || before != unknown || after != "abandoned" {
		t.Errorf("%d calls after the gap; the roots around it are %s and %s", len(r.traceparents), before, after)
	}
}

func TestAnIntentionWhoseEndWasLeftOutIsForgotten(t *testing.T) {
	r := newRig(t)
	events := []cycle.Event{{Kind: cycle.Adopted, Intention: 1, Subtask: 1}, {Kind: cycle.Selected, Intention: 1, Subtask: 2, Parent: 1}}
	events = append(events, make([]cycle.Event, maxBacklog)...)
	events = append(events, cycle.Event{Kind: cycle.GoalFailed, Intention: 1, Subtask: 1}, cycle.Event{Kind: cycle.Started, Intention: 7, Call: 1})
	r.ledger.enter(r.now(), events)
	for range 3 {
		r.pass(maxTraceAge)
	}
	r.shutDown()
}

func TestTheTraceparentTellsWhatTheSamplerDecided(t *testing.T) {
	t.Setenv("OTEL_TRACES_SAMPLER", "parentbased_traceidratio")
	t.Setenv("OTEL_TRACES_SAMPLER_ARG", "0.5")
	r := newRig(t)
	r.add(fact("job", "patrol"))
	for range 100 {
		r.pass(maxTraceAge)
		r.finish(cycle.Succeeded)
	}
	r.shutDown()
	r.checkWhole()
	recorded, flags := map[string]bool{}, map[string]int{}
	for _, s := range r.recorder.Ended() {
		recorded[s.SpanContext().TraceID().String()] = true
	}
	for _, traceparent := range r.traceparents {
		parts := strings.Split(traceparent, "-")
		if flags[parts[3]]++; recorded[parts[1]] != (parts[3] == "01") {
			t.Fatalf("%s says otherwise than the recorded spans", traceparent)
		}
	}
	if flags["00"] == 0 || flags["01"] == 0 {
		t.Errorf("the flags were %v", flags)
	}
}

func TestAnyRunGivesWholeTraces(t *testing.T) {
	percepts := rapid.SampledFrom([][2]any{{"job", "patrol"}, {"job", "deliver"}, {"door", "open"}, {"free", 1}, {"free", 9}})
	statuses := rapid.SampledFrom([]cycle.Status{cycle.Succeeded, cycle.Failed, cycle.Stopped})
	rapid.Check(t, func(t *rapid.T) {
		r := newRig(t)
		t.Repeat(map[string]func(*rapid.T){
			"add":    func(t *rapid.T) { p := percepts.Draw(t, "percept"); r.add(fact(p[0].(string), p[1])) },
			"remove": func(t *rapid.T) { p := percepts.Draw(t, "percept"); r.remove(fact(p[0].(string), p[1])) },
			"finish": func(t *rapid.T) { r.finish(statuses.Draw(t, "status")) },
			"wait":   func(*rapid.T) { r.pass(maxTraceAge / 2) },
			"stall":  func(*rapid.T) { r.stalled = !r.stalled },
		})
		r.shutDown()
		r.checkWhole()
		for _, s := range r.recorder.Ended() {
			if value(s.Attributes(), outcomeKey) == unknown {
				t.Fatalf("%s has no outcome, in\n%s", s.Name(), r.outline(trace.SpanID{}, ""))
			}
		}
	})
}
