package ros2

import (
	"context"
	"encoding/pem"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/ros2test"
	"github.com/bdinode/bdinode/internal/rosbridge"
)

func TestAHalfOpenLinkGoesDownAndDeliversNothing(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.carrier.patience = 3 * time.Second
	r.connect()
	r.server.Freeze()
	done := r.send(t.Context(), r.topic("drive"), `{}`)
	r.goesDown()
	r.hangUp()
	if !strings.Contains(r.cause.Error(), "has not answered") || len(done) > 0 {
		t.Errorf("the link went down with %q, and %d messages counted as delivered", r.cause, len(done))
	}
}

func TestAnIdleHalfOpenLinkGoesDown(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.carrier.patience = 3 * time.Second
	r.connect()
	r.server.Freeze()
	r.goesDown()
}

func TestANewTopicWaitsForDiscoveryAndHoldsUpNoOther(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.connect()
	r.carrier.discovery = time.Hour
	r.send(t.Context(), bridge.Topic{Name: "said/hall", Type: "std_msgs/msg/String"}, `{}`)
	withdrawn, withdraw := context.WithCancel(t.Context())
	withdraw()
	if err := take(t, r.send(withdrawn, r.topic("say"), `{}`)); !errors.Is(err, bridge.ErrWithdrawn) {
		t.Errorf("a message that was taken back gave %v", err)
	}
	if err := take(t, r.send(t.Context(), r.topic("drive"), `{}`)); err != nil {
		t.Fatal(err)
	}
	advertised, published := r.server.Frames("advertise"), r.server.Frames("publish")
	if advertised[len(advertised)-1]["topic"] != "said/hall" || len(published) != 1 || published[0]["topic"] != "cmd_vel" {
		t.Errorf("advertised %v, and published %v", advertised, published)
	}
}

func TestErrorsThatRosbridgeOnlyLogsAreWarnings(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.server.SetType("battery", "std_msgs/msg/Float32")
	r.connect()
	r.warns("rosbridge refused a frame for battery: subscribe: the topic has another type")
}

func TestAMessageThatRosbridgeDropsIsAWarning(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.connect()
	for _, topic := range []string{"theirs", "battery"} {
		r.server.Publish(logTopic, object{"level": levelError, "msg": "[Client 0] Unable to serialize message '{'op': 'publish', 'topic': '" + topic + "', 'msg': {}}': bytes"}, false)
	}
	r.warns("dropped a message on battery")
	r.locked(func() {
		if r.hasWarned("theirs") {
			t.Error(r.warnings)
		}
	})
}

func TestWhatPythonWritesIsRead(t *testing.T) {
	r := newRig(t, ros2test.Options{FragmentSize: 7}, usualWiring)
	r.connect()
	r.server.PublishText("battery", `{"a": [NaN, -Infinity, 1.5], "b": null, "c": "NaN \" Infinity", "t": {"sec": 3, "nanosec": 500000000}}`, false)
	m := r.nextMessage()
	a, _ := m.Body.Field("a")
	first, _ := a.Items()[0].Float()
	second, _ := a.Items()[1].Float()
	if _, hasNull := m.Body.Field("b"); first < 0 || first >= 0 || second > -1e308 || hasNull || m.Retained ||
		!strings.HasSuffix(m.Body.String(), `1.5], c: "NaN \" Infinity", t: 3.5}`) {
		t.Errorf("got %s", m.Body)
	}
	r.server.PublishText("battery", `[]`, false)
	if m := r.nextMessage(); m.Err == nil {
		t.Errorf("a list passed for a message: %s", m.Body)
	}
	r.server.PublishText("battery", `{"a": `, false)
	r.warns("not in rosbridge's JSON")
}

func TestQoSGoesOutWhole(t *testing.T) {
	r := newRig(t, ros2test.Options{}, `
  percepts:
    - {topic: scan, type: a/B, believe: seen(msg)}
    - {topic: scan, type: a/msg/B, add: seen(msg), qos: {reliability: best_effort}}
  actions:
    drive: {start: {topic: cmd, type: a/B, payload: {}, qos: {depth: 3}}}
    go: {start: {topic: cmd, type: a/B, payload: {}, latch: true}}`)
	r.connect()
	r.warns("ignores qos")
	subscribed, advertised := r.server.Frames("subscribe"), r.server.Frames("advertise")[0]
	want := object{"history": "keep_last", "depth": 10.0, "reliability": "best_effort", "durability": "volatile"}
	if got := subscribed[len(subscribed)-1]["qos"]; !reflect.DeepEqual(got, want) {
		t.Errorf("subscribed with %v", got)
	}
	want = object{"history": "keep_last", "depth": 3.0, "reliability": "reliable", "durability": "transient_local"}
	if !reflect.DeepEqual(advertised["qos"], want) || advertised["queue_size"] != 3.0 || advertised["latch"] != true {
		t.Errorf("advertised %v", advertised)
	}
}

func TestARequiredTopicIsHeardThoughItsPublisherCameLate(t *testing.T) {
	r := newRig(t, ros2test.Options{}, `
  percepts:
    - {topic: pose, type: a/B, believe: seen(msg), required: true}
    - {topic: orders, type: a/B, add: seen(msg)}`)
	r.carrier.silence = 20 * time.Millisecond
	r.connect()
	r.server.Latch("pose", object{"x": 1})
	if m := r.nextMessage(); m.Topic.Name != "pose" {
		t.Errorf("got %+v", m)
	}
	for _, frame := range r.server.Frames("unsubscribe") {
		if frame["topic"] != "pose" {
			t.Errorf("an event could have been lost: %v", frame)
		}
	}
}

func TestARosbridgeThatHasJustStartedGetsTimeToDiscover(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	r.carrier.warmUp = time.Hour
	r.connect() // at once, as it was there before
	subscribed, running := len(r.server.Frames("subscribe")), r.carrier.address
	stopped := httptest.NewServer(nil)
	stopped.Close()
	r.carrier.address, _ = rosbridge.ParseAddress(stopped.Listener.Addr().String(), "")
	if _, err := r.carrier.Connect(t.Context(), r.section.Setup(), r); err == nil {
		t.Fatal("connected to nothing")
	}
	r.carrier.address = running
	ctx, stop := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer stop()
	if _, err := r.carrier.Connect(ctx, r.section.Setup(), r); err == nil || len(r.server.Frames("subscribe")) > subscribed {
		t.Errorf("it did not wait: %v", err)
	}
}

func TestASettingThatKeepsCancelsFromBeingHeardIsNamed(t *testing.T) {
	r := newRig(t, ros2test.Options{Release: ros2test.V4_1}, usualWiring)
	r.connect()
	r.warns("send_action_goals_in_new_thread off")
}

func TestSecretsReachOnlyTheServer(t *testing.T) {
	r := newRig(t, ros2test.Options{}, usualWiring)
	proxy := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if _, password, _ := request.BasicAuth(); password != "secret" || request.URL.RequestURI() != "/secret?token=secret" {
			http.Redirect(w, request, "/secret/login", http.StatusFound)
			return
		}
		r.server.ServeHTTP(w, request)
	}))
	t.Cleanup(proxy.Close)
	ca := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: proxy.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	place := proxy.Listener.Addr().String() + "/secret?token=secret"
	r.relay.Cut()
	for want, settings := range map[string]config.RosbridgeSettings{
		"certificate":      {URL: "wss://me:secret@" + place},
		"302":              {URL: "wss://me:secret2@" + place, CAFile: ca},
		r.relay.Address():  {URL: "ws://me:secret@" + r.relay.Address() + "/secret"},
		"is not a URL":     {URL: "wss://me:se/cret@" + place},
		"must start with":  {URL: "secret://" + place},
		"is not encrypted": {URL: "ws://me:secret@" + place, CAFile: ca},
		"holds no PEM":     {URL: "wss://" + place, CAFile: "rig_test.go"},
	} {
		transport, err := New(r.section, settings)
		if err == nil {
			transport.timing = quick
			_, err = transport.Connect(t.Context(), r.section.Setup(), r)
		}
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "cret") {
			t.Errorf("got %v, want %q and no secret", err, want)
		}
	}
	r.carrier = quickTransport(t, r.section, config.RosbridgeSettings{URL: "wss://me:secret@" + place, CAFile: ca})
	r.server.Serve("ask", func(object) object { return object{} })
	r.connect()
	r.start("a", "ask", `{}`).reports(bridge.Succeeded, "")
}
