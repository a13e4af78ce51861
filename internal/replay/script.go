package replay

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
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
	test := &config.Test{Name: "incident of " + inc.end.Wall.Local().Format("2006-01-02 15:04:05.000"), Facts: inc.memories, Expire: true}
	if inc.policy() != inc.agent.Agent.Policy {
		test.Policies = []plan.Policy{inc.policy()}
	}
	for _, each := range script {
		test.Script = append(test.Script, inc.testItem(each))
	}
	return out.String() + scenario.Write(test, nil)
}

func (inc *incident) testItem(i *item) *config.TestItem {
	written := &config.TestItem{Add: i.add, Shutdown: i.shutdown, Pass: i.pass, HasExpect: true, Expect: i.expect}
	for _, pattern := range i.remove {
		args := make([]term.Value, inc.agent.Names.Relations[pattern.Name].Arity)
		copy(args, pattern.Args)
		written.Remove = append(written.Remove, term.NewFact(pattern.Name, args...))
	}
	if o := i.outcome; o != nil {
		ending := config.TestOutcome{Status: o.Status, Action: o.action}
		if returns := len(inc.agent.Names.Actions[o.action.Name].Returns); o.Status != cycle.Succeeded {
			ending.Reason = o.Reason
		} else if len(o.Values) >= returns {
			ending.Values = o.Values[:returns]
		}
		written.Outcomes = []config.TestOutcome{ending}
	}
	return written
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
