package telemetry

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "OTEL_") {
			_ = os.Unsetenv(name)
		}
	}
	goleak.VerifyTestMain(m)
}

const porter = `version: 1
percepts:
  job: {fields: [kind]}
  free: {key: [spot]}
  door: {fields: [state]}
actions:
  move(X): {uses: base}
  wave: {uses: arm}
  beep: {}
goals:
  work(Kind):
    plans:
      - name: indoors
        when: Kind == deliver, door(open)
        steps: [do: move(9)]
        on_abort: [do: beep]
      - name: outdoors
        when: Kind == deliver
        steps:
          - find: free(X)
          - achieve: go(X)
      - name: patrol
        when: Kind == patrol
        steps:
          - repeat: [achieve: go(1), do: wave]
  go(X):
    plans:
      - steps: [do: move(X)]
desires:
  - goal: work(Kind)
    when: job(Kind)
`

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

type span = sdktrace.ReadOnlySpan

// rig traces the real core on virtual time, with no goroutine.
type rig struct {
	*tracing
	t        fataler
	core     *bdi.Core
	recorder *tracetest.SpanRecorder
	at       time.Duration
	stalled  bool // nothing takes from the ledger

	running      []uint64
	traceparents map[uint64]string
}

func newRig(t fataler) *rig {
	t.Helper()
	loaded, diagnostics := config.Load([]string{"a.yaml"}, config.Options{FS: fstest.MapFS{"a.yaml": {Data: []byte(porter)}}})
	if err := diagnostics.Err(); err != nil {
		t.Fatalf("%v", err)
	}
	r := &rig{t: t, core: bdi.New(loaded.Agent, bdi.Options{}), recorder: tracetest.NewSpanRecorder(), traceparents: map[uint64]string{}}
	r.tracing = newTracing(resource.Empty(), r.recorder)
	return r
}

func (r *rig) now() time.Time { return time.Unix(1e9, 0).Add(r.at) }

func (r *rig) step(in *cycle.Input) {
	r.t.Helper()
	r.at += time.Millisecond
	in.At = r.at
	out, err := r.core.Step(in)
	if err != nil {
		r.t.Fatalf("%v", err)
	}
	r.ledger.enter(r.now(), out.Events)
	for _, command := range out.Commands {
		if command.Op == cycle.Start {
			r.running, r.traceparents[command.ID] = append(r.running, command.ID), r.ledger.traceparent(&command)
		}
	}
	r.pass(0)
}

func (r *rig) pass(d time.Duration) {
	r.at += d
	if !r.stalled {
		r.ledger.age(r.now)
		r.fetch()
	}
}

func fact(name string, arg any) term.Fact {
	if n, ok := arg.(int); ok {
		return term.NewFact(name, term.Int(int64(n)))
	}
	return term.NewFact(name, term.Text(fmt.Sprint(arg)))
}

func (r *rig) add(facts ...term.Fact)    { r.step(&cycle.Input{Add: facts}) }
func (r *rig) remove(facts ...term.Fact) { r.step(&cycle.Input{Remove: facts}) }

// finish ends the oldest call, if any runs.
func (r *rig) finish(status cycle.Status) {
	if len(r.running) > 0 {
		id := r.running[0]
		r.running = r.running[1:]
		r.step(&cycle.Input{Outcomes: []cycle.Outcome{{ID: id, Status: status, Reason: "jammed \xff"}}})
	}
}

// shutDown checks that the end of all work leaves nothing behind.
func (r *rig) shutDown() {
	r.t.Helper()
	r.stalled = false
	r.pass(0)
	r.step(&cycle.Input{Shutdown: true})
	for len(r.running) > 0 {
		r.finish(cycle.Succeeded)
	}
	open, held := len(r.recorder.Started())-len(r.recorder.Ended()), len(r.spans.nodes)+len(r.spans.calls)+len(r.ledger.accounts)
	if open != 0 || held != 0 {
		r.t.Fatalf("%d spans are open and %d records are held, with no intention left", open, held)
	}
}

func (r *rig) named(name string) []span {
	return slices.DeleteFunc(r.recorder.Ended(), func(s span) bool { return s.Name() != name })
}

func (r *rig) only(name string) span {
	r.t.Helper()
	found := r.named(name)
	if len(found) != 1 {
		r.t.Fatalf("%d spans are named %q, in\n%s", len(found), name, r.outline(trace.SpanID{}, ""))
	}
	return found[0]
}

func value(attributes []attribute.KeyValue, key attribute.Key) string {
	set := attribute.NewSet(attributes...)
	v, _ := set.Value(key)
	return v.String()
}

// outline draws the spans under one, in the order in which they began.
func (r *rig) outline(parent trace.SpanID, indent string) string {
	var text string
	for _, s := range r.recorder.Started() {
		if s.Parent().SpanID() != parent {
			continue
		}
		text += indent + s.Name() + ": " + value(s.Attributes(), outcomeKey)
		if s.Status().Code.String() == "Error" {
			text += " ERROR"
		}
		for _, e := range s.Events() {
			text += " [" + e.Name + "]"
		}
		for _, l := range s.Links() {
			text += " " + value(l.Attributes, relationKey)
		}
		text += "\n" + r.outline(s.SpanContext().SpanID(), indent+"  ")
	}
	return text
}

func (r *rig) expect(want string) {
	r.t.Helper()
	if got := r.outline(trace.SpanID{}, ""); got != want[1:] {
		r.t.Fatalf("the spans are\n%s\nwant%s", got, want)
	}
}

// checkWhole checks that each span has its parent, and that each sampled traceparent names its call's span.
func (r *rig) checkWhole() {
	r.t.Helper()
	spans := map[string]span{}
	name := func(c trace.SpanContext) string {
		return fmt.Sprintf("00-%s-%s-%s", c.TraceID(), c.SpanID(), c.TraceFlags())
	}
	for _, s := range r.recorder.Ended() {
		spans[name(s.SpanContext())] = s
	}
	for _, s := range spans {
		if s.Parent().IsValid() && spans[name(s.Parent())] == nil {
			r.t.Fatalf("%s has lost its parent", s.Name())
		}
	}
	for call, traceparent := range r.traceparents {
		s := spans[traceparent]
		if !strings.HasSuffix(traceparent, "-00") && (s == nil || value(s.Attributes(), callNumberKey) != fmt.Sprint(call)) {
			r.t.Fatalf("call %d went out with %q, which is not its span", call, traceparent)
		}
	}
}
