package plan

import "github.com/bdinode/bdinode/term"

// Frame names the slots of a plan, rule, desire or query. Every variable has a
// slot of its own: two of one name in separate scopes have two slots.
type Frame []string

// CondOp is the form of a condition.
type CondOp uint8

// The forms of condition.
const (
	And     CondOp = iota // Parts, left to right; with none it always holds
	Or                    // Parts; a variable that all sides bind has one slot, and Binds on each side
	Not                   // Parts[0]
	Once                  // Parts[0]; only as the whole condition or within its top-level Ands
	Match                 // a fact of Relation matches Args
	Failure               // failure(Args[0], Args[1]), read from Slot
	Test                  // Args[0] is true; this covers comparisons, and `=` and `in` that bind nothing
	Assign                // Args[0], a variable that Binds, = Args[1]
	Member                // Args[0], a variable that Binds, in Args[1]
)

// Cond is a condition. The zero Cond always holds.
type Cond struct {
	Op       CondOp
	Pos      Pos
	Parts    []*Cond
	Relation *Relation
	Args     []*Expr
	Slot     int // Failure: the plan's FailureSlot
}

// ExprOp is the form of an expression.
type ExprOp uint8

// The forms of expression.
const (
	Const    ExprOp = iota // Value; params are constants
	Var                    // Slot, called Name
	Wildcard               // only as a whole argument of Match, Failure or a pattern
	Call                   // the function or operator Name of package calc, on Args
	ListOf                 // [Args...]
	RecordOf               // {Keys[i]: Args[i]}
	Count                  // count(Cond)
	Sum                    // sum(Args[0] for Cond)
	Min                    // min(Args[0] for Cond)
	Max                    // max(Args[0] for Cond)
	Collect                // [Args[0] for Cond]
)

// Expr is an expression.
type Expr struct {
	Op    ExprOp
	Pos   Pos
	Value term.Value
	Name  string
	Slot  int
	Binds bool // Var: this occurrence gives the variable its value
	Args  []*Expr
	Keys  []string
	Cond  *Cond
}

// IsAggregate reports whether e ranges over the answers of e.Cond.
func (e *Expr) IsAggregate() bool { return e.Op >= Count }

// Atom is a fact to be made from expressions, or a pattern if it has wildcards.
type Atom struct {
	Pos      Pos
	Relation *Relation
	Args     []*Expr
}

// Choice is a condition of which one answer is needed, with its ranking.
type Choice struct {
	Pos        Pos
	Cond       *Cond
	Rank       *Expr // nil unless minimize or maximize is set
	Maximize   bool
	Used       []int // those of Cond.Bound() that are used in the sense of the manual
	Tolerances []Tolerance
}

// Tolerance lets a number be Within of the value in use. A Period above 0 measures round a circle.
type Tolerance struct {
	Slot           int
	Within, Period float64
}

// Query is a condition outside any plan, with what to work out for each
// answer: a test's `holds`, an `ask`, or a part of the wiring.
type Query struct {
	Frame   Frame
	Inputs  int // the leading slots that the caller fills
	Cond    *Cond
	Outputs []*Expr
}
