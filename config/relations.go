package config

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

// relationKinds names each kind of relation in errors, and says who changes it.
var relationKinds = map[plan.RelationKind]struct{ name, changedBy string }{
	plan.Percept:    {"a percept", "only the world changes"},
	plan.Memory:     {"a memory", `"remember" and "forget" change`},
	plan.Assumption: {"an assumption", `"assume" and "forget" change`},
	plan.Entailment: {"an entailment", "only its rules give"},
	plan.Constant:   {"a constant set", `nothing changes; to change it, declare it under "memory" or "percepts"`},
}

// requireKind reports a relation that is not of a kind that key takes.
func (l *loader) requireKind(t resolve.Term, relation *plan.Relation, key string, kinds ...plan.RelationKind) {
	if relation == nil || slices.Contains(kinds, relation.Kind) || relation.Kind == plan.Constant && l.Names.Incomplete {
		return
	}
	kind := relationKinds[relation.Kind]
	t.Errorf("%q cannot take %q: it is %s, which %s", key, relation.Name, kind.name, kind.changedBy)
}

func (l *loader) addRelation(relation *plan.Relation, at source.Span) {
	switch name := relation.Name; {
	case syntax.IsKeyword(name):
		l.diags.Errorf(at, "a relation may not be named %q, which is a keyword", name)
		l.Names.Flawed[name] = true
	case name == "failure":
		l.diags.Errorf(at, `a relation may not be named "failure", which is built in`)
	case resolve.IsFunction(name) && name != "yaw" && name != "quaternion":
		l.diags.Errorf(at, "a relation may not be named %q, which is a function", name)
	}
	relation.ID, relation.Pos = len(l.Agent.Relations), at.Pos
	l.Agent.Relations, l.Names.Relations[relation.Name] = append(l.Agent.Relations, relation), relation
}

func (l *loader) declareStored(section string, kind plan.RelationKind) {
	keys := []string{"key", "fields"}
	if kind == plan.Percept {
		keys = append(keys, "expires")
	}
	for _, entry := range l.entries(section) {
		if !l.isRelationName(entry) {
			continue
		}
		mark := l.diags.Mark()
		fields := entry.Value.Fields(relationKinds[kind].name, keys...)
		relation := &plan.Relation{Name: entry.Name, Kind: kind}
		l.loadColumns(relation, fields)
		if l.diags.Mark() != mark || fields.Flawed {
			l.Names.Flawed[entry.Name] = true
		}
		relation.Expires = l.limit(fields.Get("expires"), plan.Never)
		if first := l.Names.Relations[entry.Name]; first != nil {
			l.definedTwice(entry.Key.Span(), "relation", entry.Name, first.Pos)
			l.Names.Flawed[entry.Name] = true
			continue
		}
		l.addRelation(relation, entry.Key.Span())
	}
}

func (l *loader) isRelationName(entry source.Entry) bool {
	switch name, _, hasArguments := strings.Cut(entry.Name, "("); {
	case hasArguments:
		entry.Key.Errorf("a relation is declared by its name alone, as in %s: {key: [...], fields: [...]}", name)
		l.Names.Flawed[name] = true
	case !syntax.IsWord(name):
		entry.Key.Errorf(`%q is no name for a relation; a name is a letter, then letters, digits and "_"`, name)
	case syntax.IsVariable(name):
		entry.Key.Errorf("%q is no name for a relation, as a capital letter starts a variable", name)
		l.Names.Flawed[strings.ToLower(name)] = true
	default:
		return true
	}
	return false
}

func (l *loader) loadColumns(relation *plan.Relation, fields source.Fields) {
	keys := nameTexts(l.nameList(fields.Get("key"), "key"))
	relation.Columns = append([]string{}, keys...)
	for _, field := range l.nameList(fields.Get("fields"), "field") {
		if slices.Contains(keys, field.text) {
			l.diags.Errorf(field.span, "%q is both a key and a field", field.text)
		}
		relation.Columns = append(relation.Columns, field.text)
	}
	relation.Keys, relation.Arity = len(keys), len(relation.Columns)
}

// declareImplied makes the relation of a rule's head or of a fact, unless there is one of that name.
func (l *loader) declareImplied(t resolve.Term, kind plan.RelationKind) {
	if l.Names.Relations[t.Name] == nil && !l.Names.Flawed[t.Name] {
		relation := &plan.Relation{Name: t.Name, Kind: kind, Arity: len(t.Args), Keys: len(t.Args), Expires: plan.Never}
		l.addRelation(relation, t.Text.Span(t.Start, t.NameEnd))
	}
}

// doubtNames keeps quiet about every name in a declaration that could not be read.
func (l *loader) doubtNames(node *source.Node) {
	for _, item := range node.List() {
		for _, name := range syntax.Words(item.Scalar) {
			l.Names.Flawed[name] = true
		}
	}
}

func (l *loader) loadFacts() {
	for _, node := range l.items("facts") {
		terms, ok := resolve.Terms(node)
		if !ok {
			l.doubtNames(node)
		}
		for _, t := range terms {
			l.declareImplied(t, plan.Constant)
			l.Agent.Facts = append(l.Agent.Facts, l.initialFact(t))
		}
	}
}

func (l *loader) initialFact(t resolve.Term) term.Fact {
	l.requireKind(t, l.Names.Relation(t), "facts", plan.Percept, plan.Memory, plan.Constant)
	return l.groundFact(t, false)
}

// groundFact works out the arguments of a term that sees only params. In a pattern, `_` is the zero Value.
func (l *loader) groundFact(t resolve.Term, isPattern bool) term.Fact {
	mark, scope := l.diags.Mark(), l.Names.NewScope()
	fact, args := term.Fact{Name: t.Name}, scope.Args(t, isPattern)
	if l.diags.Mark() == mark {
		for _, arg := range args {
			fact.Args = append(fact.Args, l.evaluate(arg, scope.Frame()))
		}
	}
	return fact
}
