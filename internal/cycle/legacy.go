package cycle

import "github.com/bdinode/bdinode/term"

// Legacy is what a core takes over from the one before it, after a crash or a
// reload. It names things as the files do, since those may have changed.
type Legacy struct {
	Memory   []Remembered // each takes the place of its relation's initial facts
	Debts    []Debt       // paid before any goal is adopted
	Stopping []Orphan
	Counts   Counts
}

// Remembered is all the facts of one memory relation.
type Remembered struct {
	Name  string
	Facts [][]term.Value
}

// Orphan is a call that the core before made, and that has been cancelled since.
type Orphan struct {
	ID     uint64
	Action term.Fact
}

// Counts are the last IDs that were given out, so that none comes twice in a run.
type Counts struct{ Calls, Nodes, Events uint64 }

// Debt is the cleanup that one plan owes.
type Debt struct {
	ID    uint64
	Outer uint64 // the debt that waits for this one, or 0

	// Plans ends with the one that owes. Before it are those above it that hold beliefs, outermost first.
	Plans []PlanState

	Finally   bool     // only `finally` is left
	Succeeded bool     // the plan's goal did
	Done      []string // an outline of each step that it has taken, in the part that is left
}

// PlanState is what cleanup can see of a running plan.
type PlanState struct {
	Goal    term.Fact
	Name    string // "" for a plan that has none, and is known by the next three
	Index   int
	When    string
	Cleanup string // an outline

	Failure     term.Value
	Bindings    []term.Field // in the order of the frame; a name may come twice
	Assumptions []term.Fact
}

// Account is the debts of one intention, inner plans first.
type Account struct {
	Intention uint64 // 0 for those of a Legacy
	Debts     []Debt
}

// Changes are what cycles did to the state that outlasts a crash.
type Changes struct {
	Memory   []MemoryChange // in order
	Accounts []Account      // each takes the place of its intention's last
}

// MemoryChange is a fact that was remembered or forgotten.
type MemoryChange struct {
	Fact      term.Fact
	Forgotten bool
}
