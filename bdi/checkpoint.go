package bdi

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// checkpointVersion is the first byte of a checkpoint.
const checkpointVersion uint8 = 1

// Checkpoint appends the core's whole state to data. A core that is restored
// from it gives the same commands as this one, for the same inputs.
func (c *Core) Checkpoint(data []byte) ([]byte, error) {
	if c.fatal != nil {
		return data, errors.New("a core that has passed a limit has no state to save")
	}
	return codec.Encode(data, c.describe), nil
}

// Restore returns a core in the state of a checkpoint, which must be of the same agent and options.
func Restore(agent *plan.Agent, options Options, checkpoint []byte) (core *Core, err error) {
	defer func() {
		// Checking each number against the agent would take more code than the format itself.
		if problem := recover(); problem != nil {
			core, err = nil, fmt.Errorf("the checkpoint does not fit the agent: %v", problem)
		}
	}()
	core = New(agent, options)
	if err := codec.Decode(checkpoint, core.describe); err != nil {
		return nil, fmt.Errorf("the checkpoint cannot be read: %w", err)
	}
	return core, nil
}

func (c *Core) describe(data *codec.Codec) {
	version := checkpointVersion
	if codec.Uint(data, &version); version != checkpointVersion {
		data.Failf("it has version %d, and this program knows only %d", version, checkpointVersion)
	}
	if data.Bools(&c.started, &c.shutdown, &c.halted); !c.started {
		return
	}
	codec.Int(data, &c.now)
	codec.Uint(data, &c.reviews)
	codec.Uint(data, &c.lastRequest)
	k := c.tree.BeginCheckpoint(c.store.BeginCheckpoint(data, c.agent))
	if !c.halted {
		c.describeWants(k)
	}
	k.End()
}

func (c *Core) describeWants(k *intentions.Checkpoint) {
	if k.Reading() { // the answers of each `when` are worked out again
		c.collect()
		c.store.Reports(c.takeReport)
	}
	for _, d := range c.all {
		wants := d.wants.Values()
		codec.List(k.Codec, &wants, func(w **want) {
			var args []term.Value
			if !k.Reading() {
				args = (*w).rank.Args
			}
			k.Values(&args)
			c.describeWant(k, c.wantOf(d, args))
		})
	}
	ids := slices.Sorted(maps.Keys(c.requests))
	codec.List(k.Codec, &ids, func(id *uint64) { c.describeRequest(k, id) })
	if k.Reading() {
		for _, w := range c.touched {
			w.touched = false
			c.pruneLatches(w, false)
		}
		c.touched = nil
	}
}

func (c *Core) describeRequest(k *intentions.Checkpoint, id *uint64) {
	codec.Uint(k.Codec, id)
	var goal term.Fact
	if !k.Reading() {
		goal = c.requests[*id].fact()
	}
	if k.Fact(&goal); k.Reading() {
		c.newRequest(*id, goal)
	}
	w := c.requests[*id]
	k.Values((*[]term.Value)(&w.priorities))
	codec.Text(k.Codec, &w.request.outcome.Status)
	codec.Text(k.Codec, &w.request.outcome.Reason)
	k.Values(&w.request.outcome.Values)
	c.describeWant(k, w)
}

func (c *Core) describeWant(k *intentions.Checkpoint, w *want) {
	var when *plan.Cond
	if w.desire != nil {
		when = w.desire.When
	}
	stale := slices.DeleteFunc(w.latches.Values(), func(l *latch) bool { return l.fresh })
	codec.List(k.Codec, &stale, func(l **latch) {
		if !k.Reading() {
			k.Values(&(*l).values)
			return
		}
		var values []term.Value
		k.Values(&values)
		c.refreshLatch(w, values, false)
		c.store.Reports(c.takeReport)
	})
	resting, waiting := w.rest.place != 0, w.place != 0
	k.Bools(&w.satisfied, &w.wanted, &w.running, &w.claimed, &resting, &waiting)
	k.Rank(&w.rank)
	codec.Int(k.Codec, &w.setbacks)
	codec.Int(k.Codec, &w.rest.until)
	k.Watches(&w.plans, w)
	if k.Intention(&w.intention, w, when); !k.Reading() {
		return
	}
	for _, id := range w.class.uses {
		if w.claimed {
			c.resources[id].holder = w
		}
		if w.intention != nil {
			c.resources[id].occupant = w
		}
	}
	if resting {
		c.resting.Put(&w.rest)
	}
	if waiting {
		c.enterRanking(w)
	}
}
