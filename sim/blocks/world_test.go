package blocks

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// after returns the world that a start and some actions lead to.
func after(t testing.TB, start, actions string) World {
	t.Helper()
	w, err := ParseStart(start)
	if err != nil {
		t.Fatal(err)
	}
	for action := range strings.FieldsSeq(actions) {
		if err := w.Do(Action(action)); err != nil {
			t.Fatalf("%s: %v", action, err)
		}
	}
	return w
}

func TestThePapersFigures(t *testing.T) {
	starts, moves, actions := Starts(), FewestMoves(), FewestActions()
	distinct, byMoves, allMoves, allActions := map[World]bool{}, map[int]int{}, 0, 0
	for _, w := range starts {
		distinct[w] = true
		byMoves[moves[w]]++
		allMoves += moves[w]
		allActions += actions[w]
	}
	if len(starts) != 981 || len(distinct) != 981 {
		t.Errorf("%d starts, of which %d differ", len(starts), len(distinct))
	}
	if !maps.Equal(byMoves, map[int]int{1: 72, 2: 576, 3: 297, 4: 36}) {
		t.Errorf("starts by their fewest moves: %v", byMoves)
	}
	if got := fmt.Sprintf("%.3f %.2f", float64(allMoves)/981, float64(allActions)/981); got != "2.303 22.32" {
		t.Errorf("the mean fewest moves and actions are %s", got)
	}
}

func TestRefusals(t *testing.T) {
	const holding = "down down grip "
	for _, c := range []struct {
		before string
		action Action
		want   error
	}{
		{"", Up, ErrOutOfGrid},
		{"left left left left", Left, ErrOutOfGrid},
		{"right right right right", Right, ErrOutOfGrid},
		{"left down down down down", Down, ErrOutOfGrid},
		{holding + "left down", Down, ErrOutOfGrid},
		{"down down", Down, ErrCollision},
		{"left down down down", Right, ErrCollision},
		{holding, Down, ErrCollision},
		{holding + "left down", Right, ErrCollision},
		{"", Grip, ErrNothingToGrip},
		{"left down down down down", Grip, ErrNothingToGrip},
		{holding, Grip, ErrNothingToGrip},
		{"down down", Release, ErrNothingToRelease},
		{holding + "up", Release, ErrMidAir},
		{holding + "left", Release, ErrMidAir},
		{"", "jump", ErrUnknownAction},
	} {
		before := after(t, "5:b2,b1 7:b3", c.before)
		w, tally := before, Tally{}
		if err := tally.do(&w, c.action); !errors.Is(err, c.want) || w != before || tally != (Tally{Actions: 1, Irrational: 1}) {
			t.Errorf("%s after %q: %v, %+v, changed: %v", c.action, c.before, err, tally, w != before)
		}
	}
}

func TestAHeldBlockHangsUnderTheGripper(t *testing.T) {
	w := after(t, "5:b2,b1 7:b3", "down down grip up right")
	if got := fmt.Sprint(w.Percepts()); got != "[gripper(6, 4) block(b1, 6, 3) block(b2, 5, 1) block(b3, 7, 1) holding(b1)]" {
		t.Error(got)
	}
	want := `
                     ||
                    |--|
                    [b1]

                [b2]    [b3]
====================================
  1   2   3   4   5   6   7   8   9`
	if got := "\n" + strings.Join(w.Draw(), "\n"); got != want {
		t.Error(got)
	}
}

func TestTheTowerStandsOnlyOnceItIsLetGo(t *testing.T) {
	for actions, want := range map[string]bool{"": true, "down grip": false, "down grip release": true} {
		if w := after(t, "5:b3,b2,b1", actions); w.TowerStands() != want {
			t.Errorf("after %q: %v", actions, !want)
		}
	}
}

func TestNoBlockIsLostOrFloats(t *testing.T) {
	starts := Starts()
	rapid.Check(t, func(t *rapid.T) {
		w := starts[rapid.IntRange(0, len(starts)-1).Draw(t, "start")]
		m := newMeddler(Meddling{Seed: rapid.Uint64().Draw(t, "seed"), Count: 100, Rate: 0.3, Fourth: true, FillSpot: true})
		for _, action := range rapid.SliceOfN(rapid.SampledFrom(Actions), 50, 200).Draw(t, "actions") {
			m.duringAction(&w, action)
			_ = w.Do(action) // refusals must keep the world sound too
			m.afterAction(&w)
			if fault := unsound(&w); fault != "" {
				t.Fatalf("%s:\n%s", fault, strings.Join(w.Draw(), "\n"))
			}
		}
	})
}

func unsound(w *World) string {
	count := map[Block]int{}
	for x := 1; x <= Columns; x++ {
		for y := 1; y <= Rows; y++ {
			count[w.restingAt(Cell{x, y})]++
			if w.restingAt(Cell{x, y}) != 0 && (y > w.Height(x) || (x == w.gripper.X && y >= w.gripper.Y)) {
				return "a block floats, or is in the gripper's place"
			}
		}
	}
	count[w.held]++
	if count[B1] != 1 || count[B2] != 1 || count[B3] != 1 || count[B4] > 1 {
		return "a block is missing or doubled"
	}
	if w.held != 0 && w.restingAt(w.gripper.below()) != 0 {
		return "two blocks share a cell"
	}
	return ""
}

func TestBadStarts(t *testing.T) {
	for text, want := range map[string]string{
		"":              "b1 is missing",
		"1:b1,b2":       "b3 is missing",
		"b1 2:b2,b3":    "b1 has no column before it",
		"10:b1,b2,b3":   `"10" is not a column from 1 to 9`,
		"1:b1,b2 3:b2":  "b2 is there twice",
		"1:b1,b2,b3,b5": `"b5" is not a block from b1 to b4`,
	} {
		if _, err := ParseStart(text); err == nil || err.Error() != want {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzParseStart(f *testing.F) {
	for _, text := range []string{SceneStart, "1: b1, b2, 9: b4 b3", "5:b4,b3,b2,b1", "0:", "::"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		w, err := ParseStart(text)
		if err != nil {
			return
		}
		if again, err := ParseStart(w.Stacks()); err != nil || again != w || unsound(&w) != "" {
			t.Errorf("%q was read as %q: %v %s", text, w.Stacks(), err, unsound(&w))
		}
	})
}
