package blocks

import (
	"errors"
	"flag"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

const agentFile = "blocks/agent.yaml"

func exampleAgent(t *testing.T) *plan.Agent {
	t.Helper()
	loaded, diags := config.Load([]string{agentFile}, config.Options{FS: examples.Files})
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return loaded.Agent
}

var allStarts = flag.Bool("all-starts", false, "play all 981 starts, and not a sample")

func sample(size int) []World {
	starts := Starts()
	if *allStarts {
		return starts
	}
	seeded(1).Shuffle(len(starts), func(i, j int) { starts[i], starts[j] = starts[j], starts[i] })
	return starts[:size]
}

// played is a trial's last report, with the events that led to it.
type played struct {
	Report
	events []cycle.Event
}

func (p *played) story() string {
	var lines []string
	for i := range p.events {
		lines = append(lines, p.events[i].Message())
	}
	return strings.Join(append(lines, p.World.Draw()...), "\n")
}

func (p *played) count(kinds ...cycle.Kind) (n int) {
	for _, kind := range kinds {
		for i := range p.events {
			if p.events[i].Kind == kind {
				n++
			}
		}
	}
	return n
}

func build(t *testing.T, agent *plan.Agent, policy plan.Policy, trial Trial) *played {
	t.Helper()
	p := &played{}
	trial.Watch = func(_ World, output *cycle.Output) { p.events = append(p.events, output.Events...) }
	var err error
	if p.Report, err = trial.Run(bdi.New(agent, bdi.Options{Policy: policy})); err != nil {
		t.Fatalf("from %s with %+v: %v\n%s", trial.Start.Stacks(), trial.Meddling, err, p.story())
	}
	return p
}

// buildSoundly also requires that nothing was refused, failed or needed a warning.
func buildSoundly(t *testing.T, agent *plan.Agent, policy plan.Policy, trial Trial) *played {
	t.Helper()
	p := build(t, agent, policy, trial)
	if p.Tally.Irrational+p.count(cycle.PlanFailed, cycle.GoalFailed, cycle.Warning, cycle.Error) > 0 {
		t.Fatalf("from %s with %+v: %+v\n%s", trial.Start.Stacks(), trial.Meddling, p.Tally, p.story())
	}
	return p
}

// eachWay runs a test for each policy, with percepts that come with an outcome and before it.
func eachWay(t *testing.T, policies []plan.Policy, test func(*testing.T, plan.Policy, bool)) {
	for _, policy := range policies {
		for _, perceptsFirst := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/perceptsFirst=%v", policy, perceptsFirst), func(t *testing.T) { test(t, policy, perceptsFirst) })
		}
	}
}

var watchful = []plan.Policy{plan.Recheck, plan.DHJ, plan.AJ}

func TestTheAgentWastesLittleInAStillWorld(t *testing.T) {
	agent, fewestMoves, fewestActions := exampleAgent(t), FewestMoves(), FewestActions()
	eachWay(t, plan.Policies, func(t *testing.T, policy plan.Policy, perceptsFirst bool) {
		starts := sample(20)
		var moves, actions, fewest float64
		for _, start := range starts {
			p := buildSoundly(t, agent, policy, Trial{Start: start, PerceptsFirst: perceptsFirst})
			if p.Tally.Moves != fewestMoves[start] {
				t.Errorf("from %s: %d moves, where %d would do", start.Stacks(), p.Tally.Moves, fewestMoves[start])
			}
			moves += float64(p.Tally.Moves)
			actions += float64(p.Tally.Actions)
			fewest += float64(fewestActions[start])
		}
		n := float64(len(starts))
		t.Logf("%v towers, in %.3f moves and %.2f actions, %.3f times the fewest", n, moves/n, actions/n, actions/fewest)
		if actions > 1.25*fewest {
			t.Error("too many actions")
		}
	})
}

func TestTheAgentSurvivesDisturbances(t *testing.T) {
	agent := exampleAgent(t)
	eachWay(t, watchful, func(t *testing.T, policy plan.Policy, perceptsFirst bool) {
		towers, disturbances, drops := 0, 0, 0
		for i, start := range sample(12) {
			for _, rate := range []float64{0.05, 0.3, 1} {
				meddling := Meddling{Seed: uint64(towers), Count: 1 + int(20*rate), Rate: rate, Fourth: i%3 > 0, FillSpot: i%2 == 0}
				p := buildSoundly(t, agent, policy, Trial{Start: start, Meddling: meddling, PerceptsFirst: perceptsFirst})
				towers++
				disturbances += p.Tally.Disturbances
				drops += p.count(cycle.Dropped)
			}
		}
		t.Logf("%d towers, with %d disturbances and %d drops", towers, disturbances, drops)
		if disturbances == 0 || drops == 0 {
			t.Error("the agent was never troubled")
		}
	})
}

func TestFigure3(t *testing.T) {
	agent := exampleAgent(t)
	eachWay(t, []plan.Policy{plan.Recheck, plan.DHJ, plan.AJ, plan.FHJ}, func(t *testing.T, policy plan.Policy, perceptsFirst bool) {
		for _, start := range []string{SceneStart, "3:b2,b1 7:b4 9:b3"} { // a new block, and one that is moved
			p := build(t, agent, policy, Trial{Start: after(t, start, ""), Meddling: Meddling{FillSpot: true}, PerceptsFirst: perceptsFirst})
			cancelled, irrational := 1, 0
			if policy == plan.FHJ {
				cancelled, irrational = 0, 1
			}
			if got := p.Tally; got.Disturbances != 1 || got.Cancelled != cancelled || got.Irrational != irrational {
				t.Errorf("from %s: %+v\n%s", start, got, p.story())
			}
		}
	})
}

func TestATrialEndsWhenTheAgentCannotWin(t *testing.T) {
	w := after(t, SceneStart, "")
	w.set(Cell{7, 1}, 0)
	trial := Trial{Start: w}
	if _, err := trial.Run(bdi.New(exampleAgent(t), bdi.Options{})); !errors.Is(err, ErrNoTower) {
		t.Errorf("with no b3: %v", err)
	}
}

func TestTheAgentHasNoGuards(t *testing.T) {
	text, err := examples.Files.ReadFile(agentFile)
	if err != nil {
		t.Fatal(err)
	}
	if guard := regexp.MustCompile(`\b(while|drop_if|allowed):`).Find(text); guard != nil {
		t.Errorf("the agent has the guard %s", guard)
	}
}
