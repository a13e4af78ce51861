package node_test

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/node"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type actions = map[string]node.Action

func sourceOf(text string) node.Source {
	return node.Source{FS: fstest.MapFS{"a.yaml": {Data: []byte(text)}}, Files: []string{"a.yaml"}}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got the error %v, want %q in it", err, text)
		}
	}
}

func fact(name string, numbers ...int64) term.Fact {
	f := term.NewFact(name)
	for _, n := range numbers {
		f.Args = append(f.Args, term.Int(n))
	}
	return f
}

func succeed(context.Context, []term.Value) ([]term.Value, error) { return nil, nil }

func runUntilCancelled(ctx context.Context, _ []term.Value) ([]term.Value, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

// watched is a node in a synctest bubble, where time is virtual and the test can wait for all to be still.
type watched struct {
	*node.Node
	t      *testing.T
	events chan node.Event
}

func newWatched(t *testing.T, from node.Source, functions actions) *watched {
	t.Helper()
	agent, err := node.Load(from)
	must(t, err)
	w := &watched{t: t, events: make(chan node.Event, 1000)}
	w.Node, err = node.New(agent, node.Options{Actions: functions, Watch: func(e node.Event) { w.events <- e }})
	must(t, err)
	t.Cleanup(func() { _ = w.Close() })
	return w
}

func (w *watched) start() {
	go func() { _ = w.Run(context.Background()) }()
	synctest.Wait()
}

// expect compares the messages of these kinds of event since it was last called.
func (w *watched) expect(kinds, want string) {
	w.t.Helper()
	synctest.Wait()
	var got []string
	for len(w.events) > 0 {
		if e := <-w.events; strings.Contains(" "+kinds+" ", " "+e.Kind+" ") {
			got = append(got, e.Message)
		}
	}
	if text := strings.Join(got, "; "); text != want {
		w.t.Errorf("got  %s\nwant %s", text, want)
	}
}

const weigh = `
actions:
  weigh: {returns: [grams]}
goals:
  g:
    plans:
      - steps: [{do: weigh, into: [G]}, {log: "${G} g"}]
      - when: failure(_, Reason)
        steps: [{log: "${Reason}"}]
desires: [{goal: g}]
`

func TestWhatAFunctionDoesIsTheOutcomeOfItsCall(t *testing.T) {
	tests := map[string]func() ([]term.Value, error){
		"40 g":                                  func() ([]term.Value, error) { return []term.Value{term.Int(40)}, nil },
		"no scale":                              func() ([]term.Value, error) { return nil, errors.New("no scale") },
		"context canceled":                      func() ([]term.Value, error) { return nil, context.Canceled },
		"panic: overload":                       func() ([]term.Value, error) { panic("overload") },
		"the function returned 0 values, not 1": func() ([]term.Value, error) { return nil, nil },
		"the function returned the zero Value":  func() ([]term.Value, error) { return []term.Value{{}}, nil },
		"the function ended its goroutine":      func() ([]term.Value, error) { runtime.Goexit(); return nil, nil },
	}
	for want, function := range tests {
		t.Run(want, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				w := newWatched(t, sourceOf(weigh), actions{"weigh": func(context.Context, []term.Value) ([]term.Value, error) { return function() }})
				w.start()
				w.expect("log", "log: "+want)
				must(t, w.Close())
			})
		})
	}
}

func TestPerceptsThatAreGivenTogetherLandTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatched(t, node.Source{Files: []string{"testdata/arm.yaml"}}, actions{"move": runUntilCancelled, "release": succeed})
		must(t, w.Add(fact("holding", 1), fact("free", 5)))
		must(t, w.Add(fact("free", 4)))
		w.start()
		w.expect("started cancelled", "start move(4)")
		must(t, w.Perceive(node.Percepts{Remove: []term.Fact{fact("free")}, Add: []term.Fact{fact("free", 4), fact("free", 6)}}))
		w.expect("started cancelled", "")

		wantError(t, w.Perceive(node.Percepts{Remove: []term.Fact{fact("free", 4)}, Add: []term.Fact{fact("fre", 1)}}), "fre(1)")
		wantError(t, w.Add(fact("free")), "free")
		wantError(t, w.Add(term.NewFact("free", term.Value{})), "free")
		w.expect("started cancelled", "")

		must(t, w.Close())
		if err := w.Add(fact("free", 1)); !errors.Is(err, node.ErrStopped) {
			t.Errorf("a percept after Close got %v", err)
		}
	})
}

func TestThePolicyCanBeOverridden(t *testing.T) {
	for policy, want := range map[string]int{"": 1, "fhj": 0} {
		synctest.Test(t, func(t *testing.T) {
			w := newWatched(t, node.Source{Files: []string{"testdata/arm.yaml"}, Policy: policy}, actions{"move": runUntilCancelled, "release": succeed})
			must(t, w.Add(fact("holding", 1), fact("free", 4), fact("free", 5)))
			w.start()
			w.expect("started", "start move(4)")
			must(t, w.Remove(fact("free", 4)))
			w.expect("started", strings.Repeat("start move(5)", want))
		})
	}
}

func TestOnlyTheNetChangeBeforeTheFirstDecisionCounts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatched(t, sourceOf(`
percepts:
  at: {key: [k], fields: [x]}
  fresh: {key: [k], expires: 1s}
facts: ["at(1, 0)", "at(2, 0)", "at(3, 0)"]
goals:
  g:
    plans:
      - steps:
          - find: A = [[K, X] for at(K, X)], F = [K for fresh(K)]
          - log: ${A} ${F}
desires: [{goal: g}]
`), nil)
		must(t, w.Add(fact("at", 1, 5), fact("at", 4, 5), fact("at", 4, 6), fact("fresh", 1)))
		must(t, w.Remove(term.NewFact("at", term.Value{}, term.Int(5)), fact("at", 2)))
		wantError(t, w.Remove(fact("at", 3, 0, 0)), "at(3, 0, 0)")
		time.Sleep(2 * time.Second)
		must(t, w.Add(fact("fresh", 2)))
		w.start()
		w.expect("log", "log: [[3, 0], [4, 6]] [2]")
	})
}

func TestAReplacedCallReturnsBeforeTheNextBegins(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		told := make(chan string, 10)
		w := newWatched(t, sourceOf(`
percepts: {target: {fields: [x]}}
actions: {aim(X): {uses: head, replace: true}}
goals: {follow: {plans: [{when: target(X), steps: [{do: aim(X)}]}]}}
desires: [{goal: follow}]
`), actions{"aim": func(ctx context.Context, args []term.Value) ([]term.Value, error) {
			told <- "begin " + args[0].String()
			<-ctx.Done()
			time.Sleep(time.Millisecond)
			if errors.Is(context.Cause(ctx), node.ErrReplaced) {
				told <- "hand over"
			} else {
				told <- "stop"
			}
			return nil, ctx.Err()
		}})
		must(t, w.Add(fact("target", 1)))
		w.start()
		must(t, w.Add(fact("target", 2)))
		time.Sleep(time.Second)
		must(t, w.Close())
		for _, want := range []string{"begin 1", "hand over", "begin 2", "stop"} {
			if got := <-told; got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	})
}

const stove = `
actions: {heat: {uses: stove}, cool: {uses: stove}}
goals: {g: {plans: [{steps: [{do: heat}], finally: [{do: cool}], cleanup_timeout: 1h}]}}
desires: [{goal: g}]
`

func TestCleanupThatTakesTooLongIsHalted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatched(t, sourceOf(stove), actions{"heat": runUntilCancelled, "cool": runUntilCancelled})
		w.start()
		began := time.Now()
		wantError(t, w.Close(), "not complete after 12s")
		if took := time.Since(began); took != 12*time.Second {
			t.Errorf("it took %s of virtual time", took)
		}
		w.expect("started", "start heat; start cool")
	})
}

func TestHaltRunsNoCleanup(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatched(t, sourceOf(stove), actions{"heat": runUntilCancelled, "cool": succeed})
		w.start()
		w.Halt()
		wantError(t, w.Close(), "halted")
		w.expect("started", "start heat")
	})
}

func TestAFunctionThatIgnoresItsContextIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		w := newWatched(t, sourceOf(stove), actions{"cool": succeed, "heat": func(context.Context, []term.Value) ([]term.Value, error) {
			<-release
			return nil, nil
		}})
		w.start()
		wantError(t, w.Close(), "still running: heat")
		w.expect("started", "start heat; start cool")
	})
}

func TestANodeThatIsClosedFirstStartsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWatched(t, sourceOf(stove), actions{"heat": succeed, "cool": succeed})
		must(t, w.Close())
		must(t, w.Run(context.Background()))
		w.expect("started", "")
		wantError(t, w.Run(context.Background()), "only once")
	})
}

const wiredStove = stove + `
mqtt:
  actions:
    heat: {start: {topic: stove, payload: ON}}
`

func TestNewRefusesWhatDoesNotFit(t *testing.T) {
	agent, err := node.Load(sourceOf(wiredStove))
	must(t, err)
	own := map[string]bridge.Transport{"mqtt": make(doorbell)}
	_, err = node.New(agent, node.Options{Transports: own, Actions: actions{"heat": succeed, "col": succeed}})
	wantError(t, err, `a.yaml:2:11: action "heat" is wired, and has a Go function too`, `action "cool" is not wired`, `no action "col"; did you mean "cool"?`)
	_, err = node.New(agent, node.Options{Transports: map[string]bridge.Transport{"mqqt": make(doorbell)}})
	wantError(t, err, `"mqqt", but the agent has no such section`)
	_, err = node.New(&node.Agent{}, node.Options{})
	wantError(t, err, "must come from Load")
	_, err = node.New(agent, node.Options{Transports: own, ShutdownTimeout: -1})
	wantError(t, err, "below zero")
}

func TestLoadReportsErrorsAndWarnings(t *testing.T) {
	from := sourceOf(stove + "percepts: {spare: {}}\n")
	agent, err := node.Load(from)
	must(t, err)
	if got := strings.Join(agent.Warnings(), "\n"); !strings.Contains(got, "a.yaml:5:12") || !strings.Contains(got, "spare") {
		t.Errorf("the warnings are %q", got)
	}
	from.Policy = "best"
	_, err = node.Load(from)
	wantError(t, err, `no policy "best"`)
	_, err = node.Load(sourceOf(strings.Replace(wiredStove, "topic: stove", "topik: stove", 1)))
	wantError(t, err, "a.yaml:8:", "topik")
}

func TestGoActionsAndABrokerWorkSideBySide(t *testing.T) {
	broker := peertest.StartMosquitto(t, "log_type all")
	agent, err := node.Load(sourceOf(wiredStove))
	must(t, err)
	ctx, stop := context.WithTimeout(context.Background(), peertest.Patience)
	defer stop()
	n, err := node.New(agent, node.Options{
		MQTT: node.MQTT{Broker: broker.URL()},
		Actions: actions{"cool": func(context.Context, []term.Value) ([]term.Value, error) {
			stop()
			return nil, nil
		}},
	})
	must(t, err)
	must(t, n.Run(ctx))
	if log := broker.Log(); !errors.Is(ctx.Err(), context.Canceled) || !strings.Contains(log, "'stove'") {
		t.Errorf("the run ended with %v, and the broker logged:\n%s", ctx.Err(), log)
	}
}

// BenchmarkPerceptToAction times the way from Perceive to the start of a Go function, with a cancel between.
func BenchmarkPerceptToAction(b *testing.B) {
	agent, err := node.Load(node.Source{Files: []string{"testdata/arm.yaml"}})
	must(b, err)
	started := make(chan struct{}, 1)
	n, err := node.New(agent, node.Options{Actions: actions{"release": succeed, "move": func(ctx context.Context, args []term.Value) ([]term.Value, error) {
		started <- struct{}{}
		return runUntilCancelled(ctx, args)
	}}})
	must(b, err)
	must(b, n.Add(fact("holding", 1)))
	go func() { _ = n.Run(context.Background()) }()
	for x := int64(0); b.Loop(); x++ {
		must(b, n.Perceive(node.Percepts{Remove: []term.Fact{fact("free", x-1)}, Add: []term.Fact{fact("free", x)}}))
		<-started
	}
	must(b, n.Close())
}
