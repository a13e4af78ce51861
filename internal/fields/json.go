package fields

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/bdinode/bdinode/term"
)

// FromJSON gives what term.Value.UnmarshalJSON would, but for the fields that are not
// selected. The text must be valid JSON, and its caller must have limited its depth.
func FromJSON(text string, selected Selection) term.Value {
	return value(gjson.Parse(text), selected)
}

// value copies each text, so that a belief does not keep a whole message alive.
func value(json gjson.Result, selected Selection) term.Value {
	switch {
	case json.IsBool():
		return term.Bool(json.Bool())
	case json.Type == gjson.Number:
		return Number(json)
	case json.Type == gjson.String:
		return term.Text(Text(json))
	case json.IsArray():
		var items []term.Value
		json.ForEach(func(_, item gjson.Result) bool {
			items = append(items, value(item, selected))
			return true
		})
		return term.List(items...)
	case json.IsObject():
		return Record(json, selected, func(_ string, field gjson.Result, inner Selection) term.Value { return value(field, inner) })
	}
	return term.Value{}
}

// Record decodes the selected fields of an object, and leaves out those that are null.
func Record(object gjson.Result, selected Selection, decode func(name string, field gjson.Result, inner Selection) term.Value) term.Value {
	kept, nulls := make([]term.Field, 0, 8), false
	object.ForEach(func(key, field gjson.Result) bool {
		if _, read := selected[key.Str]; !read && selected != nil {
			return true
		}
		f := term.Field{Name: Text(key)}
		if nulls = nulls || field.Type == gjson.Null; field.Type != gjson.Null {
			f.Value = decode(f.Name, field, selected[key.Str])
		}
		kept = append(kept, f)
		return true
	})
	record := term.Record(kept...)
	if nulls { // only now, as a null overrides an earlier field of its name
		return term.Record(slices.DeleteFunc(slices.Clone(record.Fields()), func(f term.Field) bool { return f.Value.IsZero() })...)
	}
	return record
}

// Number keeps a whole number exact to 64 bits.
func Number(json gjson.Result) term.Value {
	if !strings.ContainsAny(json.Raw, ".eE") {
		if n, err := strconv.ParseInt(json.Raw, 10, 64); err == nil {
			return term.Int(n)
		}
		if n, err := strconv.ParseUint(json.Raw, 10, 64); err == nil {
			return term.Uint(n)
		}
	}
	return term.Float(json.Num)
}

// Text returns a copy of a JSON string.
func Text(json gjson.Result) string {
	var text term.Value
	// gjson swallows the escape that follows half of a surrogate pair.
	if strings.Contains(json.Raw, `\u`) && text.UnmarshalJSON([]byte(json.Raw)) == nil {
		json.Str, _ = text.Text()
	}
	return strings.Clone(json.Str)
}
