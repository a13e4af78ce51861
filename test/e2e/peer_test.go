package e2e_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/peertest"
)

// peer is a plain MQTT client, which plays the robot and its sensors.
type peer struct {
	t      *testing.T
	client paho.Client
}

func connect(t *testing.T, broker *peertest.Mosquitto) *peer {
	t.Helper()
	return connectWith(t, paho.NewClientOptions().AddBroker(broker.URL()))
}

func connectWith(t *testing.T, options *paho.ClientOptions) *peer {
	t.Helper()
	p := &peer{t: t, client: paho.NewClient(options.SetAutoReconnect(false))}
	p.await(p.client.Connect())
	t.Cleanup(func() { p.client.Disconnect(0) })
	return p
}

func (p *peer) await(token paho.Token) {
	p.t.Helper()
	if !token.WaitTimeout(peertest.Patience) || token.Error() != nil {
		p.t.Fatalf("the broker did not answer: %v", token.Error())
	}
}

func (p *peer) publish(topic, payload string) {
	p.t.Helper()
	p.await(p.client.Publish(topic, 1, false, payload))
}

func (p *peer) retain(topic, payload string) {
	p.t.Helper()
	p.await(p.client.Publish(topic, 1, true, payload))
}

// feed is the payloads of one subscription, in order.
type feed struct {
	t        *testing.T
	topic    string
	payloads chan string
}

func (p *peer) subscribe(topic string) *feed {
	p.t.Helper()
	f := &feed{t: p.t, topic: topic, payloads: make(chan string, 1<<14)}
	p.await(p.client.Subscribe(topic, 1, func(_ paho.Client, m paho.Message) { f.payloads <- string(m.Payload()) }))
	return f
}

func (f *feed) next() string {
	f.t.Helper()
	select {
	case payload := <-f.payloads:
		return payload
	case <-time.After(peertest.Patience):
		f.t.Fatalf("nothing came on %s", f.topic)
		return ""
	}
}

func (f *feed) expect(want string) {
	f.t.Helper()
	if got := f.next(); got != want {
		f.t.Fatalf("%s said %q, want %q", f.topic, got, want)
	}
}

// kitchen is the robot that testdata/kitchen.mqtt.yaml drives.
type kitchen struct {
	*peer
	commands *feed
}

type command struct {
	ID, Op string
	Dish   any
}

func kitchenFiles(args ...string) []string {
	return append([]string{"run", "testdata/kitchen.yaml", "testdata/kitchen.mqtt.yaml"}, args...)
}

func runKitchen(t *testing.T, broker *peertest.Mosquitto, args ...string) *process {
	t.Helper()
	return start(t, append(kitchenFiles("--mqtt-broker", broker.URL()), args...)...)
}

func openKitchen(p *peer) *kitchen {
	p.t.Helper()
	return &kitchen{peer: p, commands: p.subscribe("kitchen/cmd")}
}

func (k *kitchen) orderSoup() {
	k.t.Helper()
	k.retain("kitchen/order", `{"dish": "soup"}`)
	k.retain("kitchen/lidar", `{"metres": 3}`)
}

func (k *kitchen) next() (c command) {
	k.t.Helper()
	payload := k.commands.next()
	if err := json.Unmarshal([]byte(payload), &c); err != nil {
		k.t.Fatalf("the kitchen got %s: %v", payload, err)
	}
	return c
}

// gets returns the next command, which must be this one.
func (k *kitchen) gets(op string) command {
	k.t.Helper()
	c := k.next()
	if c.Op != op {
		k.t.Fatalf("the kitchen got %+v, want %s", c, op)
	}
	return c
}

func (k *kitchen) getsCancelOf(c command) {
	k.t.Helper()
	if got := k.gets("cancel"); got.ID != c.ID {
		k.t.Fatalf("the cancel is for %s, want %s", got.ID, c.ID)
	}
}

// gotNothingMore sends a marker, which the broker delivers after all that it has been given.
func (k *kitchen) gotNothingMore() {
	k.t.Helper()
	k.publish("kitchen/cmd", `{"op": "marker"}`)
	k.gets("marker")
}

func (k *kitchen) answer(c command, status string) {
	k.t.Helper()
	k.publish("kitchen/result", fmt.Sprintf(`{"id": %q, "status": %q}`, c.ID, status))
}

// stirring waits until the stove is on and the arm is at work.
func (k *kitchen) stirring() command {
	k.t.Helper()
	k.gets("stove_on")
	return k.gets("stir")
}
