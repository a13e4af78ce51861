package config

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func (w *wirer) nameKeys(key string) []string {
	if w.dialect.Typed {
		return []string{key, "type"}
	}
	return []string{key}
}

// newUse reads the type and the options of an entry.
func (w *wirer) newUse(fields source.Fields, role wiring.Role, optionKeys []string) *wiring.Use {
	use := &wiring.Use{Role: role, Options: w.settings(fields, optionKeys)}
	w.section.Options = append(w.section.Options, use.Options...)
	options := make([]term.Field, len(use.Options))
	for i, option := range use.Options {
		options[i] = term.Field{Name: option.Key, Value: option.Value}
	}
	use.Topic.Options = term.Record(options...)
	if w.dialect.Typed && fields.Require("type") != nil {
		use.Topic.Type, _ = fields.Get("type").Word("a type")
		use.TypePos = fields.Get("type").Pos
	}
	return use
}

// addUse shows a use to the dialect, unless its name or type is wrong, which has been reported.
func (w *wirer) addUse(use *wiring.Use) {
	if use.Topic.Name != "" && (use.Topic.Type != "" || !w.dialect.Typed) {
		w.section.Uses = append(w.section.Uses, use)
	}
}

// topicPieces resolves a name. All that is known before the run becomes constant text.
func (w *wirer) topicPieces(node *source.Node, scope *resolve.Scope) (pieces []*plan.Expr, ok bool) {
	if node == nil {
		return nil, false
	}
	mark := w.diags.Mark()
	if _, ok := node.Word("a topic"); !ok {
		return nil, false
	}
	template := scope.Template(node)
	if len(template) == 0 && mark == w.diags.Mark() {
		node.Errorf("a topic cannot be empty")
	}
	for _, piece := range template {
		expr := piece.Expr
		if !piece.Literal && mark == w.diags.Mark() && !readsVariables(expr) {
			value, known := w.constant(expr)
			expr = &plan.Expr{Pos: expr.Pos, Value: term.Text(calc.Text(value))}
			if err := wiring.CheckTopicValue(calc.Text(value), true); known && err != nil {
				w.diags.Errorf(piece.Span, "%v", err)
			}
		}
		w.checkCallFields(expr, "seq")
		pieces = append(pieces, expr)
	}
	return pieces, mark == w.diags.Mark()
}

// listening is the topic of a percept or a result.
type listening struct {
	use    *wiring.Use
	filter wiring.Filter
	scope  *resolve.Scope // with an input for each level that is captured
	tests  []*plan.Cond   // that those levels are the ones that the call's values give
}

// subscription reads the topic of an entry with these inputs. If mayTest is set, a level may be worked out from them.
func (w *wirer) subscription(fields source.Fields, inputs []string, mayTest bool) listening {
	l := listening{use: w.newUse(fields, wiring.Subscribes, w.dialect.SubscribeKeys)}
	node, mark := fields.Require("topic"), w.diags.Mark()
	// The number of inputs must be known before the real scope is made, so the topic is resolved twice.
	draft := w.names.NewScope(slices.Concat([]string{"_"}, inputs[1:], unboundVariables(node, inputs))...)
	pieces, ok := w.topicPieces(node, draft)
	captures := slices.Clone(inputs)
	var tested []int
	for _, level := range topicLevels(pieces) {
		switch variable := level[0]; {
		case !slices.ContainsFunc(level, isWorkedOut):
			l.filter = append(l.filter, wiring.Level{Name: joinConstants(level)})
			continue
		case !w.dialect.Wildcards:
			node.Errorf("a topic that %s listens to must be known before the run, so it can use only params", w.dialect.Name)
		case len(level) == 1 && variable.Op == plan.Var && syntax.IsVariable(variable.Name) && !slices.Contains(captures, variable.Name):
			captures = append(captures, variable.Name)
		case mayTest:
			tested, captures = append(tested, len(l.filter), len(captures)), append(captures, "_")
		default:
			node.Errorf("a variable in a topic stands for one whole level, and only once, as in cell/${Station}/ready")
		}
		l.filter = append(l.filter, wiring.Level{Name: "+", Captured: true})
	}
	l.scope = w.names.NewScope(captures...)
	if !ok || !w.checkWildcards(node, l.filter) || mark != w.diags.Mark() {
		l.scope.Lenient()
		return l
	}
	pieces, _ = w.topicPieces(node, l.scope)
	for pair := range slices.Chunk(tested, 2) {
		level := &plan.Expr{Op: plan.Var, Pos: node.Pos, Name: "_", Slot: pair[1]}
		l.tests = append(l.tests, equalityTest(level, joinedText(node.Pos, topicLevels(pieces)[pair[0]])))
	}
	l.use.Topic.Name, l.use.Pos = l.filter.String(), node.Pos
	l.use.Constant = !strings.ContainsAny(l.use.Topic.Name, "+#")
	w.addUse(l.use)
	return l
}

func unboundVariables(node *source.Node, bound []string) []string {
	if node == nil {
		return nil
	}
	return slices.DeleteFunc(syntax.Words(node.Scalar), func(name string) bool {
		return !syntax.IsVariable(name) || slices.Contains(bound, name)
	})
}

func isWorkedOut(e *plan.Expr) bool { return e.Op != plan.Const }

// topicLevels cuts a name at its slashes. Each level has at least one piece.
func topicLevels(pieces []*plan.Expr) [][]*plan.Expr {
	levels := [][]*plan.Expr{nil}
	for _, piece := range pieces {
		if isWorkedOut(piece) {
			levels[len(levels)-1] = append(levels[len(levels)-1], piece)
			continue
		}
		for i, part := range strings.Split(calc.Text(piece.Value), "/") {
			if i > 0 {
				levels = append(levels, nil)
			}
			if part != "" {
				levels[len(levels)-1] = append(levels[len(levels)-1], &plan.Expr{Pos: piece.Pos, Value: term.Text(part)})
			}
		}
	}
	for i, level := range levels {
		if level == nil {
			levels[i] = []*plan.Expr{{Value: term.Text("")}}
		}
	}
	return levels
}

// joinConstants writes a name, with + for each piece that is worked out at run time.
func joinConstants(pieces []*plan.Expr) string {
	var name strings.Builder
	for _, piece := range pieces {
		if isWorkedOut(piece) {
			name.WriteString("+")
		} else {
			name.WriteString(calc.Text(piece.Value))
		}
	}
	return name.String()
}

func (w *wirer) checkWildcards(node *source.Node, filter wiring.Filter) bool {
	for i, level := range filter {
		switch {
		case level.Captured || !strings.ContainsAny(level.Name, "+#"):
			continue
		case !w.dialect.Wildcards:
			node.Errorf("%s has no wildcards, so a topic cannot hold + or #", w.dialect.Name)
		case len(level.Name) > 1:
			node.Errorf("+ and # stand for whole levels, so they cannot be a part of %q", level.Name)
		case level.Name == "#" && i < len(filter)-1:
			node.Errorf("# stands for all the rest of a topic, so it must come last")
		default:
			continue
		}
		return false
	}
	return true
}

// sendingName reads the name that a message goes to, and returns its pieces if it is worked out at run time.
func (w *wirer) sendingName(node *source.Node, scope *resolve.Scope, use *wiring.Use) []*plan.Expr {
	pieces, ok := w.topicPieces(node, scope)
	if !ok {
		return nil
	}
	for _, piece := range pieces {
		if text := calc.Text(piece.Value); !isWorkedOut(piece) && (strings.ContainsAny(text, "+#") || strings.ContainsFunc(text, unicode.IsControl)) {
			node.Errorf("a message goes to one topic, which cannot hold +, # or a control character")
			return nil
		}
	}
	use.Topic.Name, use.Pos, use.Constant = joinConstants(pieces), node.Pos, !slices.ContainsFunc(pieces, isWorkedOut)
	if use.Constant {
		return nil
	}
	return pieces
}
