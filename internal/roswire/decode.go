package roswire

import (
	"errors"
	"fmt"
	"math"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

// MaxValues bounds the values that are read from one message: a byte of an
// image takes sixteen as a value.
const MaxValues = 1 << 22

var (
	errShort   = errors.New("the message ends before its last field")
	errTooMany = fmt.Errorf("the fields that are read hold more than %d values", MaxValues)
)

// Decode returns the selected fields of a message as a record.
func Decode(m *rosmsg.Message, data []byte, selected fields.Selection) (term.Value, error) {
	d := decoder{data: data, budget: MaxValues}
	v := d.value(m.Type(), selected)
	switch {
	case d.err != nil:
		return term.Value{}, d.err
	case len(d.data) > 0:
		return term.Value{}, fmt.Errorf("the message has %d bytes after its last field", len(d.data))
	}
	return v, nil
}

// decoder reads nothing more after its first error.
type decoder struct {
	data   []byte
	budget int64
	err    error
}

func (d *decoder) take(n int64) []byte {
	if d.err == nil && n > int64(len(d.data)) {
		d.err = errShort
	}
	if d.err != nil {
		return nil
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) bits(size int) uint64 {
	var word [8]byte
	copy(word[:], d.take(int64(size)))
	return order.Uint64(word[:])
}

func (d *decoder) length(t rosmsg.Type) int64 {
	if t.Fixed {
		return int64(t.Length)
	}
	return int64(d.bits(4))
}

func (d *decoder) spend(values int64) bool {
	if d.budget -= values; d.budget < 0 && d.err == nil {
		d.err = errTooMany
	}
	return d.err == nil
}

func (d *decoder) value(t rosmsg.Type, selected fields.Selection) term.Value {
	switch {
	case t.List:
		return d.list(t, selected)
	case t.Kind == rosmsg.Nested:
		return d.record(t.Message, selected)
	case t.Kind == rosmsg.String:
		return term.Text(string(d.take(int64(d.bits(4)))))
	}
	return scalar(t.Kind, d.bits(t.Kind.Bytes()))
}

func (d *decoder) list(t rosmsg.Type, selected fields.Selection) term.Value {
	length := d.length(t)
	if d.err == nil && t.Kind != rosmsg.Nested && length > int64(len(d.data)) {
		d.err = errShort
	}
	if !d.spend(length) {
		return term.Value{}
	}
	items := make([]term.Value, 0, min(length, int64(len(d.data))))
	for item := t.Item(); length > 0 && d.err == nil; length-- {
		items = append(items, d.value(item, selected))
	}
	return term.List(items...)
}

func (d *decoder) record(m *rosmsg.Message, selected fields.Selection) term.Value {
	fields := make([]term.Field, 0, 16) // on the stack, as Record copies it
	for _, field := range m.Fields {
		if part, wanted := selected[field.Name]; !wanted && selected != nil {
			d.skip(field.Type)
		} else if d.spend(1) {
			fields = append(fields, term.Field{Name: field.Name, Value: d.value(field.Type, part)})
		}
	}
	return term.Record(fields...)
}

func (d *decoder) skip(t rosmsg.Type) {
	count := int64(1)
	if t.List {
		count = d.length(t)
	}
	if size := t.Kind.Bytes(); size > 0 {
		d.take(count * int64(size))
		return
	}
	for ; count > 0 && d.err == nil; count-- {
		before := len(d.data)
		if t.Kind == rosmsg.String {
			d.take(int64(d.bits(4)))
			continue
		}
		for _, field := range t.Message.Fields {
			d.skip(field.Type)
		}
		if len(d.data) == before { // an item of no bytes, as are all the others
			return
		}
	}
}

func scalar(kind rosmsg.Kind, bits uint64) term.Value {
	switch {
	case kind.Signed():
		unused := 64 - 8*kind.Bytes()
		return term.Int(int64(bits) << unused >> unused)
	case kind.Unsigned():
		return term.Uint(bits)
	case kind == rosmsg.Float32:
		return term.Float(rosmsg.Widen(math.Float32frombits(uint32(bits))))
	case kind == rosmsg.Float64:
		return term.Float(math.Float64frombits(bits))
	case kind == rosmsg.Time:
		return term.Float(rosmsg.JoinSeconds(int64(uint32(bits)), int64(bits>>32)))
	case kind == rosmsg.Duration:
		return term.Float(rosmsg.JoinSeconds(int64(int32(bits)), int64(int32(bits>>32))))
	}
	return term.Bool(bits != 0)
}
