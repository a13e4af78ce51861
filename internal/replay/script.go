package replay

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// format indents the entry as it stands under `tests:`.
func (inc *incident) format(script []*item, notes []string) string {
	var out strings.Builder
	for _, note := range notes {
		fmt.Fprintf(&out, "  # Note: %s.\n", note)
	}
	for _, name := range slices.Sorted(maps.Keys(inc.agent.Set)) {
		fmt.Fprintf(&out, "  # Recorded with --set %s\n", strconv.QuoteToGraphic(name+"="+inc.agent.Set[name]))
	}
	fmt.Fprintf(&out, "  - name: %s\n", scalar("incident of "+inc.end.Wall.Local().Format("2006-01-02 15:04:05.000")))
	if inc.policy() != inc.agent.Agent.Policy {
		fmt.Fprintf(&out, "    policy: %s\n", inc.policy())
	}
	if len(inc.memories) > 0 {
		fmt.Fprintf(&out, "    facts: %s\n", joined(inc.memories))
	}
	out.WriteString("    confirm_stops: false\n    script:\n")
	for _, each := range script {
		out.WriteString("      - " + strings.Join(inc.lines(each), "\n        ") + "\n")
	}
	return out.String()
}

var outcomeKeys = map[cycle.Status]string{cycle.Succeeded: "succeed", cycle.Failed: "fail", cycle.Stopped: "stopped"}

func (inc *incident) lines(i *item) (lines []string) {
	if len(i.remove) > 0 {
		var patterns []term.Fact
		for _, pattern := range i.remove {
			args := make([]term.Value, inc.agent.Names.Relations[pattern.Name].Arity)
			copy(args, pattern.Args)
			patterns = append(patterns, term.NewFact(pattern.Name, args...))
		}
		lines = append(lines, "remove: "+joined(patterns))
	}
	if len(i.add) > 0 {
		lines = append(lines, "add: "+joined(i.add))
	}
	if o := i.outcome; o != nil {
		lines = append(lines, outcomeKeys[o.Status]+": "+scalar(o.action.String()))
		returns := len(inc.agent.Names.Actions[o.action.Name].Returns)
		if o.Status == cycle.Succeeded && returns > 0 && len(o.Values) >= returns {
			lines = append(lines, "values: "+data(term.List(o.Values[:returns]...)))
		} else if o.Status != cycle.Succeeded && o.Reason != "" {
			lines = append(lines, "reason: "+strconv.QuoteToGraphic(o.Reason))
		}
	}
	if i.shutdown {
		lines = append(lines, "shutdown: true")
	}
	if i.pass > 0 {
		fraction := strings.TrimRight(fmt.Sprintf(".%09d", i.pass%time.Second), "0")
		lines = append(lines, fmt.Sprintf("pass: %d%ss", i.pass/time.Second, strings.TrimSuffix(fraction, ".")))
	}
	if len(i.expect) == 0 {
		return append(lines, "expect: []")
	}
	return append(lines, "expect: "+joined(i.expect))
}

func joined[T fmt.Stringer](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.String()
	}
	return scalar(strings.Join(texts, ", "))
}

var plainScalar = regexp.MustCompile(`^\pL[\pL\pN_(), .\[\]-]*$`)

// scalar quotes printable text unless YAML is sure to read it as it stands.
func scalar(text string) string {
	if plainScalar.MatchString(text) && text != "null" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

// data writes a value as YAML.
func data(v term.Value) string {
	var parts []string
	switch v.Kind() {
	case term.KindText:
		text, _ := v.Text()
		return strconv.QuoteToGraphic(text)
	case term.KindList:
		for _, item := range v.Items() {
			parts = append(parts, data(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case term.KindRecord:
		for _, field := range v.Fields() {
			parts = append(parts, strconv.QuoteToGraphic(field.Name)+": "+data(field.Value))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	default:
		return v.String()
	}
}

// writable puts the nearest value that a file can hold in place of each that it cannot.
func (inc *incident) writable(values []term.Value) []term.Value {
	values = slices.Clone(values)
	for i, v := range values {
		text, _ := v.Text()
		switch number, _ := v.Float(); {
		case v.Kind() == term.KindList:
			values[i] = term.List(inc.writable(v.Items())...)
		case v.Kind() == term.KindRecord:
			fields := slices.Clone(v.Fields())
			for j := range fields {
				fields[j].Value = inc.writable([]term.Value{fields[j].Value})[0]
			}
			values[i] = term.Record(fields...)
		case math.IsNaN(number):
			values[i], inc.notes[`NaN stands as the text "NaN", which fails every < and > too`] = term.Text("NaN"), true
		case math.IsInf(number, 0):
			values[i], inc.notes["infinity stands as 1e308"] = term.Float(math.Copysign(1e308, number)), true
		case !utf8.ValidString(text):
			values[i], inc.notes[`bytes that are not UTF-8 stand as "?"`] = term.Text(strings.ToValidUTF8(text, "?")), true
		}
	}
	return values
}

func (inc *incident) writableFacts(facts []term.Fact) (written []term.Fact) {
	for _, fact := range facts {
		written = append(written, term.NewFact(fact.Name, inc.writable(fact.Args)...))
	}
	return written
}

// makeWritable applies writable to all that the test will hold.
func (inc *incident) makeWritable() {
	inc.memories = inc.writableFacts(inc.memories)
	for i := range inc.beats {
		b := &inc.beats[i]
		b.item.remove, b.item.add = inc.writableFacts(b.item.remove), inc.writableFacts(b.item.add)
		for j := range b.outcomes {
			o := &b.outcomes[j]
			o.action.Args, o.Values, o.Reason = inc.writable(o.action.Args), inc.writable(o.Values), strings.ToValidUTF8(o.Reason, "?")
		}
	}
	for i := range inc.commands {
		inc.commands[i].Action.Args = inc.writable(inc.commands[i].Action.Args)
	}
}
