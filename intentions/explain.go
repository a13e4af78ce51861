package intentions

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/term"
)

// Outlook is what a goal chooses its plan from, or what a plan's steps read.
type Outlook struct {
	beliefs.Viewpoint
	Frame []term.Value // a goal's arguments and its latest failure; nil for any other node
}

// Outlooks returns that of every node by its ID, and the root's under 0.
func (t *Tree) Outlooks() map[uint64]Outlook {
	all := map[uint64]Outlook{0: {Viewpoint: t.store.Viewpoint(nil)}}
	var visit func(n *node)
	visit = func(n *node) {
		if goal, run := n.task.locate(); run == nil {
			all[n.id] = Outlook{t.store.Viewpoint(goal.scope), slices.Clone(goal.frame)}
		} else {
			all[n.id] = Outlook{Viewpoint: t.store.Viewpoint(run.scope)}
		}
		for _, child := range n.children {
			visit(child)
		}
	}
	for _, in := range t.intentions {
		visit(&in.root.node)
	}
	return all
}
