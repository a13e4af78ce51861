package wiring

import (
	"fmt"
	"iter"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Flight is all that a later node needs to cancel a call, whatever its own wiring is.
type Flight struct {
	Number          uint64 // the core's
	ID, Traceparent string
	Action          term.Fact
	Given           []term.Value
	Link            string

	Goal     bool           // it is an action goal, on Cancel.Topic
	Cancel   bridge.Message // as rendered at the start; it has no topic if the call cannot be recalled
	Template string         // tells whether a later wiring would render it in the same way
}

// Flight describes a start that has not been applied yet, if its action is wired.
func (e *Engine) Flight(start *cycle.Command) (Flight, bool) {
	entry := e.actions[start.Action.Name]
	if entry == nil {
		return Flight{}, false
	}
	f := Flight{
		Number: start.ID, ID: e.options.RunID + "-" + strconv.FormatUint(start.ID, 10), Traceparent: e.traceparent(start),
		Action: start.Action, Given: start.Given.Values, Link: entry.link.name(),
		Goal: entry.Role == CallsAction, Template: entry.recallText(),
	}
	if template := entry.recall(); template != nil && (entry.Action.Action.Given == nil || start.Given.Found) {
		// If it cannot be rendered, the call is not started either.
		if m, err := e.render(entry.link, template, identity{f.ID, f.Traceparent}, entryInputs(f.Action.Args, f.Given)); err == nil {
			if f.Cancel = m; f.Goal {
				f.Cancel.Body = term.Value{}
			}
		}
	}
	return f, true
}

// recall returns the template that says where a call is cancelled, or nil.
func (a *Action) recall() *Message {
	if a.Role == CallsAction {
		return a.Start
	}
	return a.Cancel
}

func (a *Action) recallText() string {
	m := a.recall()
	if m == nil {
		return ""
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%d %q %q", a.Action.Arity, m.Topic.Name, m.Topic.Type)
	for _, q := range []*plan.Query{a.Action.Given, m.Name, m.Payload} {
		if text.WriteString(";"); q != nil {
			text.WriteString(strings.Join(q.Frame, " "))
			for _, output := range q.Outputs {
				text.WriteString(" " + output.Format(nil))
			}
		}
	}
	return text.String()
}

// Recover owes the cancels of an earlier run's calls, which then go first when
// their links come up. It comes before Begin, and the core must give out none of their numbers.
func (e *Engine) Recover(flights []Flight) {
	for _, f := range flights {
		entry, err := e.entryFor(f)
		if err != nil {
			e.note(slog.LevelError, "%s: cannot cancel %s, which the last run left in flight: %v", f.Link, f.Action, err)
			continue
		}
		if entry == nil {
			e.note(slog.LevelWarn, "%s: the last run left %s in flight, and it has no cancel", f.Link, f.Action)
			continue
		}
		e.note(slog.LevelWarn, "%s: cancelling %s, which the last run left in flight", f.Link, f.Action)
		c := &call{
			identity: identity{f.ID, f.Traceparent}, number: f.Number, action: f.Action, entry: entry,
			inputs: entryInputs(), remote: bridge.Call{ID: f.ID, Topic: f.Cancel.Topic},
			delivered: true, over: f.Goal, // no news can come of a goal that another process sent
		}
		if entry == e.actions[f.Action.Name] {
			c.inputs = entryInputs(f.Action.Args, f.Given)
		}
		c.inputs[CallSlot] = e.callRecord(c.identity, 0) // by which its result is known
		if !c.over {
			if e.calls[c.number] = c; entry.Result != nil {
				entry.calls = append(entry.calls, c)
			}
		}
		e.cancel(c)
	}
}

// entryFor returns the action's entry if that still cancels as it did, and
// otherwise one that sends what the call's own would have: the robot was started by that.
func (e *Engine) entryFor(f Flight) (*actionEntry, error) {
	topic := f.Cancel.Topic
	if topic.Name == "" {
		return nil, nil
	}
	if entry := e.actions[f.Action.Name]; entry != nil && entry.link.name() == f.Link && entry.recallText() == f.Template {
		return entry, nil
	}
	i := slices.IndexFunc(e.links, func(l *link) bool { return l.name() == f.Link })
	if i < 0 {
		return nil, fmt.Errorf("the wiring no longer has a %s section", f.Link)
	}
	payload := &plan.Query{Frame: plan.Frame{MsgSlot: "msg", CallSlot: "call"}, Inputs: FirstSlot, Cond: &plan.Cond{}}
	if !f.Cancel.Body.IsZero() {
		payload.Outputs = []*plan.Expr{{Op: plan.Const, Value: f.Cancel.Body}}
	}
	action := &Action{
		Action: &plan.Action{Name: f.Action.Name, StopTimeout: plan.DefaultStopTimeout},
		Role:   Sends, Cancel: &Message{Topic: topic, Payload: payload},
	}
	if f.Goal {
		action.Role, action.Cancel = CallsAction, nil
	}
	known := func(use *Use) bool { return use.Role == action.Role && use.Topic.Type == topic.Type }
	if topic.Type != "" && !slices.ContainsFunc(e.links[i].section.Uses, known) {
		return nil, fmt.Errorf("the wiring no longer uses the type %s", topic.Type)
	}
	return &actionEntry{Action: action, link: e.links[i]}, nil
}

// Stopping returns the recovered calls that are not known to have stopped. It is for the first decision.
func (e *Engine) Stopping() (orphans []cycle.Orphan) {
	for _, number := range slices.Sorted(maps.Keys(e.calls)) {
		orphans = append(orphans, cycle.Orphan{ID: number, Action: e.calls[number].action})
	}
	return orphans
}

// InFlight gives the number of each call that the robot may be running, some more than once.
func (e *Engine) InFlight() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for _, c := range e.unsettled() {
			for ; c != nil; c = c.replaced {
				if !yield(c.number) {
					return
				}
			}
		}
	}
}

// unsettled returns the calls that may need a cancel yet, even if the core is done with them.
func (e *Engine) unsettled() []*call {
	calls := slices.Collect(maps.Values(e.calls))
	for _, s := range e.sendings {
		if s.call != nil && s.call.replaced != nil {
			calls = append(calls, s.call.replaced)
		}
	}
	for _, l := range e.links {
		calls = append(calls, l.owed...)
		for _, entry := range l.actions {
			for _, c := range entry.calls {
				if e.lingers(c) {
					calls = append(calls, c)
				}
			}
		}
	}
	return calls
}

// Refuses reports whether a start would fail at once, as its link is down.
func (e *Engine) Refuses(start *cycle.Command) bool {
	entry := e.actions[start.Action.Name]
	return entry != nil && !entry.link.up
}
