package wiring

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// takeResults offers a message to the calls that were sent before it came, oldest first.
func (e *Engine) takeResults(l *link, m *bridge.Message, lastGiven uint64) {
	if isEmpty(m) {
		return
	}
	var calls []*call
	for _, entry := range l.actions {
		if len(entry.calls) > 0 && entry.Result.Filter.Takes(m.Topic.Name) {
			entry.calls = slices.DeleteFunc(entry.calls, e.lapsed)
			calls = append(calls, entry.calls...)
		}
	}
	slices.SortFunc(calls, func(a, b *call) int { return cmp.Compare(a.number, b.number) })
	var acceptedOne, endedOne bool // of the calls whose entry has no `when`
	for _, c := range calls {
		if c.first > max(lastGiven, l.before) {
			continue
		}
		if m.Err != nil {
			e.warnOfResult(c, m.Err)
			continue
		}
		result := c.entry.Result
		inputs, _ := result.Filter.Match(m.Topic.Name, slices.Clone(c.inputs))
		inputs[MsgSlot] = m.Body
		// A replayed message may be from yesterday, and a call that is over has no claim on what does not name it.
		t := trial{engine: e, call: c, inputs: inputs, mustName: c.over || m.Retained && !c.accepted}
		accepts := !c.accepted && (result.HasWhen || !acceptedOne) && t.meets(result.Accepted)
		if !c.over && (result.HasWhen || !endedOne) {
			if outcome, ends := t.outcome(c.accepted || accepts || result.Accepted == nil); ends {
				e.settle(c, outcome)
				endedOne = endedOne || !result.HasWhen
				continue
			}
		}
		if accepts {
			e.accept(c)
			acceptedOne = acceptedOne || !result.HasWhen
		}
	}
}

// trial tries one message on one call.
type trial struct {
	engine   *Engine
	call     *call
	inputs   []term.Value
	mustName bool // the message counts only if it matches call.id
}

func (t *trial) meets(query *plan.Query) bool {
	if query == nil {
		return false
	}
	holds, fault := t.engine.formulas.holds(query, t.inputs)
	// A field that is missing is no news, as a result's conditions each look for their own.
	if !holds && fault != nil {
		if errors.Is(fault.Err, calc.ErrKind) {
			t.engine.warnOfResult(t.call, fault)
		} else if err := brokenJSON(t.inputs[MsgSlot]); err != nil {
			t.engine.warnOfResult(t.call, err)
		}
	}
	if !holds || !t.mustName {
		return holds
	}
	// It names the call if it would not do for one with another id.
	other := slices.Clone(t.inputs)
	stranger := term.Field{Name: "id", Value: term.Text("x" + t.call.id + "x")}
	other[CallSlot] = term.Record(append(slices.Clone(other[CallSlot].Fields()), stranger)...)
	holds, _ = t.engine.formulas.holds(query, other)
	return !holds
}

func (e *Engine) warnOfResult(c *call, cause error) {
	e.warn(c.entry.Result, "%s: cannot read a result of %s (%s): %v", c.entry.link.name(), c.action, c.entry.Pos, cause)
}

func (t *trial) outcome(maySucceed bool) (cycle.Outcome, bool) {
	switch result := t.call.entry.Result; {
	case t.meets(result.Failed):
		return cycle.Outcome{Status: cycle.Failed, Reason: t.reason(result.Failed, "failed")}, true
	case t.meets(result.Stopped):
		return cycle.Outcome{Status: cycle.Stopped, Reason: t.reason(result.Stopped, "")}, true
	case !maySucceed || !t.meets(result.Succeeded):
		return cycle.Outcome{}, false
	}
	entry := t.call.entry
	values, err := t.engine.formulas.values(entry.Result.Succeeded, t.inputs)
	if err == nil && slices.ContainsFunc(values, hasNull) {
		err = errNull
	}
	if err != nil {
		t.engine.warn(entry.Result, "%s: cannot read the values of %s (%s): %v", entry.link.name(), t.call.action, entry.Pos, err)
		return cycle.Outcome{Status: cycle.Failed, Reason: ReasonNoValue}, true
	}
	return cycle.Outcome{Status: cycle.Succeeded, Values: values}, true
}

func (t *trial) reason(query *plan.Query, otherwise string) string {
	if query != nil {
		if values, err := t.engine.formulas.values(query, t.inputs); err == nil && len(values) > 0 {
			return cmp.Or(calc.Text(values[0]), otherwise)
		}
	}
	return otherwise
}

// progressed takes the news of a service call or a goal.
func (e *Engine) progressed(ticket uint64, news bridge.Progress) {
	s := e.sendings[ticket]
	if s == nil || news.State == bridge.Feedback {
		return
	}
	c := s.call
	if news.State == bridge.Accepted {
		e.accept(c)
		return
	}
	delete(e.sendings, ticket)
	c.starts = nil
	switch {
	case news.State == bridge.Withdrawn:
		e.neverStarted(c)
	case c.over:
	case news.State == bridge.Failed && !c.accepted:
		e.end(c, e.replyOutcome(c, news)) // the goal that it was to replace may still be running
	default:
		e.settle(c, e.replyOutcome(c, news))
	}
}

func (e *Engine) replyOutcome(c *call, news bridge.Progress) cycle.Outcome {
	t := trial{engine: e, call: c, inputs: slices.Clone(c.inputs)}
	result := cmp.Or(c.entry.Result, &Result{})
	t.inputs[MsgSlot] = news.Body
	if news.Body.IsZero() {
		t.inputs[MsgSlot] = term.Record()
	}
	switch {
	case news.State == bridge.Stopped:
		return cycle.Outcome{Status: cycle.Stopped, Reason: news.Reason}
	case news.State == bridge.Succeeded && c.entry.Result == nil:
		return cycle.Outcome{Status: cycle.Succeeded}
	case news.State == bridge.Succeeded:
		if outcome, ends := t.outcome(true); ends {
			return outcome
		}
	}
	reason := cmp.Or(news.Reason, "failed")
	if !news.Body.IsZero() {
		reason = t.reason(result.Reason, reason)
	}
	return cycle.Outcome{Status: cycle.Failed, Reason: reason}
}
