package term

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// MarshalJSON writes the value as JSON. JSON has no NaN or infinity, so those
// are an error.
func (v Value) MarshalJSON() ([]byte, error) {
	plain, err := v.plain()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(plain); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), nil
}

func (v Value) plain() (plain any, err error) {
	switch v.Kind() {
	case KindBool:
		return v.bits == 1, nil
	case KindNumber:
		if f, _ := v.Float(); math.IsNaN(f) || math.IsInf(f, 0) {
			return nil, fmt.Errorf("JSON has no way to write %s", v)
		}
		return json.Number(appendNumber(nil, v)), nil
	case KindText:
		return v.text(), nil
	case KindList:
		items := make([]any, len(v.Items()))
		for i, item := range v.Items() {
			if items[i], err = item.plain(); err != nil {
				return nil, err
			}
		}
		return items, nil
	case KindRecord:
		fields := make(map[string]any, len(v.Fields()))
		for _, field := range v.Fields() {
			if fields[field.Name], err = field.Value.plain(); err != nil {
				return nil, err
			}
		}
		return fields, nil
	default:
		return nil, nil
	}
}

// UnmarshalJSON reads any JSON value. Whole numbers stay exact to 64 bits. A
// null field is left out of its record, and any other null is the zero Value.
func (v *Value) UnmarshalJSON(data []byte) error {
	if !json.Valid(data) {
		return errors.New("not valid JSON")
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var plain any
	if err := decoder.Decode(&plain); err != nil {
		return err
	}
	*v = fromPlain(plain)
	return nil
}

func fromPlain(plain any) Value {
	switch plain := plain.(type) {
	case bool:
		return Bool(plain)
	case json.Number:
		return fromJSONNumber(string(plain))
	case string:
		return Text(plain)
	case []any:
		items := make([]Value, len(plain))
		for i, item := range plain {
			items[i] = fromPlain(item)
		}
		return List(items...)
	case map[string]any:
		fields := make([]Field, 0, len(plain))
		for name, field := range plain {
			if field != nil {
				fields = append(fields, Field{name, fromPlain(field)})
			}
		}
		return Record(fields...)
	default:
		return Value{}
	}
}

func fromJSONNumber(digits string) Value {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return Int(n)
	}
	if n, err := strconv.ParseUint(digits, 10, 64); err == nil {
		return Uint(n)
	}
	f, _ := strconv.ParseFloat(digits, 64) // out of range gives an infinity, the nearest number
	return Float(f)
}

// MarshalJSON writes the fact as ["name", args...].
func (f Fact) MarshalJSON() ([]byte, error) {
	return List(append([]Value{Text(f.Name)}, f.Args...)...).MarshalJSON()
}

// UnmarshalJSON reads ["name", args...].
func (f *Fact) UnmarshalJSON(data []byte) error {
	var list Value
	if err := list.UnmarshalJSON(data); err != nil {
		return err
	}
	items := list.Items()
	if len(items) == 0 || items[0].Kind() != KindText {
		return errors.New(`a term is a list that starts with its name, such as ["free", 1]`)
	}
	*f = Fact{Name: items[0].text(), Args: items[1:]}
	return nil
}
