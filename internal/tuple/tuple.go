// Package tuple hashes and compares lists of values, and maps them to things.
package tuple

import (
	"hash/maphash"
	"math"
	"math/bits"
	"slices"

	"github.com/bdinode/bdinode/term"
)

// Hashes differ from run to run, so nothing may be ordered by them.
var (
	seed  = maphash.MakeSeed()
	basis = maphash.String(seed, "")
)

// Mix folds a value into a hash, which starts as 0.
func Mix(hash uint64, v term.Value) uint64 {
	if n, ok := v.Int(); ok {
		return mixWord(hash, uint64(n))
	}
	switch v.Kind() {
	case term.KindText:
		text, _ := v.Text()
		return mixWord(hash, maphash.String(seed, text))
	case term.KindList:
		return mixWord(hash, Hash(v.Items()))
	case term.KindRecord:
		for _, field := range v.Fields() {
			hash = Mix(mixWord(hash, maphash.String(seed, field.Name)), field.Value)
		}
		return hash
	default:
		f, _ := v.Float()
		if yes, _ := v.Bool(); yes {
			f = 1
		}
		return mixWord(hash, ^math.Float64bits(f))
	}
}

func mixWord(hash, word uint64) uint64 {
	high, low := bits.Mul64(hash^word^basis, 0x9e3779b97f4a7c15)
	return high ^ low
}

// Hash returns the hash of a list of values.
func Hash(values []term.Value) (hash uint64) {
	for _, v := range values {
		hash = Mix(hash, v)
	}
	return hash
}

// Equal reports whether two lists hold the same values.
func Equal(a, b []term.Value) bool { return slices.EqualFunc(a, b, term.Equal) }

// Compare orders two lists in standard order.
func Compare(a, b []term.Value) int { return slices.CompareFunc(a, b, term.Compare) }

// Map maps lists of values to V. The zero Map is empty.
type Map[V any] struct {
	chains map[uint64]*entry[V]
}

type entry[V any] struct {
	key   []term.Value
	value V
	next  *entry[V]
}

// Get returns what key maps to, and whether there is anything.
func (m *Map[V]) Get(key []term.Value) (value V, found bool) {
	for e := m.chains[Hash(key)]; e != nil; e = e.next {
		if Equal(e.key, key) {
			return e.value, true
		}
	}
	return value, false
}

// Add maps a key that is not in the map yet. It keeps key.
func (m *Map[V]) Add(key []term.Value, value V) {
	if m.chains == nil {
		m.chains = map[uint64]*entry[V]{}
	}
	hash := Hash(key)
	m.chains[hash] = &entry[V]{key, value, m.chains[hash]}
}

// Delete removes a key, if it is there.
func (m *Map[V]) Delete(key []term.Value) {
	hash := Hash(key)
	first := m.chains[hash]
	for link := &first; *link != nil; link = &(*link).next {
		if Equal((*link).key, key) {
			*link = (*link).next
			break
		}
	}
	if first == nil {
		delete(m.chains, hash)
	} else {
		m.chains[hash] = first
	}
}

// Values returns what the keys map to, in the standard order of the keys.
func (m *Map[V]) Values() []V {
	var entries []*entry[V]
	for _, e := range m.chains {
		for ; e != nil; e = e.next {
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b *entry[V]) int { return Compare(a.key, b.key) })
	values := make([]V, len(entries))
	for i, e := range entries {
		values[i] = e.value
	}
	return values
}
