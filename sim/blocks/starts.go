package blocks

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"unicode"
)

// SceneStart is a start from which a block has to be put on the table, as in the paper's Figure 3.
const SceneStart = "3:b2,b1 7:b3"

var home = Cell{5, 5}

// Starts lists the 981 ways to stack three blocks that are not the tower, always in the same order.
func Starts() []World {
	var starts []World
	for _, w := range arrangements() {
		if !w.TowerStands() {
			starts = append(starts, w)
		}
	}
	return starts
}

// RandomStart picks one of Starts.
func RandomStart(seed uint64) World {
	starts := Starts()
	return starts[seeded(seed).IntN(len(starts))]
}

func seeded(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0))
}

func arrangements() []World {
	worlds := []World{{gripper: home}}
	for _, b := range []Block{B1, B2, B3} {
		var next []World
		for _, w := range worlds {
			for x := 1; x <= Columns; x++ {
				for y := 1; y <= w.Height(x)+1; y++ {
					with := w
					copy(with.resting[x-1][y:], w.resting[x-1][y-1:])
					with.set(Cell{x, y}, b)
					next = append(next, with)
				}
			}
		}
		worlds = next
	}
	return worlds
}

// ParseStart reads stacks such as "3:b2,b1 7:b3": each a column, then its blocks from the table up.
func ParseStart(text string) (World, error) {
	w := World{gripper: home}
	column := 0
	spaced := strings.ReplaceAll(text, ":", ": ")
	for _, word := range strings.FieldsFunc(spaced, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		var err error
		if number, isColumn := strings.CutSuffix(word, ":"); isColumn {
			column, err = parseColumn(number)
		} else {
			err = w.stack(word, column)
		}
		if err != nil {
			return World{}, err
		}
	}
	for b := B1; b <= B3; b++ {
		if _, found := w.Find(b); !found {
			return World{}, fmt.Errorf("%s is missing", b)
		}
	}
	return w, nil
}

func parseColumn(text string) (int, error) {
	x, err := strconv.Atoi(text)
	if err != nil || x < 1 || x > Columns {
		return 0, fmt.Errorf("%q is not a column from 1 to %d", text, Columns)
	}
	return x, nil
}

func (w *World) stack(name string, column int) error {
	for b := B1; b <= B4; b++ {
		if b.String() != name {
			continue
		}
		if column == 0 {
			return fmt.Errorf("%s has no column before it", b)
		}
		if _, found := w.Find(b); found {
			return fmt.Errorf("%s is there twice", b)
		}
		w.set(Cell{column, w.Height(column) + 1}, b)
		return nil
	}
	return fmt.Errorf("%q is not a block from b1 to b4", name)
}

// Stacks writes the resting blocks as ParseStart reads them.
func (w *World) Stacks() string {
	var stacks []string
	for x := 1; x <= Columns; x++ {
		var names []string
		for _, b := range w.resting[x-1][:w.Height(x)] {
			names = append(names, b.String())
		}
		if names != nil {
			stacks = append(stacks, strconv.Itoa(x)+":"+strings.Join(names, ","))
		}
	}
	return strings.Join(stacks, " ")
}
