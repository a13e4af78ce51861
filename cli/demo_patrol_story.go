package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/sim/patrol"
)

const patrolMapInterval = 40 * time.Second

// patrolStory tells what the world and both agents do, by the simulated clock.
type patrolStory struct {
	out io.Writer

	mu      sync.Mutex
	now     time.Duration
	nextMap time.Duration
	plans   [2]string // the latest that each drone chose for its next task
}

func (s *patrolStory) begin(policy plan.Policy) {
	s.say(`Two survey drones, alpha (A) and bravo (B), each run examples/patrol/agent.yaml. The policy is %s.
The lead flies a racetrack and photographs each contact (*) that it sights: slowly and close up, or, with three
or more in sight, fast and from afar. The wing keeps formation. No line of the agent says what to do when
contacts come and go.`, policy)
	s.nextMap = patrolMapInterval / 4
}

func (s *patrolStory) tick(world *patrol.World) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.now = world.Now(); s.now >= s.nextMap {
		s.nextMap += patrolMapInterval
		s.say("\n%s\n", strings.Join(mapPatrol(world), "\n"))
	}
}

func (s *patrolStory) note(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.say("%6.1fs %s", s.now.Seconds(), text)
}

// watch leaves out corrections of course, which are many.
func (s *patrolStory) watch(drone int, event *cycle.Event) {
	name := patrol.Names[drone]
	switch goal := event.Goal; {
	case event.Kind == cycle.Selected && goal.Name == "next_task" && event.Plan.Name != s.plans[drone]:
		s.plans[drone] = event.Plan.Name
		s.note(name + " chooses " + event.Plan.Name)
	case event.Kind == cycle.Pursued && goal.Name == "close_on":
		s.note(fmt.Sprintf("%s closes on %s at %s m/s", name, goal.Args[0], goal.Args[2]))
	case event.Kind == cycle.Withdrawn:
		s.plans[drone] = ""
	case event.Kind == cycle.Dropped && goal.Name == "next_task" && event.Plan.Name == "intercept",
		event.Kind == cycle.Retracted, event.Kind == cycle.Error:
		s.note("! " + name + " " + strings.Replace(event.Message(), ", because", ",\n        !   because", 1))
	}
}

func (s *patrolStory) end(world *patrol.World, policy plan.Policy) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.say("\nUnder %s, %s", policy, world.Summary())
	if policy == plan.Recheck {
		s.say("To see the same agent under a policy that watches less, add --policy fhj.")
	}
}

func (s *patrolStory) say(format string, args ...any) {
	_, _ = fmt.Fprintf(s.out, format+"\n", args...)
}
