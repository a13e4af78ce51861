package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/sim/blocks"
)

// simProcess is `bdinode sim blocks`, running beside a test.
type simProcess struct {
	t      *testing.T
	stop   context.CancelFunc
	exited chan struct{}
	status int

	mu  sync.Mutex
	out strings.Builder
}

func startSimBlocks(t *testing.T, args ...string) *simProcess {
	ctx, stop := context.WithCancel(context.Background())
	p := &simProcess{t: t, stop: stop, exited: make(chan struct{})}
	go func() {
		defer close(p.exited)
		p.status = Main(ctx, append([]string{"sim", "blocks"}, args...), nil, p, p)
	}()
	t.Cleanup(func() {
		stop()
		<-p.exited
	})
	return p
}

func (p *simProcess) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.Write(text)
}

func (p *simProcess) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.out.String()
}

func (p *simProcess) says(text string) {
	p.t.Helper()
	peertest.Eventually(p.t, "the simulator to say "+text, func() bool { return strings.Contains(p.output(), text) })
}

func (p *simProcess) exits(status int, lastWords string) {
	p.t.Helper()
	peertest.Eventually(p.t, "the simulator to exit", func() bool {
		select {
		case <-p.exited:
			return true
		default:
			return false
		}
	})
	if p.status != status || !strings.Contains(p.output(), lastWords) {
		p.t.Errorf("want status %d and %q, got %d and:\n%s", status, lastWords, p.status, p.output())
	}
}

// simOperator drives the gripper by hand, under the prefix cell/7.
type simOperator struct {
	t      *testing.T
	client paho.Client

	mu     sync.Mutex
	latest []byte // nil until something is heard
}

func newSimOperator(t *testing.T, broker *peertest.Mosquitto) *simOperator {
	t.Helper()
	o := &simOperator{t: t, client: paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL()).SetAutoReconnect(false))}
	t.Cleanup(func() { o.client.Disconnect(1000) })
	o.await(o.client.Connect())
	o.await(o.client.Subscribe("cell/7/state", 1, func(_ paho.Client, message paho.Message) {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.latest = append([]byte{}, message.Payload()...)
	}))
	return o
}

func (o *simOperator) await(token paho.Token) {
	o.t.Helper()
	if !token.WaitTimeout(peertest.Patience) || token.Error() != nil {
		o.t.Fatalf("the broker did not agree: %v", token.Error())
	}
}

func (o *simOperator) send(op, id, action string) {
	o.t.Helper()
	o.await(o.client.Publish("cell/7/command", 1, false, fmt.Sprintf(`{"id": %q, "op": %q, "action": %q}`, id, op, action)))
}

func (o *simOperator) hears(what string, wanted func(payload []byte) bool) {
	o.t.Helper()
	peertest.Eventually(o.t, what, func() bool {
		o.mu.Lock()
		defer o.mu.Unlock()
		return o.latest != nil && wanted(o.latest)
	})
}

// result returns the state that came with the result of a call.
func (o *simOperator) result(id string) (state blocks.State) {
	o.t.Helper()
	o.hears("the result of "+id, func(payload []byte) bool {
		return json.Unmarshal(payload, &state) == nil && state.Result != nil && state.Result.ID == id
	})
	return state
}

func TestSimBlocksWaitsForItsBrokerAndCountsWhatHappened(t *testing.T) {
	broker := peertest.NewMosquitto(t)
	t.Setenv("BDINODE_MQTT_BROKER", broker.URL())
	sim := startSimBlocks(t, "--prefix=cell/7", "--start=4:b3,b2 5:b1", "--action-time=0", "--exit-when-built")
	sim.says("waiting for " + broker.URL())
	broker.Start()
	sim.says("connected")
	operator := newSimOperator(t, broker)
	operator.hears("the retained state", func(payload []byte) bool { return strings.Contains(string(payload), `"b3"`) })
	operator.await(operator.client.Publish("cell/7/command", 1, false, "garbage"))
	sim.says("ignored a command: it is not JSON")
	for i, action := range strings.Fields("up down down down grip up up left") {
		operator.send("start", fmt.Sprint(i), action)
		if result := operator.result(fmt.Sprint(i)).Result; (result.Status == blocks.Failed) != (i == 0) {
			t.Fatalf("action %d: %+v", i, result)
		}
	}
	operator.send("start", "last", "release")
	sim.exits(0, "the tower stands; actions: 9, block moves: 1, disturbances: 0, cancelled: 0, irrational: 1\n")
	operator.hears("the state to be cleared", func(payload []byte) bool { return len(payload) == 0 })
}

func TestSimBlocksOutlivesItsBrokerAndRunsNoOldCommand(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	operator := newSimOperator(t, broker)
	operator.await(operator.client.Publish("cell/7/command", 1, true, `{"id": "old", "op": "start", "action": "down"}`))
	sim := startSimBlocks(t, "--mqtt-broker", broker.URL(), "--prefix=cell/7", "--action-time=0")
	sim.says("connected")
	operator.send("start", "a", "left")
	operator.result("a")

	broker.Restart()
	operator = newSimOperator(t, broker)
	operator.result("a") // told again, since the node may have missed it
	operator.send("start", "a", "left")
	operator.send("start", "b", "left")
	if state := operator.result("b"); state.Gripper != (blocks.Cell{X: 3, Y: 5}) {
		t.Errorf("the gripper is at %v", state.Gripper)
	}
	sim.stop()
	sim.exits(0, "the tower does not stand; actions: 2,")
}

func TestSimBlocksStopsAnActionThatIsCancelled(t *testing.T) {
	broker := peertest.StartMosquitto(t)
	sim := startSimBlocks(t, "--mqtt-broker", broker.URL(), "--prefix=cell/7", "--action-time=1h")
	sim.says("connected")
	operator := newSimOperator(t, broker)
	operator.send("start", "a", "left")
	operator.send("cancel", "a", "")
	if state := operator.result("a"); state.Result.Status != blocks.Stopped || state.Gripper.X != 5 || state.Tally.Cancelled != 1 {
		t.Errorf("%+v with %+v", state, state.Result)
	}
}

func TestSimBlocksRefusesAWrongCall(t *testing.T) {
	absent := peertest.NewMosquitto(t).URL()
	for arg, want := range map[string]string{
		"--start=1:b1":              "--start: b2 is missing",
		"--disturbances=-1":         "--disturbances: -1 is below zero",
		"--disturbance-rate=NaN":    "--disturbance-rate: NaN is not from 0 to 1",
		"--action-time=-1s":         "--action-time: -1s is not",
		"--prefix=a/#":              `--prefix: "a/#"`,
		"--mqtt-broker=ftp://":      "mqtt-broker: write a URL",
		"--mqtt-ca=sim_test.go":     "holds no PEM certificate",
		"--mqtt-password-file=none": "mqtt-password-file: open none",
	} {
		startSimBlocks(t, "--mqtt-broker", absent, arg).exits(2, want)
	}
}
