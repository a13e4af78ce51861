package blocks

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// play runs a script on a controller whose actions take a second. An item is a
// command, "start a left" or "cancel a", or else a duration that passes.
func play(c *Controller, script string) string {
	var now time.Duration
	var told []string
	for item := range strings.SplitSeq(script, ", ") {
		var report Report
		var news bool
		if d, err := time.ParseDuration(item); err == nil {
			now += d
			report, news = c.Advance(now)
		} else {
			words := append(strings.Fields(item), "")
			report, news = c.Handle(now, Command{Op: Op(words[0]), ID: words[1], Action: Action(words[2])})
		}
		switch {
		case report.Disturbance != nil:
			told = append(told, report.Disturbance.String())
		case news:
			told = append(told, fmt.Sprint(report.Result.ID, " ", report.Result.Status, " ", report.World.Gripper()))
		}
	}
	return strings.Join(told, ", ")
}

func TestTheLifeOfACall(t *testing.T) {
	for _, c := range []struct {
		name, script, want string
		tally              Tally
	}{
		{"it takes time", "start a left, 999ms", "", Tally{}},
		{"its result comes with its effect", "start a left, 1s", "a succeeded {4 5}", Tally{Actions: 1}},
		{"a refusal", "start a up, 1s", "a failed {5 5}", Tally{Actions: 1, Irrational: 1}},
		{"a cancel in time", "start a up, 500ms, cancel a, 5s", "a stopped {5 5}", Tally{Cancelled: 1}},
		{"a cancel that crosses the result", "start a left, 1s, cancel a", "a succeeded {4 5}, a succeeded {4 5}", Tally{Actions: 1}},
		{"a cancel before its start", "cancel a, start a left, 5s", "a stopped {5 5}, a stopped {5 5}", Tally{}},
		{"a cancel of another call", "start a left, cancel b, 1s", "b stopped {5 5}, a succeeded {4 5}", Tally{Actions: 1}},
		{"a second start while it runs", "start a left, 500ms, start a left, 500ms, 5s", "a succeeded {4 5}", Tally{Actions: 1}},
		{"a second start afterwards", "start a left, 1s, start a left, 5s", "a succeeded {4 5}, a succeeded {4 5}", Tally{Actions: 1}},
		{"a start while busy", "start a left, start b right, 1s", "b failed {5 5}, a succeeded {4 5}", Tally{Actions: 1}},
		{"an unknown action", "start a jump, 5s", "a failed {5 5}", Tally{}},
	} {
		t.Run(c.name, func(t *testing.T) {
			controller := NewController(after(t, SceneStart, ""), Meddling{}, time.Second)
			if got := play(controller, c.script); got != c.want || controller.tally != c.tally {
				t.Errorf("got %q with %+v, want %q with %+v", got, controller.tally, c.want, c.tally)
			}
		})
	}
}

func TestTheSpotFillsOnce(t *testing.T) {
	for start, want := range map[string]string{
		"5:b2,b1 7:b3":    "someone puts a new block b4 at (4, 1)",
		"5:b2,b1 1:b4,b3": "someone moves b3 from (1, 2) to (4, 1)",
	} {
		c := NewController(after(t, start, "down down grip up left"), Meddling{FillSpot: true}, time.Second)
		got := play(c, "start a down, 1s, start b down, 1s, 1s, start c left, 1s, start d down, 1s")
		if want = "a succeeded {4 3}, " + want + ", b failed {4 3}, c succeeded {3 3}, d succeeded {3 2}"; got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestDisturbancesFollowTheSeedAndEnd(t *testing.T) {
	run := func(seed uint64) []World {
		c := NewController(after(t, SceneStart, ""), Meddling{Seed: seed, Count: 5, Rate: 0.5, Fourth: true}, 0)
		var worlds []World
		for i := range 100 {
			c.Handle(0, Command{ID: fmt.Sprint(i), Op: Start, Action: Actions[i%2]})
			report, _ := c.Advance(0)
			worlds = append(worlds, report.World)
		}
		if c.tally.Disturbances != 5 {
			t.Errorf("seed %d gave %d disturbances", seed, c.tally.Disturbances)
		}
		return worlds
	}
	if first := run(1); !slices.Equal(first, run(1)) || slices.Equal(first, run(2)) {
		t.Error("the seed does not decide the disturbances")
	}
}

func TestATowerIsNotDoneWhileADisturbanceIsLeft(t *testing.T) {
	c := NewController(after(t, "1:b3,b2,b1", ""), Meddling{Count: 1}, time.Second)
	if c.Report().Done {
		t.Error("done too soon")
	}
	if got := play(c, "1s"); !strings.HasPrefix(got, "someone moves b1 from (1, 3)") {
		t.Error(got)
	}
}

func TestTheStateMessage(t *testing.T) {
	c := NewController(after(t, "5:b2,b1 7:b3", "down down"), Meddling{}, time.Second)
	play(c, "start a grip, 1s")
	report := c.Report()
	const want = `{"gripper":{"x":5,"y":3},"holding":["b1"],` +
		`"blocks":[{"name":"b1","x":5,"y":2},{"name":"b2","x":5,"y":1},{"name":"b3","x":7,"y":1}],` +
		`"result":{"id":"a","action":"grip","status":"succeeded"},"tower":false,` +
		`"tally":{"actions":1,"irrational":0,"cancelled":0,"moves":0,"disturbances":0}}`
	if got := string(report.Payload()); got != want {
		t.Error(got)
	}
}

func TestBadCommands(t *testing.T) {
	for payload, want := range map[string]string{
		"left":                       "not JSON",
		`{"id": 1, "op": "start"}`:   "not JSON",
		`{"op": "start"}`:            "no id",
		`{"id": "a", "op": "pause"}`: `its op is "pause"`,
		strings.Repeat(" ", 5000):    "longer than 4096 bytes",
	} {
		if _, err := ParseCommand([]byte(payload)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: %v", payload, err)
		}
	}
}

func FuzzCommand(f *testing.F) {
	for _, payload := range []string{`{"id": "a", "op": "start", "action": "left"}`, `{"id": "a", "op": "cancel"}`, `null`} {
		f.Add([]byte(payload))
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		command, err := ParseCommand(payload)
		if err != nil {
			return
		}
		c := NewController(after(t, SceneStart, ""), Meddling{}, 0)
		for range 2 {
			c.Handle(0, command)
			c.Advance(0)
		}
		if report := c.Report(); report.Result == nil || report.Result.ID != command.ID || report.Tally.Actions > 1 {
			t.Errorf("%+v, sent twice, gave %+v and %+v", command, report.Result, report.Tally)
		}
	})
}
