package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
)

// cycleGroups finds the strongly connected components of a graph, by Tarjan's
// algorithm. It returns the group of each vertex and the members of each group.
// A group comes after all that it reaches.
func cycleGroups(edges [][]int) (group []int, members [][]int) {
	const unplaced = -1
	group = slices.Repeat([]int{unplaced}, len(edges))
	height := make([]int, len(edges)) // on the stack, from 1; 0 until it is visited
	var stack []int
	var visit func(v int) int
	visit = func(v int) int {
		stack = append(stack, v)
		height[v] = len(stack)
		lowest := height[v]
		for _, next := range edges[v] {
			if height[next] == 0 {
				lowest = min(lowest, visit(next))
			} else if group[next] == unplaced {
				lowest = min(lowest, height[next])
			}
		}
		if lowest == height[v] {
			for _, member := range stack[lowest-1:] {
				group[member] = len(members)
			}
			members, stack = append(members, slices.Clone(stack[lowest-1:])), stack[:lowest-1]
		}
		return lowest
	}
	for v := range edges {
		if height[v] == 0 {
			visit(v)
		}
	}
	return group, members
}

// fillUses gives each goal the resources of every action that it can reach.
func fillUses(goals []*plan.Goal) {
	subgoals, own := make([][]int, len(goals)), make([][]int, len(goals))
	for i, goal := range goals {
		for _, p := range goal.Plans {
			p.WalkSteps(func(step *plan.Step) {
				if step.Goal != nil {
					subgoals[i] = append(subgoals[i], step.Goal.ID)
				} else if step.Action != nil {
					own[i] = append(own[i], step.Action.Uses...)
				}
			})
		}
	}
	_, groups := cycleGroups(subgoals)
	for _, members := range groups {
		var uses []int
		for _, member := range members {
			uses = append(uses, own[member]...)
			for _, subgoal := range sortedSet(subgoals[member]) {
				uses = append(uses, goals[subgoal].Uses...)
			}
		}
		uses = slices.Clone(sortedSet(uses))
		for _, member := range members {
			goals[member].Uses = uses
		}
	}
}

func sortedSet(ids []int) []int {
	slices.Sort(ids)
	return slices.Compact(ids)
}
