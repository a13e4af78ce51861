package experiment

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/sim/blocks"
)

// BlocksRuns is the number of starts in the blocks world.
const BlocksRuns = 981

// mostCycles ends a run that goes round in circles.
const mostCycles = 2000

// meddlings are the still world, and the three rates of disturbance.
var meddlings = []blocks.Meddling{
	{},
	{Rate: 0.05, Count: 2, Fourth: true},
	{Rate: 0.3, Count: 7, Fourth: true},
	{Rate: 1, Count: 21, Fourth: true},
}

// Fewest is the best that can be done in the still world, as means over the starts that were played.
type Fewest struct {
	Moves   float64 `json:"moves"`
	Actions float64 `json:"actions"`
}

// Blocks builds the tower from options.Runs of the starts, at most BlocksRuns.
func Blocks(ctx context.Context, options Options) (*Result, error) {
	starts := blocks.Starts()
	random := rand.New(rand.NewPCG(options.Seed, 0))
	random.Shuffle(len(starts), func(i, j int) { starts[i], starts[j] = starts[j], starts[i] })
	seeds := drawSeeds(random, options.Runs*len(meddlings))
	w := world{name: "blocks", settings: len(meddlings), views: 1, columns: blocksColumns, tables: blocksTables()}
	w.play = func(c *contender, setting, run int, p *probe) ([]sample, error) {
		trial := blocks.Trial{Start: starts[run], Meddling: meddlings[setting]}
		trial.Meddling.Seed = seeds[run*len(meddlings)+setting]
		return build(c, &trial, p)
	}
	result, err := w.conduct(ctx, &options)
	if err != nil {
		return nil, err
	}
	result.Fewest = fewest(starts[:options.Runs])
	return result, nil
}

func drawSeeds(random *rand.Rand, n int) []uint64 {
	seeds := make([]uint64, n)
	for i := range seeds {
		seeds[i] = random.Uint64()
	}
	return seeds
}

func blocksTables() []Table {
	tables := []Table{{Name: "still", Title: "Blocks, still"}}
	for _, m := range meddlings[1:] {
		tables = append(tables, Table{
			Name:  fmt.Sprintf("rate-%g", m.Rate),
			Title: fmt.Sprintf("Blocks, %d disturbances at a rate of %g", m.Count, m.Rate),
		})
	}
	return tables
}

func blocksColumns(int) []column {
	return slices.Concat([]column{{finished, "finished", "towers", true}}, commonColumns, []column{
		{moves, "moves", "block moves", false},
		{actions, "actions", "actions", false},
	})
}

func fewest(starts []blocks.World) *Fewest {
	var totalMoves, totalActions int
	fewestMoves, fewestActions := blocks.FewestMoves(), blocks.FewestActions()
	for _, start := range starts {
		totalMoves += fewestMoves[start]
		totalActions += fewestActions[start]
	}
	return &Fewest{float64(totalMoves) / float64(len(starts)), float64(totalActions) / float64(len(starts))}
}

func build(c *contender, trial *blocks.Trial, p *probe) ([]sample, error) {
	s := newSample()
	p.begin()
	timer := &gripTimer{meter: newMeter(c, p, func() *sample { return &s })}
	report, err := trial.Run(timer)
	switch {
	case err == nil:
		s[finished] = 1
	case !errors.Is(err, blocks.ErrNoTower):
		return nil, fmt.Errorf("%s, from %s: %w", c.name, trial.Start.Stacks(), err)
	}
	s[irrational], s[moves], s[actions] = float64(report.Tally.Irrational), float64(report.Tally.Moves), float64(report.Tally.Actions)
	s[reaction] = milliseconds(timer.waited) / float64(timer.grips)
	return []sample{s}, nil
}

// gripTimer times each grip and release from the world's latest report, which showed the gripper in place.
type gripTimer struct {
	*meter
	told, waited time.Duration
	grips        int
}

func (t *gripTimer) Step(input *cycle.Input) (*cycle.Output, error) {
	if t.account()[cycles] >= mostCycles {
		return nil, blocks.ErrNoTower
	}
	if len(input.Add) > 0 {
		t.told = input.At
	}
	output, err := t.meter.Step(input)
	if err != nil {
		return nil, err
	}
	for i := range output.Commands {
		c := &output.Commands[i]
		if action := blocks.Action(c.Action.Name); c.Op == cycle.Start && (action == blocks.Grip || action == blocks.Release) {
			t.waited += input.At - t.told
			t.grips++
		}
	}
	return output, nil
}
