// Package term holds the values and facts that an agent believes, with their
// standard order and their text. Values are immutable and safe to share
// between goroutines.
package term

import (
	"math"
	"slices"
	"strings"
	"unsafe"
)

// Kind says what a Value holds. Kinds are declared in standard order.
type Kind uint8

// The kinds of value. KindNone is that of the zero Value, which stands for "no
// value" and, in a pattern, matches anything.
const (
	KindNone Kind = iota
	KindBool
	KindNumber
	KindText
	KindList
	KindRecord
)

// String returns the kind's name as the manual has it.
func (k Kind) String() string {
	names := [...]string{"nothing", "boolean", "number", "text", "list", "record"}
	if int(k) >= len(names) {
		return "unknown"
	}
	return names[k]
}

// Value is a boolean, a number, text, a list or a record. Compare values with
// Equal or Compare.
type Value struct {
	_ [0]func() // == would compare addresses

	// Two words, as a store holds millions of them. For a scalar, ptr is one
	// of the tags and bits is the payload. Otherwise ptr is the data, and bits
	// is the kind in the top byte and the length below it.
	ptr  unsafe.Pointer
	bits uint64
}

// Field is a named part of a record.
type Field struct {
	Name  string
	Value Value
}

// form is how a scalar is stored. Each number has exactly one form.
type form uintptr

const (
	formBool form = iota
	formInt
	formUint // only above math.MaxInt64
	formFloat
	formCount
)

var tags [formCount]byte

const (
	kindShift  = 56
	lengthMask = 1<<kindShift - 1
	twoTo63    = 1 << 63
	twoTo64    = 1 << 64
)

func scalar(f form, bits uint64) Value { return Value{ptr: unsafe.Pointer(&tags[f]), bits: bits} }

func compound(k Kind, data unsafe.Pointer, length int) Value {
	if length == 0 {
		data = nil
	}
	return Value{ptr: data, bits: uint64(k)<<kindShift | uint64(length)}
}

// form is formCount or more for all but scalars.
func (v Value) form() form { return form(uintptr(v.ptr) - uintptr(unsafe.Pointer(&tags))) }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return scalar(formBool, 1)
	}
	return scalar(formBool, 0)
}

// Int returns a whole number.
func Int(n int64) Value { return scalar(formInt, uint64(n)) }

// Uint returns a whole number.
func Uint(n uint64) Value {
	if n > math.MaxInt64 {
		return scalar(formUint, n)
	}
	return scalar(formInt, n)
}

// Float returns a number. Float(4) is the same value as Int(4), and every NaN
// is the same value.
func Float(f float64) Value {
	switch {
	case f != f:
		f = math.NaN()
	case f != math.Trunc(f):
	case f >= -twoTo63 && f < twoTo63:
		return Int(int64(f))
	case f > 0 && f < twoTo64:
		return Uint(uint64(f))
	}
	return scalar(formFloat, math.Float64bits(f))
}

// Text returns text.
func Text(s string) Value { return compound(KindText, unsafe.Pointer(unsafe.StringData(s)), len(s)) }

// List returns a list. It keeps items, which the caller must not change afterwards.
func List(items ...Value) Value {
	return compound(KindList, unsafe.Pointer(unsafe.SliceData(items)), len(items))
}

// Record returns a record. Of two fields with one name, the later counts.
func Record(fields ...Field) Value {
	sorted := slices.Clone(fields)
	slices.Reverse(sorted)
	slices.SortStableFunc(sorted, func(a, b Field) int { return strings.Compare(a.Name, b.Name) })
	sorted = slices.CompactFunc(sorted, func(a, b Field) bool { return a.Name == b.Name })
	return compound(KindRecord, unsafe.Pointer(unsafe.SliceData(sorted)), len(sorted))
}

// Kind returns what v holds.
func (v Value) Kind() Kind {
	switch f := v.form(); {
	case f == formBool:
		return KindBool
	case f < formCount:
		return KindNumber
	}
	return Kind(v.bits >> kindShift)
}

// IsZero reports whether v is the zero Value, which holds nothing.
func (v Value) IsZero() bool { return v.ptr == nil && v.bits == 0 }

// Bool returns v as a boolean, and whether it is one.
func (v Value) Bool() (value, ok bool) {
	ok = v.form() == formBool
	return ok && v.bits == 1, ok
}

// Int returns v as an int64, and whether it is a whole number that fits.
func (v Value) Int() (int64, bool) {
	if v.form() != formInt {
		return 0, false
	}
	return int64(v.bits), true
}

// Uint returns v as a uint64, and whether it is a whole number that fits.
func (v Value) Uint() (uint64, bool) {
	if f := v.form(); f == formUint || f == formInt && int64(v.bits) >= 0 {
		return v.bits, true
	}
	return 0, false
}

// Float returns the float64 nearest to v, and whether v is a number.
func (v Value) Float() (float64, bool) {
	switch v.form() {
	case formInt:
		return float64(int64(v.bits)), true
	case formUint:
		return float64(v.bits), true
	case formFloat:
		return math.Float64frombits(v.bits), true
	default:
		return 0, false
	}
}

// Text returns v as a string, and whether it is text.
func (v Value) Text() (string, bool) {
	if v.Kind() != KindText {
		return "", false
	}
	return v.text(), true
}

// Items returns the items of a list, and nil for any other value. The caller
// must not change them.
func (v Value) Items() []Value {
	if v.Kind() != KindList {
		return nil
	}
	return unsafe.Slice((*Value)(v.ptr), v.bits&lengthMask)
}

// Fields returns the fields of a record, sorted by name, and nil for any other
// value. The caller must not change them.
func (v Value) Fields() []Field {
	if v.Kind() != KindRecord {
		return nil
	}
	return unsafe.Slice((*Field)(v.ptr), v.bits&lengthMask)
}

// Field returns a field of a record, and whether there is one of that name.
func (v Value) Field(name string) (Value, bool) {
	fields := v.Fields()
	i, found := slices.BinarySearchFunc(fields, name, func(f Field, name string) int { return strings.Compare(f.Name, name) })
	if !found {
		return Value{}, false
	}
	return fields[i].Value, true
}

func (v Value) text() string { return unsafe.String((*byte)(v.ptr), v.bits&lengthMask) }
