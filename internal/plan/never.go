package plan

// Prohibition is an entry of `never:`, a condition that must have no answer at
// the end of any cycle. Tests check it; the core does not look at it.
type Prohibition struct {
	Pos  Pos
	Text string // as written

	// Query's outputs are its variables. Its one input is a list with an item
	// for each of Doing: the argument lists of all such work that is under way.
	Query *Query
	Doing []Doing
}

// Doing is what one `doing(...)` asks about: an action, a goal, or with neither set any action.
type Doing struct {
	Action *Action
	Goal   *Goal
	Args   []*Expr // as written
}
