package experiment

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// The lengths of the chains of assumptions.
const (
	ShortestChain = 10
	LongestChain  = 10_000
)

const chainRepeats = 5

// chainColumns are the costs of a chain.
var chainColumns = []column{
	{key: "make_ms", title: "to make, CPU ms"},
	{key: "repair_ms", title: "to repair, CPU ms"},
	{key: "memory_kib", title: "memory, KiB"},
}

// Curve is what a policy costs as the assumptions in one subtask grow.
type Curve struct {
	Policy plan.Policy `json:"policy"`
	Chains []Chain     `json:"chains"`

	// Exponents holds, for each cost, the k of n^k that fits the three longest chains best.
	Exponents map[string]float64 `json:"exponents"`
}

// Chain is the costs at one length.
type Chain struct {
	Assumptions int             `json:"assumptions"`
	Remade      int             `json:"remade"` // assumptions made again when the middle link's context changes
	Stats       map[string]Stat `json:"stats"`
}

// chainLengths returns 10, 30, 100, 300 and so on, up to and with longest.
func chainLengths(longest int) (lengths []int) {
	for decade := ShortestChain; decade < longest; decade *= 10 {
		lengths = append(lengths, decade, 3*decade)
	}
	return append(slices.DeleteFunc(lengths, func(n int) bool { return n >= longest }), longest)
}

func grow(ctx context.Context, options *Options) ([]Curve, error) {
	if options.Assumptions == 0 {
		return nil, nil
	}
	agent, err := load(agents, "agents/chain.yaml")
	if err != nil {
		return nil, err
	}
	lengths, curves := chainLengths(options.Assumptions), []Curve{{Policy: plan.AJ}, {Policy: plan.DHJ}}
	err = options.forEach(ctx, "growth", 1, len(lengths)*len(curves), func(i int) error {
		curve := &curves[i%len(curves)]
		chain, err := measureChain(agent, curve.Policy, lengths[i/len(curves)])
		curve.Chains = append(curve.Chains, chain)
		return err
	})
	if err != nil {
		return nil, err
	}
	for i := range curves {
		curves[i].fit()
	}
	return curves, nil
}

func measureChain(agent *plan.Agent, policy plan.Policy, n int) (Chain, error) {
	chain := Chain{Assumptions: n, Stats: map[string]Stat{}}
	costs := make([][]float64, len(chainColumns))
	for range chainRepeats {
		run := chainRun{n: n}
		if err := run.play(agent, policy); err != nil {
			return chain, fmt.Errorf("%s, with %d assumptions: %w", policy, n, err)
		}
		chain.Remade = run.made
		for i, cost := range []float64{run.making, run.repairing, run.memory} {
			costs[i] = append(costs[i], cost)
		}
	}
	for i, column := range chainColumns {
		chain.Stats[column.key] = statOf(costs[i])
	}
	return chain, nil
}

// chainRun makes a chain, and then changes the context of its middle link.
type chainRun struct {
	n                         int
	core                      *bdi.Core
	made                      int // links, in the latest cycle
	making, repairing, memory float64
}

// Mark counts the links that steps make.
func (r *chainRun) Mark(mark cycle.Mark) {
	if mark.Kind == cycle.StepBegan && mark.Step.Kind == plan.Assume && mark.Step.Choice != nil {
		r.made++
	}
}

func (r *chainRun) play(agent *plan.Agent, policy plan.Policy) (err error) {
	number := func(n int) term.Value { return term.Int(int64(n)) }
	r.core = bdi.New(agent, bdi.Options{Policy: policy, Tracer: r})
	weights := make([]term.Fact, r.n)
	for i := range weights {
		weights[i] = term.NewFact("weight", number(i+1), number(1))
	}
	if _, err = r.core.Step(&cycle.Input{Add: weights}); err != nil {
		return err
	}
	base := baseHeap()
	if r.making, err = r.timeCycle(term.NewFact("length", number(r.n)), number(r.n)); err != nil {
		return err
	}
	r.memory = float64(liveHeap()-base) / kibibyte
	runtime.KeepAlive(weights)
	r.repairing, err = r.timeCycle(term.NewFact("weight", number(r.n/2+1), number(2)), number(r.n+1))
	return err
}

// timeCycle times the cycle that hears a percept, and checks that the agent then reports the right total.
func (r *chainRun) timeCycle(percept term.Fact, total term.Value) (float64, error) {
	r.made = 0
	began := threadTime()
	output, err := r.core.Step(&cycle.Input{Add: []term.Fact{percept}})
	spent := milliseconds(threadTime() - began)
	if err != nil {
		return 0, err
	}
	for i := range output.Events {
		if output.Events[i].Kind == cycle.Retracted {
			r.made++
		}
	}
	wanted := term.NewFact("report", total)
	if !slices.ContainsFunc(output.Commands, func(c cycle.Command) bool { return c.Op == cycle.Start && c.Action.Equal(wanted) }) {
		return 0, fmt.Errorf("the agent did not start %s", wanted)
	}
	return spent, nil
}

// fit finds the slope of each cost on log-log axes, by least squares.
func (c *Curve) fit() {
	chains := c.Chains[max(0, len(c.Chains)-3):]
	c.Exponents = map[string]float64{}
	for _, column := range chainColumns {
		var sumX, sumY, sumXX, sumXY float64
		for _, chain := range chains {
			x, y := math.Log(float64(chain.Assumptions)), math.Log(chain.Stats[column.key].Mean)
			sumX, sumY, sumXX, sumXY = sumX+x, sumY+y, sumXX+x*x, sumXY+x*y
		}
		n := float64(len(chains))
		if slope := (n*sumXY - sumX*sumY) / (n*sumXX - sumX*sumX); n > 1 && !math.IsNaN(slope) && !math.IsInf(slope, 0) {
			c.Exponents[column.key] = slope
		}
	}
}
