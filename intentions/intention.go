package intentions

import (
	"cmp"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/queue"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// Rank is where a wanted goal stands among the others.
type Rank struct {
	Priority term.Value
	Since    uint64 // when it came to be wanted
	Order    uint64 // of its desire in the files
	Args     []term.Value
}

// ComparePriority is negative if r has the higher priority.
func (r *Rank) ComparePriority(other *Rank) int {
	return calc.CompareRanks(r.Priority, other.Priority, true)
}

// CompareAge is negative if r goes first of two with one priority.
func (r *Rank) CompareAge(other *Rank) int {
	if order := cmp.Or(cmp.Compare(r.Since, other.Since), cmp.Compare(r.Order, other.Order)); order != 0 {
		return order
	}
	return tuple.Compare(r.Args, other.Args)
}

// Intention is one pursuit of a wanted goal, from its adoption to the end of its cleanup.
type Intention struct {
	Owner any

	root  *pursuit
	rank  Rank
	place int
	doom  Doom

	ready    queue.Heap[*node]
	deferred int        // nodes whose end waits for something atomic
	frozen   []*node    // were ready under such a node
	stalled  []*request // likewise
	troubled bool       // a goal in it has been dropped since an action of it last succeeded

	untold  bool        // its adoption was left out of the events
	changed bool        // it is among the books' changed ones
	debt    *cycle.Debt // that it pays, if it is of a legacy
}

// Place and Before make intentions a queue, best first.
func (in *Intention) Place() *int { return &in.place }

// Before reports whether in takes its steps before other.
func (in *Intention) Before(other *Intention) bool {
	if order := in.rank.ComparePriority(&other.rank); order != 0 {
		return order < 0
	}
	return in.rank.CompareAge(&other.rank) < 0
}

// Doom is why an intention must end. The zero Doom lets it go on.
type Doom struct {
	Kind   cycle.Kind // Preempted or Withdrawn
	Source plan.Pos
	Winner term.Fact
	Loss   *cycle.Loss
	Text   string
}

// News tells an intention's owner of its outcome, and later that its cleanup is over.
type News struct {
	Intention *Intention
	Over      bool

	Status   cycle.Status // Stopped if it was aborted, or has no plan and waits again
	Values   []term.Value
	Reason   string
	Setbacks int  // drops and preemptions since an action of it last succeeded
	Runaway  bool // it failed by passing a limit
}

// Adopt starts to pursue a goal. Its setbacks carry on from an earlier pursuit.
func (t *Tree) Adopt(goal *plan.Goal, source plan.Pos, rank Rank, setbacks int, owner any) *Intention {
	in := &Intention{Owner: owner, rank: rank, troubled: setbacks > 0}
	in.root = &pursuit{code: t.goals[goal.ID], frame: goalFrame(rank.Args), setbacks: setbacks, level: 1}
	in.root.intention = in
	t.attach(&in.root.node, in.root, nil, 0)
	t.intentions[in.root.id] = in
	in.root.begin(t, cycle.Adopted, source)
	return in
}

// Rerank changes an intention's rank.
func (t *Tree) Rerank(in *Intention, rank Rank) {
	if in.rank = rank; in.place != 0 {
		t.ready.Put(in)
	}
}

// SetDoom says that an intention must end, or with the zero Doom, that it need
// not after all. It ends at its next review, unless something atomic runs.
func (t *Tree) SetDoom(in *Intention, doom Doom) {
	if in.doom.Kind != doom.Kind {
		in.doom = doom
		t.alert(&in.root.node)
	}
}

// News calls visit for what has become of intentions since the last call.
func (t *Tree) News(visit func(*News)) {
	for i := 0; i < len(t.news); i++ {
		visit(&t.news[i])
	}
	clear(t.news)
	t.news = t.news[:0]
}
