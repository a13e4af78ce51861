package bdi

import (
	"slices"
	"time"

	"github.com/bdinode/bdinode/intentions"
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/queue"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// desires is the state of what is wanted.
type desires struct {
	all         []*desire
	requests    map[uint64]*want
	lastRequest uint64
	touched     []*want
	resting     queue.Heap[*rest]
	reviews     uint64 // goals that come to be wanted in one review are of one age
}

// want is one distinct goal of a desire, or a request, for as long as there is anything to know about it.
type want struct {
	desire  *desire
	request *request
	goal    *plan.Goal
	rank    intentions.Rank
	class   *class

	priorities priorities // empty once no answer gives the goal
	cause      *cycle.Cause
	latches    tuple.Map[*latch]
	lapsing    []*latch // those that have changed since the last review
	hasStale   bool

	achieved  *beliefs.Watch
	rest      rest
	satisfied bool // it is not wanted again until `when` has stopped giving it
	wanted    bool
	touched   bool
	setbacks  int

	intention *intentions.Intention // until its cleanup is over
	running   bool                  // its intention has no outcome yet
	claimed   bool                  // the ranking gave it its resources
	place     int                   // in class.waiting
	plans     []*beliefs.Watch      // while only a plan that applies, or another's cleanup, is missing
}

// rest is the pause after a failure.
type rest struct {
	want  *want
	until time.Duration
	place int
}

func (r *rest) Place() *int             { return &r.place }
func (r *rest) Before(other *rest) bool { return r.until < other.until }

func (w *want) fact() term.Fact { return term.Fact{Name: w.goal.Name, Args: w.rank.Args} }

func (w *want) source() plan.Pos {
	if w.desire == nil {
		return w.goal.Pos
	}
	return w.desire.Pos
}

func (c *Core) newWant(goal *plan.Goal, args []term.Value, class *class) *want {
	w := &want{goal: goal, rank: intentions.Rank{Args: args}, class: class}
	w.rest.want = w
	if guard, exists := c.tree.Achieved(goal, args); exists {
		w.achieved = c.store.Watch(guard, w)
	}
	return w
}

func (c *Core) touch(w *want) {
	if !w.touched {
		w.touched = true
		c.touched = append(c.touched, w)
	}
}

func (c *Core) touchAll() {
	for _, d := range c.all {
		for _, w := range d.wants.Values() {
			c.touch(w)
		}
	}
	for _, w := range c.requests { // the order of a review decides nothing
		c.touch(w)
	}
}

func (c *Core) nextRestEnd() time.Duration {
	if c.resting.Len() == 0 {
		return plan.Never
	}
	return c.resting.First().until
}

func (c *Core) endRests() {
	for c.nextRestEnd() <= c.now {
		c.touch(c.resting.Pop().want)
	}
}

// reviewDesires works out which of the touched goals are wanted, and reports whether there were any.
func (c *Core) reviewDesires() bool {
	if len(c.touched) == 0 {
		return false
	}
	c.reviews++
	for _, w := range c.touched {
		w.touched = false
		c.review(w)
	}
	c.touched = reuse(c.touched)
	return true
}

func (c *Core) review(w *want) {
	achieved := w.achieved != nil && w.achieved.Holds()
	// An intention that is inside something atomic may yet go on, so its `once` still counts.
	c.pruneLatches(w, !w.running && (!w.wanted || achieved))
	given := len(w.priorities) > 0
	if achieved || c.shutdown {
		c.resting.Remove(&w.rest)
	}
	w.satisfied = w.satisfied && given && !achieved
	resting := w.rest.place != 0
	wanted := given && !achieved && !resting && !w.satisfied && !c.shutdown
	if wanted {
		c.wantAt(w, w.priorities[len(w.priorities)-1])
	} else {
		c.unwant(w)
	}
	switch {
	case w.intention != nil || wanted:
	case w.request != nil:
		c.finishRequest(w, achieved)
	case !given && !resting:
		c.store.Unwatch(w.achieved)
		w.desire.wants.Delete(w.rank.Args)
	}
}

func (c *Core) wantAt(w *want, priority term.Value) {
	if w.wanted && w.plans == nil && term.Equal(priority, w.rank.Priority) {
		return
	}
	c.leaveRanking(w)
	if !w.wanted && !w.running {
		w.rank.Since, w.setbacks = c.reviews, 0
	}
	reprieved := !w.wanted && w.running // something atomic has held its withdrawal off
	w.wanted, w.rank.Priority = true, priority
	if reprieved {
		c.reprieve(w)
	}
	if w.intention != nil {
		c.tree.Rerank(w.intention, w.rank)
	}
	c.enterRanking(w)
}

func (c *Core) unwant(w *want) {
	if !w.wanted {
		return
	}
	c.leaveRanking(w)
	w.wanted = false
	if !w.running {
		return
	}
	doom := intentions.Doom{Kind: cycle.Withdrawn, Source: w.source()}
	switch {
	case c.shutdown && !c.tree.ShuttingDown():
		doom.Text = "the agent is being reloaded"
	case c.shutdown:
		doom.Text = "the agent is shutting down"
	case w.request != nil:
		doom.Text = "its request was cancelled"
	case w.cause != nil:
		doom.Source = w.desire.When.Pos
		doom.Loss = &cycle.Loss{Read: w.reading(), Cause: *w.cause}
	}
	c.tree.SetDoom(w.intention, doom)
}

// reading returns the desire's `when`, held to the goal's arguments.
func (w *want) reading() cycle.Reading {
	values := make([]term.Value, len(w.desire.Frame))
	for i, arg := range w.desire.Args {
		if arg.Op == plan.Var {
			values[arg.Slot] = w.rank.Args[i]
		}
	}
	return cycle.Reading{Cond: w.desire.When, Values: values}
}

// runawayRest is the least rest after passing a limit, so that time can pass whatever `retry_after` is.
const runawayRest = time.Second

func (c *Core) takeIntentionNews(news *intentions.News) {
	w := news.Intention.Owner.(*want)
	c.touch(w)
	if news.Over {
		c.vacate(w)
		return
	}
	c.leaveRanking(w)
	w.running, w.setbacks = false, news.Setbacks
	if news.Status == cycle.Stopped {
		if w.wanted {
			c.enterRanking(w)
		}
		return
	}
	w.wanted = false
	switch {
	case w.request != nil:
		w.priorities = nil
		w.request.outcome = cycle.Outcome{Status: news.Status, Values: slices.Clone(news.Values), Reason: news.Reason}
	case news.Status == cycle.Succeeded:
		w.satisfied = w.achieved == nil
	case w.desire.RetryAfter == plan.Never:
		w.satisfied = true
	default:
		w.rest.until = c.now + w.desire.RetryAfter
		if news.Runaway {
			w.rest.until = max(w.rest.until, c.now+runawayRest)
		}
		c.resting.Put(&w.rest)
	}
}
