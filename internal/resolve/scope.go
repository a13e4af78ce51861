// Package resolve gives parsed text its meaning: it binds variables to slots
// and names to relations, params and functions, and makes the conditions,
// expressions and queries of package plan.
//
// Errors go to the Diagnostics of the node's file. After one, a method still
// returns something that is safe to walk, so that loading goes on, but that
// must not be run. A nil node stands for a key that was left out.
package resolve

import (
	"maps"
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

// maxVariables bounds a frame, and with it the work of finding a name.
const maxVariables = 5000

// Names holds what an agent declares. Scopes only read it, so several goroutines may share it.
type Names struct {
	Params    term.Value // a record
	Relations Table[*plan.Relation]
	Actions   Table[*plan.Action]
	Goals     Table[*plan.Goal]

	// Flawed has the names whose declarations could not be read. That has been reported, so their uses are not.
	Flawed map[string]bool
	// Incomplete is set if a file or a section could not be read, which may have declared any name.
	Incomplete bool
}

// Table has the declarations of one kind by name.
type Table[T any] map[string]T

// Scope knows the variables that are visible at some place. Resolving a
// condition adds those that it binds.
type Scope struct {
	names   *Names
	frame   *frame
	visible *variable
	conds   []*plan.Cond // resolved so far, for Query
	failure int          // the slot that `failure` reads, or -1
	beliefs bool
	quiet   bool // what is read does not count as used
	lenient bool // a condition could not be read, so it may have bound anything

	prohibition *plan.Prohibition // that is being resolved, or nil
}

// frame is shared by a scope and all that come from it.
type frame struct {
	names  plan.Frame
	used   []bool
	inputs int
}

// variable is a link in a list, newest first, so that scopes can share their past.
type variable struct {
	name     string
	slot     int
	doubtful bool // made up after an error
	outer    *variable
}

// NewScope returns a scope that sees no beliefs, and whose first slots hold the
// inputs. An input is a variable such as "X", a record with a name in small
// letters such as "msg" or "call", or "_" for a slot that cannot be named.
func (n *Names) NewScope(inputs ...string) *Scope {
	s := &Scope{names: n, frame: &frame{inputs: len(inputs)}, failure: -1}
	for _, name := range inputs {
		s.declare(name)
	}
	return s
}

// NewPlanScope returns the scope of a plan, whose goal has these arguments.
func (n *Names) NewPlanScope(arguments []string) *Scope {
	s := n.NewScope(arguments...)
	s.beliefs, s.failure = true, s.frame.add("failure")
	return s
}

// Child returns a scope that starts with the variables and the conditions of s.
// What either binds afterwards, the other does not see. So several queries can
// share a prefix, each with a child of its own.
func (s *Scope) Child() *Scope {
	child := *s
	child.conds = slices.Clip(s.conds)
	return &child
}

// WithBeliefs returns a Child whose conditions may, or may not, read beliefs.
func (s *Scope) WithBeliefs(sees bool) *Scope {
	child := s.Child()
	child.beliefs = sees
	return child
}

// Quiet returns a Child whose reading of a variable does not make it Used.
func (s *Scope) Quiet() *Scope {
	child := s.Child()
	child.quiet = true
	return child
}

// Lenient stops reports of unbound variables, after an error that hides what is bound.
func (s *Scope) Lenient() { s.lenient = true }

// Only returns a Child that sees only the variables that appear in exprs.
func (s *Scope) Only(exprs []*plan.Expr) *Scope {
	child := s.Child()
	child.visible = nil
	plan.Visitor{Expr: func(e *plan.Expr) {
		if v := s.lookup(e.Name); e.Op == plan.Var && v != nil && v.slot == e.Slot {
			child.visible = &variable{v.name, v.slot, v.doubtful, child.visible}
		}
	}}.WalkExprs(exprs...)
	return child
}

// Query returns the conditions that s and its parents have resolved so far, as
// one, with the outputs to work out for each answer.
func (s *Scope) Query(outputs ...*plan.Expr) *plan.Query {
	cond := &plan.Cond{Parts: slices.Clone(s.conds)}
	if len(s.conds) == 1 {
		cond = s.conds[0]
	} else if len(s.conds) > 1 {
		cond.Pos = s.conds[0].Pos
	}
	return &plan.Query{Frame: s.Frame(), Inputs: s.frame.inputs, Cond: cond, Outputs: outputs}
}

// Frame returns the names of the slots so far.
func (s *Scope) Frame() plan.Frame { return slices.Clip(s.frame.names) }

// Variables returns the visible variables, inputs first, in the order of binding. Each has its Name and Slot.
func (s *Scope) Variables() (variables []*plan.Expr) {
	for v := s.visible; v != nil; v = v.outer {
		if v.name != "_" {
			variables = append(variables, &plan.Expr{Op: plan.Var, Name: v.name, Slot: v.slot})
		}
	}
	slices.Reverse(variables)
	return variables
}

// Used reports whether a slot has been read since the condition that bound it was resolved.
func (s *Scope) Used(slot int) bool { return s.frame.used[slot] }

// Use returns the slot of a visible variable, and makes it Used. After an
// error that may hide the variable, it is found with the slot plan.Discard.
func (s *Scope) Use(name string) (slot int, found bool) {
	v := s.lookup(name)
	if v == nil {
		return plan.Discard, s.lenient
	}
	s.frame.used[v.slot] = s.frame.used[v.slot] || !s.quiet
	if v.doubtful {
		return plan.Discard, true
	}
	return v.slot, true
}

func (f *frame) add(name string) int {
	f.names, f.used = append(f.names, name), append(f.used, false)
	return len(f.names) - 1
}

func (s *Scope) declare(name string) *variable {
	v := &variable{name: name, slot: s.frame.add(name), outer: s.visible}
	if v.slot > maxVariables {
		s.lenient = true
	} else {
		s.visible = v
	}
	return v
}

func (s *Scope) lookup(name string) *variable {
	v := s.visible
	for v != nil && v.name != name {
		v = v.outer
	}
	return v
}

// Doubt takes every variable in a node that could not be read as bound, so that one error causes no others.
func (s *Scope) Doubt(node *source.Node) {
	if node == nil {
		return
	}
	if node.Kind == source.Invalid || node.Kind == source.Map {
		s.Lenient()
	}
	for _, name := range syntax.Variables(node.Scalar) {
		if s.lookup(name) == nil {
			s.declare(name).doubtful = true
		}
	}
	for _, item := range node.Items {
		s.Doubt(item)
	}
}

// unboundHint says why a variable that was expected is not there.
func (s *Scope) unboundHint(name string) string {
	if slices.Contains(s.frame.names, name) {
		return `; a variable ends with its block, "not", aggregate, side of an "or", "given" or optional step, ` +
			"and cleanup, rules and drop_if see only those of the goal and its when"
	}
	near := source.Nearest(name, func(yield func(string) bool) {
		for v := s.visible; v != nil; v = v.outer {
			if !v.doubtful && !yield(v.name) {
				return
			}
		}
	})
	if near != "" {
		return source.Suggestion(near)
	}
	return "; bind it first, or put it in quotes if it is text"
}

func (t Table[T]) nearest(to Term) string {
	if !to.Text.WantsSuggestions() {
		return ""
	}
	return source.Nearest(to.Name, maps.Keys(t))
}
