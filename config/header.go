package config

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

func (l *loader) loadHeader() {
	for _, node := range l.sections["version"] {
		if version, _ := source.Number(node.Scalar); !term.Equal(version, term.Int(1)) {
			node.Errorf("this program reads version 1 of the language, not %s", node.Describe())
		}
	}
	if node := l.agreed("name"); node != nil {
		l.Agent.Name = node.Scalar
	}
	if node := l.agreed("policy"); node != nil {
		l.Agent.Policy = l.policy(listedName{node.Scalar, node.Span()})
	}
}

// agreed returns the text of a key that several files may give, if they all give the same.
func (l *loader) agreed(key string) (first *source.Node) {
	for _, node := range l.sections[key] {
		switch text, ok := node.Word("the " + key); {
		case !ok:
		case first == nil:
			first = node
		case text != first.Scalar:
			node.Errorf("the %s is defined twice; it is %q at %s", key, first.Scalar, first.Pos)
		}
	}
	return first
}

func (l *loader) policy(name listedName) plan.Policy {
	known := make([]string, len(plan.Policies))
	for i, policy := range plan.Policies {
		known[i] = string(policy)
	}
	if !slices.Contains(known, name.text) {
		l.diags.Errorf(name.span, "no policy %q; the policies are %s%s", name.text, strings.Join(known, ", "), source.DidYouMean(name.text, known))
	}
	return plan.Policy(name.text)
}

func (l *loader) loadParams() {
	values, places := map[string]term.Value{}, map[string]plan.Pos{}
	for _, entry := range l.entries("params") {
		if first, ok := places[entry.Name]; ok {
			l.definedTwice(entry.Key.Span(), "param", entry.Name, first)
			continue
		}
		if !syntax.IsWord(entry.Name) {
			entry.Key.Errorf(`%q cannot be read as params.name; a name is a letter, then letters, digits and "_"`, entry.Name)
		}
		values[entry.Name], places[entry.Name] = dataValue(entry.Value), entry.Key.Pos
	}
	for _, name := range slices.Sorted(maps.Keys(l.options.Offered)) {
		if _, ok := values[name]; ok {
			values[name] = l.overrideValue(name, l.options.Offered[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(l.options.Set)) {
		param := norm.NFC.String(name)
		if _, ok := values[param]; ok {
			values[param] = l.overrideValue(name, l.options.Set[name])
		} else if !l.Names.Incomplete {
			l.diags.Errorf(source.Span{Pos: plan.Pos{File: "--set"}}, "no param %q%s", name, source.Suggestion(source.Nearest(param, maps.Keys(values))))
		}
	}
	fields := make([]term.Field, 0, len(values))
	for name, value := range values {
		fields = append(fields, term.Field{Name: name, Value: value})
	}
	l.Agent.Params = term.Record(fields...)
	l.Names.Params = l.Agent.Params
}

// overrideValue reads what --set gives, as text wherever YAML would refuse it or lose some of it.
func (l *loader) overrideValue(name, text string) term.Value {
	var diags source.Diagnostics
	root := source.Parse(name, []byte(text), &diags).Root
	value := dataValue(root)
	if diags.HasErrors() || root.Kind == source.Scalar && !root.IsQuoted() && root.Scalar != strings.TrimSpace(text) {
		return term.Text(text)
	}
	for _, warning := range diags.All() {
		l.diags.Warnf(source.Span{Pos: plan.Pos{File: "--set " + name}}, "%s", warning.Message)
	}
	return value
}

// dataValue reads YAML data that must hold no null, as the language has none.
func dataValue(node *source.Node) term.Value {
	refuseNull(node)
	return node.Value()
}

func refuseNull(node *source.Node) {
	if node == nil {
		return
	}
	if node.Kind == source.Null {
		node.Errorf(`a value is needed here, and there is no null; write "" for empty text`)
	}
	for _, item := range node.Items {
		refuseNull(item)
	}
	for _, entry := range node.Entries {
		refuseNull(entry.Value)
	}
}
