package viewer_test

import (
	"context"
	"io"
	"regexp"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/cli"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/listen"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/runner"
	"github.com/bdinode/bdinode/term"
	"github.com/bdinode/bdinode/viewer"
)

const warehouse = `name: warehouse
percepts:
  holding: {fields: [block]}
  free: {key: [x]}
  label: {key: [text]}
  dusty: {}
  alarm: {}
actions:
  move(X): {uses: arm}
  sweep: {uses: arm}
goals:
  put_down(B):
    achieved: not holding(B)
    plans:
      - steps:
          - find: free(X)
          - do: move(X)
  clean: {plans: [{steps: [do: sweep]}]}
  flee: {plans: [{when: alarm, steps: [wait: false]}]}
  read(Text): {plans: [{when: label(Text), steps: [log: "${Text}", wait: false]}]}
desires:
  - {goal: put_down(B), when: holding(B), priority: 2}
  - {goal: clean, when: dusty}
  - {goal: flee, when: dusty}
  - {goal: read(Text), when: label(Text)}
`

// liveNode is a real node with a live view. Its actions run until they are cancelled.
type liveNode struct {
	*runner.Runner
	server *listen.Server
	stop   func()
}

func load(t testing.TB, text string) *journal.Agent {
	t.Helper()
	loaded, diags := config.Load([]string{"agent.yaml"}, config.Options{FS: fstest.MapFS{"agent.yaml": {Data: []byte(text)}}})
	must(t, diags.Err())
	return &journal.Agent{Loaded: loaded, Policy: loaded.Agent.Policy}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startNode(t *testing.T, text, folder string, facts ...term.Fact) *liveNode {
	t.Helper()
	agent, n := load(t, text), &liveNode{}
	between := func(ctx context.Context, f func(*bdi.Core)) error { return n.Between(ctx, f) }
	writer, err := journal.Create(journal.Options{Agent: agent, Path: folder, Size: 1 << 30, Between: between})
	must(t, err)
	view, actions := viewer.Live(writer), map[string]runner.Action{}
	for _, action := range agent.Agent.Actions {
		actions[action.Name] = func(ctx context.Context, _ []term.Value) ([]term.Value, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		}
	}
	n.Runner, err = runner.New(runner.Options{Agent: agent.Agent, Actions: actions, Observers: []runner.Observer{writer.Observer(), view.Observer()}})
	must(t, err)
	must(t, n.Perceive(nil, facts))
	n.server, err = listen.Start(":0")
	must(t, err)
	view.Mount(n.server.Mux)
	ended := make(chan error)
	go func() { ended <- n.Run(context.Background()) }()
	n.stop = sync.OnceFunc(func() {
		n.Shutdown()
		if err := <-ended; err != nil {
			t.Error(err)
		}
		_ = writer.Close() // on a busy machine it may say that the disk is slow
	})
	t.Cleanup(func() { n.stop(); n.server.Close() })
	return n
}

func fact(name string, args ...any) term.Fact {
	f := term.Fact{Name: name}
	for _, arg := range args {
		if n, isNumber := arg.(int); isNumber {
			f.Args = append(f.Args, term.Int(int64(n)))
		} else {
			f.Args = append(f.Args, term.Text(arg.(string)))
		}
	}
	return f
}

type sharedText struct {
	sync.Mutex
	text strings.Builder
}

func (s *sharedText) Write(data []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	return s.text.Write(data)
}

func (s *sharedText) String() string {
	s.Lock()
	defer s.Unlock()
	return s.text.String()
}

// serve runs a command until the test ends, and returns the address that it prints.
func serve(t *testing.T, args ...string) (url string) {
	t.Helper()
	out, ended := &sharedText{}, make(chan int)
	go func() { ended <- cli.Main(t.Context(), args, io.MultiReader(), out, out) }()
	t.Cleanup(func() {
		if status := <-ended; status != 0 || t.Failed() {
			t.Errorf("status %d:\n%s", status, out)
		}
	})
	peertest.Eventually(t, "an address", func() bool {
		url = regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(out.String())
		return url != ""
	})
	return url
}
