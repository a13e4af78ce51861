package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
)

// messageReads returns the paths into `msg` that the queries read. A query may be nil.
func messageReads(queries ...*plan.Query) (reads []wiring.Read) {
	seen := map[wiring.PathStep]bool{} // by the last step, as the queries of a result share its `when`
	for _, query := range queries {
		if query == nil {
			continue
		}
		paths := messagePaths{wiring.MsgSlot: nil}
		inner := map[*plan.Expr]bool{}
		visitor := plan.Visitor{Cond: paths.bind, Expr: func(e *plan.Expr) {
			path, ok := paths.of(e)
			if !ok || e.Op == plan.Var {
				return
			}
			inner[e.Args[0]] = true
			if last := path[len(path)-1]; !inner[e] && !seen[last] {
				reads, seen[last] = append(reads, wiring.Read{Path: path}), true
			}
		}}
		visitor.WalkCond(query.Cond)
		visitor.WalkExprs(query.Outputs...)
	}
	return reads
}

// messagePaths has the part of the message that each slot holds.
type messagePaths map[int][]wiring.PathStep

func (paths messagePaths) bind(c *plan.Cond) bool {
	if c.Op == plan.Assign || c.Op == plan.Member {
		if path, ok := paths.of(c.Args[1]); ok {
			if c.Op == plan.Member {
				path = append(slices.Clip(path), wiring.PathStep{Pos: c.Args[1].Pos})
			}
			paths[c.Args[0].Slot] = path
		}
	}
	return true
}

func (paths messagePaths) of(e *plan.Expr) ([]wiring.PathStep, bool) {
	if e.Op == plan.Var {
		path, ok := paths[e.Slot]
		return path, ok
	}
	if e.Op != plan.Call || e.Name != calc.Field && e.Name != calc.Index {
		return nil, false
	}
	path, ok := paths.of(e.Args[0])
	field, _ := e.Args[1].Value.Text()
	return append(slices.Clip(path), wiring.PathStep{Field: field, Pos: e.Args[1].Pos}), ok
}
