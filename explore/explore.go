// Package explore looks for the case that an agent's author forgot. It plays
// the agent's own tests, lets the world deviate from them at each point, and
// carries on. What goes wrong is cut down to a short test.
//
// It is part of the engine, and no API: see package node.
package explore

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/plan"
)

// The defaults of Options.
const (
	DefaultBudget = 50_000
	DefaultDepth  = 2
)

// Options bound a search. The same options and files give the same report.
type Options struct {
	Policy plan.Policy
	Seed   uint64
	Budget int // in cycles; a heavy one counts as several
	Depth  int // the most deviations in one run
}

// Report is the result of a search.
type Report struct {
	Findings []Finding // the gravest first
	Coverage Coverage
}

// explorer holds the work of one search.
type explorer struct {
	Options
	ctx    context.Context
	agent  *plan.Agent
	random *rand.Rand
	spent  int

	world    *world
	intended map[symptom]bool // what the tests themselves show
	seen     map[symptom][]sighting
	reach    reach
	coverage Coverage
	stems    []stem
}

// Run explores around the tests. It fails only if ctx ends.
func Run(ctx context.Context, agent *plan.Agent, tests []*config.Test, options Options) (*Report, error) {
	x := &explorer{
		Options: options, ctx: ctx, agent: agent,
		random:   rand.New(rand.NewPCG(options.Seed, 0)), //nolint:gosec // A search must be repeatable.
		intended: map[symptom]bool{}, seen: map[symptom][]sighting{}, reach: reach{},
	}
	x.world = newWorld(agent, tests, x.random)
	var points []*point
	for _, test := range tests {
		points = append(points, x.study(test)...)
	}
	x.coverage.Tests, x.coverage.PlansInTests = len(tests), x.reach.plans()
	x.searchAlone(points)
	x.searchCombined()
	x.finishCoverage(points)
	report := &Report{Coverage: x.coverage, Findings: x.findings()}
	return report, ctx.Err()
}

func (x *explorer) within(limit int) bool { return x.spent < limit && x.ctx.Err() == nil }

func (x *explorer) relation(name string) *plan.Relation {
	return x.agent.Relations[slices.IndexFunc(x.agent.Relations, func(r *plan.Relation) bool { return r.Name == name })]
}
