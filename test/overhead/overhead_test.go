// Package overhead_test measures what the journal, telemetry and the live view add to a reaction.
package overhead_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/bdinode/bdinode/internal/otlptest"
	"github.com/bdinode/bdinode/internal/peertest"
	"github.com/bdinode/bdinode/sim/blocks"
)

const (
	turnLength = 100                    // reactions
	turnPause  = 150 * time.Millisecond // so that what one node has put off does not fall into the next one's turn
	actionTime = time.Millisecond       // a robot that answered at once would measure throughput instead
	pagePause  = 100 * time.Millisecond // as the page's own, while it follows a run
)

// BenchmarkObservers times the real program from percept to command, as a
// controller sees it through Mosquitto. The nodes take turns, so that they meet
// the same machine, and two have everything off, to show the noise.
func BenchmarkObservers(b *testing.B) {
	binary, broker := peertest.BuildBdinode(b), peertest.StartMosquitto(b, "set_tcp_nodelay true")
	collector := otlptest.Start(b, otlptest.Options{Protocol: "http/protobuf", Discard: true})
	address := fmt.Sprintf("127.0.0.1:%d", peertest.FreePort(b))
	robots := []*robot{
		startRobot(b, binary, broker, "off", nil),
		startRobot(b, binary, broker, "off-again", nil),
		startRobot(b, binary, broker, "journal", nil, "--journal", b.TempDir()),
		startRobot(b, binary, broker, "all", collector.Env(), "--journal", b.TempDir(), "--listen", address),
	}
	robots[3].page = "http://" + address
	for _, r := range robots {
		r.takeTurn()
		r.reactions = nil
	}
	for b.Loop() {
		for _, r := range robots {
			r.takeTurn()
		}
	}
	b.ReportMetric(0, "ns/op")
	for _, r := range robots {
		r.report(robots[0])
	}
	for _, r := range robots {
		if r.node.Stop(); strings.Contains(r.node.Log(), "warning: telemetry") {
			b.Errorf("%s could not export", r.name)
		}
	}
	if collector.Requests() == 0 {
		b.Error("the collector heard nothing")
	}
}

type arrival struct {
	blocks.Command
	at time.Time
}

// robot is a blocks world whose tower is knocked over whenever it stands, and its node.
type robot struct {
	b          *testing.B
	name, page string
	node       *peertest.Process
	client     paho.Client
	arrivals   chan arrival

	world     *blocks.Controller
	clock     time.Duration
	running   string // the id of the call
	reactions []time.Duration
}

func startRobot(b *testing.B, binary string, broker *peertest.Mosquitto, name string, env []string, flags ...string) *robot {
	start, err := blocks.ParseStart(blocks.SceneStart)
	if err != nil {
		b.Fatal(err)
	}
	r := &robot{
		b: b, name: name, arrivals: make(chan arrival, 1024), client: paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL())),
		world: blocks.NewController(start, blocks.Meddling{Seed: 1, Count: math.MaxInt}, actionTime),
	}
	r.await(r.client.Connect())
	b.Cleanup(func() { r.client.Disconnect(0) })
	r.await(r.client.Subscribe(name+"/"+blocks.CommandTopic, 1, func(_ paho.Client, m paho.Message) {
		at := time.Now()
		command, _ := blocks.ParseCommand(m.Payload()) // react refuses the zero Command
		r.arrivals <- arrival{command, at}
	}))
	args := []string{"run", "../../examples/blocks/agent.yaml", "../../examples/blocks/mqtt.yaml", "--mqtt-broker", broker.URL(), "--set", "prefix=" + name}
	r.node = peertest.StartProcess(b, env, binary, append(args, flags...)...)
	r.react(r.world.Report())
	return r
}

func (r *robot) await(token paho.Token) {
	if !token.WaitTimeout(peertest.Patience) || token.Error() != nil {
		r.b.Fatalf("the broker did not answer: %v", token.Error())
	}
}

func (r *robot) takeTurn() {
	ctx, stop := context.WithCancel(context.Background())
	var page sync.WaitGroup
	defer page.Wait()
	defer stop()
	if r.page != "" {
		page.Go(func() { r.followPage(ctx) })
	}
	for want := len(r.reactions) + turnLength; len(r.reactions) < want; {
		time.Sleep(actionTime)
		r.clock += actionTime
		report, _ := r.world.Advance(r.clock)
		r.react(report)
	}
	stop()
	time.Sleep(turnPause)
}

// react tells the node of the world, and times the start that follows unless the tower stands.
func (r *robot) react(report blocks.Report) {
	payload, began := report.Payload(), time.Now()
	r.client.Publish(r.name+"/"+blocks.StateTopic, 1, true, payload)
	for !report.World.TowerStands() {
		select {
		case next := <-r.arrivals:
			if next.Op != blocks.Start {
				r.b.Fatalf("%s sent %+v, and not a start", r.name, next.Command)
			}
			if next.ID != r.running { // the wiring repeats a start while its node waits for a turn
				r.running, r.reactions = next.ID, append(r.reactions, next.at.Sub(began))
				r.world.Handle(r.clock, next.Command)
				return
			}
		case <-time.After(peertest.Patience):
			r.b.Fatalf("%s did not react to %s", r.name, payload)
		}
	}
}

// followPage asks for what an open live view does.
func (r *robot) followPage(ctx context.Context) {
	for ctx.Err() == nil {
		for _, path := range []string{"state", "timeline?from=0&to=3600", "waiting", "beliefs", "events"} {
			response, err := http.Get(r.page + "/api/" + path)
			if err != nil {
				r.b.Error(err)
				return
			}
			body, _ := io.ReadAll(response.Body)
			if _ = response.Body.Close(); response.StatusCode != http.StatusOK {
				r.b.Errorf("%s: %s: %s", path, response.Status, body)
				return
			}
		}
		time.Sleep(pagePause)
	}
}

func (r *robot) microseconds(percentile int) float64 {
	slices.Sort(r.reactions)
	return float64(r.reactions[len(r.reactions)*percentile/100]) / float64(time.Microsecond)
}

func (r *robot) report(off *robot) {
	r.b.ReportMetric(r.microseconds(50), r.name+"-p50-µs")
	r.b.ReportMetric(r.microseconds(99), r.name+"-p99-µs")
	if r != off {
		r.b.ReportMetric(100*(r.microseconds(50)/off.microseconds(50)-1), r.name+"-p50-%")
	}
}
