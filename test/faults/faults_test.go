// Package faults_test runs the real binary against Mosquitto over links that go wrong.
package faults_test

import (
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/peertest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestFaults(t *testing.T) {
	binary := peertest.BuildBdinode(t)
	for _, fault := range []struct {
		name string
		test func(t *testing.T, binary string)
	}{
		{"a half-open link", halfOpen}, {"delay", delay}, {"resets", resets}, {"TLS", secure},
	} {
		t.Run(fault.name, func(t *testing.T) {
			t.Parallel()
			fault.test(t, binary)
		})
	}
}

// cart plays the robot of testdata/cart.yaml. Its own link to the broker is sound.
type cart struct {
	*peertest.Client
	t                *testing.T
	commands, status func() []string
	expected         []string
}

func newCart(t *testing.T, url string) *cart {
	client := peertest.Connect(t, url)
	return &cart{Client: client, t: t, commands: client.Record("cmd"), status: client.Record("status")}
}

// gets checks that these commands come next. A cancel may come several times in a row.
func (c *cart) gets(commands ...string) {
	c.t.Helper()
	c.expected = append(c.expected, commands...)
	var got []string
	peertest.Eventually(c.t, strings.Join(commands, ", "), func() bool {
		got = slices.CompactFunc(c.commands(), func(a, b string) bool { return a == b && strings.HasPrefix(a, "stop") })
		return len(got) >= len(c.expected)
	})
	if !slices.Equal(got, c.expected) {
		c.t.Fatalf("the cart got %q, want %q", got, c.expected)
	}
}

func (c *cart) seesNode(state string) {
	c.t.Helper()
	peertest.Eventually(c.t, "the node to be "+state, func() bool {
		states := c.status()
		return len(states) > 0 && states[len(states)-1] == state
	})
}

func run(t *testing.T, binary string, flags ...string) *peertest.Process {
	t.Helper()
	return peertest.StartProcess(t, nil, binary, append([]string{"run", "testdata/cart.yaml"}, flags...)...)
}
