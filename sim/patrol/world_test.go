package patrol

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/cycle"
)

// staged returns a world with only these contacts, which stand still, and the notes that it makes.
func staged(grace int, contacts ...Point) (*World, *strings.Builder) {
	w, notes := New(Mission{Seed: 1, Duration: time.Hour, Grace: grace}), &strings.Builder{}
	w.Note = func(text string) { notes.WriteString(text + "\n") }
	w.traffic.next = time.Hour
	for i, at := range contacts {
		w.traffic.contacts = append(w.traffic.contacts, &contact{Pose: Pose{Point: at}, id: "c" + string(rune('1'+i)), leaves: time.Hour})
	}
	pass(w, 1+grace)
	return w, notes
}

func pass(w *World, cycles int) {
	for range cycles {
		w.Tick()
	}
}

func steer(id, toward string, heading, speed float64) Command {
	return Command{ID: id, Op: Start, Action: Steer, Toward: toward, Heading: heading, Speed: speed}
}

func aim(toward, lens string) Command {
	return Command{ID: "aim", Op: Start, Action: Aim, Toward: toward, Lens: lens}
}

func camera(action string) Command { return Command{ID: action, Op: Start, Action: action} }

func TestTheStandingOrders(t *testing.T) {
	near, far := []Point{{0, 30}}, []Point{{0, 150}}
	three := []Point{{0, 70}, {150, 0}, {-150, 0}}
	for _, c := range []struct {
		contacts  []Point
		drone     int
		command   Command
		objection string
	}{
		{nil, 0, steer("s", "se", 0, 12), ""},
		{nil, 0, steer("s", "se", 350, 12), ""},
		{nil, 0, steer("s", "se", 60, 12), "does not lead there"},
		{nil, 0, steer("s", "c1", 90, 12), "not in sight"},
		{nil, 0, steer("s", "lead", 0, 12), "has the lead itself"},
		{nil, 1, steer("s", "lead", 0, 20), ""},
		{nil, 1, steer("s", "se", 0, 12), "is the wing"},
		{nil, 0, camera(Shoot), "not aimed"},
		{[]Point{{0, 300}}, 0, steer("s", "se", 0, 12), ""}, // it has not been told of that one
		{far, 0, steer("s", "se", 0, 12), "a contact is waiting"},
		{far, 0, steer("s", "c1", 90, 12), ""},
		{far, 0, steer("s", "c1", 90, 18), "wrong speed"},
		{far, 0, aim("c1", "zoom"), "out of range"},
		{near, 0, aim("c1", "zoom"), ""},
		{near, 0, aim("c1", "wide"), "wrong lens"},
		{near, 0, aim("c2", "zoom"), "not in sight"},
		{near, 1, aim("c1", "zoom"), "is the wing"},
		{three, 0, steer("s", "c1", 90, 18), ""},
		{three, 0, steer("s", "c1", 90, 12), "wrong speed"},
		{three, 0, aim("c1", "wide"), ""},
	} {
		w, notes := staged(0, c.contacts...)
		w.Handle(c.drone, c.command)
		pass(w, 5)
		if want := min(1, len(c.objection)); w.Tally[c.drone].Irrational != want || !strings.Contains(notes.String(), c.objection) {
			t.Errorf("%s among %v: want %q, got %+v and %q", &c.command, c.contacts, c.objection, w.Tally, notes)
		}
	}
}

func TestAWingOutOfFormationMustNotFlyAway(t *testing.T) {
	for _, c := range []struct {
		behind, heading float64
		irrational      int
	}{{50, 180, 0}, {70, 80, 0}, {70, 280, 0}, {70, 100, 1}, {70, 180, 1}} {
		w, notes := staged(0)
		w.drones[1].Point = Point{-c.behind, 0}
		pass(w, 1)
		w.Handle(1, steer("s", "lead", c.heading, 12))
		if got := w.Tally[Wing].Irrational; got != c.irrational {
			t.Errorf("%+v: %d irrational\n%s", c, got, notes)
		}
	}
}

func TestASteerMustBeCancelledWithinTheGrace(t *testing.T) {
	for _, c := range []struct{ grace, lag, irrational int }{{0, 0, 0}, {0, 1, 1}, {0, 9, 1}, {3, 3, 0}, {3, 4, 1}} {
		w, _ := staged(c.grace, Point{-150, 0})
		w.Handle(0, steer("s", "c1", 180, 12))
		w.traffic.contacts = nil
		pass(w, 1+c.lag)
		w.Handle(0, Command{ID: "s", Op: Cancel})
		pass(w, 9)
		if got := w.Tally[Lead].Irrational; got != c.irrational {
			t.Errorf("%+v: %d irrational", c, got)
		}
	}
}

func TestAPhotographIsTimedAndMustBeFinished(t *testing.T) {
	for _, stows := range []bool{true, false} {
		w, notes := staged(0, Point{0, 30})
		pass(w, 3)
		sequence := []Command{aim("c1", "zoom"), camera(Shoot), camera(Stow), steer("s", "se", 0, 12)}
		for _, command := range sequence {
			if stows || command.Action != Stow {
				w.Handle(0, command)
				pass(w, 10)
			}
		}
		tally := w.Tally[Lead]
		if tally.Photographs != 1 || tally.Aims != 1 || tally.Reaction != 3*Cycle || len(w.Report(1).Contacts) != 0 ||
			stows == strings.Contains(notes.String(), "the camera is still out") {
			t.Errorf("stows=%v: %+v\n%s", stows, tally, notes)
		}
	}
}

func TestCallsEndOnce(t *testing.T) {
	w, _ := staged(0)
	for _, command := range []Command{
		{ID: "early", Op: Cancel}, steer("early", "se", 0, 12),
		steer("first", "se", 20, 12), steer("first", "se", 20, 12), camera(Stow), steer("second", "se", 10, 12), steer("first", "se", 20, 12),
	} {
		w.Handle(0, command)
	}
	pass(w, 60)
	want := []Result{{"early", Stopped, ""}, {Stow, Failed, "the drone is busy"}, {"first", Stopped, "replaced"}, {"second", Succeeded, ""}}
	if d := &w.drones[0]; !reflect.DeepEqual(w.Report(0).Results, want) || math.Abs(d.Heading-10) > 1e-9 || d.Speed != 12 {
		t.Errorf("%+v, at %+v", w.Report(0).Results, d.Pose)
	}
}

func TestTheWingLeadsOnceTheLeadHasDroppedOut(t *testing.T) {
	w, notes := staged(0)
	w.dropOut, w.rejoin = time.Second, 2*time.Second
	for _, want := range [][2]string{{"lead", "wing"}, {"away", "lead"}, {"wing", "lead"}} {
		if got := w.Scene().Roles; got != want {
			t.Errorf("at %v the roles are %v", w.Now(), got)
		}
		if want[0] == "away" {
			w.Handle(0, steer("s", "se", 0, 12))
		}
		pass(w, 15)
	}
	if !strings.Contains(notes.String(), "irrational: it has dropped out") || w.drones[0].Speed != 0 {
		t.Errorf("a drone that had dropped out was steered:\n%s", notes)
	}
}

// quiet fails the test at any failure or warning of a core.
type quiet struct {
	*bdi.Core
	t *testing.T
}

func (q quiet) Step(input *cycle.Input) (*cycle.Output, error) {
	output, err := q.Core.Step(input)
	for i := 0; err == nil && i < len(output.Events); i++ {
		if e := &output.Events[i]; e.Kind == cycle.PlanFailed || e.Kind == cycle.Warning || e.Kind == cycle.Error {
			q.t.Errorf("%v: %s", input.At, e.Message())
		}
	}
	return output, err
}

func TestTheAgentFliesAWholePatrolWithNoGuard(t *testing.T) {
	const file = "patrol/agent.yaml"
	text, _ := examples.Files.ReadFile(file)
	if guard := regexp.MustCompile(`\b(while|drop_if|allowed):`).Find(text); guard != nil {
		t.Errorf("the agent has the guard %s", guard)
	}
	loaded, diags := config.Load([]string{file}, config.Options{FS: examples.Files})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	mission := Mission{Seed: 1, Duration: DefaultDuration}
	w, idle := New(mission), New(mission)
	photographers := map[string]bool{}
	w.Note = func(text string) {
		if name, _, found := strings.Cut(text, " photographs "); found {
			photographers[name] = true
		}
	}
	if err := w.Play([2]Core{quiet{bdi.New(loaded.Agent, bdi.Options{}), t}, quiet{bdi.New(loaded.Agent, bdi.Options{}), t}}); err != nil {
		t.Fatal(err)
	}
	lead, wing := w.Tally[Lead], w.Tally[Wing]
	if lead.Irrational+wing.Irrational > 0 || lead.Photographs < 20 || len(photographers) != 2 || wing.InFormation < wing.Cycles*8/10 {
		t.Errorf("%+v, by %v", w.Tally, photographers)
	}
	for !idle.Over() {
		idle.Tick()
	}
	if idle.traffic.appeared != w.traffic.appeared || idle.traffic.next != w.traffic.next {
		t.Error("what the drones did changed the contacts")
	}
}

func TestTimeBeginsWithTheFirstCommand(t *testing.T) {
	w, orders := New(Mission{Duration: time.Second}), make(chan Order, 1)
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer stop()
	if w.Run(ctx, 50, orders, func() bool { return true }); w.Now() != 0 {
		t.Errorf("%v passed with no command", w.Now())
	}
	orders <- Order{1, steer("s", "lead", 0, 12)}
	if w.Run(t.Context(), 50, orders, func() bool { return !w.Over() }); w.drones[1].Speed == 0 {
		t.Error("the wing never moved")
	}
}

func FuzzCommands(f *testing.F) {
	f.Add(`{"id": "1", "op": "start", "action": "steer", "toward": "se", "heading": -1e308, "speed": 25}`)
	f.Add(`{"id": "1", "op": "start", "action": "aim", "toward": "c1\n", "lens": "zoom"}`)
	f.Add(`{"id": "1", "op": "start", "action": "steer", "speed": 1e308}`)
	f.Add(`[]`)
	f.Fuzz(func(t *testing.T, payload string) {
		command, err := ParseCommand([]byte(payload))
		if err != nil {
			return
		}
		w, notes := staged(0, Point{0, 30})
		w.Handle(0, command)
		pass(w, 100)
		if report := w.Report(0); !json.Valid(report.Payload()) || len(report.Results) != 1 || strings.Count(notes.String(), "\n") > 1 {
			t.Errorf("%+v\n%s", report, notes)
		}
	})
}
