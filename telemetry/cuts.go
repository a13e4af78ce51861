package telemetry

import (
	"context"

	"go.opentelemetry.io/otel/trace"

	"github.com/bdinode/bdinode/internal/cycle"
)

// openTrace begins an intention's trace, and moves into it all that is still open in the one before.
func (s *spans) openTrace(first *cycle.Event, root *part, c *cut) {
	s.ids.trace, s.ids.span = c.root.TraceID(), c.root.SpanID()
	if root != nil {
		s.carryOver(root)
		return
	}
	root = goalPart(first, first.Intention)
	root.attributes = append(root.attributes, intentionKey.Int64(int64(first.Intention)))
	s.nodes[root.id] = root
	if c.previous.IsValid() {
		s.startSpan(root, link(c.previous, "continues"))
	} else {
		s.startSpan(root)
	}
}

func (s *spans) carryOver(p *part) {
	old := p.span
	s.startSpan(p, link(old.SpanContext(), "continues"))
	for child := range p.children {
		s.carryOver(child)
	}
	s.endSpan(old, continued)
}

// announce shows an intention that is still at work, as a span is sent only when it ends.
func (s *spans) announce(root *part) {
	_, span := s.tracer.Start(trace.ContextWithSpan(context.Background(), root.span), "running "+root.name,
		trace.WithTimestamp(root.began), trace.WithAttributes(root.attributes...))
	span.End(trace.WithTimestamp(s.now))
}
