package beliefs

import "github.com/bdinode/bdinode/internal/plan"

// stratify gives each relation a level above all that its rules read, but for
// those that it is defined through in turn. It returns the highest level.
func (s *Store) stratify(rules []*plan.Rule) (top int) {
	g := ruleGraph{
		reads:   make([][]*relation, len(s.relations)),
		visited: make([]int, len(s.relations)),
	}
	for _, r := range rules {
		head := r.Head.Relation.ID
		s.relations[head].level = 1
		for _, read := range append(r.When.Relations(r.Head.Args...), r.Until.Relations()...) {
			g.reads[head] = append(g.reads[head], s.relations[read.ID])
		}
	}
	for _, r := range s.relations {
		if g.visited[r.ID] == 0 {
			g.visit(r)
		}
		top = max(top, r.level)
	}
	return top
}

// ruleGraph finds strongly connected components by Tarjan's algorithm.
type ruleGraph struct {
	reads   [][]*relation
	visited []int
	count   int
	stack   []*relation
}

func (g *ruleGraph) visit(r *relation) (earliest int) {
	g.count++
	g.visited[r.ID], earliest = g.count, g.count
	base := len(g.stack)
	g.stack = append(g.stack, r)
	for _, read := range g.reads[r.ID] {
		if g.visited[read.ID] == 0 {
			earliest = min(earliest, g.visit(read))
		} else if read.component == 0 {
			earliest = min(earliest, g.visited[read.ID])
		}
	}
	if earliest == g.visited[r.ID] {
		g.closeComponent(g.stack[base:], earliest)
		g.stack = g.stack[:base]
	}
	return earliest
}

func (g *ruleGraph) closeComponent(members []*relation, component int) {
	level, recursive := 0, false
	for _, r := range members {
		r.component = component
	}
	for _, r := range members {
		level = max(level, r.level)
		for _, read := range g.reads[r.ID] {
			if read.component == component {
				recursive = true
			} else {
				level = max(level, read.level+1)
			}
		}
	}
	for _, r := range members {
		r.level, r.recursive = level, recursive
	}
}
