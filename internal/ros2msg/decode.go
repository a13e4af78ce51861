package ros2msg

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

const (
	maxValues = 1 << 22
	maxDepth  = 200
)

var errTooMany = fmt.Errorf("the fields that are read hold more than the limit of %d values", maxValues)

// Decode reads the selected fields of a message from rosbridge. The message is
// nil if its definition was not found.
//
// rosbridge writes null for NaN and for either infinity. Such a field is left
// out, so that it cannot pass for a reading. In a list it is NaN, as one beam
// with no echo does not spoil a scan.
func Decode(data json.RawMessage, message *rosmsg.Message, selected rosmsg.Selection) (term.Value, error) {
	var plain map[string]any
	reader := json.NewDecoder(bytes.NewReader(data))
	reader.UseNumber()
	if reader.Decode(&plain) != nil || plain == nil {
		return term.Value{}, errors.New("rosbridge sent a message that is not a JSON object")
	}
	var d decoder
	value := d.record(plain, typeOf(message), selected)
	if d.err != nil {
		return term.Value{}, d.err
	}
	return value, nil
}

type decoder struct {
	values, depth int
	err           error
}

func (d *decoder) fits(values int) bool {
	if d.values += values; d.values > maxValues {
		d.err = errTooMany
	} else if d.depth > maxDepth {
		d.err = fmt.Errorf("the message nests deeper than the limit of %d", maxDepth)
	}
	return d.err == nil
}

func (d *decoder) value(plain any, t rosmsg.Type, selected rosmsg.Selection) term.Value {
	d.depth++
	defer func() { d.depth-- }()
	if !d.fits(1) {
		return term.Value{}
	}
	switch plain := plain.(type) {
	case bool:
		return term.Bool(plain)
	case json.Number:
		return number(plain, t)
	case string:
		if t.List && t.Kind == rosmsg.Uint8 {
			return d.bytes(plain)
		}
		return term.Text(plain)
	case []any:
		items := make([]term.Value, len(plain))
		for i, item := range plain {
			items[i] = d.value(item, t.Item(), selected)
		}
		return term.List(items...)
	case map[string]any:
		if seconds, isTime := seconds(plain); isTime && t.Message == nil {
			return seconds
		}
		return d.record(plain, t, selected)
	}
	return term.Float(math.NaN())
}

func (d *decoder) record(plain map[string]any, t rosmsg.Type, selected rosmsg.Selection) term.Value {
	fields := make([]term.Field, 0, len(plain))
	for name, field := range plain {
		if inner, read := selected[name]; field != nil && (read || selected == nil) {
			fields = append(fields, term.Field{Name: name, Value: d.value(field, fieldOf(t, name), inner)})
		}
	}
	return term.Record(fields...)
}

func (d *decoder) bytes(text string) term.Value {
	data, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		d.err = errors.New("an array of bytes is not in base64")
	}
	if !d.fits(len(data)) {
		return term.Value{}
	}
	items := make([]term.Value, len(data))
	for i, b := range data {
		items[i] = term.Int(int64(b))
	}
	return term.List(items...)
}

func number(digits json.Number, t rosmsg.Type) (v term.Value) {
	if n, err := digits.Int64(); err == nil {
		return term.Int(n)
	}
	f, _ := digits.Float64() // out of range gives an infinity
	switch {
	case t.Kind == rosmsg.Float32:
		return term.Float(rosmsg.Widen(float32(f)))
	case f >= math.MaxInt64:
		_ = v.UnmarshalJSON([]byte(digits)) // it may be a uint64, and is valid JSON
		return v
	}
	return term.Float(f)
}

// seconds knows a time or a duration by its fields, so that it needs no definition.
func seconds(plain map[string]any) (term.Value, bool) {
	sec, _ := plain["sec"].(json.Number)
	nanosec, _ := plain["nanosec"].(json.Number)
	if len(plain) != 2 || sec == "" {
		return term.Value{}, false
	}
	whole, err := sec.Int64()
	nanoseconds, errAfter := nanosec.Int64()
	return term.Float(rosmsg.JoinSeconds(whole, nanoseconds)), err == nil && errAfter == nil
}
