package lint

import (
	"fmt"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
)

// shaper writes conditions so that two which mean the same read the same,
// whatever their variables are called. It holds the text of each slot.
type shaper map[int]string

// shapes returns the shape of each top-level part of c. If c belongs to a
// subgoal, args are those that the step gives it.
func shapes(c *plan.Cond, args []*plan.Expr) []string {
	s := shaper{}
	for slot, arg := range args {
		s[slot] = shaper{}.expr(arg)
	}
	return s.parts(c)
}

func (s shaper) parts(c *plan.Cond) (texts []string) {
	for _, part := range c.Conjuncts() {
		switch {
		case part.Op == plan.Once:
			texts = append(texts, s.parts(part.Parts[0])...)
		case !isConstant(part, true):
			texts = append(texts, s.cond(part))
		}
	}
	return texts
}

func (s shaper) cond(c *plan.Cond) string {
	if c.Op == plan.And && len(c.Parts) == 1 {
		return s.cond(c.Parts[0])
	}
	name := fmt.Sprint(c.Op)
	if c.Relation != nil {
		name = c.Relation.Name
	}
	var texts []string
	for i, arg := range c.Args {
		text := s.expr(arg)
		if arg.Binds || arg.Op == plan.Wildcard {
			text = fmt.Sprintf("?%s.%d", name, i) // a new variable is known by where it is bound
		}
		if arg.Binds {
			s[arg.Slot] = text
		}
		texts = append(texts, text)
	}
	for _, part := range c.Parts {
		texts = append(texts, s.cond(part))
	}
	return name + "(" + strings.Join(texts, ",") + ")"
}

func (s shaper) expr(e *plan.Expr) string {
	switch e.Op {
	case plan.Const:
		return e.Value.String()
	case plan.Var:
		if text, known := s[e.Slot]; known {
			return text
		}
		return fmt.Sprint("$", e.Slot)
	default:
	}
	var texts []string
	if e.Cond != nil {
		texts = append(texts, s.cond(e.Cond))
	}
	for _, arg := range e.Args {
		texts = append(texts, s.expr(arg))
	}
	return fmt.Sprintf("%d%s%q(%s)", e.Op, e.Name, e.Keys, strings.Join(texts, ","))
}

// isConstant reports whether c is just `true` or just `false`, as value says.
func isConstant(c *plan.Cond, value bool) bool {
	parts := c.Conjuncts()
	if len(parts) != 1 || parts[0].Op != plan.Test {
		return false
	}
	b, isBool := parts[0].Args[0].Value.Bool()
	return isBool && b == value
}
