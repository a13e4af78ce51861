package cli

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/patrol"
)

func TestDemoPatrolTellsOfTheHandover(t *testing.T) {
	t.Chdir(t.TempDir())
	demo := patrolDemo{policy: plan.Recheck, mission: patrol.Mission{Seed: 1, Duration: 15 * time.Second}, speed: 10}
	var story strings.Builder
	if err := demo.run(t.Context(), &story); err != nil {
		t.Error(err)
	}
	demoTells(t, story.String(), "alpha drops out, and bravo has the lead", "alpha is back, as the wing", "Under recheck, flown: ")
	for _, want := range []string{"alpha closes on ", "bravo chooses keep_formation", ". . . ."} {
		demoTells(t, story.String(), want)
	}
}

func TestDemoPatrolThatIsInterruptedClaimsNothing(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	var story strings.Builder
	if status := Main(ctx, []string{"demo", "patrol", "--policy", "fhj"}, nil, &story, &story); status != 0 {
		t.Errorf("status %d", status)
	}
	demoTells(t, story.String(), "Under fhj, flown: ", "photographs: 0,")
}

func TestThePatrolIsDrawnWithinItsFrame(t *testing.T) {
	world := patrol.New(patrol.Mission{Seed: 1, Duration: time.Hour})
	world.Handle(0, patrol.Command{ID: "1", Op: patrol.Start, Action: patrol.Steer, Heading: 45, Speed: 25})
	for world.Now() < time.Minute {
		world.Tick()
	}
	drawing := drawPatrol(world)
	for _, s := range drawing.Shapes {
		if s.X < s.W/2 || s.Y < s.H/2 || s.X+s.W/2 > drawing.Width || s.Y+s.H/2 > drawing.Height {
			t.Errorf("%+v is outside", s)
		}
	}
	if lines := mapPatrol(world); !strings.HasSuffix(lines[1], "A|") {
		t.Errorf("alpha has left to the north-east, and is not in that corner:\n%s", strings.Join(lines, "\n"))
	}
}
