package runner

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// These tests run on virtual time, with links that do just what they are
// told. The runner meets a real broker in test/e2e.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// tape is text that one goroutine writes and the test reads.
type tape struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (t *tape) Write(text []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.text.Write(text)
}

// take waits until all is still, and returns what was written since the last time.
func (t *tape) take() string {
	synctest.Wait()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	defer t.text.Reset()
	return t.text.String()
}

// link connects each time that the test calls up.
type link struct {
	sent      tape
	receivers chan bridge.Receiver
	bridge.Receiver
	delay time.Duration // of each delivery
	last  chan struct{} // closed when all that was sent has been delivered
}

func (l *link) Connect(ctx context.Context, _ bridge.Setup, receiver bridge.Receiver) (bridge.Connection, error) {
	select {
	case l.receivers <- receiver:
		return l, nil
	case <-ctx.Done():
		return nil, errors.New("no answer")
	}
}

func (l *link) Send(_ context.Context, m bridge.Message, done func(error)) {
	before, delivered := l.last, make(chan struct{})
	l.last = delivered
	time.AfterFunc(l.delay, func() {
		defer close(delivered)
		if before != nil {
			<-before
		}
		_, _ = l.sent.Write([]byte(m.Body.String() + " "))
		done(nil)
	})
}

func (l *link) Answer(id string, progress bridge.Progress) {
	_, _ = l.sent.Write([]byte(id + ":" + string(progress.State) + " "))
}

func (l *link) Close(context.Context) error {
	_, _ = l.sent.Write([]byte("closed"))
	return nil
}

func (l *link) up() {
	l.Receiver = <-l.receivers
	l.Synced()
	synctest.Wait()
}

func (l *link) say(topic string, number int64) {
	l.Receive(bridge.Message{Topic: bridge.Topic{Name: topic}, Body: term.Int(number)})
}

type harness struct {
	*Runner
	t     *testing.T
	links []*link
	log   tape
	ended chan struct{}
	err   error
}

func load(t *testing.T, text string) *config.Loaded {
	t.Helper()
	loaded, diags := config.Load([]string{"a.yaml"}, config.Options{
		FS:       fstest.MapFS{"a.yaml": {Data: []byte(text)}},
		Dialects: []*wiring.Dialect{{Name: "mqtt", Ordered: true}, {Name: "ros", Serves: true}},
	})
	if diags.HasErrors() {
		t.Fatal(diags)
	}
	return loaded
}

func begin(t *testing.T, text string, options Options) *harness {
	t.Helper()
	loaded := load(t, text)
	h := &harness{t: t, ended: make(chan struct{})}
	options.Agent, options.Wiring = loaded.Agent, loaded.Wiring
	options.Observers = append(options.Observers, TextLog(&h.log, false))
	for range loaded.Wiring.Sections {
		l := &link{receivers: make(chan bridge.Receiver)}
		h.links, options.Transports = append(h.links, l), append(options.Transports, l)
	}
	var err error
	if h.Runner, err = New(options); err != nil {
		t.Fatal(err)
	}
	go func() {
		h.err = h.Run(context.Background())
		close(h.ended)
	}()
	t.Cleanup(func() {
		h.Halt()
		<-h.ended
	})
	return h
}

// sent compares what the first link got since the last time.
func (h *harness) sent(want string) {
	h.t.Helper()
	if got := strings.TrimSpace(h.links[0].sent.take()); got != want {
		h.t.Fatalf("the link got %q, want %q; the log:\n%s", got, want, h.log.take())
	}
}

func (h *harness) logged(want ...string) {
	h.t.Helper()
	got := h.log.take()
	for _, text := range want {
		if !strings.Contains(got, text) {
			h.t.Fatalf("the log lacks %q:\n%s", text, got)
		}
	}
}

// endsWith takes "" for no error.
func (h *harness) endsWith(want string) {
	h.t.Helper()
	<-h.ended
	if err := h.err; (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		h.t.Fatalf("Run returned %v, want %q; the log:\n%s", err, want, h.log.take())
	}
}
