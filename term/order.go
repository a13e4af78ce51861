package term

import (
	"cmp"
	"slices"
	"strings"
)

// Equal reports whether a and b are the same value. NaN equals NaN.
func Equal(a, b Value) bool {
	if a.bits != b.bits {
		return false
	}
	return a.ptr == b.ptr || a.form() >= formCount && b.form() >= formCount && Compare(a, b) == 0
}

// Compare returns -1, 0 or +1 as a comes before, with or after b in standard
// order: booleans, numbers, text, lists, records. NaN is the last number, text
// goes by code point, and lists and records go part by part.
func Compare(a, b Value) int {
	if a.form() == formInt && b.form() == formInt {
		return cmp.Compare(int64(a.bits), int64(b.bits))
	}
	kind := a.Kind()
	if other := b.Kind(); kind != other {
		return cmp.Compare(kind, other)
	}
	switch kind {
	case KindNumber:
		return compareNumbers(a, b)
	case KindText:
		return strings.Compare(a.text(), b.text())
	case KindList:
		return slices.CompareFunc(a.Items(), b.Items(), Compare)
	case KindRecord:
		return slices.CompareFunc(a.Fields(), b.Fields(), compareFields)
	default:
		return cmp.Compare(a.bits, b.bits)
	}
}

func compareFields(a, b Field) int {
	if order := strings.Compare(a.Name, b.Name); order != 0 {
		return order
	}
	return Compare(a.Value, b.Value)
}

func compareNumbers(a, b Value) int {
	x, _ := a.Float()
	y, _ := b.Float()
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	case x != x || y != y:
		return -cmp.Compare(x, y) // cmp puts NaN first
	case a.form() == b.form():
		return cmp.Compare(a.bits, b.bits)
	}
	// Only rounding up to 2^63 or 2^64 makes two forms meet, and the forms are in rising order.
	return cmp.Compare(a.form(), b.form())
}
