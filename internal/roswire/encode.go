package roswire

import (
	"encoding/binary"
	"math"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

var order = binary.LittleEndian

// Encode returns the bytes of a payload, completed as by rosmsg.Type.Complete.
func Encode(m *rosmsg.Message, payload term.Value, now float64) ([]byte, error) {
	if err := m.Type().Check(payload); err != nil {
		return nil, err
	}
	return appendValue(make([]byte, 0, 128), m.Type(), payload, now), nil
}

// appendValue writes the zero Value as the zero of any type.
func appendValue(out []byte, t rosmsg.Type, v term.Value, now float64) []byte {
	switch {
	case t.Fixed && v.IsZero():
		for range t.Length {
			out = appendValue(out, t.Item(), v, now)
		}
		return out
	case t.List:
		if !t.Fixed {
			out = order.AppendUint32(out, uint32(len(v.Items())))
		}
		for _, item := range v.Items() {
			out = appendValue(out, t.Item(), item, now)
		}
		return out
	case t.Kind == rosmsg.Nested:
		for _, field := range t.Message.Fields {
			out = appendValue(out, field.Type, t.Part(v, field.Name, now), now)
		}
		return out
	case t.Kind == rosmsg.String:
		text, _ := v.Text()
		return append(order.AppendUint32(out, uint32(len(text))), text...)
	}
	return order.AppendUint64(out, bitsOf(t.Kind, v))[:len(out)+t.Kind.Bytes()]
}

func bitsOf(kind rosmsg.Kind, v term.Value) uint64 {
	f, _ := v.Float()
	switch {
	case kind.Signed():
		n, _ := v.Int()
		return uint64(n)
	case kind.Unsigned():
		n, _ := v.Uint()
		return n
	case kind == rosmsg.Float32:
		return uint64(math.Float32bits(float32(f)))
	case kind == rosmsg.Float64:
		return math.Float64bits(f)
	case kind == rosmsg.Time || kind == rosmsg.Duration:
		whole, nanoseconds := rosmsg.SplitSeconds(f)
		return uint64(uint32(whole)) | uint64(nanoseconds)<<32
	}
	if set, _ := v.Bool(); set {
		return 1
	}
	return 0
}
