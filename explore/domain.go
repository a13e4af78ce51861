package explore

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/bdinode/bdinode/term"
)

// role is how a value came to be known.
type role uint8

const (
	given      role = iota // it stands in a fact, or a percept is matched with it
	named                  // the agent mentions it
	coined                 // a rule makes it up, so it is the agent's word and not the world's
	firstAbove             // a threshold, as 20 in L < 20
	lastBelow              // a threshold, as 20 in L <= 20
	ordered                // no value: two variables are compared by size
)

// clue is something known of the values in a place, or in one field of the records there.
type clue struct {
	place place
	field string
	role  role
	value term.Value
}

// domain holds the values to try in one place.
type domain struct {
	values     []term.Value    // never empty
	thresholds [][2]term.Value // the nearest values on either side of each
	measured   bool            // it has fractions, so it is no count or index
	fields     []fieldDomain
}

type fieldDomain struct {
	name string
	*domain
}

func newDomain(clues []clue, random *rand.Rand) *domain {
	d := &domain{}
	byRole, byField := map[role][]term.Value{}, map[string][]clue{}
	for _, c := range clues {
		if c.field != "" {
			byField[c.field] = append(byField[c.field], clue{role: c.role, value: c.value})
			continue
		}
		if number, ok := c.value.Float(); ok && number != math.Round(number) {
			d.measured = true
		}
		if c.role == ordered || isWritable(c.value) {
			byRole[c.role] = append(byRole[c.role], c.value)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byField)) {
		d.fields = append(d.fields, fieldDomain{name, newDomain(byField[name], random)})
	}
	d.findThresholds(byRole)
	known := slices.DeleteFunc(byRole[named], func(v term.Value) bool { return contains(byRole[coined], v) })
	known = distinct(append(known, byRole[given]...))
	d.values = append(sample(random, known, mostValues), d.unheardOf(known, len(byRole[ordered]) > 0)...)
	for _, pair := range d.thresholds {
		d.values = append(d.values, pair[:]...)
	}
	if len(d.values) == 0 {
		d.values = []term.Value{d.anyValue()}
	}
	d.values = distinct(d.values)
	return d
}

func (d *domain) findThresholds(byRole map[role][]term.Value) {
	for _, value := range distinct(byRole[firstAbove]) {
		if value.Kind() == term.KindNumber {
			d.thresholds = append(d.thresholds, [2]term.Value{d.beside(value, -1), value})
		}
	}
	for _, value := range distinct(byRole[lastBelow]) {
		if value.Kind() == term.KindNumber {
			d.thresholds = append(d.thresholds, [2]term.Value{value, d.beside(value, 1)})
		}
	}
}

// unheardOf returns values of the known kinds that no file has: a new name, the other boolean, numbers past both ends.
func (d *domain) unheardOf(known []term.Value, isOrdered bool) (values []term.Value) {
	var numbers []term.Value
	for _, value := range known {
		switch value.Kind() {
		case term.KindText:
			values = append(values, term.Text("other"))
		case term.KindBool:
			values = append(values, term.Bool(false), term.Bool(true))
		case term.KindNumber:
			numbers = append(numbers, value)
		case term.KindList:
			values = append(values, term.List())
		default:
		}
	}
	if len(numbers) > 0 && isOrdered {
		values = append(values, d.beside(numbers[0], -1))
	}
	if len(numbers) > 0 && (isOrdered || len(numbers) == 1 && len(d.thresholds) == 0) {
		values = append(values, d.beside(numbers[len(numbers)-1], 1))
	}
	return values
}

// anyValue is for a place in which no value is known.
func (d *domain) anyValue() term.Value {
	if len(d.fields) == 0 {
		return term.Int(1)
	}
	var fields []term.Field
	for _, field := range d.fields {
		fields = append(fields, term.Field{Name: field.name, Value: field.values[0]})
	}
	return term.Record(fields...)
}

// beside returns a number a small step up or down from another.
func (d *domain) beside(value term.Value, sign int64) term.Value {
	if whole, ok := value.Int(); ok && !d.measured && whole > math.MinInt64 && whole < math.MaxInt64 {
		return term.Int(whole + sign)
	}
	number, _ := value.Float()
	step := 0.01
	if number != 0 {
		step = math.Pow(10, math.Floor(math.Log10(math.Abs(number)))-2)
	}
	tidy, err := strconv.ParseFloat(strconv.FormatFloat(number+float64(sign)*step, 'g', 12, 64), 64)
	if err != nil || math.IsInf(tidy, 0) {
		return value
	}
	return term.Float(tidy)
}

// alternatives returns what a value might change to.
func (d *domain) alternatives(current term.Value) []term.Value {
	values := slices.Clone(d.values)
	for _, field := range d.fields {
		if inner, ok := current.Field(field.name); ok {
			for _, value := range field.alternatives(inner) {
				values = append(values, withField(current, field.name, value))
			}
		}
	}
	return slices.DeleteFunc(distinct(values), func(v term.Value) bool { return term.Equal(v, current) })
}

// wobbles returns pairs of values between which a noisy sensor might swing. A small whole number is taken to be exact.
func (d *domain) wobbles(current term.Value) (pairs [][2]term.Value) {
	const leastNoisy = 10
	for _, field := range d.fields {
		if inner, ok := current.Field(field.name); ok {
			for _, pair := range field.wobbles(inner) {
				pairs = append(pairs, [2]term.Value{withField(current, field.name, pair[0]), withField(current, field.name, pair[1])})
			}
		}
	}
	if current.Kind() != term.KindNumber {
		return pairs
	}
	for _, pair := range d.thresholds {
		if number, _ := pair[1].Float(); d.measured || math.Abs(number) >= leastNoisy {
			pairs = append(pairs, pair)
		}
	}
	if d.measured {
		pairs = append(pairs, [2]term.Value{current, d.beside(current, 1)})
	}
	return pairs
}

func withField(record term.Value, name string, value term.Value) term.Value {
	fields := slices.Clone(record.Fields())
	fields[slices.IndexFunc(fields, func(f term.Field) bool { return f.Name == name })].Value = value
	return term.Record(fields...)
}

// isWritable reports whether a test can hold the value.
func isWritable(v term.Value) bool {
	number, _ := v.Float()
	return !math.IsNaN(number) && !math.IsInf(number, 0) &&
		!slices.ContainsFunc(v.Items(), func(item term.Value) bool { return !isWritable(item) }) &&
		!slices.ContainsFunc(v.Fields(), func(field term.Field) bool { return !isWritable(field.Value) })
}

func contains(values []term.Value, value term.Value) bool {
	return slices.ContainsFunc(values, func(other term.Value) bool { return term.Equal(value, other) })
}

// distinct sorts values in place, and leaves out the repeats.
func distinct(values []term.Value) []term.Value {
	slices.SortFunc(values, term.Compare)
	return slices.CompactFunc(values, term.Equal)
}
