package peertest

import (
	"slices"
	"sync"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// Client is a plain MQTT client, with which a test plays a robot or watches one.
type Client struct {
	t      testing.TB
	client paho.Client
}

// Connect returns a client that leaves when the test ends.
func Connect(t testing.TB, url string) *Client {
	t.Helper()
	c := &Client{t, paho.NewClient(paho.NewClientOptions().AddBroker(url).SetAutoReconnect(false))}
	c.await(c.client.Connect())
	t.Cleanup(func() { c.client.Disconnect(1000) })
	return c
}

func (c *Client) await(token paho.Token) {
	c.t.Helper()
	if !token.WaitTimeout(Patience) || token.Error() != nil {
		c.t.Fatalf("the broker did not answer: %v", token.Error())
	}
}

// Retain publishes a retained message, and returns when the broker has it.
func (c *Client) Retain(topic, payload string) {
	c.t.Helper()
	c.await(c.client.Publish(topic, 1, true, payload))
}

// Record subscribes, and returns a function that gives all payloads so far.
func (c *Client) Record(topic string) func() []string {
	c.t.Helper()
	var mutex sync.Mutex
	var payloads []string
	c.await(c.client.Subscribe(topic, 0, func(_ paho.Client, m paho.Message) {
		mutex.Lock()
		defer mutex.Unlock()
		payloads = append(payloads, string(m.Payload()))
	}))
	return func() []string {
		mutex.Lock()
		defer mutex.Unlock()
		return slices.Clone(payloads)
	}
}
