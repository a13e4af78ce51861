package transporttest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// Run runs the suite, with a new world for each promise.
func Run(t *testing.T, newWorld func(*testing.T) World) {
	for _, promise := range []struct {
		name string
		test func(*testing.T, World)
	}{
		{"believe", believe},
		{"events keep their order", events},
		{"no decision is made blind", notBlind},
		{"a start is delivered, even the last", delivered},
		{"results", results},
		{"a cancel never overtakes its start", cancelOrder},
		{"a stream ends with its zero", stream},
		{"repeats until accepted and until stopped", repeats},
		{"a retained result is from yesterday", retainedResult},
		{"no command is sent late", outage},
		{"publish", publish},
		{"mishaps", mishaps},
	} {
		t.Run(promise.name, func(t *testing.T) { promise.test(t, newWorld(t)) })
	}
}

const moveEntry = `
  actions:
    move(X):
      start: {@cmd, payload: {data: "${X}"}}`

const stopEntry = `
      cancel: {@cmd, payload: {data: "stop ${X}"}}`

const stateResult = `
      result: {@state, accepted: msg.data == busy, succeeded: msg.data == done, stopped: msg.data == halted}`

func believe(t *testing.T, world World) {
	b := newBench(t, world)
	b.ready(`
  percepts:
    - {@light, valid: 'msg.data in [red, green, dark]', when: msg.data != dark, believe: light(msg.data)}
    - {@light, add: order(msg.data)}`)
	world.Publish("light", "red", false)
	b.believes("light(red)", true)
	world.Publish("light", "junk", false)
	b.believes("order(junk)", true)
	if !b.facts["light(red)"] || b.engine.Links()[0].Malformed != 1 {
		t.Fatalf("after garbage: %v, %+v", b.facts, b.engine.Links())
	}
	world.Publish("light", "dark", false)
	b.believes("light(red)", false)
}

func events(t *testing.T, world World) {
	b := newBench(t, world)
	b.ready(`
  percepts: [{@orders, add: order(msg.data)}, {@done, remove: order(msg.data)}]`)
	want := slices.Clone(b.added)
	for i := range 100 {
		world.Publish("orders", fmt.Sprint("o", i/2), false)
		want = append(want, fmt.Sprintf("order(o%d)", i/2))
	}
	b.until("every order", func() bool { return len(b.added) >= len(want) })
	world.Publish("done", "o7", false)
	if b.believes("order(o7)", false); !slices.Equal(b.added, want) {
		t.Errorf("got %q, want %q", b.added, want)
	}
}

func notBlind(t *testing.T, world World) {
	b := newBench(t, world, "ask")
	world.Publish("light", "red", true)
	world.Cut()
	b.start(`
  percepts:
    - {@light, believe: light(msg.data), required: true}
    - {@orders, when: msg.data != none, add: order(msg.data), required: true}
  on_connect: {@ask, payload: {data: state}}`)
	b.until("a refusal", func() bool { return strings.Contains(b.engine.Waiting()[0], " link (") })
	world.Mend()
	b.hears("ask", "state")
	b.until("only the orders to be missing", func() bool {
		waits := b.engine.Waiting()
		return len(waits) == 1 && strings.Contains(waits[0], "orders")
	})
	world.Publish("orders", "none", false)
	if b.until("the first decision", b.engine.Ready); !slices.Equal(b.first, []string{"light(red)", "linked"}) {
		t.Errorf("the first decision knew %q", b.first)
	}
	b.cut()
	b.mend()
	b.hears("ask", "state", "state")
}

func delivered(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry)
	const awkward = `", "x": ${X} \ é`
	b.command(move(1, awkward))
	b.ends(1, cycle.Succeeded, "")
	b.command(move(2, "last"))
	b.close()
	b.hears("cmd", awkward, "last")
}

func results(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(`
  actions:
    move(X):
      start: {@cmd, payload: {data: "${call.id} ${call.seq}"}}
      result: {@state, succeeded: 'msg.data == call.id + " ok"', failed: 'msg.data == call.id + " jam"', reason: msg.data}`)
	b.command(move(1, "a"), move(2, "b"))
	b.hears("cmd", "run-1 1", "run-2 2")
	world.Publish("state", "run-2 jam", false)
	b.ends(2, cycle.Failed, "run-2 jam")
	world.Publish("state", "run-2 ok", false)
	world.Publish("state", "run-1 ok", false)
	b.ends(1, cycle.Succeeded, "")
	b.ends(2, cycle.Failed, "run-2 jam")
}

func cancelOrder(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry + stopEntry + `
      result: {@state, succeeded: msg.data == done}`)
	const calls = 100
	for id := uint64(1); id <= calls; id++ {
		b.command(move(id, fmt.Sprint(id)))
		if id%2 == 0 {
			b.until("delivery", b.engine.Flushed)
		}
		b.command(cancel(id))
		b.ends(id, cycle.Stopped, "")
	}
	b.until("the last cancel", func() bool { return slices.Contains(b.messages("cmd"), fmt.Sprint("stop ", calls)) })
	heard := b.messages("cmd")
	for i, text := range heard {
		if !strings.HasPrefix(text, "stop") && heard[i+1] != "stop "+text {
			t.Fatalf("start %s is not followed by its cancel: %q", text, heard)
		}
	}
}

func count(texts []string, text string) int {
	return len(slices.DeleteFunc(texts, func(other string) bool { return other != text }))
}

func stream(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry + stopEntry + `
      every: 10ms`)
	b.command(move(1, "a"))
	b.until("repeats", func() bool { return count(b.messages("cmd"), "a") >= 5 })
	replacement := move(2, "b")
	replacement.Replaces = 1
	b.command(replacement)
	b.until("repeats", func() bool { return count(b.messages("cmd"), "b") >= 5 })
	b.command(cancel(2))
	b.ends(2, cycle.Stopped, "")
	b.until("the zero", func() bool { return slices.Contains(b.messages("cmd"), "stop b") })
	b.roundTrip()
	if got := slices.Compact(b.messages("cmd")); !slices.Equal(got, []string{"a", "b", "stop b"}) {
		t.Errorf("the peer heard runs of %q", got)
	}
}

func repeats(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry + stopEntry + stateResult + `
      every: 10ms`)
	b.command(move(1, "a"))
	b.until("repeats", func() bool { return count(b.messages("cmd"), "a") >= 3 })
	world.Publish("state", "done", false) // not before it is accepted
	world.Publish("state", "busy", false)
	b.until("the repeats to end", func() bool { return b.engine.Wake() == plan.Never })
	b.command(cancel(1))
	b.until("repeats", func() bool { return count(b.messages("cmd"), "stop a") >= 3 })
	world.Publish("state", "halted", false)
	b.ends(1, cycle.Stopped, "")
}

func retainedResult(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	world.Publish("state", "done", true)
	b.ready(moveEntry + `
      result: {@state, succeeded: msg.data == done, failed: msg.data == jam}
  percepts: {@state, add: order(msg.data), required: true}`)
	b.command(move(1, "a"))
	b.hears("cmd", "a")
	b.until("delivery", b.engine.Flushed)
	b.cut()
	delete(b.facts, "order(done)")
	b.mend()
	b.believes("order(done)", true)
	world.Publish("state", "jam", false)
	b.ends(1, cycle.Failed, "failed")
}

func outage(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry + stopEntry + stateResult + `
  on_connect: {@cmd, payload: {data: hello}}`)
	b.command(move(1, "a"))
	b.hears("cmd", "hello", "a")
	b.until("delivery", b.engine.Flushed)
	b.cut()
	b.command(cancel(1), move(2, "late"))
	if got := b.outcomes[2]; got.Status != cycle.Failed || !got.Unsent {
		t.Fatalf("a start with the link down gave %+v", got)
	}
	b.mend()
	b.command(move(3, "b"))
	b.hears("cmd", "hello", "a", "stop a", "hello", "b")
	world.Publish("state", "halted", false)
	b.ends(1, cycle.Stopped, "")
}

func publish(t *testing.T, world World) {
	b := newBench(t, world, "cmd")
	b.ready(moveEntry + `
  publish: {when: light(C), @cmd, payload: {data: "it is ${C}"}}`)
	b.command(move(1, "a")) // once this is there, the peer is known to listen
	b.hears("cmd", "a")
	change := cycle.Publication{Values: []term.Value{term.Text("it is red")}}
	b.do(b.engine.Apply(b.now(), &cycle.Output{Published: []cycle.Publication{change}}))
	b.hears("cmd", "a", "it is red")
}
