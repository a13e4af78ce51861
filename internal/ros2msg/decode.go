package ros2msg

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/bdinode/bdinode/internal/fields"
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
func Decode(data json.RawMessage, message *rosmsg.Message, selected fields.Selection) (term.Value, error) {
	text := strings.ToValidUTF8(string(data), "\uFFFD")
	object := gjson.Parse(text)
	if !object.IsObject() || !gjson.Valid(text) {
		return term.Value{}, errors.New("rosbridge sent a message that is not a JSON object")
	}
	var d decoder
	value := d.record(object, typeOf(message), selected)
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

func (d *decoder) value(sent gjson.Result, t rosmsg.Type, selected fields.Selection) term.Value {
	d.depth++
	defer func() { d.depth-- }()
	if !d.fits(1) {
		return term.Value{}
	}
	switch {
	case sent.IsBool():
		return term.Bool(sent.Bool())
	case sent.Type == gjson.Number:
		return number(sent, t)
	case sent.Type == gjson.String && t.List && t.Kind == rosmsg.Uint8:
		return d.bytes(sent.Str)
	case sent.Type == gjson.String:
		return term.Text(fields.Text(sent))
	case sent.IsArray():
		var items []term.Value
		sent.ForEach(func(_, item gjson.Result) bool {
			items = append(items, d.value(item, t.Item(), selected))
			return d.err == nil
		})
		return term.List(items...)
	case sent.IsObject():
		if seconds, isTime := seconds(sent); isTime && t.Message == nil {
			return seconds
		}
		return d.record(sent, t, selected)
	}
	return term.Float(math.NaN())
}

func (d *decoder) record(object gjson.Result, t rosmsg.Type, selected fields.Selection) term.Value {
	return fields.Record(object, selected, func(name string, field gjson.Result, inner fields.Selection) term.Value {
		return d.value(field, fieldOf(t, name), inner)
	})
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

func number(sent gjson.Result, t rosmsg.Type) term.Value {
	if t.Kind == rosmsg.Float32 && strings.ContainsAny(sent.Raw, ".eE") {
		return term.Float(rosmsg.Widen(float32(sent.Num)))
	}
	return fields.Number(sent)
}

// seconds knows a time or a duration by its fields, so that it needs no definition.
func seconds(object gjson.Result) (value term.Value, isTime bool) {
	const longest = 100 // bytes, with room for spaces
	if len(object.Raw) > longest || !strings.Contains(object.Raw, `"nanosec"`) {
		return value, false
	}
	parts := object.Map()
	whole, err := strconv.ParseInt(parts["sec"].Raw, 10, 64)
	nanoseconds, errAfter := strconv.ParseInt(parts["nanosec"].Raw, 10, 64)
	return term.Float(rosmsg.JoinSeconds(whole, nanoseconds)), len(parts) == 2 && err == nil && errAfter == nil
}
