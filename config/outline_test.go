package config

import (
	"fmt"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
)

// outline writes an agent's goals and desires as text, without their places.
func outline(agent *plan.Agent) string {
	var out strings.Builder
	for _, goal := range agent.Goals {
		for _, p := range goal.Plans {
			fmt.Fprintf(&out, "%s %s%s\n", goal.Name, p.Label(), outlineChoice(p.When, p.Frame))
			outlineSteps(&out, p.Steps, p.Frame, "  ")
			outlineSteps(&out, p.OnAbort, p.Frame, "  on_abort ")
			outlineSteps(&out, p.Finally, p.Frame, "  finally ")
		}
	}
	for _, d := range agent.Desires {
		fmt.Fprintf(&out, "desire %s%s when %s priority%s uses %v\n", d.Goal.Name, outlineExprs(d.Args...), d.When.Format(nil), outlineExprs(d.Priority), d.Uses)
	}
	return out.String()
}

func outlineExprs(exprs ...*plan.Expr) (text string) {
	plan.Visitor{Expr: func(e *plan.Expr) {
		if e.Op == plan.Const && e.Value.IsZero() {
			text += "<no value>"
		}
	}}.WalkExprs(exprs...)
	for _, e := range exprs {
		text += " " + e.Format(nil)
	}
	return text
}

func outlineChoice(c *plan.Choice, frame plan.Frame) string {
	if c == nil {
		return ""
	}
	text := " {" + c.Cond.Format(nil) + "}"
	if c.Rank != nil {
		text += map[bool]string{false: " min", true: " max"}[c.Maximize] + outlineExprs(c.Rank)
	}
	for _, slot := range c.Used {
		text += " +" + frame[slot]
	}
	for _, t := range c.Tolerances {
		text += fmt.Sprintf(" %s~%v/%v", frame[t.Slot], t.Within, t.Period)
	}
	return text
}

func outlineSteps(out *strings.Builder, steps []*plan.Step, frame plan.Frame, indent string) {
	for _, s := range steps {
		line := indent + s.Kind.String()
		switch s.Kind {
		case plan.Do:
			line += " " + s.Action.Name
		case plan.Achieve, plan.Maintain:
			line += " " + s.Goal.Name
		case plan.Assume, plan.Remember, plan.Forget:
			line += " " + s.Relation.Name
		default:
		}
		fmt.Fprintln(out, line+outlineExprs(s.Args...)+outlineChoice(s.Choice, frame)+outlineOptions(s, frame))
		for i, block := range s.Blocks {
			outlineSteps(out, block, frame, fmt.Sprintf("%s  %d ", indent, i))
		}
	}
}

func outlineOptions(s *plan.Step, frame plan.Frame) (text string) {
	for _, slot := range s.Into {
		if slot == plan.Discard {
			text += " into _"
		} else {
			text += " into " + frame[slot]
		}
	}
	if s.IntoOnce {
		text += " once"
	}
	if s.Timeout != plan.Never {
		text += " timeout " + s.Timeout.String()
	}
	if s.Retry > 0 {
		text += fmt.Sprint(" retry ", s.Retry, " ", s.RetryDelay.Round(time.Millisecond))
	}
	if s.Optional {
		text += " optional"
	}
	if s.While != nil {
		text += " while " + s.While.Format(nil)
	}
	if s.Until != nil {
		text += " until " + s.Until.Format(nil)
	}
	return text
}
