package otlptest

import (
	"encoding/hex"
	"slices"
	"strconv"

	commonpb "go.opentelemetry.io/proto/otlp/common/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
)

// Span is a span as it was received, with its ids in hex and its attributes as text.
type Span struct {
	Name                 string
	Trace, ID, Parent    string
	Start, End           uint64
	Failed               bool
	Resource, Attributes map[string]string
	Events               map[string]map[string]string // the last of each name
	Links                []string                     // span ids
}

// Spans are in the order in which they came.
type Spans []*Span

// Where returns those that meet a condition.
func (all Spans) Where(meets func(*Span) bool) Spans {
	return slices.DeleteFunc(slices.Clone(all), func(s *Span) bool { return !meets(s) })
}

// Named returns those of one name.
func (all Spans) Named(name string) Spans {
	return all.Where(func(s *Span) bool { return s.Name == name })
}

// ByID returns nil if there is no such span.
func (all Spans) ByID(id string) *Span {
	if i := slices.IndexFunc(all, func(s *Span) bool { return s.ID == id }); i >= 0 {
		return all[i]
	}
	return nil
}

// Attributes returns attributes as text.
func Attributes(pairs []*commonpb.KeyValue) map[string]string {
	all := map[string]string{}
	for _, pair := range pairs {
		switch value := pair.Value.GetValue().(type) {
		case *commonpb.AnyValue_IntValue:
			all[pair.Key] = strconv.FormatInt(value.IntValue, 10)
		case *commonpb.AnyValue_BoolValue:
			all[pair.Key] = strconv.FormatBool(value.BoolValue)
		default:
			all[pair.Key] = pair.Value.GetStringValue()
		}
	}
	return all
}

func flatten(resources []*tracepb.ResourceSpans) Spans {
	var all Spans
	for _, resource := range resources {
		attributes := Attributes(resource.Resource.GetAttributes())
		for _, scope := range resource.ScopeSpans {
			for _, span := range scope.Spans {
				all = append(all, simplify(span, attributes))
			}
		}
	}
	return all
}

func simplify(span *tracepb.Span, resource map[string]string) *Span {
	s := &Span{
		Name: span.Name, Trace: hex.EncodeToString(span.TraceId), ID: hex.EncodeToString(span.SpanId),
		Parent: hex.EncodeToString(span.ParentSpanId), Start: span.StartTimeUnixNano, End: span.EndTimeUnixNano,
		Failed:   span.Status.GetCode() == tracepb.Status_STATUS_CODE_ERROR,
		Resource: resource, Attributes: Attributes(span.Attributes), Events: map[string]map[string]string{},
	}
	for _, event := range span.Events {
		s.Events[event.Name] = Attributes(event.Attributes)
	}
	for _, link := range span.Links {
		s.Links = append(s.Links, hex.EncodeToString(link.SpanId))
	}
	return s
}
