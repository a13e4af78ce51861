package blocks

// FewestMoves gives, for each of Starts, the fewest block moves that build the tower.
func FewestMoves() map[World]int {
	return distances(towers(), func(w World) []World {
		var next []World
		for _, d := range w.disturbances(false) {
			moved := w
			moved.disturb(d)
			next = append(next, moved)
		}
		return next
	})
}

// FewestActions gives, for each of Starts and every state that follows from
// one, the fewest gripper actions that build the tower.
func FewestActions() map[World]int {
	var goals []World
	for _, w := range towers() {
		for x := 1; x <= Columns; x++ {
			for y := w.Height(x) + 1; y <= Rows; y++ {
				w.gripper = Cell{x, y}
				goals = append(goals, w)
			}
		}
	}
	return distances(goals, func(w World) []World {
		var next []World
		for _, action := range Actions {
			if after := w; after.Do(action) == nil {
				next = append(next, after)
			}
		}
		return next
	})
}

func towers() []World {
	worlds := make([]World, Columns)
	for x := range worlds {
		worlds[x].gripper = home
		worlds[x].resting[x] = [Rows]Block{B3, B2, B1}
	}
	return worlds
}

// distances searches breadth first from the goals. Every step can be undone by
// one step, so the way from a goal is as long as the way to it.
func distances(goals []World, neighbours func(World) []World) map[World]int {
	distance := map[World]int{}
	for _, w := range goals {
		distance[w] = 0
	}
	for queue := goals; len(queue) > 0; queue = queue[1:] {
		for _, w := range neighbours(queue[0]) {
			if _, seen := distance[w]; !seen {
				distance[w] = distance[queue[0]] + 1
				queue = append(queue, w)
			}
		}
	}
	return distance
}
