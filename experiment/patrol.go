package experiment

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bdinode/bdinode/sim/patrol"
)

// PatrolRuns is the number of patrols in the paper.
const PatrolRuns = 50

// Patrol flies options.Runs patrols.
func Patrol(ctx context.Context, options Options) (*Result, error) {
	seeds := drawSeeds(rand.New(rand.NewPCG(options.Seed, 0)), options.Runs)
	w := world{name: "patrol", settings: 1, views: 2, columns: patrolColumns, tables: []Table{
		patrol.Lead: {Name: "lead", Title: "Patrol, the lead"},
		patrol.Wing: {Name: "wing", Title: "Patrol, the wing"},
	}}
	w.play = func(c *contender, _, run int, p *probe) ([]sample, error) {
		return fly(c, patrol.Mission{Seed: seeds[run], Duration: options.Duration}, p)
	}
	return w.conduct(ctx, &options)
}

func patrolColumns(table int) []column {
	if patrol.Role(table) == patrol.Lead {
		return slices.Concat([]column{{finished, "finished", "photographs", false}}, commonColumns)
	}
	columns := slices.Concat([]column{{finished, "finished", "in formation, %", false}}, commonColumns)
	return slices.DeleteFunc(columns, func(c column) bool { return c.measure == reaction })
}

// fly counts each cycle for the role that its drone has been told, so a table follows the role and not the drone.
func fly(c *contender, mission patrol.Mission, p *probe) ([]sample, error) {
	samples := []sample{newSample(), newSample()}
	w := patrol.New(mission)
	p.begin()
	var cores [2]patrol.Core
	for drone := range cores {
		cores[drone] = newMeter(c, p, func() *sample { return &samples[w.Report(drone).Role()] })
	}
	if err := w.Play(cores); err != nil {
		return nil, fmt.Errorf("%s, in the patrol of seed %d: %w", c.name, mission.Seed, err)
	}
	for role, tally := range w.Tally {
		samples[role][irrational] = float64(tally.Irrational)
	}
	lead, wing := w.Tally[patrol.Lead], w.Tally[patrol.Wing]
	samples[patrol.Lead][finished] = float64(lead.Photographs)
	samples[patrol.Lead][reaction] = milliseconds(lead.Reaction) / float64(lead.Aims)
	samples[patrol.Wing][finished] = 100 * float64(wing.InFormation) / float64(wing.Cycles)
	return samples, nil
}
