package telemetry

import (
	"cmp"
	"context"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"
	"go.opentelemetry.io/otel/trace"

	"github.com/bdinode/bdinode/internal/cycle"
)

// spans turns the ledger's entries into spans. One goroutine owns it.
type spans struct {
	tracer trace.Tracer
	ids    *chosenIDs
	nodes  map[uint64]*part // goals and plans; an intention has the id of its root goal
	calls  map[uint64]*part
	now    time.Time
}

// part is a goal, a plan or a call that has an open span.
type part struct {
	id         uint64
	isGoal     bool
	isCall     bool
	name       string
	attributes []attribute.KeyValue
	span       trace.Span
	began      time.Time

	parent   *part
	children map[*part]struct{}

	outcome   string
	concluded bool         // a goal that waits only for its plan's cleanup
	setback   []trace.Link // to the drop or failure that its next child follows
}

func newSpans(tracer trace.Tracer, ids *chosenIDs) *spans {
	return &spans{tracer: tracer, ids: ids, nodes: map[uint64]*part{}, calls: map[uint64]*part{}}
}

func (s *spans) apply(en *entry) {
	if en.at.After(s.now) {
		s.now = en.at
	}
	root := s.nodes[en.event.Intention]
	switch {
	case en.kind == happened:
		s.take(&en.event, root)
	case en.kind == opened:
		s.openTrace(&en.event, root, en.cut)
	case en.kind == overflown:
		s.endAll(en.at)
	case root == nil:
	case en.kind == lasted:
		s.announce(root)
	case en.kind == closed:
		s.end(root)
	}
}

func (s *spans) take(e *cycle.Event, root *part) {
	if e.Call != 0 && e.Kind != cycle.Started {
		s.takeOfCall(e, root)
		return
	}
	if root == nil {
		return
	}
	// After a gap, what has lost its own span is told on the root's.
	own, above := s.nodes[e.Subtask], cmp.Or(s.nodes[e.Parent], root)
	switch e.Kind {
	case cycle.Adopted:
	case cycle.Pursued:
		s.begin(goalPart(e, e.Subtask), above)
	case cycle.Selected:
		s.begin(planPart(e), above)
	case cycle.Started:
		s.ids.span = callSpanID(root.span.SpanContext(), e.Call)
		s.begin(callPart(e), above)
	case cycle.Achieved, cycle.GoalFailed, cycle.Abandoned:
		if own != nil {
			own.conclude(string(e.Kind), e)
			s.endIfIdle(own)
		}
	case cycle.Ended:
		if own != nil {
			own.outcome = cmp.Or(own.outcome, string(e.Status))
			s.end(own)
			s.endIfIdle(above)
		}
	default:
		s.note(cmp.Or(own, above), e)
		if e.Kind == cycle.PlanFailed && own != nil {
			own.conclude(string(cycle.Failed), e)
		}
		markSetback(e, own, above)
	}
}

// markSetback has whatever is chosen next link to the span that tells why.
func markSetback(e *cycle.Event, own, above *part) {
	if e.Kind != cycle.Dropped && e.Kind != cycle.PlanFailed && e.Kind != cycle.GaveUp {
		return
	}
	told := cmp.Or(own, above)
	chooser := told // a plan that goes back, or that has lost a branch
	if own != nil && own.parent != nil && (e.Loss == nil || !e.Loss.Back) {
		chooser, own.outcome = own.parent, cmp.Or(own.outcome, string(cycle.Dropped))
	}
	relation := "after_drop"
	if e.Kind == cycle.PlanFailed {
		relation = "after_failure"
	}
	chooser.setback = []trace.Link{link(told.span.SpanContext(), relation)}
}

func (s *spans) takeOfCall(e *cycle.Event, root *part) {
	call := s.calls[e.Call]
	if call == nil {
		return
	}
	if e.Kind == cycle.Finished {
		call.conclude(string(e.Status), e)
		s.end(call)
		return
	}
	s.note(call, e)
	if heir := cmp.Or(s.nodes[e.Parent], root); e.Kind == cycle.TakenOver && heir != nil {
		heir.span.AddLink(link(call.span.SpanContext(), "takes_over"))
		call.moveUnder(heir)
	}
}

func goalPart(e *cycle.Event, id uint64) *part {
	return &part{id: id, isGoal: true, name: "goal " + e.Goal.Name, attributes: append(place(e.Source), text(goalKey, e.Goal.String()))}
}

func planPart(e *cycle.Event) *part {
	attributes := append(place(e.Source), text(goalKey, e.Goal.String()), text(planKey, e.PlanLabel()))
	return &part{id: e.Subtask, name: "plan " + e.Goal.Name + " " + e.PlanLabel(), attributes: attributes}
}

func callPart(e *cycle.Event) *part {
	attributes := append(place(e.Source), text(actionKey, e.Action.String()), callNumberKey.Int64(int64(e.Call)))
	return &part{id: e.Call, isCall: true, name: "action " + e.Action.Name, attributes: attributes}
}

func link(to trace.SpanContext, relation string) trace.Link {
	return trace.Link{SpanContext: to, Attributes: []attribute.KeyValue{relationKey.String(relation)}}
}

func (s *spans) index(p *part) map[uint64]*part {
	if p.isCall {
		return s.calls
	}
	return s.nodes
}

func (s *spans) begin(p, parent *part) {
	p.moveUnder(parent)
	s.index(p)[p.id] = p
	links := parent.setback
	if len(links) > 0 && links[0].SpanContext.Equal(parent.span.SpanContext()) {
		links = nil // Jaeger would take a link to the parent in place of the parent
	}
	s.startSpan(p, links...)
	if p.isGoal { // a subgoal hands the link on to its first plan
		p.setback = parent.setback
	}
	parent.setback = nil
}

func (s *spans) startSpan(p *part, links ...trace.Link) {
	ctx, kind := context.Background(), trace.SpanKindInternal
	if p.parent != nil {
		ctx = trace.ContextWithSpan(ctx, p.parent.span)
	}
	if p.isCall {
		kind = trace.SpanKindClient
	}
	p.began = s.now
	_, p.span = s.tracer.Start(ctx, p.name,
		trace.WithTimestamp(s.now), trace.WithSpanKind(kind), trace.WithAttributes(p.attributes...), trace.WithLinks(links...))
}

func (p *part) moveUnder(parent *part) {
	if p.parent != nil {
		delete(p.parent.children, p)
	}
	if p.parent = parent; parent == nil {
		return
	}
	if parent.children == nil {
		parent.children = map[*part]struct{}{}
	}
	parent.children[p] = struct{}{}
}

func (s *spans) note(p *part, e *cycle.Event) {
	if p.span.IsRecording() {
		p.span.AddEvent(string(e.Kind), trace.WithTimestamp(s.now), trace.WithAttributes(describe(e)...))
	}
}

// conclude marks only a failure as an error: what is dropped or cancelled has done nothing wrong.
func (p *part) conclude(outcome string, e *cycle.Event) {
	p.outcome, p.concluded = outcome, true
	if outcome == string(cycle.Failed) {
		p.span.SetStatus(codes.Error, shorten(e.Text, maxTextBytes))
		p.span.SetAttributes(semconv.ErrorTypeOther)
	} else if e.Text != "" {
		p.span.SetAttributes(text(messageKey, e.Text))
	}
}

// endIfIdle ends a subgoal whose cleanup is done. The ledger says when a root is.
func (s *spans) endIfIdle(goal *part) {
	if goal.isGoal && goal.concluded && goal.parent != nil && len(goal.children) == 0 {
		s.end(goal)
	}
}

// end ends all under p too, but for calls, which last until the robot has stopped.
func (s *spans) end(p *part) {
	for child := range p.children {
		if child.isCall {
			child.moveUnder(nil)
		} else {
			s.end(child)
		}
	}
	p.moveUnder(nil)
	delete(s.index(p), p.id)
	s.endSpan(p.span, cmp.Or(p.outcome, unknown))
}

func (s *spans) endSpan(span trace.Span, outcome string) {
	span.SetAttributes(outcomeKey.String(outcome))
	span.End(trace.WithTimestamp(s.now))
}

func (s *spans) endAll(now time.Time) {
	s.now = now
	for _, parts := range []map[uint64]*part{s.calls, s.nodes} {
		for _, p := range parts {
			s.end(p)
		}
	}
}
