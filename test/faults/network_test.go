package faults_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

// underWay returns when the node, which is behind a proxy, knows that the cart is at work on j0.
func underWay(t *testing.T, binary string) (*cart, *proxy, *peertest.Process) {
	broker := peertest.StartMosquitto(t, "set_tcp_nodelay true")
	c, p := newCart(t, broker.URL()), startProxy(t, broker)
	c.Retain("job", "j0")
	node := run(t, binary, "--mqtt-broker", p.address)
	c.gets("move j0")
	c.greets(node, "v0")
	return c, p, node
}

// greets returns when the node has had the broker's word for all that it sent before.
func (c *cart) greets(node *peertest.Process, visitor string) {
	c.t.Helper()
	c.Retain("visitor", visitor)
	c.gets("beep " + visitor)
	node.Says("achieved greet(" + visitor + ")")
}

func delay(t *testing.T, binary string) {
	c, p, node := underWay(t, binary)
	for _, way := range []string{toBroker, toNode} {
		p.add("latency", way, object{"latency": 200, "jitter": 150})
		p.add("slicer", way, object{"average_size": 5, "size_variation": 3, "delay": 100})
	}
	c.Retain("job", "j1")
	c.gets("stop j0")
	// The job changes again before the node's next start can have arrived.
	c.Retain("result", "j0 halted")
	c.Retain("job", "j2")
	c.gets("move j1", "stop j1")
	c.Retain("result", "j1 halted")
	c.gets("move j2")
	c.Retain("result", "j2 done")
	node.Says("achieved work(j2)")
	if strings.Contains(node.Log(), "the link is down") {
		t.Error("a slow link was given up")
	}
	node.Stop()
	c.seesNode("offline")
}

// The node still hears the broker, and all that it sends is lost. No socket is closed.
func halfOpen(t *testing.T, binary string) {
	c, p, node := underWay(t, binary)
	mendOut := p.add("timeout", toBroker, object{"timeout": 0})
	c.Retain("job", "j1")
	c.Retain("visitor", "stale")
	node.Says("cancel move(j0)")
	node.Says("start beep(stale)")
	mendIn := p.add("timeout", toNode, object{"timeout": 0})

	node.Says("the link is down")
	node.Says("link_down")
	c.seesNode("offline")
	mendIn()
	mendOut()
	c.gets("stop j0")
	c.seesNode("online")
	c.Retain("result", "j0 halted")
	c.gets("move j1")
	c.greets(node, "v1")
}

// In each round a reset swallows a cancel.
func resets(t *testing.T, binary string) {
	c, p, node := underWay(t, binary)
	for round := range 5 {
		mend := p.add("reset_peer", toBroker, object{"timeout": 0})
		c.Retain("job", fmt.Sprint("j", round+1))
		peertest.Eventually(t, "a reset", func() bool { return strings.Count(node.Log(), "the link is down") > round })
		mend()
		c.gets(fmt.Sprint("stop j", round))
		c.Retain("result", fmt.Sprint("j", round, " halted"))
		c.gets(fmt.Sprint("move j", round+1))
		c.greets(node, fmt.Sprint("v", round+1))
	}
}
