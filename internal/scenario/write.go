package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// Write returns a test as it stands under `tests:`, without any `holds`. Each
// note that is not "" becomes a comment on the item with its index.
func Write(test *config.Test, notes []string) string {
	lines := []string{"name: " + scalar(test.Name)}
	switch policies := test.Policies; {
	case len(policies) == 1:
		lines = append(lines, "policy: "+string(policies[0]))
	case len(policies) > 1:
		lines = append(lines, "policy: "+strings.ReplaceAll(fmt.Sprint(policies), " ", ", "))
	}
	if len(test.Facts) > 0 {
		lines = append(lines, "facts: "+joined(test.Facts))
	}
	if !test.Expire {
		lines = append(lines, "expire: false")
	}
	if !test.ConfirmStops {
		lines = append(lines, "confirm_stops: false")
	}
	if test.IgnoreNever {
		lines = append(lines, "never: false")
	}
	lines = append(lines, "script:")
	for i, item := range test.Script {
		keys := itemLines(item)
		if i < len(notes) && notes[i] != "" {
			keys[0] += "   # " + notes[i]
		}
		lines = append(lines, "  - "+strings.Join(keys, "\n        "))
	}
	return "  - " + strings.Join(lines, "\n    ") + "\n"
}

func itemLines(item *config.TestItem) (lines []string) {
	lines = outcomeLines(item.Outcomes)
	if len(item.Remove) > 0 {
		lines = append(lines, "remove: "+joined(item.Remove))
	}
	if len(item.Add) > 0 {
		lines = append(lines, "add: "+joined(item.Add))
	}
	if item.Shutdown {
		lines = append(lines, "shutdown: true")
	}
	if item.Pass > 0 || len(lines) == 0 && !item.HasExpect {
		lines = append(lines, "pass: "+duration(item.Pass))
	}
	switch {
	case len(item.Expect) > 0:
		lines = append(lines, "expect: "+joined(item.Expect))
	case item.HasExpect:
		lines = append(lines, "expect: []")
	}
	return lines
}

var outcomeKeys = map[cycle.Status]string{cycle.Succeeded: "succeed", cycle.Failed: "fail", cycle.Stopped: "stopped"}

// outcomeLines takes outcomes as one item can have them: grouped by status, with one list of values and one reason.
func outcomeLines(outcomes []config.TestOutcome) (lines []string) {
	var actions []term.Fact
	for i, o := range outcomes {
		if actions = append(actions, o.Action); i+1 == len(outcomes) || outcomes[i+1].Status != o.Status {
			lines, actions = append(lines, outcomeKeys[o.Status]+": "+joined(actions)), nil
		}
	}
	if i := slices.IndexFunc(outcomes, func(o config.TestOutcome) bool { return len(o.Values) > 0 }); i >= 0 {
		lines = append(lines, "values: "+data(term.List(outcomes[i].Values...)))
	}
	if i := slices.IndexFunc(outcomes, func(o config.TestOutcome) bool { return o.Reason != "" }); i >= 0 {
		lines = append(lines, "reason: "+strconv.QuoteToGraphic(outcomes[i].Reason))
	}
	return lines
}

func duration(d time.Duration) string {
	switch {
	case d > 0 && d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d > 0 && d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	fraction := strings.TrimRight(fmt.Sprintf(".%09d", d%time.Second), "0")
	return fmt.Sprintf("%d%ss", d/time.Second, strings.TrimSuffix(fraction, "."))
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
