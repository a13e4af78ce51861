package config

import (
	"strconv"
	"time"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

// Test is an entry of `tests:`, checked against the agent.
type Test struct {
	Name         string // as written, or its number from 1, as "#2"
	Pos          plan.Pos
	Policies     []plan.Policy // as written; none stands for the agent's own
	Facts        []term.Fact   // to add to the agent's
	Expire       bool
	ConfirmStops bool
	IgnoreNever  bool // `never: false`
	Script       []*TestItem
}

// TestItem is one cycle of a test's script.
type TestItem struct {
	Pos      plan.Pos
	Add      []term.Fact
	Remove   []term.Fact   // with all their arguments; the zero Value stands for `_`
	Outcomes []TestOutcome // in written order
	Shutdown bool
	Pass     time.Duration

	HasExpect bool // tells `expect: []` from no `expect`
	Expect    []TestCommand
	ExpectPos plan.Pos

	Holds    *plan.Query // nil unless set; its outputs are its variables
	HoldsPos plan.Pos
}

// TestOutcome ends the oldest such action that is running or stopping.
type TestOutcome struct {
	Pos    plan.Pos
	Status cycle.Status
	Action term.Fact
	Values []term.Value
	Reason string
}

// TestCommand is a command that a test expects.
type TestCommand struct {
	Op     cycle.Op
	Action term.Fact
}

// String returns the command as a test has it: "start move(1)".
func (c TestCommand) String() string { return string(c.Op) + " " + c.Action.String() }

func (l *loader) loadTests() {
	named := map[string]plan.Pos{}
	for i, node := range l.items("tests") {
		fields := node.Fields("a test", "name", "policy", "facts", "expire", "confirm_stops", "never", "script")
		test := l.loadTest(fields)
		if first, ok := named[test.Name]; ok {
			l.definedTwice(fields.Get("name").Span(), "test", test.Name, first)
		} else if test.Name != "" {
			named[test.Name] = test.Pos
		} else {
			test.Name = "#" + strconv.Itoa(i+1)
		}
		l.Tests = append(l.Tests, test)
	}
}

func (l *loader) loadTest(fields source.Fields) *Test {
	test := &Test{Pos: fields.Node.Pos, Expire: l.flag(fields.Get("expire"), true), ConfirmStops: l.flag(fields.Get("confirm_stops"), true)}
	test.IgnoreNever = !l.flag(fields.Get("never"), true)
	if name := fields.Get("name"); name != nil {
		test.Name, _ = name.Word("a test's name")
	}
	for _, name := range l.nameList(fields.Get("policy"), "policy") {
		test.Policies = append(test.Policies, l.policy(name))
	}
	terms, _ := resolve.Terms(fields.Get("facts"))
	for _, t := range terms {
		test.Facts = append(test.Facts, l.initialFact(t))
	}
	for _, node := range fields.Require("script").List() {
		test.Script = append(test.Script, l.loadTestItem(node))
	}
	return test
}

func (l *loader) loadTestItem(node *source.Node) *TestItem {
	fields := node.Fields("an item of a script",
		"add", "remove", "succeed", "fail", "stopped", "values", "reason", "shutdown", "pass", "expect", "holds")
	item := &TestItem{
		Pos: node.Pos, Add: l.testPercepts(fields, "add"), Remove: l.testPercepts(fields, "remove"), Outcomes: l.testOutcomes(fields),
		Shutdown: l.flag(fields.Get("shutdown"), false), Pass: l.duration(fields.Get("pass"), 0),
	}
	if expect := fields.Get("expect"); expect != nil {
		item.HasExpect, item.Expect, item.ExpectPos = true, l.testCommands(expect), fields.Key("expect").Pos
	}
	if holds := fields.Get("holds"); holds != nil {
		scope := l.Names.NewScope().WithBeliefs(true)
		scope.Cond(holds)
		item.Holds, item.HoldsPos = scope.Query(scope.Variables()...), fields.Key("holds").Pos
	}
	return item
}

func (l *loader) testPercepts(fields source.Fields, key string) (facts []term.Fact) {
	terms, _ := resolve.Terms(fields.Get(key))
	for _, t := range terms {
		l.requireKind(t, l.Names.Relation(t), key, plan.Percept)
		facts = append(facts, l.groundFact(t, key == "remove"))
	}
	return facts
}

func (l *loader) testCommands(node *source.Node) (commands []TestCommand) {
	text := node.Joined("commands such as start move(1), or [] for none")
	parsed, _ := syntax.ParseCommands(text)
	for _, command := range parsed {
		t, op := resolve.Term{Text: text, Node: command.Action}, cycle.Start
		if command.Cancel {
			op = cycle.Cancel
		}
		l.Names.Action(t)
		commands = append(commands, TestCommand{op, l.groundFact(t, false)})
	}
	return commands
}

var outcomeKeys = map[string]cycle.Status{"succeed": cycle.Succeeded, "fail": cycle.Failed, "stopped": cycle.Stopped}

func (l *loader) testOutcomes(fields source.Fields) (outcomes []TestOutcome) {
	for _, entry := range fields.Entries {
		status, isOutcome := outcomeKeys[entry.Name]
		if !isOutcome {
			continue
		}
		terms, _ := resolve.Terms(entry.Value)
		for _, t := range terms {
			action := l.Names.Action(t)
			outcome := TestOutcome{Pos: t.Pos(), Status: status, Action: l.groundFact(t, false)}
			if status == cycle.Succeeded {
				outcome.Values = l.testValues(fields.Get("values"), action, len(terms) == 1)
			} else if reason := fields.Get("reason"); reason != nil {
				outcome.Reason, _ = reason.Word("a reason")
			}
			outcomes = append(outcomes, outcome)
		}
	}
	if fields.Get("succeed") == nil && !fields.Flawed {
		fields.Key("values").Errorf(`"values" needs a "succeed" beside it`)
	}
	if fields.Get("fail") == nil && fields.Get("stopped") == nil && !fields.Flawed {
		fields.Key("reason").Errorf(`"reason" needs a "fail" beside it`)
	}
	return outcomes
}

// testValues reads an action's results. Of several actions that succeed at once, they are for those with `returns`.
func (l *loader) testValues(node *source.Node, action *plan.Action, alone bool) []term.Value {
	if node == nil || action == nil || !alone && len(action.Returns) == 0 {
		return nil
	}
	value := dataValue(node)
	values := value.Items()
	if node.Kind != source.List {
		values = []term.Value{value}
	}
	if len(values) != len(action.Returns) && !l.Names.Flawed[action.Name] {
		node.Errorf("this gives %s, but %q returns %d", source.Count(len(values), "value"), action.Name, len(action.Returns))
	}
	return values
}
