package why

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/syntax"
	"github.com/bdinode/bdinode/term"
)

// Question is what a user asks, as typed.
type Question struct {
	Term string // such as "move(4)", "cancel move(_)" or "not free(4)"
	At   string // as for Locate
	Run  int    // from 1; 0 leaves it to At, or else takes the latest
	Node uint64 // if set, the node of the tree to explain, in place of Term
}

// BadQuestionError is a fault in the question, and not in the journal.
type BadQuestionError struct{ error }

func badQuestion(format string, args ...any) error {
	return BadQuestionError{fmt.Errorf(format, args...)}
}

const maxTermBytes = 1 << 16

// subject is a term, with each thing that its name stands for.
type subject struct {
	verb     string    // "start", "cancel", "not" or ""
	anything bool      // the term is `_`
	pattern  term.Fact // the zero Value matches anything
	relation *plan.Relation
	action   *plan.Action
	goal     *plan.Goal
}

func parseSubject(text string, names *resolve.Names) (*subject, error) {
	if len(text) > maxTermBytes {
		return nil, badQuestion("a term may have at most %d bytes", maxTermBytes)
	}
	s := &subject{}
	text = strings.TrimSpace(text)
	for _, verb := range []string{"not", "start", "cancel"} {
		rest, found := strings.CutPrefix(text, verb+" ")
		if rest = strings.TrimSpace(rest); found && !strings.HasPrefix(rest, "(") {
			if text = rest; s.verb == "" {
				s.verb = verb
			}
		}
	}
	if s.anything = text == "_" && s.verb != "not"; s.anything {
		return s, nil
	}
	var diags source.Diagnostics
	t, ok := resolve.OneTerm(source.Inline("TERM", text, &diags), "a term such as move(4)")
	if ok {
		s.pattern = readPattern(t, names, &diags)
	}
	if !ok || diags.HasErrors() {
		return nil, badQuestion("cannot read %q: %s", text, diags.All()[0].Message)
	}
	if err := s.lookUp(names); err != nil {
		return nil, BadQuestionError{err}
	}
	return s, nil
}

func readPattern(t resolve.Term, names *resolve.Names, diags *source.Diagnostics) term.Fact {
	for _, arg := range t.Args {
		if arg.Op == syntax.Variable {
			arg.Op = syntax.Wildcard
		}
	}
	pattern := term.Fact{Name: t.Name}
	for _, arg := range names.NewScope().Args(t, true) {
		var value term.Value
		if arg.Op != plan.Wildcard && !diags.HasErrors() {
			if values, found, _ := beliefs.NewFormula(&plan.Query{Outputs: []*plan.Expr{arg}}).Best(nil); found {
				value = values[0]
			} else {
				t.Errorf("%s has no value", arg.Format(nil))
			}
		}
		pattern.Args = append(pattern.Args, value)
	}
	return pattern
}

// lookUp takes a bare name to stand for any arguments.
func (s *subject) lookUp(names *resolve.Names) error {
	name, given := s.pattern.Name, len(s.pattern.Args)
	var misfit error
	fits := func(kind string, arity int) bool {
		if given != 0 && given != arity {
			misfit = fmt.Errorf("the %s %q has %s, not %d", kind, name, source.Count(arity, "argument"), given)
		}
		return given == 0 || given == arity
	}
	if a := names.Actions[name]; a != nil && fits("action", a.Arity) {
		s.action = a
	}
	kinds, known := "action", slices.Collect(maps.Keys(names.Actions))
	if s.verb != "start" && s.verb != "cancel" {
		if g := names.Goals[name]; g != nil && fits("goal", g.Arity) {
			s.goal = g
		}
		if r := names.Relations[name]; r != nil && fits("relation", r.Arity) {
			s.relation = r
		}
		kinds, known = "action, goal or relation", slices.AppendSeq(slices.AppendSeq(known, maps.Keys(names.Goals)), maps.Keys(names.Relations))
	}
	if s.action != nil || s.goal != nil || s.relation != nil {
		return nil
	}
	if misfit != nil {
		return misfit
	}
	slices.Sort(known)
	return errors.New("the agent has no " + kinds + " " + fmt.Sprintf("%q", name) + source.DidYouMean(name, known))
}

// with returns the pattern with all its arguments.
func (s *subject) with(arity int) term.Fact {
	if len(s.pattern.Args) == 0 {
		return term.Fact{Name: s.pattern.Name, Args: make([]term.Value, arity)}
	}
	return s.pattern
}

func matches(pattern, fact term.Fact) bool {
	if pattern.Name != fact.Name {
		return false
	}
	for i, arg := range pattern.Args[:min(len(pattern.Args), len(fact.Args))] {
		if !arg.IsZero() && !fact.Args[i].IsZero() && !term.Equal(arg, fact.Args[i]) {
			return false
		}
	}
	return true
}
