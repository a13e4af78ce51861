package telemetry

import (
	"go.opentelemetry.io/otel/attribute"
	semconv "go.opentelemetry.io/otel/semconv/v1.45.0"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
)

// The attributes that the semantic conventions have no word for.
const (
	agentKey      = attribute.Key("bdinode.agent")
	intentionKey  = attribute.Key("bdinode.intention.id")
	goalKey       = attribute.Key("bdinode.goal")
	planKey       = attribute.Key("bdinode.plan")
	actionKey     = attribute.Key("bdinode.action")
	callKey       = attribute.Key("bdinode.call.id")
	callNumberKey = attribute.Key("bdinode.call.number")
	actionNameKey = attribute.Key("bdinode.action.name")
	outcomeKey    = attribute.Key("bdinode.outcome")
	sourceKey     = attribute.Key("bdinode.source")
	messageKey    = attribute.Key("bdinode.message")
	readKey       = attribute.Key("bdinode.read")
	beliefKey     = attribute.Key("bdinode.belief")
	causeKey      = attribute.Key("bdinode.cause")
	backKey       = attribute.Key("bdinode.went_back")
	relationKey   = attribute.Key("bdinode.relation")
	linkKey       = attribute.Key("bdinode.link")
)

// The outcomes that are not those of the core's events.
const (
	continued = "continued" // in the intention's next trace
	unknown   = "unknown"   // events were lost, or the node stopped first
)

// maxTextBytes bounds an attribute, as a belief may hold a whole payload.
const maxTextBytes = 1024

func text(key attribute.Key, value string) attribute.KeyValue {
	return key.String(shorten(value, maxTextBytes))
}

func place(pos plan.Pos) []attribute.KeyValue {
	if pos.Line == 0 {
		return nil
	}
	return []attribute.KeyValue{text(semconv.CodeFilePathKey, pos.File), semconv.CodeLineNumber(pos.Line)}
}

// describe returns the attributes of a span event.
func describe(e *cycle.Event) []attribute.KeyValue {
	all := append(place(e.Source), text(messageKey, e.Message()))
	if e.Source.Line != 0 {
		all = append(all, text(sourceKey, e.Source.String()))
	}
	if e.Loss == nil {
		return all
	}
	if read := &e.Loss.Read; read.Rival != nil {
		all = append(all, text(readKey, read.String()))
	} else if read.Cond != nil {
		watched, _ := read.Cond.SplitOnce()
		all = append(all, text(readKey, watched.Format(read.Values)))
	}
	if belief := &e.Loss.Cause.Belief; !belief.IsZero() {
		all = append(all, text(beliefKey, belief.String()))
	}
	if origin := &e.Loss.Cause.Origin; !origin.IsZero() {
		all = append(all, text(causeKey, origin.String()))
	}
	if e.Kind == cycle.Dropped {
		all = append(all, backKey.Bool(e.Loss.Back))
	}
	return all
}
