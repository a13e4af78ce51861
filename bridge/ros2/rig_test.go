package ros2

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

func TestMain(m *testing.M) {
	os.Unsetenv("AMENT_PREFIX_PATH")
	goleak.VerifyTestMain(m)
}

type object = ros2test.Object

// quick shortens the waits that a loaded machine cannot turn into failures.
var quick = timing{
	patience: peertest.Patience, question: peertest.Patience, discovery: 10 * time.Millisecond,
	retry: 20 * time.Millisecond, silence: time.Hour, abandon: time.Hour, doubt: time.Hour,
}

const testAgent = `
params: {span: {sec: 1, nanosec: 5}}
percepts: {seen: {fields: [value]}}
actions: {go: {}, ask: {}, drive: {}, say(Where): {}}
`

const usualWiring = `
  percepts:
    - {topic: battery, type: sensor_msgs/msg/BatteryState, believe: seen(msg)}
    - {topic: go/_action/feedback, type: nav2_msgs/action/NavigateToPose_FeedbackMessage, believe: seen(msg)}
  actions:
    go: {action: {name: go, type: nav2_msgs/action/NavigateToPose}}
    ask: {service: {name: ask, type: std_srvs/srv/SetBool}}
    drive: {start: {topic: cmd_vel, type: geometry_msgs/Twist, payload: {}}}
    say(Where): {start: {topic: said, type: std_msgs/msg/String, latch: true, payload: {}}}`

func load(section string) (*config.Loaded, *source.Diagnostics) {
	files := map[string]string{"agent.yaml": testAgent, "wiring.yaml": "ros2:" + section}
	return config.Load([]string{"agent.yaml", "wiring.yaml"}, config.Options{
		Dialects: []*wiring.Dialect{Dialect()},
		ReadFile: func(path string) ([]byte, error) { return []byte(files[path]), nil },
	})
}

// rig is a transport, a scripted server behind a relay, and the receiver of one connection after another.
type rig struct {
	*testing.T
	*connection
	server  *ros2test.Server
	relay   *peertest.Relay
	section *wiring.Section
	carrier *Transport

	mutex    sync.Mutex
	messages []bridge.Message
	warnings []string
	cause    error
}

func newRig(t *testing.T, options ros2test.Options, section string) *rig {
	t.Helper()
	t.Parallel()
	loaded, problems := load(section)
	if loaded == nil {
		t.Fatal(problems)
	}
	r := &rig{T: t, server: ros2test.Start(t, options), section: loaded.Wiring.Sections[0]}
	r.relay = peertest.StartRelay(t, r.server.Address())
	r.carrier = quickTransport(t, r.section, config.RosbridgeSettings{URL: r.relay.Address()})
	t.Cleanup(func() {
		if r.connection != nil {
			r.hangUp()
		}
	})
	return r
}

func quickTransport(t *testing.T, section *wiring.Section, settings config.RosbridgeSettings) *Transport {
	t.Helper()
	transport, err := New(section, settings)
	if err != nil {
		t.Fatal(err)
	}
	transport.timing = quick
	return transport
}

func (r *rig) connect() {
	r.Helper()
	if r.connection != nil && r.life.Err() == nil { // one that has hung up can deliver nothing
		_ = r.Close(r.Context())
	}
	r.locked(func() { r.cause = nil })
	opened, err := r.carrier.Connect(r.Context(), r.section.Setup(), r)
	if err != nil {
		r.Fatal(err)
	}
	r.connection = opened.(*connection)
}

func (r *rig) locked(do func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	do()
}

func (r *rig) Receive(m bridge.Message)     { r.locked(func() { r.messages = append(r.messages, m) }) }
func (r *rig) Warn(err error)               { r.locked(func() { r.warnings = append(r.warnings, err.Error()) }) }
func (r *rig) Lost(cause error)             { r.locked(func() { r.cause = cause }) }
func (*rig) Synced()                        {}
func (*rig) Request(string, bridge.Message) {}
func (*rig) Withdraw(string)                {}

func (r *rig) until(what string, holds func() bool) {
	r.Helper()
	peertest.Eventually(r.T, what, func() (held bool) {
		r.locked(func() { held = holds() })
		return held
	})
}

func (r *rig) hasWarned(words string) bool {
	return slices.ContainsFunc(r.warnings, func(w string) bool { return strings.Contains(w, words) })
}

func (r *rig) warns(words string) {
	r.Helper()
	r.until("the warning "+words, func() bool { return r.hasWarned(words) })
}

func (r *rig) goesDown() {
	r.Helper()
	r.until("the link to go down", func() bool { return r.cause != nil })
}

func (r *rig) nextMessage() (m bridge.Message) {
	r.Helper()
	r.until("a message", func() bool { return len(r.messages) > 0 })
	r.locked(func() { m, r.messages = r.messages[0], r.messages[1:] })
	return m
}

func value(json string) (v term.Value) {
	if err := v.UnmarshalJSON([]byte(json)); err != nil {
		panic(err)
	}
	return v
}

func (r *rig) topic(action string) bridge.Topic { return r.section.Action(action).Start.Topic }

func (r *rig) send(ctx context.Context, topic bridge.Topic, payload string) <-chan error {
	done := make(chan error, 1)
	r.Send(ctx, bridge.Message{Topic: topic, Body: value(payload), Await: true}, func(err error) { done <- err })
	return done
}

// pending is a call, as the engine handles one.
type pending struct {
	*rig
	request  bridge.Call
	withdraw context.CancelFunc
	news     chan bridge.Progress
}

func (r *rig) start(id, action, payload string) *pending {
	ctx, withdraw := context.WithCancel(context.Background())
	r.Cleanup(withdraw)
	p := &pending{r, bridge.Call{ID: id, Service: action == "ask", Topic: r.topic(action), Body: value(payload)}, withdraw, make(chan bridge.Progress, 10)}
	r.Call(ctx, p.request, func(news bridge.Progress) { p.news <- news })
	return p
}

func (p *pending) cancel() {
	p.withdraw()
	p.Cancel(p.request)
}

func (p *pending) reports(state bridge.State, reason string) term.Value {
	p.Helper()
	news := take(p.T, p.news)
	if news.State != state || news.Reason != reason {
		p.Fatalf("got %+v, want %s %q", news, state, reason)
	}
	return news.Body
}

func take[T any](t *testing.T, from <-chan T) (item T) {
	t.Helper()
	select {
	case item = <-from:
	case <-time.After(peertest.Patience):
		t.Fatalf("no %T came", item)
	}
	return item
}

func everyServer(t *testing.T, test func(*rig)) {
	t.Parallel()
	for name, options := range map[string]ros2test.Options{
		"2.1 as it comes": {}, "2.1 with threads": {Threads: true},
		"2.3": {Release: ros2test.V2_3, Threads: true}, "4.1": {Release: ros2test.V4_1, Threads: true},
	} {
		t.Run(name, func(t *testing.T) { test(newRig(t, options, usualWiring)) })
	}
}
