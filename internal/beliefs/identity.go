package beliefs

import (
	"slices"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/tuple"
	"github.com/bdinode/bdinode/term"
)

// Identity tells answers apart by some of their variables, give or take their
// tolerance. It keeps sorted lists of answers, such as the spent ones of a plan.
type Identity struct {
	slots      []int // those without a tolerance first
	tolerances []plan.Tolerance
}

// NewIdentity returns the identity made of those slots.
func NewIdentity(slots []int, tolerances []plan.Tolerance) *Identity {
	id := &Identity{slots: slices.Clone(slots)}
	for _, tolerance := range tolerances {
		if i := slices.Index(id.slots, tolerance.Slot); i >= 0 {
			id.slots = append(slices.Delete(id.slots, i, i+1), tolerance.Slot)
			id.tolerances = append(id.tolerances, tolerance)
		}
	}
	return id
}

// Add puts the answer in frame into list, in place.
func (id *Identity) Add(list, frame []term.Value) []term.Value {
	key := term.List(id.key(frame)...)
	i, _ := slices.BinarySearchFunc(list, key, term.Compare)
	return slices.Insert(list, i, key)
}

// Contains reports whether list has the answer in frame.
func (id *Identity) Contains(list, frame []term.Value) bool { return id.contains(list, id.key(frame)) }

func (id *Identity) key(frame []term.Value) []term.Value {
	key := make([]term.Value, len(id.slots))
	for i, slot := range id.slots {
		key[i] = frame[slot]
	}
	return key
}

func (id *Identity) contains(list, key []term.Value) bool {
	exact := len(id.slots) - len(id.tolerances)
	i, _ := slices.BinarySearchFunc(list, key, func(listed term.Value, key []term.Value) int {
		return tuple.Compare(listed.Items()[:exact], key[:exact])
	})
	for ; i < len(list) && tuple.Equal(list[i].Items()[:exact], key[:exact]); i++ {
		if id.near(list[i].Items()[exact:], key[exact:]) {
			return true
		}
	}
	return false
}

func (id *Identity) near(listed, values []term.Value) bool {
	for i, tolerance := range id.tolerances {
		if !calc.Near(values[i], listed[i], tolerance.Within, tolerance.Period) {
			return false
		}
	}
	return true
}
