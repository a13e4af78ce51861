// Package plan is an agent as checked data: relations, conditions, steps and
// goals, each with its place in the source. Nothing changes it once it is
// loaded, so any number of cores can share one.
package plan

import (
	"math"
	"strconv"
	"time"

	"github.com/bdinode/bdinode/term"
)

// Pos is a place in an agent's files. Line and Col count from 1, and Col counts characters.
type Pos struct {
	File      string
	Line, Col int
}

// String returns file:line, or "" for the zero Pos.
func (p Pos) String() string {
	if p.Line == 0 {
		return p.File
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}

// Never is the duration of a limit that is not set, and of `never`.
const Never = time.Duration(math.MaxInt64)

// The defaults of the language. The loader fills them in.
const (
	DefaultSettle         = time.Second
	DefaultStopTimeout    = 2 * time.Second
	DefaultRetryAfter     = 5 * time.Second
	DefaultCleanupTimeout = 10 * time.Second
)

// Policy says when a read has stopped holding.
type Policy string

// The policies.
const (
	Recheck Policy = "recheck"
	DHJ     Policy = "dhj"
	FHJ     Policy = "fhj"
	AJ      Policy = "aj"
	None    Policy = "none"
)

// Policies lists every policy, the default first.
var Policies = []Policy{Recheck, DHJ, FHJ, AJ, None}

// Agent is all that the core needs. Each ID is an index into the list here.
type Agent struct {
	Name      string
	Policy    Policy
	Params    term.Value // a record; expressions already hold the values
	Relations []*Relation
	Facts     []term.Fact
	Rules     []*Rule
	Actions   []*Action
	Goals     []*Goal
	Desires   []*Desire
	Resources []string
	Never     []*Prohibition

	// Publish holds the wiring's standing queries over root beliefs. The core
	// reports each distinct list of outputs when it appears and when it goes.
	Publish []*Query
}

// RelationKind says who changes a relation's facts.
type RelationKind uint8

// The kinds of relation.
const (
	Percept RelationKind = iota
	Memory
	Assumption
	Entailment // the head of root rules, plan rules or both
	Constant   // appears only in facts
)

// Relation is a named set of facts.
type Relation struct {
	ID      int
	Name    string
	Pos     Pos
	Kind    RelationKind
	Arity   int
	Keys    int           // the leading arguments that tell facts apart; Arity for entailments and constants
	Columns []string      // the declared keys, then the fields; nil if it is not declared
	Expires time.Duration // Never unless set
}

// Rule derives facts. A root rule has a frame of its own; a plan's rule uses
// the plan's frame, of which it may read the goal's and the `when`'s variables.
type Rule struct {
	Pos   Pos
	Head  Atom
	When  *Cond
	For   time.Duration // 0 unless set
	Until *Cond         // nil unless set; reads the variables that appear in Head
	Frame Frame         // root rules only
}

// Action is something that the robot can be told to do.
type Action struct {
	ID          int
	Name        string
	Pos         Pos
	Arity       int   // the arguments are the first slots of Frame
	Frame       Frame // of Allowed
	Uses        []int // resources, ascending
	Timeout     time.Duration
	Endless     bool // `timeout: never` is written, so that a call without an end is meant
	StopTimeout time.Duration
	Returns     []string
	Allowed     *Cond // nil unless set
	Restart     bool
	Atomic      bool
	Replace     bool

	// Given is the wiring's query over root beliefs, or nil. Its inputs are the
	// action's arguments, and each start carries the outputs of its best answer.
	Given *Query
}

// Goal is something to bring about, with the plans for it.
type Goal struct {
	ID       int
	Name     string
	Pos      Pos
	Arity    int   // the arguments are the first slots of Frame, and of each plan's
	Frame    Frame // of Achieved
	Achieved *Cond // nil unless set
	Settle   time.Duration
	Returns  []string
	Plans    []*Plan
	Uses     []int // the resources of every action that it can reach, cleanup too, ascending
}

// Plan is one way to a goal. Its frame holds the goal's arguments, then the
// failure slot, then every other variable of the plan.
type Plan struct {
	Goal           *Goal
	Index          int    // in Goal.Plans
	Name           string // as written, or "" for none
	Pos            Pos
	Frame          Frame
	When           *Choice // never nil
	Rules          []*Rule
	Steps          []*Step
	DropIf         *Cond // nil unless set
	OnAbort        []*Step
	Finally        []*Step
	CleanupTimeout time.Duration
	Returns        []int // the slot of each of Goal.Returns
}

// FailureSlot is the slot that `failure(What, Reason)` reads. No variable has it.
func (p *Plan) FailureSlot() int { return p.Goal.Arity }

// Label names the plan within its goal: its name, or its number from 1, as "#2".
func (p *Plan) Label() string {
	if p.Name != "" {
		return p.Name
	}
	return "#" + strconv.Itoa(p.Index+1)
}

// Desire says when a goal is wanted.
type Desire struct {
	Index      int
	Pos        Pos
	Frame      Frame
	Goal       *Goal
	Args       []*Expr
	When       *Cond
	Priority   *Expr // never nil
	Uses       []int // as written, or else Goal.Uses; ascending
	RetryAfter time.Duration
}
