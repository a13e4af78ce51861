package bdi

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Inspection is a copy of what a core wants and does between two cycles. Any goroutine may read it.
type Inspection struct {
	At         time.Duration
	Intentions []Intention // best first
	Waiting    []Waiting   // best first, and those that are not wanted now last
	Calls      []intentions.CallState

	Started, Shutdown bool
}

// Wanted is a goal that a desire gives, or that was asked for from outside.
type Wanted struct {
	Goal     term.Fact
	Priority term.Value
	Desire   *plan.Desire // nil for a request
	Source   plan.Pos
	Uses     []int // of the agent's resources
}

// Intention is a goal that is pursued, or still cleans up.
type Intention struct {
	Wanted
	Doom intentions.Doom // why it is ending, if that is from outside
	Root *intentions.NodeState

	PaysDebt bool // it only runs cleanup that an earlier core owed
}

// Obstacle is what a goal waits for.
type Obstacle string

// The obstacles.
const (
	ForResource Obstacle = "resource" // Holder ranks higher and has Resource
	ForCleanup  Obstacle = "cleanup"  // Holder, which may be the goal itself, is not done with Resource
	ForPlan     Obstacle = "plan"     // none applies
	ForRest     Obstacle = "rest"     // it failed, and rests until Until
	ForLapse    Obstacle = "lapse"    // it has had its turn, and is not wanted until `when` has stopped giving it
)

// Waiting is a goal that a desire gives, that is not achieved, and that is not pursued.
type Waiting struct {
	Wanted
	For      Obstacle
	Resource string
	Holder   term.Fact
	Until    time.Duration
}

// Inspect copies the core's state, but for beliefs, which Facts gives. It
// changes nothing, and takes time in proportion to what it returns.
func (c *Core) Inspect() *Inspection {
	state := &Inspection{At: c.now, Calls: c.tree.InspectCalls(), Started: c.started, Shutdown: c.shutdown}
	if c.halted {
		return state
	}
	for _, in := range c.tree.Paying() {
		root := c.tree.Inspect(in, c.agent.Resources)
		wanted := Wanted{Goal: root.Goal, Priority: term.Int(0), Source: root.Source}
		state.Intentions = append(state.Intentions, Intention{Wanted: wanted, Root: root, PaysDebt: true})
	}
	for _, w := range c.rankedWants() {
		wanted := Wanted{Goal: w.fact(), Priority: w.rank.Priority, Source: w.source(), Uses: w.class.uses}
		if w.desire != nil {
			wanted.Desire = w.desire.Desire
		}
		if in := w.intention; in != nil {
			state.Intentions = append(state.Intentions, Intention{Wanted: wanted, Doom: in.Doom(), Root: c.tree.Inspect(in, c.agent.Resources)})
		}
		if waiting := c.obstacle(w); waiting.For != "" {
			waiting.Wanted = wanted
			state.Waiting = append(state.Waiting, waiting)
		}
	}
	return state
}

// rankedWants leaves out the goals that are achieved and done with.
func (c *Core) rankedWants() []*want {
	wants := slices.Collect(maps.Values(c.requests))
	for _, d := range c.all {
		wants = append(wants, d.wants.Values()...)
	}
	wants = slices.DeleteFunc(wants, func(w *want) bool {
		return w.intention == nil && !w.wanted && !w.satisfied && w.rest.place == 0
	})
	unwanted := func(w *want) int {
		if w.wanted {
			return 0
		}
		return 1
	}
	slices.SortFunc(wants, func(a, b *want) int { return cmp.Or(unwanted(a)-unwanted(b), a.compare(b)) })
	return wants
}

func (c *Core) obstacle(w *want) Waiting {
	switch {
	case w.running || c.shutdown:
		return Waiting{}
	case w.rest.place != 0:
		return Waiting{For: ForRest, Until: w.rest.until}
	case w.satisfied:
		return Waiting{For: ForLapse}
	case !w.wanted:
		return Waiting{}
	case len(c.tree.Paying()) > 0:
		return Waiting{For: ForCleanup, Holder: c.tree.Paying()[0].Goal()}
	case w.claimed:
		for _, id := range w.class.uses {
			if occupant := c.resources[id].occupant; occupant != nil {
				return Waiting{For: ForCleanup, Resource: c.agent.Resources[id], Holder: occupant.fact()}
			}
		}
		return Waiting{For: ForCleanup, Holder: w.fact()}
	case w.plans == nil:
		for _, id := range w.class.uses {
			if holder := c.resources[id].holder; holder != nil && holder.Before(w) {
				return Waiting{For: ForResource, Resource: c.agent.Resources[id], Holder: holder.fact()}
			}
		}
	}
	return Waiting{For: ForPlan}
}
