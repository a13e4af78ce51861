// Package vda5050_test runs examples/vda5050 against the virtual vehicle of vda-5050-lib.
package vda5050_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/peertest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type position struct{ X, Y float64 }

func (p position) isNear(other position) bool { return math.Hypot(p.X-other.X, p.Y-other.Y) < 0.01 }

type state struct {
	OrderID           string
	Driving           bool
	AgvPosition       position
	NodeStates, Loads []any
	Errors            []struct{ ErrorType, ErrorDescription string }
}

func (s state) isIdle() bool { return !s.Driving && len(s.NodeStates) == 0 }

type order struct {
	OrderID string
	Nodes   []struct {
		NodeID       string
		NodePosition position
	}
}

func (o order) target() string { return o.Nodes[len(o.Nodes)-1].NodeID }

// warehouse is a broker and a vehicle, and all that is said between them and the node.
type warehouse struct {
	*peertest.Client
	t                         *testing.T
	url                       string
	states, orders, delivered func() []string
}

func newWarehouse(t *testing.T) *warehouse {
	if _, err := os.Stat("../../tools/vda5050/node_modules/vda-5050-lib"); err != nil {
		t.Fatal("vda-5050-lib is not installed; run `make test`")
	}
	url := "mqtt://" + peertest.StartMosquitto(t, "set_tcp_nodelay true").Address()
	c := peertest.Connect(t, url)
	w := &warehouse{c, t, url, c.Record("uagv/v2/acme/agv1/state"), c.Record("uagv/v2/acme/agv1/order"), c.Record("warehouse/agv1/delivered")}
	peertest.StartProcess(t, nil, peertest.Program(t, "node"), "../../tools/vda5050/vehicle.js", url, "20").Says("online")
	return w
}

func (w *warehouse) run(binary, url, extra string) *peertest.Process {
	return peertest.StartProcess(w.t, nil, binary, "run", "../../examples/vda5050/agent.yaml", "../../examples/vda5050/mqtt.yaml", extra, "--mqtt-broker", url)
}

func decode[T any](t *testing.T, payloads []string) []T {
	t.Helper()
	all := make([]T, len(payloads))
	for i, payload := range payloads {
		if err := json.Unmarshal([]byte(payload), &all[i]); err != nil {
			t.Fatalf("%s: %v", payload, err)
		}
	}
	return all
}

// reports returns the vehicle's first state that fits.
func (w *warehouse) reports(what string, fits func(state) bool) (found state) {
	w.t.Helper()
	var seen int
	peertest.Eventually(w.t, "the vehicle to be "+what, func() bool {
		states := decode[state](w.t, w.states()[seen:])
		seen += len(states)
		i := slices.IndexFunc(states, fits)
		if i >= 0 {
			found = states[i]
		}
		return i >= 0
	})
	return found
}

// setOff returns the id of the order that has the loaded vehicle on its way to the far bay.
func (w *warehouse) setOff() string {
	w.t.Helper()
	w.Retain("warehouse/bays/far", "FREE")
	w.Retain("warehouse/agv1/job", `{"id": "j1", "from": "inbound"}`)
	return w.reports("on its way", func(s state) bool { return s.Driving && len(s.Loads) == 1 && s.AgvPosition.X > 5 }).OrderID
}

func (w *warehouse) stops(id string) position {
	w.t.Helper()
	return w.reports("at rest", func(s state) bool { return s.OrderID == id && s.AgvPosition.X > 5 && s.isIdle() }).AgvPosition
}

// deliversInstead checks the rest of the job, once the far bay is full.
func (w *warehouse) deliversInstead(cancelled string) {
	w.t.Helper()
	stood := w.stops(cancelled)
	peertest.Eventually(w.t, "the delivery", func() bool { return len(w.delivered()) > 0 })
	if got := w.delivered()[0]; got != `{"bay":"bay2","id":"j1"}` {
		w.t.Errorf("delivered %s", got)
	}
	w.reports("unloaded in bay2", func(s state) bool { return s.AgvPosition.isNear(position{2, 44}) && len(s.Loads) == 0 })
	orders := slices.CompactFunc(decode[order](w.t, w.orders()), func(a, b order) bool { return a.OrderID == b.OrderID })
	var targets []string
	for _, o := range orders {
		targets = append(targets, o.target())
	}
	if !slices.Equal(targets, []string{"inbound", "inbound", "far", "bay2", "bay2"}) {
		w.t.Fatalf("the orders went to %q", targets)
	}
	if from := orders[3].Nodes[0].NodePosition; !from.isNear(stood) {
		w.t.Errorf("the new order starts at %v, and the vehicle stood at %v", from, stood)
	}
	for _, s := range decode[state](w.t, w.states()) {
		for _, e := range s.Errors {
			if e.ErrorType != "noOrderToCancel" { // the answer to a cancel that was repeated
				w.t.Fatalf("the vehicle reports %+v", e)
			}
		}
	}
}

func TestVehicle(t *testing.T) {
	binary := peertest.BuildBdinode(t)
	scene := func(name string, play func(*testing.T, *warehouse)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			play(t, newWarehouse(t))
		})
	}
	scene("an order is cancelled when its bay fills, and replaced", func(_ *testing.T, w *warehouse) {
		node := w.run(binary, w.url, "testdata/far.yaml")
		id := w.setOff()
		w.Retain("warehouse/bays/bay2", "FREE")
		w.Retain("warehouse/bays/far", "FULL")
		w.deliversInstead(id)
		node.Says("free(far)")
		node.Stop()
	})
	scene("the bay fills while the node is cut off", func(t *testing.T, w *warehouse) {
		relay := peertest.StartRelay(t, w.url[len("mqtt://"):])
		node := w.run(binary, relay.Address(), "testdata/far.yaml")
		id := w.setOff()
		// The node has had the broker's word for its order once it has heard what came after that.
		w.Retain("warehouse/bays/bay1", "garbage")
		node.Says("malformed")
		relay.Cut()
		node.Says("the link is down")
		w.Retain("warehouse/bays/bay2", "FREE")
		w.Retain("warehouse/bays/far", "FULL")
		relay.Mend()
		w.deliversInstead(id)
	})
	scene("a node that shuts down stops the vehicle", func(_ *testing.T, w *warehouse) {
		node := w.run(binary, w.url, "testdata/far.yaml")
		id := w.setOff()
		node.Stop()
		w.stops(id)
	})
	scene("a rejected order fails with the vehicle's reason", func(_ *testing.T, w *warehouse) {
		w.run(binary, w.url, "testdata/juggle.yaml").Says("refused with orderError")
	})
	t.Run("the agent's own tests pass", func(t *testing.T) {
		peertest.StartProcess(t, nil, binary, "test", "../../examples/vda5050/agent.yaml").Says(" passed, 0 failed")
	})
}
