package lint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
)

// describe says what must stay true for the read to hold.
func (r *read) describe() string {
	switch r.kind {
	case results:
		return "the support of " + plan.FormatTerm(r.step.Goal.Name, r.step.Args, nil)
	case maintained:
		return plan.FormatTerm(r.step.Goal.Name, r.step.Args, nil) + " stays achieved"
	case rivalWhen:
		return fmt.Sprintf("plan %s does not apply (%s)", r.rival.Label(), r.cond.Format(nil))
	default:
	}
	switch r.polarity {
	case absent:
		if parts := r.cond.Conjuncts(); len(parts) == 1 && parts[0].Op == plan.Not {
			return parts[0].Parts[0].Format(nil)
		}
		return (&plan.Cond{Op: plan.Not, Parts: []*plan.Cond{r.cond}}).Format(nil)
	case either:
		return "the answer of " + r.cond.Format(nil)
	default:
		return r.cond.Format(nil)
	}
}

// keyword names what made the read.
func (r *read) keyword() string {
	if keyword, fixed := map[readKind]string{
		planWhen: "when", rivalWhen: "order", results: "into", dropIf: "drop_if", whileHolds: "while",
		loopUntil: "until", goalAchieved: "achieved", desireWhen: "when", interlock: "allowed",
	}[r.kind]; fixed {
		return keyword
	}
	return r.step.Kind.String()
}

// landing says what happens when the read is lost.
func (o *outline) landing(r *read) string {
	switch {
	case !o.watched(r):
		return "nothing: not watched under " + string(o.policy)
	case r.kind < dropIf && r.kind != rivalWhen && r.readsOnlyOwnAssumptions():
		return "nothing: the plan's own assumptions count as they were"
	}
	switch r.kind {
	case interlock:
		return "the call is cancelled, or its start held back"
	case desireWhen:
		return "the goal is no longer wanted"
	case goalAchieved:
		return r.plan.Goal.Name + " succeeds"
	case loopUntil:
		return fmt.Sprintf("the repeat at line %d succeeds", r.step.Pos.Line)
	case stepRead, maintained, results:
		if o.policy == plan.Recheck {
			return r.goingBack()
		}
	default:
	}
	return r.subtaskDrop()
}

func (r *read) goingBack() string {
	text := fmt.Sprintf("goes back to the %s at line %d", r.owner.Kind, r.owner.Pos.Line)
	switch {
	case r.owner.Kind != plan.Find && r.owner.Kind != plan.Assume, r.owner.Optional:
		return text
	case r.within == nil:
		return text + "; with no answer, drops the plan"
	case r.within.Kind == plan.ForEach, r.within.Kind == plan.Repeat:
		return text + "; with no answer, drops the round"
	}
	return text + "; with no answer, drops the branch"
}

func (r *read) subtaskDrop() string {
	if r.within == nil {
		return fmt.Sprintf("drops plan %s, and %s chooses again", r.plan.Label(), r.plan.Goal.Name)
	}
	switch place := fmt.Sprintf("the %s at line %d", r.within.Kind, r.within.Pos.Line); r.within.Kind {
	case plan.If:
		return "drops the branch, and " + place + " is evaluated again"
	case plan.ForEach:
		return "drops the round, and " + place + " goes on"
	case plan.Repeat:
		return "starts the round of " + place + " again"
	default:
		return "starts the branch of " + place + " again"
	}
}

func (r *read) readsOnlyOwnAssumptions() bool {
	others := r.cond.Relations()
	r.plan.WalkSteps(func(step *plan.Step) {
		if step.Kind == plan.Assume {
			others = slices.DeleteFunc(others, func(relation *plan.Relation) bool { return relation == step.Relation })
		}
	})
	return r.cond != nil && len(others) == 0
}

// context names the relations that the read reaches through its plan's own rules.
func (r *read) context() string {
	if r.plan == nil {
		return ""
	}
	var names []string
	reached := r.cond.Relations()
	for i, direct := 0, len(reached); i < len(reached); i++ {
		derived := false
		for _, rule := range r.plan.Rules {
			if rule.Head.Relation != reached[i] {
				continue
			}
			derived = true
			for _, relation := range rule.When.Relations() {
				if !slices.Contains(reached, relation) {
					reached = append(reached, relation)
				}
			}
		}
		if i >= direct && !derived {
			names = append(names, reached[i].Name)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return " (from " + strings.Join(names, ", ") + ")"
}
