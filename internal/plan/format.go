package plan

import (
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/term"
)

// Format writes the condition as source text. A variable that has a value in
// frame, which may be nil, is written as that value.
func (c *Cond) Format(frame []term.Value) string {
	switch c.Op {
	case And:
		return formatParts(c.Parts, ", ", frame)
	case Or:
		return formatParts(c.Parts, " or ", frame)
	case Not:
		return "not " + c.Parts[0].formatOperand(frame)
	case Once:
		return "once(" + c.Parts[0].Format(frame) + ")"
	case Match:
		return FormatTerm(c.Relation.Name, c.Args, frame)
	case Failure:
		return FormatTerm("failure", c.Args, frame)
	case Assign:
		return c.Args[0].Format(frame) + " = " + c.Args[1].Format(frame)
	case Member:
		return c.Args[0].Format(frame) + " in " + c.Args[1].Format(frame)
	default:
		return c.Args[0].Format(frame)
	}
}

func formatParts(parts []*Cond, separator string, frame []term.Value) string {
	switch len(parts) {
	case 0:
		return "true"
	case 1:
		return parts[0].Format(frame)
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.formatOperand(frame)
	}
	return strings.Join(texts, separator)
}

func (c *Cond) formatOperand(frame []term.Value) string {
	switch {
	case c.Op == And && len(c.Parts) == 1:
		return c.Parts[0].formatOperand(frame)
	case len(c.Parts) > 1:
		return "(" + c.Format(frame) + ")"
	}
	return c.Format(frame)
}

// FormatTerm writes name(args...) as Cond.Format does.
func FormatTerm(name string, args []*Expr, frame []term.Value) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + formatList(args, frame) + ")"
}

func formatList(items []*Expr, frame []term.Value) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.Format(frame)
	}
	return strings.Join(texts, ", ")
}

// Format writes the expression as Cond.Format does.
func (e *Expr) Format(frame []term.Value) string {
	switch e.Op {
	case Const:
		return e.Value.String()
	case Var:
		if e.Slot < len(frame) && !frame[e.Slot].IsZero() {
			return frame[e.Slot].String()
		}
		return e.Name
	case Wildcard:
		return "_"
	case Call:
		return e.formatCall(frame)
	case ListOf:
		return "[" + formatList(e.Args, frame) + "]"
	case RecordOf:
		fields := make([]string, len(e.Args))
		for i, arg := range e.Args {
			fields[i] = term.Text(e.Keys[i]).String() + ": " + arg.Format(frame)
		}
		return "{" + strings.Join(fields, ", ") + "}"
	case Count:
		return "count(" + e.Cond.Format(frame) + ")"
	case Collect:
		return "[" + e.Args[0].Format(frame) + " for " + e.Cond.Format(frame) + "]"
	default:
		name := map[ExprOp]string{Sum: "sum", Min: "min", Max: "max"}[e.Op]
		return name + "(" + e.Args[0].Format(frame) + " for " + e.Cond.Format(frame) + ")"
	}
}

func (e *Expr) formatCall(frame []term.Value) string {
	operand := func(i, tightness int) string {
		if e.Args[i].tightness() < tightness {
			return "(" + e.Args[i].Format(frame) + ")"
		}
		return e.Args[i].Format(frame)
	}
	switch tightness := e.tightness(); {
	case e.Name == calc.Negate:
		return "-" + operand(0, tightest)
	case e.Name == calc.Index:
		return operand(0, tightest) + "[" + e.Args[1].Format(frame) + "]"
	case e.Name == calc.Field:
		name, _ := e.Args[1].Value.Text()
		return operand(0, tightest) + "." + name
	case tightness < tightest:
		return operand(0, max(tightness, 1)) + " " + e.Name + " " + operand(1, tightness+1)
	}
	return e.Name + "(" + formatList(e.Args, frame) + ")"
}

const tightest = 3

var operatorsByTightness = [tightest][]string{{"==", "!=", "<", "<=", ">", ">=", "in"}, {"+", "-"}, {"*", "/", "%"}}

func (e *Expr) tightness() int {
	for level, operators := range operatorsByTightness {
		if e.Op == Call && slices.Contains(operators, e.Name) {
			return level
		}
	}
	return tightest
}
