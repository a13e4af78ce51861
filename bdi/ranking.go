package bdi

import (
	"fmt"
	"slices"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/queue"
)

// ranking gives resources to wanted goals as if it went down the whole ranking
// each time, but looks only at those that a change could let through.
type ranking struct {
	resources []resource
	classes   map[string]*class
	open      queue.Heap[*class] // whose best want may get its resources
	claimants []*want            // that have their resources, and may be able to begin
	ranked    uint64             // wants looked at
}

// class is the waiting goals that need the same resources. If the best of them cannot have those, none can.
type class struct {
	uses    []int
	waiting queue.Heap[*want]
	queue   *queue.Heap[*class] // ranking.open, or that of the resource that blocks it
	place   int
}

type resource struct {
	holder   *want // by the ranking
	occupant *want // whose intention, or its cleanup, is under way
	blocked  queue.Heap[*class]
}

func (k *class) Place() *int              { return &k.place }
func (k *class) Before(other *class) bool { return k.waiting.First().Before(other.waiting.First()) }

func (w *want) Place() *int             { return &w.place }
func (w *want) Before(other *want) bool { return w.compare(other) < 0 }

func (w *want) compare(other *want) int {
	switch order := w.rank.ComparePriority(&other.rank); {
	case order != 0:
		return order
	case w.running == other.running:
		return w.rank.CompareAge(&other.rank)
	case w.running:
		return -1
	}
	return 1
}

func (r *ranking) classOf(uses []int) *class {
	key := fmt.Sprint(uses)
	if r.classes[key] == nil {
		if r.classes == nil {
			r.classes = map[string]*class{}
		}
		r.classes[key] = &class{uses: uses}
	}
	return r.classes[key]
}

func (k *class) moveTo(to *queue.Heap[*class]) {
	if k.queue != nil {
		k.queue.Remove(k)
	}
	if k.queue = to; to != nil {
		to.Put(k)
	}
}

// reopen has a class looked at again, and the next in line for its resources if it has nobody left.
func (r *ranking) reopen(k *class) {
	if k.waiting.Len() > 0 {
		k.moveTo(&r.open)
	}
	r.offer(k.uses)
}

// offer reopens the best class that each resource blocks, if it could have that resource now.
func (r *ranking) offer(uses []int) {
	for _, id := range uses {
		res := &r.resources[id]
		if res.blocked.Len() > 0 && (res.holder == nil || res.blocked.First().waiting.First().Before(res.holder)) {
			res.blocked.First().moveTo(&r.open)
		}
	}
}

func (r *ranking) enterRanking(w *want) {
	w.class.moveTo(nil)
	w.class.waiting.Put(w)
	r.reopen(w.class)
}

// leaveRanking takes a want out of wherever it stands, so that its rank can change.
func (c *Core) leaveRanking(w *want) {
	for _, watch := range w.plans {
		c.store.Unwatch(watch)
	}
	w.plans = nil
	switch k := w.class; {
	case w.claimed:
		w.claimed = false
		for _, id := range k.uses {
			c.resources[id].holder = nil
		}
		c.offer(k.uses)
	case w.place != 0:
		k.moveTo(nil)
		k.waiting.Remove(w)
		c.reopen(k)
	}
}

// rank settles who has which resources, begins those that can, and reports whether there was anything to do.
func (c *Core) rank() bool {
	if c.open.Len()+len(c.claimants) == 0 {
		return c.tree.ReviewPreempted()
	}
	for c.open.Len() > 0 {
		c.ranked++
		c.considerBest(c.open.First())
	}
	slices.SortFunc(c.claimants, (*want).compare)
	for _, w := range c.claimants {
		c.begin(w)
	}
	c.claimants = reuse(c.claimants)
	return true
}

func (c *Core) considerBest(k *class) {
	w := k.waiting.First()
	for _, id := range k.uses {
		if res := &c.resources[id]; res.holder != nil && res.holder.Before(w) {
			k.moveTo(&res.blocked)
			c.offer(k.uses)
			c.preempt(w, res.holder)
			return
		}
	}
	k.moveTo(nil)
	k.waiting.Remove(w)
	if w.running || c.tree.HasPlan(w.goal, w.rank.Args) {
		c.claim(w)
	} else {
		w.plans = c.tree.WatchPlans(w.goal, w.rank.Args, w)
	}
	c.reopen(k)
}

func (c *Core) claim(w *want) {
	for _, id := range w.class.uses {
		res := &c.resources[id]
		loser := res.holder
		if loser != nil {
			c.leaveRanking(loser)
			c.enterRanking(loser)
		}
		res.holder = w
		c.preempt(res.occupant, w)
	}
	w.claimed = true
	if w.running {
		c.tree.SetDoom(w.intention, intentions.Doom{})
	} else {
		c.claimants = append(c.claimants, w)
	}
}

func (c *Core) preempt(loser, winner *want) {
	if loser != nil && loser != winner && loser.running && loser.wanted {
		c.tree.SetDoom(loser.intention, intentions.Doom{Kind: cycle.Preempted, Source: winner.source(), Winner: winner.fact()})
	}
}

// reprieve lifts a withdrawal. If a resource has gone to another meanwhile, the intention is preempted unless it wins that back.
func (c *Core) reprieve(w *want) {
	c.tree.SetDoom(w.intention, intentions.Doom{})
	for _, id := range w.class.uses {
		if holder := c.resources[id].holder; holder != nil {
			c.preempt(w, holder)
		}
	}
}

// begin adopts a goal that has its resources, unless cleanup still uses them.
func (c *Core) begin(w *want) {
	if !w.claimed || w.running {
		return
	}
	if w.intention != nil || slices.ContainsFunc(w.class.uses, func(id int) bool { return c.resources[id].occupant != nil }) {
		if w.plans == nil { // it gives way again if it comes to have no plan
			w.plans = c.tree.WatchPlans(w.goal, w.rank.Args, w)
		}
		return
	}
	for _, watch := range w.plans {
		c.store.Unwatch(watch)
	}
	for _, id := range w.class.uses {
		c.resources[id].occupant = w
	}
	w.plans, w.running = nil, true
	w.intention = c.tree.Adopt(w.goal, w.source(), w.rank, w.setbacks, w)
}

// vacate lets the next begin once an intention's cleanup is over.
func (c *Core) vacate(w *want) {
	w.intention = nil
	c.claimants = append(c.claimants, w)
	for _, id := range w.class.uses {
		res := &c.resources[id]
		if res.occupant = nil; res.holder != nil {
			c.claimants = append(c.claimants, res.holder)
		}
	}
}
